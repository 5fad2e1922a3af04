"""The share's ISIN, and the one that the contracts move to."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

from castaff.readers.notice.companies import is_named_in, is_parent
from castaff.readers.notice.layout import Layout
from castaff.readers.notice.passage import Passage, phrase
from castaff.readers.notice.proposal import Proposal
from castaff.readers.notice.vocabulary import ISIN, NAME, NOTICE_NUMBER
from castaff.rules.isin import to_isin

# One that has lost or gained a character is still read, so that it can be pointed out.
_DAMAGED = r"\b(?-i:[A-Z]{2}(?=[A-Z]{0,8}[0-9])[A-Z0-9]{9,11})\b"
_ISIN = phrase(rf"(?!{NOTICE_NUMBER})(?:{ISIN}|{_DAMAGED})")
_FILLER = r"(?:\)|:| |isin|code|is|will be){0,8}$"
_NEW_BEFORE = phrase(
    rf"\bnew{_FILLER}",
    r"\bchang(?:e[ds]?|ing) to $|^ to $|(?:->|→) ?$",
    r"\bisin(?: code)? (?:becomes|will become) $",
)
_OLD_BEFORE = phrase(rf"\b(?:old|current|existing){_FILLER}", r"\bchange[ds]? from $")
_NEW_AFTER = phrase(r" ?\(new(?: isin)?\)")
_NEW_SHARES = phrase(r"\bre-?designated\b", r"\b(?:new|consolidated) (?:\w{1,20} ){0,3}shares\b")
_OWNER = phrase(rf"(?P<value>{NAME})(?: shares?)?,? ?\(?(?:with )?{_FILLER}")
_PACKAGE = phrase(rf"\b(?:package|basket){_FILLER}", r"\bisin (?:\w{1,8} ){1,3}(?:package|basket)")
_HANDED_OUT = phrase(r"\b(?:rights?|receives?|de-?merged|spun[- ]off|package|basket)\b")
_ISIN_LABEL = phrase(r"\bisin(?: code)?:?")


class _Role(Enum):
    OLD = auto()
    NEW = auto()
    OTHER = auto()
    """Of a share that the contracts do not move to, or of a package."""


@dataclass(frozen=True)
class _Occurrence:
    isin: Passage
    role: _Role | None
    lead: str


def read_isins(layout: Layout, proposal: Proposal) -> None:
    occurrences = list(_occurrences(layout, proposal))
    faults = {o.isin.text: fault for o in occurrences if (fault := _fault(o.isin.text))}
    for fault in faults.values():
        proposal.warn("invalid_isin", f"The ISIN {fault}.")
    old, new = _sort_out(occurrences, layout)
    reading = proposal.reading
    reading.isin = proposal.quote("isin", _undisputed(old, faults))
    new = [isin for isin in new if isin.text != reading.isin]
    reading.new_isin = proposal.quote("new_isin", _undisputed(new, faults))
    if reading.isin is None:
        proposal.not_read("the ISIN")
    if new and reading.new_isin is None:
        proposal.not_read("the new ISIN")
    if reading.event and "demerged_isin" in reading.event:
        own = {reading.isin, reading.new_isin}
        others = [o for o in occurrences if o.isin.text not in own | faults.keys()]
        demerged = _undisputed([o.isin for o in others if not _PACKAGE.search(o.lead)], faults)
        reading.event["demerged_isin"] = proposal.quote("event.demerged_isin", demerged)
        if demerged is None and reading.event["method"] == "package":
            proposal.not_read("the ISIN of the demerged share")


def _occurrences(layout: Layout, proposal: Proposal) -> Iterator[_Occurrence]:
    reading = proposal.reading
    event = proposal.event()
    moves = event is not None and event.moves_to_other_share
    hands_out = event is not None and event.type in ("demerger", "rights_issue")
    renames = event is not None and event.only_renames
    for sentence in layout.sentences:
        previous = 0
        for match in _ISIN.finditer(sentence.text):
            lead = sentence.before(match.start(), min(match.start() - previous, 160))
            previous = match.end()
            owner = _OWNER.search(_ISIN_LABEL.sub("", lead))
            is_others = owner is not None and is_named_in(reading.other_company, owner["value"])
            is_own = owner is not None and is_parent(owner["value"], reading.company)
            is_handed_out = is_others or (_HANDED_OUT.search(lead) and not is_own)
            role = _role(lead, sentence.after(match.end()))
            if is_others and (moves or (renames and role is None)):
                role = _Role.NEW
            elif hands_out and is_handed_out and role is not _Role.OLD:
                role = _Role.OTHER
            yield _Occurrence(sentence.part(match), role, lead)


def _role(lead: str, tail: str) -> _Role | None:
    if _NEW_BEFORE.search(lead) or _NEW_AFTER.match(tail):
        return _Role.NEW
    return _Role.OLD if _OLD_BEFORE.search(lead) else None


def _sort_out(
    occurrences: list[_Occurrence], layout: Layout
) -> tuple[list[Passage], list[Passage]]:
    """The candidates for the old ISIN and for the new one."""
    match occurrences:
        case [first, second, *rest] if first.role is _Role.NEW and not second.lead.strip():
            # Both labels came before both values, so "new" is not the first one's.
            if second.role is None and layout.is_particular(second.isin):
                return [first.isin], [second.isin, *(o.isin for o in rest if o.role is _Role.NEW)]
    new = [o.isin for o in occurrences if o.role is _Role.NEW]
    taken = {isin.text for isin in new}
    plain = [o for o in occurrences if o.role is None and o.isin.text not in taken]
    old = (
        [o.isin for o in occurrences if o.role is _Role.OLD]
        or [o.isin for o in plain if o.lead.upper().startswith("ISIN")]
        or [o.isin for o in plain if layout.is_particular(o.isin)]
    )
    return old, new or [o.isin for o in plain if _NEW_SHARES.search(o.lead)]


def _undisputed(candidates: list[Passage], faults: dict[str, str]) -> Passage | None:
    """The first, unless two sound ISINs compete. A faulty one has its own warning."""
    sound = {isin.text for isin in candidates} - faults.keys()
    return candidates[0] if candidates and len(sound) <= 1 else None


def _fault(isin: str) -> str | None:
    try:
        to_isin(isin)
    except ValueError as error:
        return str(error)
    return None
