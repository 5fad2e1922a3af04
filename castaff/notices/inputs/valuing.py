"""The market data of a close-out at fair value, as it is now."""

from collections import ChainMap, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import product

from castaff.documents.days_and_places import day
from castaff.market.book.reading import Book
from castaff.market.book.standing import Standing
from castaff.market.data.dividends import question
from castaff.market.data.settlement import dividend_components, dividends_of
from castaff.market.models import (
    ClosingPrice,
    Dividend,
    DividendStatus,
    InterestRate,
    Listing,
    SettlementPrice,
    Share,
)
from castaff.notices.models import Notice
from castaff.rules.contracts import Kind, Series
from castaff.rules.currencies import major_unit
from castaff.rules.expiries import reference_period, series_name
from castaff.rules.fair_value.inputs import (
    SESSIONS_BEFORE_THE_BID,
    OtherShare,
    RatePoint,
    Valuation,
)
from castaff.rules.money import Money

SAME_DIVIDEND_WITHIN = timedelta(days=45)


@dataclass(frozen=True)
class Valuing:
    notice: Notice
    listing: Listing
    cum_date: date
    contracts: Sequence[Standing]
    book: Book
    is_worthless: bool

    @property
    def share(self) -> Share:
        return self.listing.share

    @property
    def currency(self) -> str:
        return major_unit(self.listing.currency)[0]

    @cached_property
    def rates(self) -> list[InterestRate]:
        """The newest curve on or before the valuation date."""
        curves = InterestRate.objects.filter(currency=self.currency, date__lte=self.cum_date)
        return list(curves.filter(date__in=curves.order_by("-date").values("date")[:1]))

    @cached_property
    def sessions(self) -> list[date]:
        """Those before the bid, oldest first."""
        days: list[date] = []
        while self.notice.bid_date and len(days) < SESSIONS_BEFORE_THE_BID:
            after = days[0] if days else self.notice.bid_date
            days.insert(0, self.book.calendars[self.listing.market].session_before(after))
        return days

    @cached_property
    def closes(self) -> dict[date, Decimal]:
        rows = self.listing.closes.filter(date__in=self.sessions).order_by("date")
        return dict(rows.values_list("date", "price"))

    @cached_property
    def others(self) -> list[Listing]:
        """Of the other shares in the packages."""
        ids = {pk for each in self.contracts for pk, _ in each.terms.package} - {self.share.pk}
        place = self.listing.market, self.listing.currency
        return [self.book.share(pk).listing_nearest(*place) for pk in sorted(ids)]

    @cached_property
    def other_closes(self) -> dict[tuple[Listing, date], Decimal | None]:
        """Those that the packages need, on the valuation date and before the bid."""
        priced = [e for e in self.contracts if e.contract.kind != Kind.DIVIDEND_FUTURE]
        days = [*(self.sessions if self.options else ()), self.cum_date]
        wanted = [e for e in self.others if any(e.share_id in c.terms.weights for c in priced)]
        rows = ClosingPrice.objects.filter(listing__in=wanted, date__in=days) if wanted else ()
        known = {(each.listing_id, each.date): each.price for each in rows}
        return {(each, on): known.get((each.pk, on)) for each in wanted for on in days}

    def _other_share(self, listing: Listing, first: date, last: date) -> OtherShare:
        closes = {
            on: Money(price, listing.currency)
            for (each, on), price in self.other_closes.items()
            if each == listing and price
        }
        return OtherShare(
            price=closes.pop(self.cum_date, None),
            dividends=dividends_of(
                listing.share, first, last, self.cum_date, self.listing.currency
            ),
            closes=closes,
        )

    @property
    def options(self) -> list[Standing]:
        return [each for each in self.contracts if each.contract.is_option]

    @cached_property
    def _histories(self) -> dict[int, dict[date, Decimal]]:
        histories: dict[int, dict[date, Decimal]] = defaultdict(dict)
        prices = SettlementPrice.objects.filter(
            series__contract__in=[each.contract for each in self.options], date__in=self.sessions
        )
        for pk, session, price in prices.order_by("date").values_list("series", "date", "price"):
            if price is not None:
                histories[pk][session] = price
        return dict(histories)

    def series_of(self, held: Standing) -> tuple[Series, ...]:
        """With the entered volatility of each option, or else its price history."""
        if not held.contract.is_option:
            return held.series
        entered = self.notice.volatilities
        return tuple(
            replace(series, volatility=Decimal(entered[str(pk)]))
            if str(pk) in entered
            else replace(series, history=self._histories.get(pk))
            for pk, series in zip(held.series_ids, held.series, strict=True)
        )

    @staticmethod
    def _days_of(held: Standing) -> dict[str, date]:
        expiries = sorted({each.expiry for each in held.listed})
        return {each: held.schedule.last_trading_day(each) for each in expiries}

    @cached_property
    def _last_trading_days(self) -> dict[str, date]:
        days = ChainMap(*map(self._days_of, self.contracts))
        return dict(sorted(days.items()))

    def own_days(self, held: Standing) -> dict[str, date] | None:
        """A contract's last trading days, where they are not those of the valuation."""
        own = self._days_of(held).items()
        return {each: day for each, day in own if day != self._last_trading_days[each]} or None

    @property
    def valuation(self) -> Valuation:
        periods = [
            reference_period(expiry, held.schedule.conventions.dividend_cycle)
            for held in self.contracts
            for expiry in self._days_of(held)
        ] or [(self.cum_date, self.cum_date)]
        starts, ends = zip(*periods, strict=True)
        first, last = min([*starts, *self.sessions]), max(ends)
        return Valuation(
            date=self.cum_date,
            rates=tuple(RatePoint(days=each.days, percent=each.percent) for each in self.rates),
            rates_date=self.rates[0].date if self.rates else None,
            dividends=dividends_of(self.share, first, last, self.cum_date, self.listing.currency),
            closes=self.closes,
            last_trading_days=self._last_trading_days,
            dividend_futures={
                each.contract.code: tuple(
                    dividend_components(
                        self.book,
                        each.contract,
                        self.cum_date,
                        first,
                        last,
                        forecasts_after=self.cum_date,
                    )
                )
                for each in self.contracts
                if each.contract.kind == Kind.DIVIDEND_FUTURE
            },
            components={
                self.book.identity(
                    each.share_id, self.notice.effective_date or date.max
                ).isin: self._other_share(each, first, last)
                for each in self.others
            }
            or None,
        )

    def doubled_dividends(self) -> Iterator[tuple[date, date]]:
        """Each forecast with a declared dividend so near that it may be the same one."""
        rows = list(
            self.share.dividends.live().filter(
                twin=None, ex_date__gt=self.cum_date - SAME_DIVIDEND_WITHIN
            )
        )
        for forecast, declared in product(rows, rows):
            near = abs(forecast.ex_date - declared.ex_date) <= SAME_DIVIDEND_WITHIN
            if (
                near
                and forecast.is_forecast
                and not declared.is_forecast
                and forecast.kind == declared.kind
            ):
                yield forecast.ex_date, declared.ex_date

    def blockers(self) -> Iterator[str]:
        if not self.rates and any(e.contract.kind != Kind.DIVIDEND_FUTURE for e in self.contracts):
            yield f"Enter the {self.currency} interest rates of {day(self.cum_date)}."
        listed = Dividend.objects.filter(share__in=[self.share, *(e.share for e in self.others)])
        if old := listed.filter(status=DividendStatus.FORECAST, ex_date__lte=self.cum_date).last():
            yield f"The forecast dividend of {day(old.ex_date)} has passed. Declare or remove it."
        for doubted in listed.in_question():
            yield f"{question(doubted)} Answer that on the share's page."
        for (listing, on), price in self.other_closes.items():
            implied = (s for e in self.options for s in self.series_of(e) if s.volatility is None)
            if price is None and (on == self.cum_date or any(implied)):
                yield f"The close of {listing.share.name} on {day(on)} is needed for the package."
        for held in self.options:
            yield from self._option_blockers(held)

    def _option_blockers(self, held: Standing) -> Iterator[str]:
        if not held.contract.exercise:
            yield f"Say whether {held.contract} is American or European."
        implied = [each for each in self.series_of(held) if each.volatility is None]
        if self.is_worthless and not held.terms.package:
            return
        if implied and not self.sessions:
            yield "Enter the date of the bid, or a volatility for every series."
        elif implied and (lacking := [each for each in self.sessions if each not in self.closes]):
            yield f"The share's close of {day(lacking[0])} is needed."
        elif short := [s for s in implied if len(s.history or ()) < len(self.sessions)]:
            name = series_name(short[0].expiry, short[0].right, short[0].strike)
            more = f" and {len(short) - 1:,} more" if short[1:] else ""
            yield (
                f"Settlement prices from before the bid are missing for {held.contract} "
                f"{name}{more}. Import them, or enter a volatility."
            )
