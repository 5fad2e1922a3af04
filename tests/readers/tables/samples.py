"""Small tables, written the way a test wants to state them."""

import io

import xlsxwriter

from castaff.readers.tables import BadRow, Options, read_table

RIO = "GB0007188757"
PRICES = "contract;expiry;date;settlement_price;open_interest\n"
POSITIONS = "account;contract;expiry;quantity\n"


def read(content, kind="prices", **options):
    """Each row as a dict or a BadRow."""
    content = content.encode() if isinstance(content, str) else content
    table = read_table(content, kind, Options(**options))
    names = [column.name for column in table.kind.columns]
    return [
        row if isinstance(row, BadRow) else dict(zip(names, row[1], strict=True)) for row in table
    ]


def column(name, content, kind="prices", **options):
    """A column's values as text, with the message in the place of a bad row."""
    rows = read(content, kind, **options)
    return [str(row if isinstance(row, BadRow) else row[name]) for row in rows]


def workbook(amend=None, **sheets):
    """A cell given as a tuple is a value and its number format."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                for index, cell in enumerate(row):
                    if isinstance(cell, tuple):
                        cell, look = cell
                        sheet.write(number, index, cell, book.add_format({"num_format": look}))
                    else:
                        sheet.write(number, index, cell)
        if amend:
            amend(sheet)
    return output.getvalue()
