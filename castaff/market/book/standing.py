"""Contracts as an event finds them: terms, live series, and the last cum day's prices."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from operator import attrgetter

from castaff.market.book.reading import Book
from castaff.market.book.terms import SeriesTerms, Terms
from castaff.market.models import Contract, SettlementPrice
from castaff.rules.contracts import Series
from castaff.rules.conventions import Schedule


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
    """The series that a correction keeps, even if it moves to before their first price."""


def standing(book: Book, contract: Contract, occasion: Occasion) -> Standing:
    day = occasion.effective_date
    terms, schedule = (
        book.terms(contract, day or date.max),
        book.schedule(contract, day or date.max),
    )
    if day is None:
        return Standing(contract, terms, schedule)
    cum_date, kept = schedule.cum_date(day), occasion.adjusted_before
    unexpired = book.unexpired(contract, day, priced_on=cum_date)
    listed = unexpired
    if any(on and on > cum_date for on in set(map(attrgetter("listed_on"), unexpired))):
        listed = [s for s in unexpired if s.is_listed_by(cum_date) or s.entry or s.id in kept]
    # A second event on one day starts from the prices that the first one left.
    carried = {}
    if terms.entry and terms.entry.valid_from == day:
        left = (s for s in listed if s.entry and s.entry.valid_from == day)
        carried = {each.id: Decimal(each.carried) for each in left if each.carried}
        listed = [each._replace(price=carried.get(each.id, each.price)) for each in listed]
    interest = _open_interest(contract, occasion.open_interest_date)
    series = [
        Series(expiry, right or None, strike, price, interest.get(pk))
        for expiry, right, strike, _, pk, _, _, price, _, _ in listed
    ]
    later = len(unexpired) - len(listed)
    return Standing(
        contract, terms, schedule, cum_date, listed, tuple(series), frozenset(carried), later
    )


def _open_interest(contract: Contract, day: date | None) -> dict[int, Decimal]:
    if day is None:
        return {}
    known = SettlementPrice.objects.filter(series__contract=contract, date=day)
    rows = known.values_list("series_id", "open_interest")
    return {pk: Decimal(count) for pk, count in rows if count is not None}
