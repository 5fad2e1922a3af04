"""Reading many rows of series. Django's conversion of each value would cost more than the query."""

from decimal import Decimal
from functools import lru_cache
from typing import Any

from django.db import connection
from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast


def as_text(field: str) -> Cast:
    """An exact number's column, the same on both engines."""
    return Cast(field, TextField())


def raw_rows(values: QuerySet[Any, Any]) -> list[tuple[Any, ...]]:
    """The rows of a `values_list` of integers and text, as the driver gives them."""
    with connection.cursor() as cursor:
        cursor.execute(*values.query.sql_with_params())
        return list(cursor.fetchall())


@lru_cache(maxsize=65_536)
def strike_of(text: str | None) -> Decimal | None:
    """Strikes repeat, so equal ones share an object, and its hash."""
    return None if text is None else Decimal(text)
