"""Columns that keep numbers exact on every database, and form fields to match."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any
from unicodedata import normalize

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper

from castaff.rules.currencies import to_currency
from castaff.rules.isin import to_isin
from castaff.rules.markets import MARKETS
from castaff.rules.numbers import fraction_text, plain, to_decimal, to_fraction, trimmed
from castaff.rules.schema import to_day


@contextmanager
def _as_validation_error() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        message = str(error)
        raise ValidationError(f"{message[0].upper()}{message[1:]}.") from None


class ParsedField(forms.CharField):
    """Text that one of the rules' own parsers turns into a value."""

    def __init__(self, parse: Callable[[str], Any], **kwargs: Any) -> None:
        self.parse = parse
        super().__init__(**{"empty_value": None} | kwargs)

    def to_python(self, value: Any) -> Any:
        text = super().to_python(self.prepare_value(value))
        with _as_validation_error():
            return self.parse(text) if text else self.empty_value

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, Fraction):
            return fraction_text(value)
        return plain(value) if isinstance(value, Decimal) else value

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return super().widget_attrs(widget) | {"autocomplete": "off", "spellcheck": "false"}


class _ExactField(models.Field[Any, Any]):
    parse: Callable[[object], Any]
    empty_strings_allowed = False

    def to_python(self, value: Any) -> Any:
        with _as_validation_error():
            return None if value is None else self.parse(value)

    def get_lookup(self, lookup_name: str) -> Any:
        # SQLite would compare the text, in which 9 is more than 10.
        return super().get_lookup(lookup_name) if lookup_name in ("exact", "in", "isnull") else None

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return super().formfield(form_class=ParsedField, parse=self.parse, **kwargs)


class ExactDecimalField(_ExactField):
    """A decimal of any scale. It is text on SQLite, whose decimal columns are floats."""

    parse = staticmethod(to_decimal)

    def db_type(self, connection: BaseDatabaseWrapper) -> str:
        return "numeric" if connection.vendor == "postgresql" else "text"

    def get_prep_value(self, value: Any) -> str | None:
        # One spelling per value, so that equality and unique constraints hold for text too.
        return None if value is None else plain(trimmed(self.to_python(value)))

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Decimal | None:
        return None if value is None else Decimal(value)


class FractionField(_ExactField):
    """A rational number, such as a weight of one third."""

    parse = staticmethod(to_fraction)

    def db_type(self, connection: BaseDatabaseWrapper) -> str:
        return "text"

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else fraction_text(self.to_python(value))

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Fraction | None:
        return None if value is None else Fraction(value)


def validate_positive(value: Decimal | Fraction) -> None:
    if value <= 0:
        raise ValidationError("Must be more than zero.")


def validate_unsigned(value: Decimal) -> None:
    if value < 0:
        raise ValidationError("Cannot be negative.")


def validate_spelling(parse: Callable[[str], str], value: str) -> None:
    with _as_validation_error():
        if (standard := parse(value)) != value:
            raise ValueError(f"write it as {standard}")


def validate_isin(value: str) -> None:
    validate_spelling(to_isin, value)


def validate_currency(value: str) -> None:
    validate_spelling(to_currency, value)


def validate_day(value: date) -> None:
    with _as_validation_error():
        to_day(value)


def market_choices() -> list[tuple[str, str]]:
    """Each starts with its city, so that typing the city finds it in a drop-down."""
    labels = {mic: f"{each.by_city} ({mic})" for mic, each in MARKETS.items()}
    return sorted(labels.items(), key=lambda choice: normalize("NFKD", choice[1]))
