"""Rows as CSV and XLSX, with numbers as numbers and text that can never run as a formula."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence, Sized
from datetime import date
from decimal import Decimal

import xlsxwriter

from castaff.errors import RefusedError
from castaff.rules.numbers import plain

Cell = str | int | Decimal | date | None
Rows = Iterable[Sequence[Cell]]

CSV = "text/csv; charset=utf-8"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

XLSX_ROWS = 1_048_576

_FORMULA_STARTS = ("=", "+", "-", "@")


def csv_chunks(heading: Sequence[str], rows: Rows) -> Iterator[bytes]:
    """UTF-8 with a byte-order mark, which Excel needs to read it as such."""
    buffer = io.StringIO()
    buffer.write("\ufeff")
    writer = csv.writer(buffer)
    writer.writerow(heading)
    for row in rows:
        writer.writerow(map(_csv_text, row))
        if buffer.tell() > 65_536:
            yield buffer.getvalue().encode()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue().encode()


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
        bold = workbook.add_format({"bold": True, "bottom": 1})
        iso_date = workbook.add_format({"num_format": "yyyy-mm-dd"})
        sheet = workbook.add_worksheet(title)
        sheet.freeze_panes(1, 0)
        for column, name in enumerate(heading):
            sheet.set_column(column, column, max(12, len(name) + 3))
            sheet.write_string(0, column, name, bold)
        for number, row in enumerate(rows, start=1):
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
