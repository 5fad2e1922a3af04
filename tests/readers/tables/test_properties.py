"""No input raises anything but ReadError, and none does once read_table has returned."""

import io
from datetime import date
from zipfile import ZipFile

from hypothesis import given
from hypothesis import strategies as st

from castaff.readers.errors import ReadError
from castaff.readers.tables import KINDS, Options, read_table
from tests.readers.tables.samples import RIO, workbook

WORDS = [
    RIO,
    "RV6",
    "Dec22",
    "call",
    "1.250",
    "1,5",
    "11/08/2021",
    "45p",
    "special",
    "EUR",
    "0",
    "",
]
CELLS = (
    st.sampled_from(WORDS) | st.text("0123456789.,-/ e%'\"(£", max_size=10) | st.text(max_size=6)
)
OPTIONS = st.builds(
    Options,
    dates=st.sampled_from([None, "dmy", "mdy"]),
    decimal=st.sampled_from([None, "point", "comma"]),
    day=st.sampled_from([None, date(2021, 8, 11)]),
)
ENCODINGS = [None, "utf-8", "utf-16", "cp1250", "idna", "punycode", "hex", "undefined", "x\0"]
BOOK = workbook(S=[["isin", "date", "close"], [RIO, date(2021, 8, 11), (1.5, "0%")]])


def consume(content, kind, options):
    try:
        table = read_table(content, kind, options)
    except ReadError:
        return
    list(table)


@given(st.binary(), st.sampled_from([b"", b"isin,date,close\n"]), st.sampled_from(ENCODINGS))
def test_any_bytes(content, start, encoding):
    consume(start + content, "closes", Options(encoding=encoding))


@given(st.sampled_from(list(KINDS.values())), st.sampled_from(",;\t"), OPTIONS, st.data())
def test_any_cells(kind, delimiter, options, data):
    columns = (*kind.columns, *kind.alternatives)
    names = [each.name for each in columns if each.required or data.draw(st.booleans())]
    cells = st.lists(CELLS, min_size=len(names) - 1, max_size=len(names) + 1)
    rows = [names, *data.draw(st.lists(cells, max_size=4))]
    consume("\n".join(map(delimiter.join, rows)).encode(), kind.name, options)


@given(st.data())
def test_any_damage_to_a_workbook(data):
    output = io.BytesIO()
    with ZipFile(io.BytesIO(BOOK)) as source, ZipFile(output, "w") as target:
        damaged = data.draw(st.sampled_from([n for n in source.namelist() if n.startswith("xl/")]))
        for name in source.namelist():
            part = source.read(name)
            if name == damaged:
                at = data.draw(st.integers(0, len(part)))
                part = part[:at] + data.draw(st.binary(max_size=3)) + part[at + 2 :]
            target.writestr(name, part)
    consume(output.getvalue(), "closes", Options())
