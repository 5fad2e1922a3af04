"""Contracts as an event finds them: terms, live series, and the last cum day's prices."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import get_args

from castaff.market.book.reading import Book
from castaff.market.book.terms import SeriesTerms, Terms
from castaff.market.models import Contract, SettlementPrice
from castaff.rules.contracts import Right, Series
from castaff.rules.conventions import Schedule

_RIGHTS = {each: each for each in get_args(Right)}


@dataclass(frozen=True)
class Standing:
    contract: Contract
    terms: Terms
    schedule: Schedule
    cum_date: date | None = None
    listed: Sequence[SeriesTerms] = ()
    series: tuple[Series, ...] = ()
    """The same, as the rules take them."""
    carried: frozenset[int] = frozenset()
    """The series whose price is what an earlier event on the same day left."""
    listed_later: int = 0
    """How many series are left out, because their first price is from after the cum date."""
    parent_prices: Mapping[int, Decimal] = field(default_factory=dict)
    """For an O-class's series that has no price of its own, that of its parent."""

    @property
    def series_ids(self) -> tuple[int, ...]:
        return tuple(map(attrgetter("id"), self.listed))

    @property
    def versions(self) -> tuple[int, ...]:
        return tuple(map(attrgetter("version"), self.listed))

    @property
    def lot(self) -> Decimal:
        """That of its first series. `by_lot` parts those that differ."""
        return self.listed[0].lot if self.listed else self.terms.lot

    @property
    def follows(self) -> str | None:
        """The document of that earlier event."""
        return str(self.terms.entry.posting) if self.carried and self.terms.entry else None

    def by_lot(self) -> list["Standing"]:
        lots = sorted(set(map(attrgetter("lot"), self.listed)))
        return [self._with_lot(lot) for lot in lots] if lots[1:] else [self]

    def _with_lot(self, lot: Decimal) -> "Standing":
        pairs = (each for each in zip(self.listed, self.series, strict=True) if each[0].lot == lot)
        listed, series = zip(*pairs, strict=True)
        return replace(self, listed=listed, series=series)


@dataclass(frozen=True)
class Occasion:
    """The event for which contracts are looked up."""

    effective_date: date | None
    open_interest_date: date | None = None
    adjusted_before: Collection[int] = ()
    """The series that a correction to an earlier day keeps, until that day's prices are in."""
    takes_parent_prices: bool = False


def standing(book: Book, contract: Contract, occasion: Occasion) -> Standing:
    day = occasion.effective_date
    terms = book.terms(contract, day or date.max)
    schedule = book.schedule(contract, day or date.max)
    if day is None:
        return Standing(contract, terms, schedule)
    cum_date, kept = schedule.cum_date(day), occasion.adjusted_before
    unexpired = book.unexpired(contract, day, priced_on=cum_date)
    listed = unexpired
    if any(on and on > cum_date for on in set(map(attrgetter("listed_on"), unexpired))):
        if any(each.price is not None for each in unexpired):
            kept = ()
        listed = [s for s in unexpired if s.is_listed_by(cum_date) or s.entry or s.id in kept]
    # A second event on one day starts from the prices that the first one left.
    carried = {}
    if terms.entry and terms.entry.valid_from == day:
        left = (s for s in listed if s.entry and s.entry.valid_from == day)
        carried = {each.id: Decimal(each.carried) for each in left if each.carried}
        listed = [each._replace(price=carried.get(each.id, each.price)) for each in listed]
    offered = {} if terms.has_own_deliverable else _parent_prices(book, contract, listed, cum_date)
    if offered and occasion.takes_parent_prices:
        listed = [each._replace(price=offered.get(each.id, each.price)) for each in listed]
    interest = _open_interest(contract, occasion.open_interest_date)
    return Standing(
        contract=contract,
        terms=terms,
        schedule=schedule,
        cum_date=cum_date,
        listed=listed,
        series=_for_the_rules(listed, interest),
        carried=frozenset(carried),
        listed_later=len(unexpired) - len(listed),
        parent_prices=offered,
    )


def _for_the_rules(
    listed: Sequence[SeriesTerms], interest: Mapping[int, Decimal]
) -> tuple[Series, ...]:
    if not listed:
        return ()
    expiries, rights, strikes, _, ids, _, _, prices, _, _ = zip(*listed, strict=True)
    columns = expiries, map(_RIGHTS.get, rights), strikes, prices, map(interest.get, ids)
    return tuple(map(Series, *columns))


def _parent_prices(
    book: Book, contract: Contract, listed: Sequence[SeriesTerms], day: date
) -> dict[int, Decimal]:
    """A price is per share, so it holds for any lot, but only at the same strike."""
    if contract.parent is None or not (gaps := [each for each in listed if each.price is None]):
        return {}
    alike = defaultdict(list)
    for each in book.series(contract.parent, day, priced_on=day):
        alike[each.key].append(each)
    origins = dict(contract.series.values_list("pk", "origin"))
    prices = {}
    for gap in gaps:
        fitting = [each for each in alike[gap.key] if each.id == origins[gap.id]] or alike[gap.key]
        if len(fitting) == 1 and fitting[0].price is not None:
            prices[gap.id] = fitting[0].price
    return prices


def _open_interest(contract: Contract, day: date | None) -> dict[int, Decimal]:
    if day is None:
        return {}
    known = SettlementPrice.objects.filter(series__contract=contract, date=day)
    rows = known.values_list("series_id", "open_interest")
    return {pk: Decimal(count) for pk, count in rows if count is not None}
