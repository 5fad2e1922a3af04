"""The company that a notice is about, and the other company that its event involves."""

import re
from collections import Counter
from collections.abc import Iterator

from castaff.readers.dates import DATE
from castaff.readers.notice.layout import Label, Layout
from castaff.readers.notice.passage import Passage, phrase
from castaff.readers.notice.proposal import Proposal
from castaff.readers.notice.vocabulary import (
    CONTRACT_KIND,
    ISIN,
    NAME,
    NOTICE_NUMBER,
    NUMBERED_CODE,
    TO_BE_ANNOUNCED,
)
from castaff.rules.events import EVENT_TYPES

_LONGEST_NAME = 80
_OTHER_FIELD = phrase(
    *(DATE, ISIN, NOTICE_NUMBER, CONTRACT_KIND, TO_BE_ANNOUNCED, ":", rf"^{NUMBERED_CODE}[ ,]"),
    r"\b(?:dividend|consolidation|split|merger|offer|return|press release|market|announced)\b",
)
_LEGAL_FORM = phrase(r",? (?:plc|n\.?v|s\.?a|s\.?p\.?a|se|ag|ab|asa|a/s|oyj|ltd|inc|group)\b\.?")
_NAME = phrase(NAME)
_SHARES = r"(?:ordinary )?shares?\b"
_HELD = phrase(rf"\b(?:share)?holders (?:of|in) (?P<value>{NAME})")
_PRICED = phrase(rf"\bclosing price of (?:the )?(?P<value>{NAME}) {_SHARES}")
_BIDDER = (
    phrase(rf"\b(?:based on|designated (?:to|into)) (?:the )?(?:new )?(?P<value>{NAME}) {_SHARES}"),
    phrase(rf"\b{_SHARES} (?:in|of) (?P<value>{NAME})"),
    phrase(rf"[0-9] (?:new |newly issued |ordinary ){{0,2}}(?P<value>{NAME}) {_SHARES}"),
    phrase(rf"\b(?:offer|bid) (?:by|from) (?P<value>{NAME})"),
)
_NEW_NAME = phrase(rf"\b(?:renamed(?: to| as)?|change its name to) (?P<value>{NAME})")
_FULL_STOP = re.compile(r"(?<!\.[A-Za-z])\.$")


def read_company(layout: Layout, proposal: Proposal) -> None:
    name = layout.value_of(Label.COMPANY)
    if not (name and _could_be_name(name)):
        name = _adrift(layout)
    proposal.reading.company = proposal.quote("company", name)
    if name is None:
        proposal.not_read("the company")


def read_other_company(layout: Layout, proposal: Proposal) -> None:
    """The bidder or the new name. A package's other component is read with its scenario."""
    reading = proposal.reading
    if reading.other_company:
        return
    event = EVENT_TYPES[str(reading.event["type"])] if reading.event else None
    patterns = _BIDDER if event and event.moves_to_other_share else (_NEW_NAME,)
    names = (name for pattern in patterns for name in _names(layout, pattern))
    others = (name for name in names if not same_company(name.text, reading.company))
    reading.other_company = proposal.quote("other_company", next(others, None))


def same_company(name: str, other: str | None) -> bool:
    """True for "Acme" and "Acme Holding N.V.", as a notice shortens a name after its first use."""
    pairs = list(zip(_words(name), _words(other or ""), strict=False))
    return bool(pairs) and all(left == right for left, right in pairs)


def _words(name: str) -> list[str]:
    return _LEGAL_FORM.sub("", name).casefold().split()


def _could_be_name(passage: Passage) -> bool:
    return len(passage.text) <= _LONGEST_NAME and not passage.says(_OTHER_FIELD)


def _names(layout: Layout, pattern: re.Pattern[str]) -> Iterator[Passage]:
    return (name.without(_FULL_STOP) for name in layout.find(pattern))


def _adrift(layout: Layout) -> Passage | None:
    """A name that has lost its label: a line of its own, borne out by the prose."""
    lines = [
        line for line in layout.loose_lines() if _could_be_name(line) and _NAME.fullmatch(line.text)
    ]
    # In a merger the bidder's share is priced too, but only the target has "holders".
    if named := next(_names(layout, _HELD), None) or next(_names(layout, _PRICED), None):
        return next((line for line in lines if same_company(line.text, named.text)), named)
    uses = Counter(word for sentence in layout.sentences for word in sentence.text.split())
    repeated = [line for line in lines if uses[line.text.split()[0]] > 1]
    return repeated[0] if len(repeated) == 1 else None
