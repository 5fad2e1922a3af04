"""A share that leaves its market with no offer for it. Its last price is read as a close."""

from castaff.readers.notice.events import names
from castaff.readers.notice.events.wording import Story, Terms, Wording
from castaff.rules.events.base import Method


def _read(story: Story) -> Terms | None:
    return None if Method.RATIO in story.methods else {}


WORDING = Wording("delisting", names.DELISTING, _read)
