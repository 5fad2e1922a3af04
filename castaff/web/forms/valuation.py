"""The data of a close-out: rates, dividend forecasts, closes and volatilities."""

import re
from contextlib import suppress
from decimal import Decimal
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator

from castaff.documents.days_and_places import day
from castaff.market.models import DividendStatus
from castaff.market.models.contracts import exercise_choices
from castaff.notices.inputs.valuing import Valuing
from castaff.notices.preparing.share_data import ValuationEntries
from castaff.rules.dividends import DividendKind
from castaff.rules.expiries import series_name
from castaff.rules.fair_value.inputs import HIGHEST_RATE, LONGEST_TERM, LOWEST_RATE
from castaff.rules.numbers import to_decimal
from castaff.rules.schema import positive_money
from castaff.web.forms.base import DayField, NoticeForm, number_field, or_empty

BLANK_ROWS = 3
MAX_SERIES = 150


def _days(text: str) -> int:
    if not re.fullmatch(r"[1-9][0-9]{0,5}", text) or int(text) > LONGEST_TERM:
        raise ValueError(f"{text[:20]!r} is not a number of days from 1 to {LONGEST_TERM:,}")
    return int(text)


def _percent(lowest: int, highest: int) -> forms.Field:
    field = number_field("", parse=lambda text: to_decimal(text.removesuffix("%")))
    # Django formats a validator's message with %, so the sign is doubled.
    message = f"Give a percentage from {lowest} to {highest}: 25 means 25%%."
    field.validators += [MinValueValidator(lowest, message), MaxValueValidator(highest, message)]
    return field


class ValuationForm(NoticeForm):
    bid_date = DayField("Date of the bid", help_text="Save it to get the ten sessions before it.")

    def __init__(self, *args: Any, valuing: Valuing, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.valuing = valuing
        self.initial["bid_date"] = self.notice.bid_date
        rates = {each.days: each.percent for each in valuing.rates}
        forecasts = valuing.share.dividends.filter(
            status=DividendStatus.FORECAST, kind=DividendKind.ORDINARY
        )
        amounts = {each.ex_date: each.money for each in forecasts}
        self.rates = [
            (
                self._add(
                    f"rate{n}-days", f"Term of rate {n}", number_field("", parse=_days), days
                ),
                self._add(
                    f"rate{n}-percent", f"Rate {n}", _percent(LOWEST_RATE, HIGHEST_RATE), percent
                ),
            )
            for n, (days, percent) in _numbered(rates)
        ]
        self.forecasts = [
            (
                self._add(f"forecast{n}-date", f"Ex-date of forecast {n}", DayField(""), ex_date),
                self._add(
                    f"forecast{n}-amount",
                    f"Forecast {n}",
                    number_field("", parse=positive_money),
                    amount,
                ),
            )
            for n, (ex_date, amount) in _numbered(amounts)
        ]
        self.closes = {
            on: self._add(
                f"close{on}", f"Close on {day(on)}", number_field(""), valuing.closes.get(on)
            )
            for on in valuing.sessions
        }
        self.other_closes = {
            (listing, on): self._add(
                f"close{listing.pk}-{on}",
                f"{listing.share.name} on {day(on)}, in {listing.currency}",
                number_field(""),
                price,
            )
            for (listing, on), price in valuing.other_closes.items()
        }
        self.styles = {
            held.contract.pk: self._add(
                f"exercise{held.contract.pk}",
                f"Exercise of {held.contract}",
                forms.ChoiceField(choices=or_empty(exercise_choices())),
            )
            for held in valuing.options
            if not held.contract.exercise
        }
        self.volatilities = self._volatility_fields()

    def _add(
        self, name: str, label: str, field: forms.Field, value: object = None
    ) -> forms.BoundField:
        # The page says what it was loaded with, so that data that came in since is left alone.
        field.show_hidden_initial = True
        return self.add_cell(name, label, field, value)

    def _volatility_fields(self) -> dict[int, forms.BoundField]:
        """Series without a full history come first, since they need one."""
        listed = [
            (pk, held.contract.code, series)
            for held in self.valuing.options
            for pk, series in zip(held.series_ids, self.valuing.series_of(held), strict=True)
        ]
        sessions = len(self.valuing.sessions) or 1
        listed.sort(
            key=lambda row: (bool(row[2].volatility), len(row[2].history or ()) >= sessions)
        )
        fields = {}
        for pk, code, series in listed[:MAX_SERIES]:
            field = _percent(1, 500)
            if len(series.history or ()) >= sessions:
                field.widget.attrs["placeholder"] = "implied"
            label = f"{code} {series_name(series.expiry, series.right, series.strike)}"
            fields[pk] = self._add(f"volatility{pk}", label, field, series.volatility)
        return fields

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        for rows in (self.rates, self.forecasts):
            seen = set()
            for key, value in (
                (a.name, b.name) for a, b in rows if {a.name, b.name} <= data.keys()
            ):
                if data[value] is not None and data[key] is None:
                    self.add_error(key, "This is needed for the figure beside it.")
                elif data[value] is not None and data[key] in seen:
                    self.add_error(key, "This already has a row.")
                elif data[value] is not None:
                    seen.add(data[key])
        return data

    def _pairs(self, rows: list[tuple[forms.BoundField, forms.BoundField]]) -> dict[Any, Any]:
        data = self.cleaned_data
        return {
            data[key.name]: data[value.name] for key, value in rows if data[value.name] is not None
        }

    def _edits(self, fields: dict[Any, forms.BoundField]) -> dict[Any, Decimal | None]:
        return {
            key: self.cleaned_data[field.name]
            for key, field in fields.items()
            if field.name in self.data and field.name in self.changed_data
        }

    def _loaded(self, rows: list[tuple[forms.BoundField, forms.BoundField]]) -> dict[Any, Any]:
        loaded: dict[Any, Any] = {}
        for row in rows:
            with suppress(forms.ValidationError):
                key, value = (
                    each.field.to_python(self.data.get(each.html_initial_name)) for each in row
                )
                loaded |= {} if key is None else {key: value}
        return loaded

    @property
    def entries(self) -> ValuationEntries:
        rates, old_rates = self._pairs(self.rates), self._loaded(self.rates)
        forecasts, old_forecasts = self._pairs(self.forecasts), self._loaded(self.forecasts)
        edited = dict.fromkeys(old_forecasts) | forecasts
        return ValuationEntries(
            bid_date=self.cleaned_data["bid_date"],
            # An older curve that is left untouched keeps its own date, and its warning.
            rates={} if rates == old_rates else dict.fromkeys(old_rates) | rates,
            forecasts={on: each for on, each in edited.items() if each != old_forecasts.get(on)},
            closes=self._edits(self.closes),
            other_closes=self._edits(self.other_closes),
            volatilities=self._edits(self.volatilities),
            exercise={pk: self.cleaned_data[field.name] for pk, field in self.styles.items()},
        )


def _numbered(held: dict[Any, Any]) -> "enumerate[tuple[Any, Any]]":
    return enumerate([*held.items(), *[(None, None)] * BLANK_ROWS], start=1)
