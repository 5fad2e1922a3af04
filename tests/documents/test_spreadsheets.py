import io
import re
from decimal import Decimal
from zipfile import ZipFile

import pytest
from python_calamine import CalamineWorkbook

from castaff.documents.spreadsheets import to_csv, to_xlsx


def test_a_sheet_shows_every_decimal_and_the_whole_text():
    words = "100 shares of Acme + 33 shares of Borealis"
    files = ZipFile(io.BytesIO(to_xlsx("T", ["a", "b"], [(Decimal("0.96078430"), words)])))
    widths = re.findall(r' width="([0-9.]+)"', files.read("xl/worksheets/sheet1.xml").decode())
    assert float(widths[1]) > len(words)
    assert 'formatCode="0.00000000"' in files.read("xl/styles.xml").decode()


def test_rows_that_are_streamed_are_all_written():
    content = to_xlsx("T", ["n"], ((n,) for n in range(1500)))
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0)
    assert sheet.to_python()[1:] == [[n] for n in range(1500)]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1+1"])
def test_text_never_runs_as_a_formula(text):
    rows = [(text, Decimal("-1.50"))]
    assert to_csv(["a", "b"], rows).decode().splitlines()[1] == f"'{text},-1.50"
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(to_xlsx("T", ["a", "b"], rows)))
    assert workbook.get_sheet_by_index(0).to_python()[1] == [text, -1.5]
