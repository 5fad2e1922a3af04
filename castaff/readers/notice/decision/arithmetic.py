"""The ratio or the lot that a sender states, as a test of the terms."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import islice, product

from castaff.readers.notice.candidates.mention import Weight
from castaff.readers.notice.decision.proposal import Proposal
from castaff.readers.notice.decision.slots.slot import Choice, Slot
from castaff.rules.errors import InputError
from castaff.rules.events import EVENT_TYPES
from castaff.rules.events.base import Symbols
from castaff.rules.money import Money, Quote
from castaff.rules.ratio import agrees

_MOST_TRIED = 500
_LIKE_A_RATIO = re.compile(r"[0-9]{1,3}[.,][0-9]{4,}")


@dataclass(frozen=True)
class Check:
    what: str
    stated: Decimal
    from_ratio: tuple[Callable[[Fraction], Fraction], ...]
    """The ways in which the stated figure may follow from our ratio."""

    def holds(self, ratio: Fraction | None) -> bool:
        ways = self.from_ratio
        return bool(ratio and ratio > 0 and any(agrees(self.stated, way(ratio)) for way in ways))


def read_stated_ratio(proposal: Proposal) -> None:
    evidence = proposal.evidence
    role = "ratio" if evidence.having("ratio") else "factor"
    found = evidence.undisputed(role)
    if found and found.value:
        proposal.reading.stated_ratio = proposal.take("stated_ratio", found)
    elif evidence.having(role):
        proposal.not_read("the ratio")


def point_out_unread_ratio(proposal: Proposal) -> None:
    """A number with many decimals near the word may be the ratio, in words that we do not know."""
    evidence, origins = proposal.evidence, proposal.reading.origins
    if "stated_ratio" in origins:
        return
    used = {each.value for each in evidence.mentions["number"] if each.span in origins.values()}
    for number in evidence.having("ratio", Weight.HINT):
        is_left_over = number.value not in used and number.sentence not in proposal.layout.formulas
        if is_left_over and _LIKE_A_RATIO.fullmatch(number.written.text):
            proposal.not_read("the ratio")


def check_of(proposal: Proposal) -> Check | None:
    reading = proposal.reading
    if reading.stated_ratio and proposal.evidence.having("ratio"):
        return Check("ratio", reading.stated_ratio, (lambda ratio: ratio,))
    if reading.stated_ratio:
        return Check("ratio", reading.stated_ratio, (lambda ratio: ratio, lambda ratio: 1 / ratio))
    for each in reading.contracts:
        if each.standard_lot and each.adjusted_lot:
            lot = Fraction(each.standard_lot)
            return Check("lot", each.adjusted_lot, (lambda ratio: lot / ratio,))  # noqa: B023
    return None


def ratio_of(event_type: str, terms: Choice) -> Fraction | None:
    """None without all the terms, or an exchange rate, or a price above the dividend."""
    values = {name: found.value for name, found in terms.items()}
    units = (each.currency for each in values.values() if isinstance(each, Money))
    try:
        event = EVENT_TYPES[event_type].parse(values)
        symbols = Symbols(event, Quote(next(filter(None, units), "")))
        return None if symbols.gaps() else event.formula(symbols).value()
    except (InputError, ZeroDivisionError, NotImplementedError):
        return None


def chosen(slots: list[Slot]) -> Choice:
    return {name: found for slot in slots for name, found in (slot.chosen or {}).items()}


def completed(event_type: str, slots: list[Slot], check: Check) -> Choice | None:
    """The one way to fill the empty slots that reproduces the stated figure."""
    if check.holds(ratio_of(event_type, chosen(slots))):
        fitting = [chosen(slots)]
    else:
        tried = islice(_ways(slots), _MOST_TRIED)
        fitting = [terms for terms in tried if check.holds(ratio_of(event_type, terms))]
    if len({frozenset((n, f.value) for n, f in terms.items()) for terms in fitting}) != 1:
        return None
    ground = f"It reproduces the stated {check.what}"
    return {name: replace(found, ground=ground) for name, found in fitting[0].items()}


def _ways(slots: list[Slot]) -> Iterator[Choice]:
    for choices in product(*([s.chosen] if s.chosen else [{}, *s.options] for s in slots)):
        yield {name: found for choice in choices for name, found in choice.items()}
