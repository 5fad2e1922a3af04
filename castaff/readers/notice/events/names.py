"""What notices call each event. They stand together because each must not take another's."""

from castaff.readers.notice.passage import phrase

SPECIAL = (
    r"(?:special|extra-?ordinary|extra|exceptional|super|bonus|one-off|additional|supplementary)"
)
ORDINARY = r"(?:ordinary|regular|normal|final|interim|annual|quarterly|base)"
QUALIFIERS = rf"(?:(?:{ORDINARY}|cash|gross) ){{0,3}}"
SPECIAL_DIVIDEND = phrase(rf"\b{SPECIAL}[ -]{QUALIFIERS}(?:dividend|distribution)s?\b")

CONSOLIDATION = phrase(
    r"\breverse (?:stock |share )?split\b",
    r"\b(?:consolidat(?:ion|e|ing)|regrouping)\b",
    r"\b(?:be|are) consolidated\b",
)
SUBDIVISION = phrase(
    r"(?<!reverse )(?<!reverse stock )(?<!reverse share )\bsplit\b(?![- ](?:off|up)\b)",
    r"\bsub-?divi(?:sion|ded?)\b",
)
SPLIT = phrase(CONSOLIDATION.pattern, SUBDIVISION.pattern)

CAPITAL_RETURN = phrase(
    r"\b(?:return|repayment|reduction|distribution|reimbursement) of (?:share )?(?:capital|cash)\b",
    r"\b(?:capital|cash) (?:return|repayment|reimbursement)\b",
    r"\bcapital (?:reduction|distribution)\b",
    r"\b(?:return of value|(?:return|repay) capital|share premium|(?-i:B) share scheme)\b",
)
# The bonus issue of a B share scheme is only the way in which its cash is paid.
BONUS_ISSUE = phrase(
    r"\b(?:bonus|scrip|capitali[sz]ation) issue\b(?! of (?:\S{1,12} ){0,3}(?-i:[BC]) shares?)",
    r"\b(?:bonus|free) (?:new |ordinary ){0,2}shares?\b",
    r"\b(?<!single )stock dividend\b(?! futures?)",
)
RIGHTS_ISSUE = phrase(
    r"\b(?:rights? (?:issue|offer(?:ing)?)|open offer)\b",
    r"\b(?:subscription|pre-?emptive|preferential) rights?\b",
)
DEMERGER = phrase(
    r"\b(?:de-?merge[rd]?|(?:spin|spun|split)[- ]?(?:off|out))\b",
    r"\b(?:distribution|dividend) in (?:kind|specie)\b",
)
OFFER = phrase(
    r"(?<!de-)\bmerger\b",
    r"\b(?:(?:share|exchange|mixed|public|tender|cash|cash and share) )?(?:offer|bid)\b",
    r"\b(?:take-?over|acquisition|scheme of arrangement|share exchange|squeeze[- ]?out|buy-?out)\b",
)
DELISTING = phrase(
    r"\bde-?list(?:ing|ed)?\b",
    r"\b(?:cancellation|termination) of (?:the |its )?listing\b",
    r"\b(?:removed|removal|withdrawn) from (?:the )?(?:listing|official list)\b",
)
NAME_CHANGE = phrase(
    r"\b(?:name|isin)(?: code)? changes?\b",
    r"\bchanges? (?:of |in |its |the )(?:company |corporate )?(?:name|isin)\b",
    r"\brenam(?:ed?|ing)\b",
)

SHARES_HANDED_OUT = (BONUS_ISSUE, RIGHTS_ISSUE, DEMERGER)
"""The events that no other event's formula has room for."""
