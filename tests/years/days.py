"""The rulebook's dates: sessions, cum days and last trading days."""

from datetime import date, timedelta
from functools import cache

import exchange_calendars

DAY = timedelta(days=1)
FRIDAY = 4


@cache
def sessions(market: str) -> frozenset[date]:
    calendar = exchange_calendars.get_calendar(market, start="2020-01-01", end="2060-12-31")
    return frozenset(calendar.sessions.date)


def is_open(day: date, *markets: str) -> bool:
    return all(day in sessions(market) for market in markets)


def before(day: date, *markets: str) -> date:
    """The last earlier day on which all these markets are open."""
    day -= DAY
    while not is_open(day, *markets):
        day -= DAY
    return day


def after(day: date, *markets: str) -> date:
    """The first later day on which all these markets are open."""
    day += DAY
    while not is_open(day, *markets):
        day += DAY
    return day


def third_friday(year: int, month: int) -> date:
    earliest = date(year, month, 15)
    return earliest + (FRIDAY - earliest.weekday()) % 7 * DAY


def cum_day(effective: date, market: str, share_market: str) -> date:
    """The last day on which a contract trades on its old terms."""
    if market == "XEUR":  # Eurex does not trade a contract on its share's holidays
        return before(effective, market, share_market)
    return before(effective, market)


def last_trading_day(expiry: str, kind: str, market: str, share_market: str) -> date:
    """A monthly expiry ("2031-03") follows the convention; any other is its own date."""
    year, month, *day = map(int, expiry.split("-"))
    if day:
        return date(year, month, *day)
    friday = third_friday(year, month)
    if kind == "future" and share_market == "XMIL":
        return before(friday, market, share_market)
    return before(friday + DAY, market, share_market)
