"""Contracts as an event finds them: terms, live series, and the last cum day's prices."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from operator import itemgetter

from django.db.models import FilteredRelation, Min, Q

from castaff.market.book.bulk import as_text, raw_rows, strike_of
from castaff.market.book.terms import Terms
from castaff.market.models import Contract, ContractChange, SettlementPrice
from castaff.rules.contracts import Series
from castaff.rules.expiries import first_live_expiry


@dataclass(frozen=True)
class Standing:
    contract: Contract
    terms: Terms
    other_changes: list[ContractChange]
    """By other notices, taking effect on or after this one's date."""
    cum_date: date | None = None
    series: tuple[Series, ...] = ()
    series_ids: tuple[int, ...] = ()
    versions: tuple[int, ...] = ()
    carried: frozenset[int] = frozenset()
    """The series whose price is what an earlier event on the same day left."""
    listed_later: int = 0
    """How many series are left out, because their first price is from after the cum date."""

    @property
    def follows(self) -> str | None:
        """The document of that earlier event."""
        return self.other_changes[-1].document_number if self.carried else None


@dataclass(frozen=True)
class Occasion:
    """The event for which contracts are looked up."""

    notice_id: int
    effective_date: date | None
    open_interest_date: date | None


def standing(contract: Contract, occasion: Occasion, cum_date: date | None) -> Standing:
    """A notice that is being corrected sees the contract without its own earlier effect."""
    day = occasion.effective_date
    relevant = Q(notice_id=occasion.notice_id) | Q(effective_date__gte=day or date.max)
    changes = list(contract.changes.in_force().filter(relevant))
    own = next((each for each in changes if each.notice_id == occasion.notice_id), None)
    others = [each for each in changes if each is not own]
    terms = Terms.parse(own.before) if own else Terms.of(contract)
    if day is None or cum_date is None:
        return Standing(contract, terms, others)

    # A second event on one day starts from the prices that the first one left.
    carried: dict[int, Decimal] = {}
    for change in others:
        if change.effective_date == day:
            carried |= change.carried_prices
    undone = own.strikes_before if own else {}
    interest = _open_interest(contract, occasion.open_interest_date)
    live = contract.series.filter(expiry__gte=first_live_expiry(day)).annotate(
        cum=FilteredRelation("prices", condition=Q(prices__date=cum_date))
    )
    columns = ("expiry", "right", as_text("strike"), "version", "pk", as_text("cum__price"))
    rows = [
        (expiry, right, strike_of(strike), version, pk, price and Decimal(price))
        for expiry, right, strike, version, pk, price in raw_rows(live.values_list(*columns))
    ]
    if undone or carried:
        rows = [
            (expiry, right, *undone.get(pk, (strike, version)), pk, carried.get(pk, price))
            for expiry, right, strike, version, pk, price in rows
        ]
    if own and own.series:
        # Series first listed after the event have no cum price, and are none of its business.
        rows = [row for row in rows if str(row[4]) in own.series or row[5] is not None]
    later = (
        _first_priced_after(contract, cum_date) if any(row[5] is None for row in rows) else set()
    )
    later -= {*carried, *map(int, own.series if own else ())}
    rows = sorted(row for row in rows if row[4] not in later) if later else sorted(rows)
    series = [
        Series(expiry, right or None, strike, price, interest.get(pk))
        for expiry, right, strike, _, pk, price in rows
    ]
    ids, versions = tuple(map(itemgetter(4), rows)), tuple(map(itemgetter(3), rows))
    return Standing(
        contract,
        terms,
        others,
        cum_date,
        tuple(series),
        ids,
        versions,
        frozenset(carried),
        len(later),
    )


def _first_priced_after(contract: Contract, day: date) -> set[int]:
    firsts = contract.series.annotate(first=Min("prices__date")).filter(first__gt=day)
    return set(firsts.values_list("pk", flat=True))


def _open_interest(contract: Contract, day: date | None) -> dict[int, Decimal]:
    if day is None:
        return {}
    known = SettlementPrice.objects.filter(series__contract=contract, date=day)
    rows = known.values_list("series_id", "open_interest")
    return {pk: Decimal(count) for pk, count in rows if count is not None}
