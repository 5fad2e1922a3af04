"""The reference data as tables that import again unchanged."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import Max, QuerySet

from castaff.documents.spreadsheets import Cell
from castaff.market.book.series_index import earlier_strikes, series_of
from castaff.market.models import (
    ClosingPrice,
    Contract,
    Dividend,
    InterestRate,
    Position,
    SettlementPrice,
)
from castaff.readers.tables import KINDS

Row = tuple[Cell, ...]


def heading(kind: str) -> list[str]:
    return [column.name for column in KINDS[kind].columns]


def rows(kind: str, day: date | None) -> Iterator[Row]:
    """Prices and positions are those of one day: `day`, or else the newest."""
    if kind == "prices":
        for series, (on, price, interest) in _by_series(
            SettlementPrice.objects.all(), day, "price", "open_interest"
        ):
            yield *series, on, price, interest
    elif kind == "positions":
        for series, (on, account, quantity) in _by_series(
            Position.objects.all(), day, "account", "quantity"
        ):
            yield account, *series, on, quantity
    elif kind == "dividends":
        declared = ("share__isin", "ex_date", "amount", "currency", "special", "forecast")
        for *dividend, special, forecast in Dividend.objects.values_list(*declared).iterator():
            yield *dividend, "yes" if special else "no", "yes" if forecast else "no"
    elif kind == "closes":
        close = ("listing__share__isin", "date", "price", "listing__market", "listing__currency")
        yield from ClosingPrice.objects.values_list(*close).iterator()
    elif kind == "rates":
        yield from InterestRate.objects.values_list(
            "currency", "date", "days", "percent"
        ).iterator()
    else:
        share = ("listing__share__isin", "listing__share__name", "listing__market")
        spec = ("market", "currency", "standard_lot", "lot", "tick", "exercise", "parent__code")
        yield from Contract.objects.filter(listed=True).values_list("code", "kind", *share, *spec)


def _by_series(table: QuerySet[Any], day: date | None, *columns: str) -> Iterator[tuple[Row, Row]]:
    day = day or table.aggregate(newest=Max("date"))["newest"]
    if day is None:
        return
    table = table.filter(date=day)
    for contract in Contract.objects.filter(pk__in=table.values("series__contract")):
        known = {
            pk: (contract.code, *series)
            for pk, *series in series_of(contract, earlier_strikes(contract, day))
        }
        found = table.filter(series__contract=contract).order_by("series")
        for pk, *values in found.values_list("series", "date", *columns):
            yield known[pk], tuple(values)
