"""Days and markets in words. Snapshots store these forms, so they must not change."""

from datetime import date

from django.utils import dateformat

from castaff.rules.markets import MARKETS


def day(value: date | None) -> str:
    return dateformat.format(value, "j M Y") if value else ""


def long_day(value: date | None) -> str:
    return dateformat.format(value, "j F Y") if value else ""


def city(mic: str) -> str:
    return MARKETS[mic].name if mic else ""
