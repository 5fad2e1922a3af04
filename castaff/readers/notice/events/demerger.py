"""Shares of another company, handed out on top of those held. Its ISIN is read with the others."""

from castaff.readers.notice.events import names
from castaff.readers.notice.events.exchange import entitlement
from castaff.readers.notice.events.share_offer import cash_terms
from castaff.readers.notice.events.wording import Story, Terms, Wording
from castaff.rules.events.base import Method


def _read(story: Story) -> Terms:
    shares = entitlement(story)
    match [method for method in (Method.RATIO, Method.PACKAGE) if method in story.methods]:
        case [Method.PACKAGE]:
            return {**shares, "method": story.methods[Method.PACKAGE].found("package")}
        case [Method.RATIO]:
            method = story.methods[Method.RATIO].found("ratio")
            return {**shares, **cash_terms(story), "method": method}
    return {**shares, **cash_terms(story), "method": None}


WORDING = Wording("demerger", names.DEMERGER, _read, (names.RIGHTS_ISSUE, names.CONSOLIDATION))
