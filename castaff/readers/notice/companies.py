"""The company that a notice is about, and the other company that its event involves."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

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

_LONGEST_NAME = 80
_MOST_NAMES = 20
_OTHER_FIELD = phrase(
    *(DATE, ISIN, NOTICE_NUMBER, CONTRACT_KIND, TO_BE_ANNOUNCED, ":", rf"^{NUMBERED_CODE}[ ,]"),
    r"\b(?:dividend|consolidation|split|merger|offer|return|press release|market|announced)\b",
)
_LEGAL_FORM = phrase(r",? (?:plc|n\.?v|s\.?a|s\.?p\.?a|se|ag|ab|asa|a/s|oyj|ltd|inc|group)\b\.?")
_NAME = phrase(NAME)
_SHARES = r"(?:ordinary )?shares?\b"
_HELD = phrase(rf"\b(?:share)?holders (?:of|in) (?P<value>{NAME})")
_PRICED = phrase(rf"\bclosing price of (?:the )?(?P<value>{NAME}) {_SHARES}")
_WITH_ISIN = phrase(rf"(?<!\S)(?!The )(?P<value>{NAME}) \(ISIN\b")
_ISIN = phrase(ISIN)
_BIDDER = (
    phrase(rf"\b(?:based on|designated (?:to|into)) (?:the )?(?:new )?(?P<value>{NAME}) {_SHARES}"),
    phrase(rf"\b{_SHARES} (?:in|of) (?P<value>{NAME})"),
    phrase(rf"[0-9] (?:new |newly issued |ordinary ){{0,2}}(?P<value>{NAME}) {_SHARES}"),
    phrase(rf"\b(?:offer|bid) (?:by|from) (?P<value>{NAME})"),
    phrase(
        rf"(?<!\S)(?!The )(?P<value>{NAME}) (?:offers|is offering"
        r"|has (?:made|launched|announced|declared|raised|increased) (?:an?|its) (?:\S{1,12} ){0,4}"
        r"(?:offer|bid))\b"
    ),
)
_DEMERGED = (
    phrase(rf"\b(?:shares?) (?:in|of) (?:the new company,? )?(?P<value>{NAME})"),
    phrase(
        r"\b(?:[0-9]{1,9}|one|two|three|four|five) (?:new |ordinary ){0,2}"
        rf"(?P<value>{NAME}) {_SHARES}"
    ),
    phrase(rf"\b(?:de-?merger of|spin[- ]?off of|de-?merge|spin off) (?P<value>{NAME})"),
)
NEW_NAME = phrase(
    r"\b(?:renamed(?: to| as)?|new (?:company )?name(?::| is| will be)|be (?:known as|called)"
    rf"|(?:its|the|of) (?:\w{{1,10}} )?name (?:(?:from|of) {NAME} )?(?:will change |changes )?"
    rf"(?:to|into)) [\"“]?(?P<value>{NAME})"
)
_OTHER_COMPANY = {"share_offer": _BIDDER, "cash_offer": _BIDDER, "demerger": _DEMERGED}
_FULL_STOP = re.compile(r"(?<!\.[A-Za-z])(?<!\bInc)\.$")


def read_company(layout: Layout, proposal: Proposal) -> None:
    name = layout.value_of(Label.COMPANY)
    if not (name and _could_be_name(name)):
        name = _adrift(layout) or _owner_of_only_isin(layout)
    proposal.reading.company = proposal.quote("company", name)
    if name is None:
        proposal.not_read("the company")


def read_other_company(layout: Layout, proposal: Proposal) -> None:
    """The bidder, the demerged company or the new name."""
    reading = proposal.reading
    if reading.other_company:
        return
    event = proposal.event()
    if event and event.renames_to:
        reading.other_company = event.renames_to
        reading.origins["other_company"] = reading.origins["event.new_name"]
        return
    patterns = _OTHER_COMPANY.get(event.type if event else "", (NEW_NAME,))
    names = (name for pattern in patterns for name in _names(layout, pattern))
    is_own = is_parent if patterns is _DEMERGED else same_company
    others = (name for name in names if not is_own(name.text, reading.company))
    found = list(islice(others, _MOST_NAMES))
    # A notice gives a name in full once, and not always first.
    spellings = (name for name in found if same_company(name.text, found[0].text))
    fullest = max(spellings, key=lambda name: len(name.text), default=None)
    reading.other_company = proposal.quote("other_company", fullest)


def same_company(name: str, other: str | None) -> bool:
    """True for "Acme" and "Acme Holding N.V.", as a notice shortens a name after its first use."""
    pairs = list(zip(_words(name), _words(other or ""), strict=False))
    return bool(pairs) and all(left == right for left, right in pairs)


def is_named_in(name: str | None, words: str) -> bool:
    """True also for "Acme" in "Grupo Acme SA"."""
    own = set(_words(name or ""))
    return bool(own) and (own <= set(_words(words)) or same_company(words, name))


def is_parent(name: str, company: str | None) -> bool:
    """Stricter than `same_company`, since Acme may well demerge Acme Ports."""
    return same_company(name, company) and len(_words(name)) <= len(_words(company or ""))


def without_full_stop(name: Passage) -> Passage:
    return name.without(_FULL_STOP)


def _words(name: str) -> list[str]:
    return _LEGAL_FORM.sub("", name).casefold().split()


def _could_be_name(passage: Passage) -> bool:
    return len(passage.text) <= _LONGEST_NAME and not passage.says(_OTHER_FIELD)


def _names(layout: Layout, pattern: re.Pattern[str]) -> Iterator[Passage]:
    return (without_full_stop(name) for name in layout.find(pattern))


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


def _owner_of_only_isin(layout: Layout) -> Passage | None:
    """For a notice in running prose. With two ISINs, either company could be the subject."""
    is_only = len({isin.text for isin in layout.find(_ISIN)}) == 1
    return layout.first(_WITH_ISIN) if is_only else None
