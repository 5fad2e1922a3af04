"""Where a source says something other than the notice's confirmed terms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from castaff.audit.trail import as_text
from castaff.documents.days_and_places import day
from castaff.notices.models import Notice, Source
from castaff.readers.reading import Reading
from castaff.rules.events.base import Event
from castaff.rules.money import Money, Quote

Said = tuple[Source, object]

_FIELDS = {
    "effective_date": "Effective date",
    "new_isin": "New ISIN",
    "stated_ratio": "Stated ratio",
    "suspended_on": "Suspended on",
    "orders_from": "Orders from",
}


@dataclass(frozen=True)
class Discrepancy:
    key: str
    """A field of the terms, `event.` and a term, `contracts`, or `conditions`."""
    label: str
    current: str
    proposed: str
    value: Any


def discrepancies(notice: Notice, reading: Reading) -> list[Discrepancy]:
    """What the source leaves out is no difference."""
    found = []
    for name, label in _FIELDS.items():
        ours, theirs = getattr(notice, name), getattr(reading, name)
        if theirs is not None and theirs != ours:
            found.append(Discrepancy(name, label, shown(ours), shown(theirs), theirs))
    found += _in_terms(notice.event, reading)
    codes = list(notice.contracts.values_list("code", flat=True))
    if more := [each for each in reading.contracts if each.code not in codes]:
        proposed = ", ".join([*codes, *(each.code for each in more)])
        found.append(Discrepancy("contracts", "Contracts", ", ".join(codes), proposed, more))
    if reading.conditions and not notice.conditions.exists():
        found.append(
            Discrepancy(
                "conditions", "Conditions", "", " ".join(reading.conditions), reading.conditions
            )
        )
    return found


def _in_terms(ours: Event, reading: Reading) -> Iterator[Discrepancy]:
    theirs = reading.proposed_event()
    given = dict(theirs or ())
    if (dividend := reading.ordinary_dividend) and dividend.amount and theirs is None:
        given["ordinary_dividend"] = Money(dividend.amount, dividend.currency)
    terms = ours.terms()
    # A consolidation's terms fit into a capital return as they are, so the type can stay.
    if theirs and not theirs.terms().keys() <= terms.keys():
        terms = theirs.terms()
        yield Discrepancy("event.type", "Event", ours.label, theirs.label, theirs.type)
    for name, term in terms.items():
        current, proposed = getattr(ours, name, None), given.get(name)
        if proposed is not None and not same_value(current, proposed):
            yield Discrepancy(
                f"event.{name}", term.label, shown(current), shown(proposed), str(proposed)
            )


def departures(event: Event, sources: Sequence[Source]) -> Iterator[tuple[Source, Discrepancy]]:
    """The terms that staff have set against the newest of `sources` that gives them."""
    for name, (source, said) in terms_said(event, sources).items():
        if not same_value(ours := getattr(event, name), said):
            label = event.terms()[name].label
            yield source, Discrepancy(f"event.{name}", label, shown(ours), shown(said), said)


def terms_said(event: Event, sources: Sequence[Source]) -> dict[str, Said]:
    """By term of the event, what the newest source that gives it says."""
    proposals = [(each, each.reading.proposed_event()) for each in sources]
    return {name: said for name in event.terms() if (said := newest_said(proposals, name))}


def newest_said(readings: Sequence[tuple[Source, object]], name: str) -> Said | None:
    """`readings` come oldest first, as a notice's sources do."""
    values = ((source, getattr(read, name, None)) for source, read in reversed(readings))
    return next(((source, value) for source, value in values if value is not None), None)


def same_value(ours: object, theirs: object) -> bool:
    if isinstance(ours, Money) and isinstance(theirs, Money):
        quote = Quote(ours.currency or "")
        return not quote.is_foreign(theirs) and quote.convert(theirs) == ours.value
    return ours == theirs


def shown(value: object) -> str:
    return day(value) if isinstance(value, date) else as_text(value)
