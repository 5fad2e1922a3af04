"""Closes and rates, typed in one at a time. Each returns what it changed."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Model, QuerySet

from castaff.audit.trail import Change, as_text
from castaff.market.models import ExchangeRate, InterestRate, Listing
from castaff.market.models.share_data import prices_on
from castaff.rules.conventions import SettlementBasis

MARKET_DATA = "Settlement prices or open interest"


def set_price(
    listing: Listing,
    day: date,
    price: Decimal | None,
    basis: SettlementBasis = SettlementBasis.CLOSE,
) -> Change:
    before = _replace(prices_on(basis).objects.all(), "price", price, listing=listing, date=day)
    return Change(price_label(listing, day, basis), as_text(before), as_text(price))


def set_rate(currency: str, day: date, days: int, percent: Decimal | None) -> Change:
    rates = InterestRate.objects.all()
    before = _replace(rates, "percent", percent, currency=currency, date=day, days=days)
    return Change(interest_label(currency, day, days), as_text(before), as_text(percent))


def set_exchange_rate(pair: str, day: date, rate: Decimal) -> Change:
    base, currency = pair.split("/")
    rates = ExchangeRate.objects.all()
    inverse = _replace(rates, "rate", None, date=day, base=currency, currency=base)
    before = _replace(rates, "rate", rate, date=day, base=base, currency=currency)
    was = f"{currency}/{base} {as_text(inverse)}" if inverse else as_text(before)
    return Change(rate_label(pair, day), was, as_text(rate))


def price_label(listing: Listing, day: date, basis: SettlementBasis) -> str:
    """Under which the audit trail has it."""
    return f"{basis.label} in {listing.place} on {day}"


def rate_label(pair: str, day: date) -> str:
    return f"Rate {pair} on {day}"


def interest_label(currency: str, day: date, days: int) -> str:
    return f"{currency} rate for {days} days on {day}"


def market_data_label(day: date) -> str:
    return f"{MARKET_DATA} on {day}"


def _replace(rows: QuerySet[Model], column: str, value: Decimal | None, **key: Any) -> object:
    """Returns the figure that was there. None deletes it."""
    before = rows.filter(**key).values_list(column, flat=True).first()
    if value is None:
        rows.filter(**key).delete()
    else:
        rows.update_or_create(defaults={column: value}, **key)
    return before
