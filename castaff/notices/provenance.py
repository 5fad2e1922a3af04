"""Each input of a snapshot with where it came from, for the approver."""

from collections.abc import Iterator
from dataclasses import dataclass

from castaff.audit.trail import as_text
from castaff.documents.snapshot import Snapshot
from castaff.documents.templatetags.figures import city, day
from castaff.notices.models import Notice
from castaff.readers.reading import Reading
from castaff.rules.money import Money, Quote
from castaff.rules.numbers import to_decimal

TYPED = "Typed in"


@dataclass(frozen=True)
class Input:
    label: str
    value: str
    source: str
    differs: bool = False
    """Staff confirmed something other than what the source says."""


def provenance(notice: Notice, snapshot: Snapshot) -> Iterator[Input]:
    case, facts = snapshot.case, snapshot.facts
    source = notice.sources.last()
    reading = source.reading if source else Reading()
    yield _compared("ISIN", case.isin, reading.isin)
    if case.new_isin:
        yield _compared("New ISIN", case.new_isin, reading.new_isin)
    yield _compared("Effective date", day(case.effective_date), day(reading.effective_date))
    yield from _terms(snapshot, reading)
    for pair, rate in case.fx.items():
        yield Input(f"Rate {pair}", f"{rate:f}", facts.price_source)
    if facts.stated_ratio:
        yield _compared("Stated ratio", as_text(facts.stated_ratio), as_text(reading.stated_ratio))
    for condition in notice.conditions.select_related("met_by"):
        marked = f"Marked as met by {condition.met_by}. {condition.evidence}"
        yield Input("Condition", condition.text, marked if condition.met_at else "Not met")
    if facts.cum_date:
        yield Input("Cum date", day(facts.cum_date), f"{city(facts.share_market)} calendar")
    if valuation := case.valuation:
        for point in valuation.rates:
            yield Input(
                f"Rate for {point.days} days",
                f"{point.percent:f}%",
                f"Curve of {day(valuation.rates_date)}",
            )
        for each in (each for each in valuation.dividends if each.ex_date > valuation.date):
            yield Input(f"Dividend ex {day(each.ex_date)}", str(each.amount), "Dividend list")
        if notice.bid_date:
            yield Input("Date of the bid", day(notice.bid_date), TYPED)
    since = f", version of {day(case.policy.valid_from)}" if case.policy.valid_from else ""
    yield Input("Policy", case.policy.name + since, "Admin console")


def _compared(label: str, value: str | None, read: str | None, *, same: bool = False) -> Input:
    value = value or "To be announced"
    if not read:
        return Input(label, value, TYPED)
    if same or value == read:
        return Input(label, value, "As in the source")
    return Input(label, value, f"{TYPED}; the source has {read}", differs=True)


def _terms(snapshot: Snapshot, reading: Reading) -> Iterator[Input]:
    event = snapshot.case.event
    proposed = reading.event if reading.event and reading.event["type"] == event.type else {}
    for name, term in event.terms().items():
        value, read = getattr(event, name), proposed.get(name)
        if value is None:
            if read:
                yield Input(term.label, "None", f"Left out; the source has {read}", differs=True)
        elif term.at_close:
            yield Input(
                term.label, snapshot.symbols.amount(name), snapshot.facts.price_source or TYPED
            )
        elif isinstance(value, Money):
            same = read is not None and _same_amount(value, Money.parse(read), reading.currency)
            yield _compared(term.label, snapshot.symbols.amount(name), read, same=same)
        else:
            same = term.kind == "number" and read is not None and to_decimal(read) == value
            yield _compared(
                term.label, dict(term.choices).get(value) or as_text(value), read, same=same
            )


def _same_amount(confirmed: Money, read: Money, read_unit: str | None) -> bool:
    quote = Quote(confirmed.currency or "")
    read = Money(read.value, read.currency or read_unit)
    return not quote.is_foreign(read) and quote.convert(read) == confirmed.value
