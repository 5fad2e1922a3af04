"""Each input of a snapshot with where it came from, for the approver."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from django.utils.text import capfirst

from castaff.documents.days_and_places import city, day
from castaff.documents.snapshot import Snapshot
from castaff.notices.checks.against_sources import Said, newest_said, same_value, shown, terms_said
from castaff.notices.inputs.closes import close_for
from castaff.notices.inputs.passages import backings, passages_of
from castaff.notices.inputs.snapshot_changes import extra_price_in
from castaff.notices.models import ExtraPrice, Notice, Source
from castaff.rules.money import Money
from castaff.rules.policy import Rule

TYPED = "Typed in"
_CONTEXT = 60
"""How many characters are quoted on each side of a passage."""


@dataclass(frozen=True)
class Quotation:
    before: str
    words: str
    after: str


@dataclass(frozen=True)
class Input:
    label: str
    value: str
    source: str
    differs: bool = False
    """Staff confirmed something other than what the newest source says."""
    quotation: Quotation | None = None
    is_term: bool = False
    """A term that differs has a warning of its own."""


def provenance(notice: Notice, snapshot: Snapshot) -> Iterator[Input]:
    case, facts = snapshot.case, snapshot.facts
    tracer = _Tracer(notice, snapshot)
    yield from tracer.heading()
    yield from tracer.terms()
    for which in ExtraPrice:
        if price := extra_price_in(snapshot, which):
            yield Input(which.label, price, notice.extra_price_source(which) or TYPED)
    for pair, rate in case.fx.items():
        yield Input(f"Rate {pair}", f"{rate:f}", facts.price_source)
    yield from tracer.conditions()
    yield from tracer.other_passages()
    if facts.cum_date:
        yield Input("Cum date", day(facts.cum_date), f"{city(facts.share_market)} calendar")
    yield from _valuation(notice, snapshot)
    since = f", version of {day(case.policy.valid_from)}" if case.policy.valid_from else ""
    yield Input("Policy", case.policy.name + since, "Admin console")


class _Tracer:
    """Quotes the words that a preparer pointed at, or else those that the reader took."""

    def __init__(self, notice: Notice, snapshot: Snapshot) -> None:
        self.notice, self.snapshot = notice, snapshot
        self.sources = list(notice.sources.all())
        self.unquoted = backings(notice, passages_of(notice))

    def heading(self) -> Iterator[Input]:
        case, facts = self.snapshot.case, self.snapshot.facts
        fields = {
            "isin": ("ISIN", self.notice.isin),
            "new_isin": ("New ISIN", case.new_isin),
            "effective_date": ("Effective date", case.effective_date),
            "stated_ratio": ("Stated ratio", facts.stated_ratio),
        }
        readings = [(each, each.reading) for each in self.sources]
        for name, (label, value) in fields.items():
            if row := _traced(name, label, value, newest_said(readings, name)):
                yield self._pointed(row, name, "other_isin")

    def terms(self) -> Iterator[Input]:
        case, symbols = self.snapshot.case, self.snapshot.symbols
        said, rule = terms_said(case.event, self.sources), case.policy.rule_for(case.event.kind)
        for name, term in case.event.terms().items():
            if term.kind == "choice" and rule in (Rule.DELIVER, Rule.EXPIRE, Rule.UNKNOWN):
                continue  # the policy settles the method
            own_word = case.policy.cum_price_name if name == "cum_price" else None
            label, value = capfirst(own_word or term.label), getattr(case.event, name)
            if row := _traced(f"event.{name}", label, value, said.get(name)):
                if term.at_close and row.source == TYPED:
                    row = self._closing(row, name, is_the_close=not own_word)
                row = self._pointed(row, f"event.{name}", "other_isin")
                written = symbols.amount(name) if isinstance(value, Money) else row.value
                yield replace(row, value=written, is_term=True)

    def _closing(self, row: Input, term: str, *, is_the_close: bool) -> Input:
        facts = self.snapshot.facts
        typed = facts.price_source or TYPED
        if (close := close_for(self.notice, term, facts.cum_date)) is None:
            return replace(row, source=typed)
        on_record = f"close on record for {day(close.day)} in {city(close.listing.market)}"
        if same_value(getattr(self.snapshot.case.event, term), close.price):
            return replace(row, source=f"The {on_record}")
        differs = is_the_close and not self.snapshot.follows
        source = f"{typed.rstrip('.')}. The {on_record} is {close.price}"
        return replace(row, source=source, differs=differs)

    def conditions(self) -> Iterator[Input]:
        for condition in self.notice.conditions.select_related("met_by"):
            marked = f"Marked as met by {condition.met_by}. {condition.evidence}"
            row = Input("Condition", condition.text, marked if condition.met_at else "Not met")
            yield self._pointed(row, "conditions")

    def other_passages(self) -> Iterator[Input]:
        for each in list(self.unquoted):
            yield self._pointed(Input(each.label, shown(each.value), TYPED), each.passage.field)

    def _pointed(self, row: Input, *fields: str) -> Input:
        fitting = (each for each in self.unquoted if each.passage.field in fields)
        found = next((each for each in fitting if shown(each.value) == row.value), None)
        if found is None:
            return row
        self.unquoted.remove(found)
        if row.differs:
            return row  # the words that contradict it matter more
        source = f"Pointed at in {found.source}" if row.source == TYPED else row.source
        span = found.passage.start, found.passage.end
        return replace(row, source=source, quotation=_quotation(found.source, span))


def _quotation(source: Source, span: tuple[int, int]) -> Quotation:
    """With the words around it: a bare "4" tells an approver nothing."""
    text, (first, last) = source.reading.text, span
    start, end = max(first - _CONTEXT, 0), last + _CONTEXT
    before = re.sub(r"\s+", " ", text[start:first])
    after = re.sub(r"\s+", " ", text[last:end])
    if start:
        before = f"… {before.partition(' ')[2]}"
    if end < len(text):
        after = f"{after.rpartition(' ')[0]} …"
    return Quotation(before, " ".join(text[first:last].split()), after)


def _traced(field: str, label: str, value: object, read: Said | None) -> Input | None:
    if read is None:
        return None if value is None else Input(label, shown(value), TYPED)
    source, said = read
    span = source.reading.origins.get(field)
    quotation = span and _quotation(source, span)
    if same_value(value, said):
        return Input(label, shown(value), f"As in {source}", quotation=quotation)
    return Input(label, shown(value) or "None", f"{source} has {shown(said)}", True, quotation)


def _valuation(notice: Notice, snapshot: Snapshot) -> Iterator[Input]:
    if valuation := snapshot.case.valuation:
        curve = f"Curve of {day(valuation.rates_date)}"
        for point in valuation.rates:
            yield Input(f"Rate for {point.days} days", f"{point.percent:f}%", curve)
        for each in (each for each in valuation.dividends if each.ex_date > valuation.date):
            yield Input(f"Dividend ex {day(each.ex_date)}", str(each.amount), "Dividend list")
        for isin, other in (valuation.components or {}).items():
            if other.price:
                yield Input(
                    f"Close of {snapshot.facts.names[isin]}", str(other.price), "Closes on record"
                )
        if notice.bid_date:
            yield Input("Date of the bid", day(notice.bid_date), TYPED)
