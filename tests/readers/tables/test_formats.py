import gzip
import io
from datetime import date
from decimal import Decimal
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
import xlsxwriter
import xlwt

from castaff.readers.errors import ReadError
from tests.readers.tables.samples import PRICES, column, read, workbook

CLEAN = f"{PRICES}RV6;Dec22;2021-08-11;5.5;40\n".encode()
HEADINGS = ["contract", "expiry", "date", "settlement_price"]


def zipped(**files):
    output = io.BytesIO()
    with ZipFile(output, "w", ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name.replace("_", "."), content)
    return output.getvalue()


def xls(*rows, from_1904=False):
    book, output = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = from_1904
    sheet = book.add_sheet("S")
    for number, row in enumerate(rows):
        for index, cell in enumerate(row):
            if cell == "#N/A":
                sheet.row(number).set_cell_error(index, "#N/A!")
            elif isinstance(cell, tuple):
                sheet.write(number, index, cell[0], xlwt.easyxf(num_format_str=cell[1]))
            else:
                sheet.write(number, index, cell)
    book.save(output)
    return output.getvalue()


def ods(*rows, settings=""):
    """A cell that starts with a space is the attributes of one."""

    def cell(text):
        if text.startswith(" "):
            return f"<table:table-cell{text}><text:p>#N/A</text:p></table:table-cell>"
        return cell(' office:value-type="string"').replace("#N/A", text)

    names = ("office", "table", "text", "calcext")
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in names)
    lines = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    table = f'{settings}<table:table table:name="S">{lines}</table:table>'
    body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    return zipped(
        mimetype="application/vnd.oasis.opendocument.spreadsheet",
        content_xml=f"<office:document-content {spaces}>{body}</office:document-content>",
        **{"META-INF/manifest_xml": "<manifest/>"},
    )


def number(value, kind="float"):
    return f' office:value-type="{kind}" office:value="{value}"'


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(CLEAN),
        zipped(prices_dat=CLEAN),
        zipped(prices_csv=CLEAN, readme_txt="Hello"),
        zipped(prices_xlsx=workbook(S=[HEADINGS, ["RV6", "Dec22", date(2021, 8, 11), 5.5]])),
        xls(HEADINGS, ["RV6", "Dec22", (date(2021, 8, 11), "yyyy-mm-dd"), 5.5]),
        ods(
            HEADINGS,
            [
                "RV6",
                "Dec22",
                ' office:value-type="date" office:date-value="2021-08-11"',
                number(5.5),
            ],
        ),
    ],
    ids=range(6),
)
def test_the_same_row_however_it_is_packed(content):
    (row,) = read(content)
    assert (row["date"], row["settlement_price"]) == (date(2021, 8, 11), Decimal("5.5"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped(a_csv=CLEAN, b_csv=CLEAN), "one table, but has 2 files: a.csv, b.csv"),
        (gzip.compress(gzip.compress(CLEAN)), "archive inside an archive"),
        (gzip.compress(CLEAN)[:-9], "damaged"),
        (gzip.compress(b"0" * 5000), "unpacks to over"),
        (zipped(a_csv="0" * 5000), "unpacks to over"),
        (ods([f'{number(1)} table:number-columns-repeated="900000000"']), "too large"),
    ],
    ids=range(6),
)
def test_refusals(content, cause, monkeypatch):
    monkeypatch.setattr("castaff.readers.grids.files.TABLE_BYTES", 4000)
    with pytest.raises(ReadError, match=cause):
        read(content)


def xlsx_from_1904(*rows):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"date_1904": True}) as book:
        sheet = book.add_worksheet()
        for place, row in enumerate(rows):
            sheet.write_row(place, 0, row)
    return output.getvalue()


SERIAL = (date(2021, 8, 11) - date(1904, 1, 1)).days
NULL_DATE = '<table:null-date table:date-value="1904-01-01"/>'


@pytest.mark.parametrize(
    "content",
    [
        xlsx_from_1904(HEADINGS, ["RV6", "Dec22", SERIAL, 1]),
        xls(HEADINGS, ["RV6", "Dec22", SERIAL, 1], from_1904=True),
        ods(HEADINGS, ["RV6", "Dec22", number(SERIAL), "1"], settings=NULL_DATE),
    ],
    ids=["xlsx", "xls", "ods"],
)
def test_a_date_serial_counts_from_the_workbooks_own_day(content):
    assert column("date", content) == ["2021-08-11"]


def test_errors_and_percentages_show_in_xls_and_ods_too():
    start, error = (
        ["RV6", "Dec22", "2021-08-11"],
        ' office:value-type="string" calcext:value-type="error"',
    )
    for content in (xls(HEADINGS, [*start, "#N/A"]), ods(HEADINGS, [*start, error])):
        assert "spreadsheet error '#N/A'" in read(content)[0].cause
    headings, start = ["currency", "date", "days", "rate"], ["EUR", "2021-08-11", "30"]
    percentages = (
        xls(headings, [*start, (0.0325, "0.00%")]),
        ods(headings, [*start, number(0.0325, "percentage")]),
    )
    assert [column("percent", each, "rates") for each in percentages] == [["3.25"]] * 2
