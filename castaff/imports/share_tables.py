"""Closes, opening prices, interest rates and exchange rates."""

from datetime import date
from decimal import Decimal

from castaff.accounts.models import User
from castaff.imports.loader import (
    Effect,
    RowError,
    StagedLoader,
    Values,
    closed_days,
    in_unit,
    stored,
)
from castaff.imports.staging import Target
from castaff.market.book.reading import Book
from castaff.market.calendars import Calendars
from castaff.market.models import (
    ClosingPrice,
    ExchangeRate,
    InterestRate,
    Listing,
    OpeningPrice,
    Share,
)
from castaff.market.models.share_data import pair_fault
from castaff.notices.checks import late_facts
from castaff.notices.models import LateFact
from castaff.readers.tables import Table
from castaff.rules.currencies import major_unit
from castaff.rules.dividends import alike
from castaff.rules.errors import InputError
from castaff.rules.fair_value.inputs import RatePoint
from castaff.rules.markets import MARKETS
from castaff.rules.money import Money
from castaff.rules.schema import to_day


class Shares:
    """By any ISIN that each has had."""

    def __init__(self) -> None:
        self._by_isin = Book().shares_by_isin()

    def __getitem__(self, isin: str) -> Share:
        if isin not in self._by_isin:
            raise RowError("isin", f"{isin} is not a known share", unlisted=isin)
        return self._by_isin[isin]


class Closes(StagedLoader):
    target = Target(ClosingPrice, ("listing_id", "date"), ("price",))

    def __init__(self, table: Table, user: User | None, source: str) -> None:
        super().__init__(table, user, source)
        self._shares = Shares()
        self._share_ids: set[int] = set()
        self._days: set[tuple[str, date]] = set()

    def effect(self) -> Effect:
        effect, calendars = super().effect(), Calendars()
        effect.warnings += closed_days((calendars[mic], day) for mic, day in self._days)
        return effect

    def late_facts(self) -> list[LateFact]:
        since = min((day for _, day in self._days), default=date.max)
        return late_facts.on_shares(self._share_ids, since=since)

    def add(self, number: int, values: Values) -> None:
        isin, day, close, market, currency = values
        listing = _listing(self._shares[isin], market, currency)
        if currency is None:
            self.require_dollars(listing.currency, isin)
        elif currency != listing.currency:
            close = in_unit(Money(close, currency), listing.currency)
        self._share_ids.add(listing.share_id)
        self._days.add((listing.market, day))
        self.stage.rows.append((number, listing.pk, day, stored(close)))

    def names(self, keys: list[Values]) -> list[str]:
        listings = Listing.objects.select_related("share").in_bulk({pk for pk, _ in keys})
        return [f"{listings[pk].share.name} on {day}" for pk, day in keys]


class Opens(Closes):
    target = Target(OpeningPrice, ("listing_id", "date"), ("price",))


def _listing(share: Share, market: str | None, currency: str | None) -> Listing:
    fitting = share.listings_with(market, currency)
    if not fitting and market and (other := MARKETS[market].same_close_as):
        fitting = share.listings_with(other, currency)
    if len(fitting) == 1:
        return fitting[0]
    places = " and ".join(each.place for each in share.listings.all())
    if fitting:
        raise RowError("market", f"is needed, because {share.name} is listed in {places}")
    column = "currency" if share.listings_with(market, None) else "market"
    cause = f"fits no listing of {share.name}, which is listed in {places}"
    raise RowError(
        column, cause, unlisted=f"{share.name} on {market}" if column == "market" else ""
    )


class Rates(StagedLoader):
    target = Target(InterestRate, ("currency", "date", "days"), ("percent",))

    def add(self, number: int, values: Values) -> None:
        currency, day, days, percent = values
        try:
            RatePoint.parse({"days": days, "percent": percent})
        except InputError as error:
            raise RowError(error.field, error.cause) from None
        self.stage.rows.append((number, major_unit(currency)[0], day, days, stored(percent)))

    def names(self, keys: list[Values]) -> list[str]:
        return [f"{currency} for {days} days on {day}" for currency, day, days in keys]


class ExchangeRates(StagedLoader):
    target = Target(ExchangeRate, ("date", "base", "currency"), ("rate",))

    def __init__(self, table: Table, user: User | None, source: str) -> None:
        super().__init__(table, user, source)
        self._since = date.max
        self._known: dict[tuple[str, str], dict[date, Decimal]] = {}

    def _rates_of(self, base: str, currency: str) -> dict[date, Decimal]:
        """Those on record, and those of the file so far."""
        if (base, currency) not in self._known:
            rows = ExchangeRate.objects.filter(base=base, currency=currency)
            self._known[base, currency] = dict(rows.values_list("date", "rate"))
        return self._known[base, currency]

    def effect(self) -> Effect:
        if first := self.stage.least_changed("date"):
            self._since = to_day(first)
        return super().effect()

    def late_facts(self) -> list[LateFact]:
        return late_facts.on_settlements(since=self._since)

    def add(self, number: int, values: Values) -> None:
        day, base, currency, rate = values
        if fault := pair_fault(base, currency):
            raise RowError("currency", fault)
        inverse = self._rates_of(currency, base).get(day)
        if inverse and not alike(rate * inverse, Decimal(1)):
            raise RowError("rate", f"contradicts {currency}/{base} {inverse:f} of the same day")
        self._rates_of(base, currency)[day] = rate
        self.stage.rows.append((number, day, base, currency, stored(rate)))

    def names(self, keys: list[Values]) -> list[str]:
        return [f"{base}/{currency} on {day}" for day, base, currency in keys]
