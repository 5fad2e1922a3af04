"""Expiries, and the dates that follow from them.

A monthly series' expiry is a month, "2022-12". That of any other is a day, "2022-12-09".
"""

import calendar
import re
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum

from castaff.rules.numbers import show
from castaff.rules.schema import to_expiry

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


class DividendCycle(StrEnum):
    """The month whose third Friday ends one reference period of a dividend future."""

    DECEMBER = "december"
    JANUARY = "january"

    @property
    def label(self) -> str:
        return f"{self.capitalize()} to {self.capitalize()}"


def is_monthly(expiry: str) -> bool:
    return len(expiry) == len("2022-12")


def third_friday(month: str) -> date:
    earliest = date.fromisoformat(f"{month}-15")
    return earliest + timedelta((calendar.FRIDAY - earliest.weekday()) % 7)


def nominal_day(expiry: str) -> date:
    """Before any holiday or convention moves it."""
    return third_friday(expiry) if is_monthly(expiry) else date.fromisoformat(expiry)


def expiry_on(day: date) -> str:
    """The expiry that a day stands for, where no contract's conventions are known."""
    month = f"{day:%Y-%m}"
    return month if day == third_friday(month) else day.isoformat()


def reference_period(expiry: str, cycle: DividendCycle | None = None) -> tuple[date, date]:
    """The first and last ex-date that count for a dividend future."""
    last, month = nominal_day(expiry), 1 if cycle is DividendCycle.JANUARY else 12
    ends = (third_friday(f"{year}-{month:02}") for year in (last.year, last.year - 1))
    return next(each for each in ends if each < last) + timedelta(1), last


def maturity(expiry: str) -> str:
    """As the desk says it: Dec22, or 9Dec22."""
    return f"{expiry[8:].lstrip('0')}{_MONTHS[int(expiry[5:7]) - 1]}{expiry[2:4]}"


def series_name(expiry: str | None, right: str | None, strike: Decimal | None) -> str:
    """Dec22, or Dec22 call 40."""
    parts = [expiry and maturity(expiry), right, strike is not None and show(strike)]
    return " ".join(part for part in parts if part)


def first_live_expiry(day: date) -> str:
    """The earliest month whose third Friday is not before a day."""
    month = f"{day:%Y-%m}"
    return month if third_friday(month) >= day else f"{day.replace(day=1) + timedelta(32):%Y-%m}"


def parse_maturity(text: str) -> str:
    """Read Dec22, DEC 2022 or 2022-12, and 9Dec22 or 2022-12-09."""
    match = re.fullmatch(r"(?:([0-9]{1,2})[ -]?)?([A-Za-z]{3})[ -]?(?:20)?([0-9]{2})", text)
    if match and match[2].title() in _MONTHS:
        day = f"-{int(match[1]):02}" if match[1] else ""
        text = f"20{match[3]}-{_MONTHS.index(match[2].title()) + 1:02}{day}"
    return to_expiry(text)
