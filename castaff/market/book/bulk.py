"""Reading many series. Django's conversion of each value would cost more than the query."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from decimal import Decimal
from functools import lru_cache
from itertools import repeat
from typing import Any

from django.db import connection
from django.db.models import FilteredRelation, Q, TextField, Value
from django.db.models.functions import Cast

from castaff.market.book.terms import SeriesTerms
from castaff.market.models import Contract, ContractEntry

Row = tuple[Any, ...]
Stated = tuple[str | None, int, Decimal | None, ContractEntry, str | None]
"""A strike, version and lot, the entry that states them, and the price that it carries."""


def _as_text(field: str) -> Cast:
    """An exact number's column, the same on both engines."""
    return Cast(field, TextField())


@lru_cache(maxsize=65_536)
def _number(text: str | None) -> Decimal | None:
    """Strikes repeat, so equal ones share an object, and its hash."""
    return None if text is None else Decimal(text)


def listed_series(contract: Contract, first: str, last: str, priced_on: date | None) -> list[Row]:
    series = contract.series.filter(expiry__gte=first)
    if last:
        series = series.filter(expiry__lte=last)
    price: Cast | Value = Value(None, TextField())
    if priced_on:
        on_the_day = FilteredRelation("prices", condition=Q(prices__date=priced_on))
        series, price = series.annotate(on_the_day=on_the_day), _as_text("on_the_day__price")
    terms = ("expiry", "right", _as_text("strike"), "version", "pk", _as_text("lot"))
    values = series.values_list(*terms, "listed_on", "origin", price)
    with connection.cursor() as cursor:
        cursor.execute(*values.query.sql_with_params())
        return list(cursor.fetchall())


def stated_terms(newest_first: Iterable[ContractEntry], rows: list[Row]) -> dict[int, Stated]:
    """By series id. It stops at the first entry that can state none of the rows that are left."""
    stated: dict[int, Stated] = {}
    for entry in newest_first:
        day = entry.valid_from
        rows = [row for row in rows if row[4] not in stated and (row[6] is None or row[6] < day)]
        if not rows:
            break
        for change, batch in entry.batches if entry.lots else ():
            columns = batch.strikes, batch.versions, repeat(change.lot), repeat(entry), batch.prices
            stated = dict(zip(batch.ids, zip(*columns, strict=False), strict=True)) | stated
    return stated


def series_terms(
    rows: list[Row], stated: Mapping[int, Stated], first_lot: Callable[[date | None], Decimal]
) -> list[SeriesTerms]:
    """Without the series that an entry has ended, and the copies that no entry lists."""
    found: list[SeriesTerms] = []
    make, add = tuple.__new__, found.append
    for expiry, right, strike, version, pk, lot, listed_on, origin, price in rows:
        entry = carried = None
        if pk in stated:
            strike, version, lot, entry, carried = stated[pk]
        elif origin is None:
            lot = _number(lot) if lot else first_lot(listed_on)
        else:
            continue
        if lot:
            price = price and Decimal(price)
            terms = (
                expiry,
                right,
                _number(strike),
                version,
                pk,
                lot,
                listed_on,
                price,
                entry,
                carried,
            )
            add(make(SeriesTerms, terms))
    return found
