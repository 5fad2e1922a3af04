"""Rows as CSV and XLSX, with numbers as numbers and text that can never run as a formula."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence, Sized
from datetime import date
from decimal import Decimal
from itertools import chain, islice

import xlsxwriter

from castaff.errors import RefusedError
from castaff.rules.numbers import plain

Cell = str | int | Decimal | date | None
Rows = Iterable[Sequence[Cell]]

CSV = "text/csv; charset=utf-8"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

XLSX_ROWS = 1_048_576

_FORMULA_STARTS = ("=", "+", "-", "@")

_CHUNK = 1000
"""How many rows of a CSV file are sent at a time."""
_SAMPLE = 1000
"""How many rows a sheet's columns are fitted to."""
_WIDEST = 90
_TEXT: dict[str, object] = {"align": "left", "indent": 1}


def csv_chunks(heading: Sequence[str], rows: Rows) -> Iterator[bytes]:
    """UTF-8 with a byte-order mark, which Excel needs to read it as such."""
    yield csv_records([heading]).encode("utf-8-sig")
    rest = iter(rows)
    while records := csv_records(islice(rest, _CHUNK)):
        yield records.encode()


def csv_records(rows: Rows) -> str:
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_csv_text, row) for row in rows)
    return buffer.getvalue()


def to_csv(heading: Sequence[str], rows: Rows) -> bytes:
    return b"".join(csv_chunks(heading, rows))


def _csv_text(cell: Cell) -> object:
    if isinstance(cell, Decimal):
        return plain(cell)
    if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS):
        return f"'{cell}"
    return cell


def to_xlsx(title: str, heading: Sequence[str], rows: Rows) -> bytes:
    output = io.BytesIO()
    # Temporary files keep a large sheet's memory flat, and only slow a small one down.
    small = isinstance(rows, Sized) and len(rows) <= 10_000
    with xlsxwriter.Workbook(
        output, {"in_memory" if small else "constant_memory": True}
    ) as workbook:
        iso_date = workbook.add_format(_TEXT | {"num_format": "yyyy-mm-dd"})
        sheet = workbook.add_worksheet(title)
        sheet.freeze_panes(1, 0)
        rest = iter(rows)
        sample = list(islice(rest, _SAMPLE))
        for column, name in enumerate(heading):
            width, style = _layout(name, [row[column] for row in sample])
            sheet.set_column(column, column, width, workbook.add_format(style))
            title_style = workbook.add_format(style | {"bold": True, "bottom": 1})
            sheet.write_string(0, column, name, title_style)
        for number, row in enumerate(chain(sample, rest), start=1):
            if number >= XLSX_ROWS:
                raise RefusedError(f"A sheet holds at most {XLSX_ROWS:,} rows. Download the CSV.")
            for column, cell in enumerate(row):
                if isinstance(cell, str):
                    sheet.write_string(number, column, cell)
                elif isinstance(cell, date):
                    sheet.write_datetime(number, column, cell, iso_date)
                elif cell is not None:
                    sheet.write_number(number, column, cell)
    return output.getvalue()


def _layout(name: str, cells: Sequence[Cell]) -> tuple[float, dict[str, object]]:
    """A column's width and style. In too narrow a one a spreadsheet rounds what it shows."""
    given = [each for each in cells if each is not None]
    figures = [plain(Decimal(each)) for each in given if isinstance(each, int | Decimal)]
    if not figures:
        return _width(name, max(map(len, map(str, given)), default=0)), _TEXT
    parts = [each.partition(".") for each in figures]
    decimals = max(len(fraction) for _, _, fraction in parts)
    style: dict[str, object] = {"align": "right"}
    if decimals:
        # A later row with more decimals still shows them, short of where a float has noise.
        style["num_format"] = "0." + ("0" * decimals).ljust(8, "#")
    return _width(name, max(len(whole) for whole, _, _ in parts) + 1 + decimals), style


def _width(name: str, characters: int) -> float:
    """With room for bold or capital letters, and for longer values further down."""
    return min(max(len(name), characters, 10) * 1.2 + 4, _WIDEST)
