"""A grid of settlement prices and open interest, with blank rows for new series."""

import re
from dataclasses import dataclass
from typing import Any, Literal

from django import forms

from castaff.market.book.standing import Standing
from castaff.market.fields import ParsedField
from castaff.market.models.series import right_choices
from castaff.notices.inputs.current import Inputs
from castaff.notices.preparing.pricing import NewSeries, TypedFigure
from castaff.rules.conventions import which_day
from castaff.rules.expiries import maturity, parse_maturity, series_name
from castaff.rules.schema import unsigned_decimal
from castaff.web.forms.base import NoticeForm, number_field, or_empty

MAX_ROWS = 150
BLANK_ROWS = 3

Column = Literal["price", "open_interest"]


def _count(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,12}", text):
        raise ValueError(f"{text[:20]!r} is not a whole number of contracts, without separators")
    return int(text)


@dataclass(frozen=True)
class Row:
    name: str
    """Empty on a blank row."""
    series_id: int | None
    keys: list[forms.BoundField]
    figures: list[forms.BoundField]


@dataclass(frozen=True)
class Grid:
    held: Standing
    rows: list[Row]

    @property
    def not_shown(self) -> int:
        return max(len(self.held.series) - MAX_ROWS, 0)


class PricesForm(NoticeForm):
    def __init__(self, *args: Any, inputs: Inputs, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.columns: list[Column] = ["price"]
        if inputs.open_interest_date:
            self.columns.append("open_interest")
        self.grids = [Grid(held, self._rows(held)) for held in inputs.contracts]
        self.figures: list[TypedFigure] = []

    def _rows(self, held: Standing) -> list[Row]:
        code = held.contract.code
        listed = list(zip(held.series_ids, held.series, strict=True))
        if len(listed) > MAX_ROWS:
            # Those that were on the page stay, then those that lack a price.
            listed.sort(
                key=lambda s: (f"s{s[0]}-price" not in self.data, s[1].settlement_price is not None)
            )
        rows = []
        for pk, series in listed[:MAX_ROWS]:
            name = series_name(series.expiry, series.right, series.strike)
            rows.append(Row(name, pk, [], self._add_figures(f"s{pk}", f"{code} {name}")))
            self.initial[f"s{pk}-price"] = series.settlement_price
            self.initial[f"s{pk}-open_interest"] = series.open_interest
        for pk in held.carried.intersection(row.series_id for row in rows):
            self.fields[f"s{pk}-price"].disabled = True
        for number in range(1, BLANK_ROWS + 1):
            prefix, title = f"{code}-{number}", f"{code} new row {number}"
            keys = [self._add(prefix, "expiry", title, ParsedField(parse_maturity, required=False))]
            keys[0].field.widget.attrs["placeholder"] = "Dec27 or 3Dec27"
            if held.contract.is_option:
                right = forms.ChoiceField(choices=or_empty(right_choices()), required=False)
                keys.append(self._add(prefix, "right", title, right))
                keys.append(self._add(prefix, "strike", title, number_field("")))
            rows.append(Row("", None, keys, self._add_figures(prefix, title)))
        return rows

    def _add_figures(self, prefix: str, title: str) -> list[forms.BoundField]:
        added = []
        for column in self.columns:
            field = number_field("", parse=unsigned_decimal if column == "price" else _count)
            # Only what the user changes is saved, so an import made meanwhile is not undone.
            field.show_hidden_initial = True
            added.append(self._add(prefix, column, title, field))
        return added

    def _add(self, prefix: str, column: str, title: str, field: forms.Field) -> forms.BoundField:
        return self.add_cell(f"{prefix}-{column}", f"{title} {column.replace('_', ' ')}", field)

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        for grid in self.grids:
            names = {row.name for row in grid.rows}
            for row in grid.rows:
                series = row.series_id or self._new_series(grid.held, row, names)
                for column, field in zip(self.columns, row.figures, strict=True):
                    is_new = row.series_id is None
                    if (
                        series
                        and field.name in data
                        and (is_new or field.name in self.changed_data)
                    ):
                        self.figures.append(TypedFigure(series, column, data[field.name]))
        return data

    def _new_series(self, held: Standing, row: Row, names: set[str]) -> NewSeries | None:
        data = self.cleaned_data
        if not any(field.data for field in (*row.keys, *row.figures)):
            return None
        for key in row.keys:
            if key.name in data and not data[key.name]:
                self.add_error(key.name, "This is needed for a new series.")
        if any(key.name not in data for key in row.keys):
            return None
        series = NewSeries(held.contract, *(data[key.name] for key in row.keys))
        name = series_name(held.schedule.expiry_meant(series.expiry), series.right, series.strike)
        effective = self.notice.effective_date
        if held.schedule.lacks_day(series.expiry):
            self.add_error(row.keys[0].name, f"{which_day(held.contract.code, series.expiry)}.")
        elif effective and held.schedule.last_trading_day(series.expiry) < effective:
            self.add_error(row.keys[0].name, f"{maturity(series.expiry)} expires before the event.")
        elif name in names:
            self.add_error(row.keys[0].name, f"{name} already has a row.")
        names.add(name)
        return series
