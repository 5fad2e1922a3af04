"""The EDSP of a listed maturity, from the dividends, closes and adjustments on record."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from fractions import Fraction

from django.utils import timezone

from castaff.market.book.reading import Book
from castaff.market.book.terms import Step, Terms
from castaff.market.models import Contract, Dividend, Listing, Posting, Share
from castaff.market.models.share_data import prices_on
from castaff.rules import edsp
from castaff.rules.contracts import Kind
from castaff.rules.conventions import SettlementBasis
from castaff.rules.expiries import nominal_day, reference_period
from castaff.rules.money import Money


@dataclass(frozen=True)
class Settlement:
    last_trading_day: date
    listings: list[Listing]
    result: edsp.EdspResult | None
    period: tuple[date, date] | None = None
    basis: SettlementBasis = SettlementBasis.CLOSE
    lacking_prices: list[Listing] = field(default_factory=list)
    overdue_forecasts: list[Dividend] = field(default_factory=list)
    """Forecasts whose date has passed without a declared dividend taking their place."""

    @property
    def is_final(self) -> bool:
        expired = self.last_trading_day <= timezone.localdate()
        return expired and self.result is not None and not self.overdue_forecasts


def closed_out_by(contract: Contract, expiry: str) -> Posting | None:
    """The notice that ended a maturity before its last trading day, so that it has no EDSP."""
    book = Book()
    day = book.schedule(contract, nominal_day(expiry)).last_trading_day(expiry)
    ids = set(contract.series.filter(expiry=expiry).values_list("pk", flat=True))
    for entry in book.entries(contract, day):
        ended = (
            (b.ids for change, b in entry.batches if not change.lot) if entry.ends_series else ()
        )
        if entry.listed is False or any(map(ids.intersection, ended)):
            return entry.posting
    return None


def settlement(contract: Contract, expiry: str) -> Settlement:
    book = Book()
    schedule = book.schedule(contract, nominal_day(expiry))
    day = schedule.last_trading_day(expiry)
    terms = book.terms(contract, day)
    listings = [
        terms.listing
        if pk == terms.share_id
        else book.share(pk).listing_nearest(terms.listing.market, contract.currency)
        for pk in terms.weights
    ]
    case = {"kind": contract.kind, "expiry": expiry, "currency": contract.currency}
    if contract.kind == Kind.DIVIDEND_FUTURE:
        cycle = schedule.conventions.dividend_cycle
        first, last = reference_period(expiry, cycle)
        components = list(dividend_components(book, contract, day, first, last))
        passed = first, min(last, timezone.localdate())
        overdue = Dividend.objects.filter(
            share__in=list(terms.weights), forecast=True, ex_date__range=passed
        )
        result = edsp.settle(
            edsp.EdspCase.parse(case | {"components": components, "dividend_cycle": cycle})
        )
        return Settlement(day, listings, result, (first, last), overdue_forecasts=list(overdue))
    basis = schedule.conventions.settlement_basis
    on_the_day = prices_on(basis).objects.filter(listing__in=listings, date=day)
    prices = dict(on_the_day.values_list("listing", "price"))
    if lacking := [each for each in listings if each.pk not in prices]:
        return Settlement(day, listings, None, basis=basis, lacking_prices=lacking)
    components = [
        edsp.EdspComponent(
            name=book.identity(each.share_id).name,
            weight=terms.weights[each.share_id],
            closing_price=Money(prices[each.pk], each.currency),
        )
        for each in listings
    ]
    result = edsp.settle(edsp.EdspCase.parse(case | {"components": components}))
    return Settlement(day, listings, result, basis=basis)


def dividend_components(
    book: Book,
    contract: Contract,
    as_of: date,
    first: date,
    last: date,
    *,
    forecasts_after: date = date.max,
) -> Iterator[edsp.EdspComponent]:
    """Each share that has been the underlying up to `as_of`, with its dividends in a period."""
    steps = _lineage(book, contract, as_of)
    ratios = tuple(
        edsp.PastRatio(effective_date=entry.valid_from, ratio=entry.ratio)
        for entry, _, _ in steps
        if entry.ratio
    )
    for pk, weight, start, end in _spells(book.terms(contract, as_of), steps):
        dividends = dividends_of(book.share(pk), max(first, start), min(last, end), forecasts_after)
        yield edsp.EdspComponent(
            name=book.identity(pk).name, weight=weight, dividends=dividends, adjustments=ratios
        )


def dividends_of(
    share: Share, first: date, last: date, forecasts_after: date
) -> tuple[edsp.Dividend, ...]:
    """Those that go ex in a period. A forecast counts only while its date is still to come."""
    return tuple(
        edsp.Dividend(ex_date=row.ex_date, amount=row.money, special=row.special)
        for row in share.dividends.filter(ex_date__range=(first, last))
        if not row.forecast or row.ex_date > forecasts_after
    )


def _lineage(book: Book, contract: Contract, day: date) -> list[Step]:
    """Its steps up to a day, oldest first. An O-class inherits its parent's from before it."""
    own = list(book.steps(contract, day))
    if contract.parent is None:
        return own
    mine = {step.entry.posting_id for step in own}
    listed_by = own[0].entry.pk if own and own[0].entry.listed else None
    inherited = [
        step
        for step in book.steps(contract.parent, day)
        if step.entry.posting_id not in mine and (listed_by is None or step.entry.pk < listed_by)
    ]
    return sorted([*inherited, *own], key=lambda step: step.entry.pk)


def _spells(terms: Terms, steps: list[Step]) -> Iterator[tuple[int, Fraction, date, date]]:
    """Each share's weight, and the first and last ex-date for which it was in the underlying.

    A share that was taken over counts up to and on the effective date, and its bidder after it.
    A demerged share counts from the effective date.
    """
    starts: dict[int, date] = {}
    for step in steps:
        day, before, after = step.entry.valid_from, step.before.weights, step.after.weights
        gone = before.keys() - after.keys()
        for share_id in gone:
            yield share_id, before[share_id], starts.pop(share_id, date.min), day
        for share_id in after.keys() - before.keys():
            starts[share_id] = day + timedelta(bool(gone))
    for share_id, weight in terms.weights.items():
        yield share_id, weight, starts.get(share_id, date.min), date.max
