"""The EDSP of a listed maturity, from the dividends, prices, rates and adjustments on record."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from functools import cache, cached_property
from typing import Any

from django.db.models import Prefetch, prefetch_related_objects

from castaff.market.book.reading import Book
from castaff.market.data import lineage
from castaff.market.data.exchange_rates import Fixing, fixing
from castaff.market.data.expiring import Expiring
from castaff.market.data.last_prices import newest_prices
from castaff.market.models import Contract, Dividend, Listing, Posting, Share
from castaff.market.models.share_data import prices_on
from castaff.rules import edsp
from castaff.rules.contracts import Kind
from castaff.rules.conventions import SettlementBasis
from castaff.rules.expiries import reference_period
from castaff.rules.money import Money, Quote

# A reference period, and the one before it with which the checks compare.
_LOOKED_BACK = timedelta(weeks=110)


@dataclass
class Settlement:
    """One series' EDSP as the records stand, or what it waits for."""

    series: Expiring
    listings: list[Listing]
    basis: SettlementBasis
    period: tuple[date, date] | None = None
    case: edsp.EdspCase | None = None
    dividends: list[Dividend] = field(default_factory=list)
    """All that are on record for the period and not cancelled, whether or not they count."""
    share_ids: list[int] = field(default_factory=list)
    """Those whose dividends count, with any that was taken over in the period."""
    missed: list[Posting] = field(default_factory=list)
    """The notices whose ratio applies, although they did not adjust the contract."""
    lacking_prices: list[Listing] = field(default_factory=list)
    fixings: dict[tuple[str, date], Fixing | None] = field(default_factory=dict)
    """By each pair and day that it needs."""

    @property
    def lacking_rates(self) -> list[tuple[str, date]]:
        return [key for key, each in self.fixings.items() if each is None]

    @cached_property
    def result(self) -> edsp.EdspResult | None:
        return edsp.settle(self.case) if self.case else None


def settlements(book: Book, expiring: Iterable[Expiring]) -> list[Settlement]:
    """In a number of queries that grows only with the days and the exchange rates.

    The book's shares keep the dividends of these periods alone, so give each call a new Book.
    """
    return list(_Records(book, list(expiring)).settlements())


