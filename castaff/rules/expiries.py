"""Expiry months, written "2022-12", and the dates that follow from them."""

import calendar
import re
from datetime import date, timedelta
from decimal import Decimal

from castaff.rules.numbers import show
from castaff.rules.schema import to_expiry

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def third_friday(expiry: str) -> date:
    earliest = date.fromisoformat(f"{expiry}-15")
    return earliest + timedelta((calendar.FRIDAY - earliest.weekday()) % 7)


def reference_period(expiry: str) -> tuple[date, date]:
    """The first and last ex-date that count for a dividend future."""
    previous_december = f"{int(expiry[:4]) - 1}-12"
    return third_friday(previous_december) + timedelta(1), third_friday(expiry)


def maturity(expiry: str) -> str:
    """As the desk says it: Dec22."""
    return f"{_MONTHS[int(expiry[5:]) - 1]}{expiry[2:4]}"


def series_name(expiry: str | None, right: str | None, strike: Decimal | None) -> str:
    """Dec22, or Dec22 call 40."""
    parts = [expiry and maturity(expiry), right, strike is not None and show(strike)]
    return " ".join(part for part in parts if part)


def first_live_expiry(day: date) -> str:
    """The earliest month whose series are still alive on a day."""
    month = f"{day:%Y-%m}"
    return month if third_friday(month) >= day else f"{day.replace(day=1) + timedelta(32):%Y-%m}"


def parse_maturity(text: str) -> str:
    """Read Dec22, DEC 2022 or 2022-12."""
    match = re.fullmatch(r"([A-Za-z]{3})[ -]?(?:20)?([0-9]{2})", text)
    if match and match[1].title() in _MONTHS:
        text = f"20{match[2]}-{_MONTHS.index(match[1].title()) + 1:02}"
    return to_expiry(text)
