"""Reading many series. Django's conversion of each value would cost more than the query."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from functools import lru_cache, partial
from itertools import repeat
from typing import Any

from django.db import connection
from django.db.models import FilteredRelation, OuterRef, Q, QuerySet, Subquery, TextField, Value
from django.db.models.functions import Cast

from castaff.market.book.terms import SeriesTerms
from castaff.market.models import Contract, ContractEntry, SettlementPrice

Row = tuple[Any, ...]
Stated = tuple[str | None, int, Decimal | None, ContractEntry, str | None]
"""A strike, version and lot, the entry that states them, and the price that it carries."""

_make: Callable[[Row], SeriesTerms] = partial(tuple.__new__, SeriesTerms)


def _as_text(field: str | Subquery) -> Cast:
    """An exact number's column, the same on both engines."""
    return Cast(field, TextField())


@lru_cache(maxsize=65_536)
def _number(text: str | None) -> Decimal | None:
    """Strikes repeat, so equal ones share an object, and its hash."""
    return None if text is None else Decimal(text)


@lru_cache(maxsize=16_384)
def _day(value: date | str | None) -> date | None:
    return date.fromisoformat(value) if isinstance(value, str) else value


def _raw(values: QuerySet[Any, Any]) -> list[Row]:
    with connection.cursor() as cursor:
        cursor.execute(*values.query.sql_with_params())
        return list(cursor.fetchall())


def streamed(values: QuerySet[Any, Any]) -> Iterator[Row]:
    """For rows that are not kept, and so need never be in memory together."""
    with connection.cursor() as cursor:
        cursor.execute(*values.query.sql_with_params())
        while rows := cursor.fetchmany(500):
            yield from rows


def listed_series(contract: Contract, first: str, last: str, priced_on: date | None) -> list[Row]:
    """Only what the unique index holds, so that the table itself is not read."""
    series = contract.series.filter(expiry__gte=first)
    if last:
        series = series.filter(expiry__lte=last)
    price: Cast | Value = Value(None, TextField())
    if priced_on and connection.vendor == "sqlite":
        on_the_day = FilteredRelation("prices", condition=Q(prices__date=priced_on))
        series, price = series.annotate(on_the_day=on_the_day), _as_text("on_the_day__price")
    elif priced_on:
        # For that join PostgreSQL starts parallel workers, or reads every contract's prices.
        prices = SettlementPrice.objects.filter(series=OuterRef("pk"), date=priced_on).order_by()
        price = _as_text(Subquery(prices.values("price")))
    # SQLite's driver would parse each row's day anew, in Python.
    listed_on = _as_text("listed_on") if connection.vendor == "sqlite" else "listed_on"
    names = ("expiry", "right", _as_text("strike"), "version", "pk", listed_on, price)
    return _raw(series.values_list(*names))


def copies(contract: Contract) -> list[int]:
    """The series that notices copied into an O-class, which have no lot but from an entry."""
    copied = contract.series.exclude(origin=None) if contract.parent_id else None
    return [] if copied is None else list(copied.values_list("pk", flat=True))


def stated_terms(newest_first: Iterable[ContractEntry], rows: list[Row]) -> dict[int, Stated]:
    """By series id. It stops at the first entry that can state none of the rows that are left."""
    stated: dict[int, Stated] = {}
    for entry in newest_first:
        day = entry.valid_from
        rows = [row for row in rows if row[4] not in stated and (_day(row[5]) or date.min) < day]
        if not rows:
            break
        for change, batch in entry.batches if entry.lots else ():
            columns = batch.strikes, batch.versions, repeat(change.lot), repeat(entry), batch.prices
            stated = dict(zip(batch.ids, zip(*columns, strict=False), strict=True)) | stated
    return stated


def series_terms(
    rows: list[Row],
    stated: Mapping[int, Stated],
    lots: Mapping[int, Decimal | None],
    first_lot: Callable[[date | None], Decimal],
) -> list[SeriesTerms]:
    """Without the series that an entry has ended, and the copies that no entry lists."""
    if not rows:
        return []
    # Column by column, so that a series with its listing terms takes no step in Python.
    expiries, rights, strikes, versions, ids, days, prices = zip(*rows, strict=True)
    listed_on = {each: _day(each) for each in set(days)}
    first_lots = {each: first_lot(day) for each, day in listed_on.items()}
    exact = map(Decimal, prices) if all(prices) else (each and Decimal(each) for each in prices)
    columns = (
        *(expiries, rights, map(_number, strikes), versions, ids),
        *(map(first_lots.get, days), map(listed_on.get, days), exact, repeat(None), repeat(None)),
    )
    found = list(map(_make, zip(*columns, strict=False)))
    return list(_restated(found, stated, lots)) if stated or lots else found


def _restated(
    listed: list[SeriesTerms], stated: Mapping[int, Stated], lots: Mapping[int, Decimal | None]
) -> Iterator[SeriesTerms]:
    for each in listed:
        expiry, right, _, _, pk, _, day, price, _, _ = each
        if pk in stated:
            strike, version, lot, entry, carried = stated[pk]
            if lot:
                yield _make(
                    (expiry, right, _number(strike), version, pk, lot, day, price, entry, carried)
                )
        elif pk not in lots:
            yield each
        elif own := lots[pk]:
            yield each._replace(lot=own)
