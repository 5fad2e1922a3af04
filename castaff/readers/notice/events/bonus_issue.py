"""Free shares on top of those held."""

from castaff.readers.notice.events import names
from castaff.readers.notice.events.exchange import entitlement
from castaff.readers.notice.events.wording import Wording

WORDING = Wording(
    "bonus_issue",
    names.BONUS_ISSUE,
    entitlement,
    (names.RIGHTS_ISSUE, names.DEMERGER, names.SPLIT, names.SPECIAL_DIVIDEND, names.CAPITAL_RETURN),
)
