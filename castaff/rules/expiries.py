"""Expiry months, written "2022-12", and the dates that follow from them."""

import calendar
from datetime import date, timedelta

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