class _Records:
    def __init__(self, book: Book, expiring: list[Expiring]) -> None:
        self.book, self.expiring = book, expiring
        contracts = [each.contract for each in expiring]
        contracts += (each.parent for each in list(contracts) if each.parent)
        book.load(contracts)
        ids = {pk for each in contracts for pk in book.shares_ever_in(each)}
        book.load_shares(ids)
        oldest = min((each.last_trading_day for each in expiring), default=date.max) - _LOOKED_BACK
        recent = Dividend.objects.filter(ex_date__gte=oldest).select_related("twin")
        shares = [book.share(pk) for pk in ids]
        prefetch_related_objects(shares, "listings", Prefetch("dividends", recent))
        self._last_prices = newest_prices(book, expiring)
        self._fixing = cache(fixing)
        self._prices = cache(
            lambda basis, day: dict(
                prices_on(basis)
                .objects.filter(listing__share__in=ids, date=day)
                .values_list("listing", "price")
            )
        )

    def settlements(self) -> Iterator[Settlement]:
        for series in self.expiring:
            contract, day = series.contract, series.last_trading_day
            terms = self.book.terms(contract, day)
            listings = [
                terms.listing
                if pk == terms.share_id
                else self.book.share(pk).listing_nearest(terms.listing.market, contract.currency)
                for pk in terms.weights
            ]
            conventions = contract.conventions(terms.listing)
            found = Settlement(series, listings, conventions.settlement_basis)
            if contract.kind == Kind.DIVIDEND_FUTURE:
                found.period = reference_period(series.expiry, conventions.dividend_cycle)
                paying = tuple(self._dividends(found, *found.period))
                given = {
                    # Once its share is bought for cash, later periods have no dividends at all.
                    "components": paying or (edsp.EdspComponent(dividends=()),),
                    "dividend_cycle": conventions.dividend_cycle,
                }
            else:
                given = self._closes(found)
            if not (found.lacking_prices or found.lacking_rates):
                found.case = edsp.EdspCase(
                    kind=contract.kind,
                    expiry=series.expiry,
                    currency=contract.currency,
                    last_price=self._last_prices.get(series.id),
                    **given,
                )
            yield found

    def _rates(self, found: Settlement, amount: Money, day: date) -> dict[str, Decimal]:
        quote = Quote(found.series.contract.currency)
        if not quote.is_foreign(amount):
            return {}
        pair = quote.pair_for(amount)
        found.fixings[pair, day] = recorded = self._fixing(pair[:3], pair[4:], day)
        return recorded.fx if recorded else {}

    def _closes(self, found: Settlement) -> dict[str, Any]:
        contract, day = found.series.contract, found.series.last_trading_day
        prices, terms = self._prices(found.basis, day), self.book.terms(contract, day)
        weights = terms.weights
        components = []
        fx: dict[str, Decimal] = {}
        for listing in found.listings:
            # A rate that it lacks is named at once, not only when the price is in.
            fx |= self._rates(found, Money(Decimal(1), listing.currency), day)
            if listing.pk not in prices:
                found.lacking_prices.append(listing)
                continue
            name = self.book.identity(listing.share_id, day).name
            price = Money(prices[listing.pk], listing.currency)
            components.append(
                edsp.EdspComponent(name=name, weight=weights[listing.share_id], closing_price=price)
            )
        return {"components": tuple(components), "fx": fx, "cash": terms.cash or None}

    def _dividends(
        self, found: Settlement, first: date, last: date
    ) -> Iterator[edsp.EdspComponent]:
        contract, day = found.series.contract, found.series.last_trading_day
        quote = Quote(contract.currency)
        for spell in lineage.spells(self.book, contract, day):
            if spell.last < first:
                continue
            found.share_ids.append(spell.share_id)
            found.missed = spell.missed
            rows = _between(
                self.book.share(spell.share_id), max(first, spell.first), min(last, spell.last)
            )
            found.dividends += rows
            counted = []
            for each in (_for_the_rules(row) for row in rows if row.stands and not row.is_forecast):
                fx = None if each.special else self._rates(found, each.payable(quote), each.ex_date)
                counted.append(each.model_copy(update={"fx": fx or None}))
            yield edsp.EdspComponent(
                name=self.book.identity(spell.share_id, day).name,
                weight=spell.weight,
                dividends=tuple(counted),
                adjustments=tuple(each for each in spell.ratios if each.effective_date >= first),
            )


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
    for spell in lineage.spells(book, contract, as_of):
        share, span = book.share(spell.share_id), (max(first, spell.first), min(last, spell.last))
        yield edsp.EdspComponent(
            name=book.identity(share.pk).name,
            weight=spell.weight,
            dividends=dividends_of(share, *span, forecasts_after, contract.currency),
            adjustments=spell.ratios,
        )


def dividends_of(
    share: Share, first: date, last: date, forecasts_after: date, unit: str
) -> tuple[edsp.Dividend, ...]:
    """Those that go ex in a period. A forecast counts only while its date is still to come.

    One that has gone ex by then has the exchange rate of its own day, as in an EDSP.
    """
    found = []
    for row in (each for each in _between(share, first, last) if each.stands):
        each, past = _for_the_rules(row), row.ex_date <= forecasts_after
        foreign = past and Quote(unit).is_foreign(each.payable(Quote(unit)))
        if foreign and (recorded := fixing(row.currency, unit, row.ex_date)):
            each = each.model_copy(update={"fx": recorded.fx})
        if not (past and row.is_forecast):
            found.append(each)
    return tuple(found)


def _between(share: Share, first: date, last: date) -> list[Dividend]:
    return [
        each for each in share.dividends.all() if each.is_live and first <= each.ex_date <= last
    ]


def _for_the_rules(row: Dividend) -> edsp.Dividend:
    return edsp.Dividend(
        ex_date=row.ex_date, amount=row.money, special=not row.is_ordinary, converted=row.converted
    )
