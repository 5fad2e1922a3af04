"""A new name or ISIN, and nothing else."""

from castaff.readers.notice.companies import NEW_NAME, without_full_stop
from castaff.readers.notice.events import names
from castaff.readers.notice.events.exchange import exchanges
from castaff.readers.notice.events.wording import Story, Terms, Wording
from castaff.readers.notice.passage import phrase
from castaff.rules.events.base import Method

_RENAMED = phrase(r"\bname change\b|\bchanges? (?:of|its) (?:\w{1,10} )?name\b|\brenam")


def _read(story: Story) -> Terms | None:
    changes_shares = any(each.new.value != each.old.value for each in exchanges(story))
    if changes_shares or Method.RATIO in story.methods:
        return None
    if written := story.first(NEW_NAME):
        name = without_full_stop(written)
        return {"new_name": name.found(name.text)}
    return {"new_name": None} if story.says(_RENAMED) else {}


WORDING = Wording("name_change", names.NAME_CHANGE, _read)
