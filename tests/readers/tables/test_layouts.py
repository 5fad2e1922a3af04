from datetime import date
from decimal import Decimal

import pytest

from castaff.documents.spreadsheets import to_csv, to_xlsx
from castaff.readers.errors import ReadError
from castaff.readers.tables import KINDS, Options, read_table
from tests.readers.tables.samples import POSITIONS, PRICES, RIO, column, read

ROW = "RV6;Dec22;2021-08-11;5,5;40\n"
CLEAN = PRICES + ROW


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(each) for each in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        *(CLEAN.replace(";", each) for each in ("\t", "|", "; ")),
        *(CLEAN.replace("\n", each) for each in ("\r", "\r\n", ";\n", "\n\n", "\n;;;;\n")),
        "sep=:\n" + CLEAN.replace(";", ":"),
        f'"Prices" für één dag, final\n\n{CLEAN}'.encode("cp1252"),
        f";{PRICES};{ROW}",
        f"{CLEAN}Total;;;5,5;40\n",
        f"{CLEAN}RV6 Total;;;;40\nSource: the exchange\n",
        *(f"{CLEAN}{each}" for each in ("Generated on;2021-08-11", "Row count;1", "1 row.", "EOF")),
        f"{PRICES.strip()};Settle +/-;OI ±;Price %\n{ROW.strip()};-1;2;3",
        f"{PRICES.strip()};Type\n{ROW.strip()};Single stock future",
        CLEAN + CLEAN,
        f"Contrat;Échéance;Séance;Cours de compensation;Position ouverte\n{ROW}",
        f"Kontrakt;Verfall;Datum;Abrechnungspreis;Offene Kontrakte\n{ROW}",
    ],
)
def test_the_same_table_however_it_is_saved(content):
    assert read(content) == read(CLEAN)


def test_a_table_tells_what_it_has_and_can_be_read_twice():
    text = "Prices\n\ncontract,expiry,price,Volume\n\nRV6,Dec22,1,9\n"
    table = read_table(text.encode(), "prices", Options(day=date(2021, 8, 11)))
    assert (table.present, table.ignored) == (
        {"contract", "expiry", "settlement_price"},
        ("Volume",),
    )
    row = 5, ("RV6", "2022-12", None, None, None, date(2021, 8, 11), 1, None, None)
    assert list(table) == list(table) == [row]
    assert table.approximate_rows == 1


@pytest.mark.parametrize(
    ("content", "kind", "cause"),
    [
        ("just words", "prices", "headings in row 1 are 'just words'"),
        ("contract,expiry,date\n", "prices", "settlement_price or open_interest"),
        ("contract,expiry,price\n", "prices", "--date"),
        ("isin,ex_date,Dividend %\n", "dividends", "for amount"),
        ("account,contract,expiry,Quantity (000s)\n", "positions", "for quantity"),
        ("account,contract,expiry,quantity,short\n", "positions", "go together"),
        (f'{CLEAN}RV8;"Dec22\n{ROW}', "prices", "Row 3 has a quotation mark"),
        (PRICES + ";" * 200_000, "prices", "a line of over"),
        (b"\xd0\xcf\x11\xe0", "prices", "damaged"),
    ],
    ids=range(9),
)
def test_refusals_name_the_cause(content, kind, cause):
    with pytest.raises(ReadError, match=cause):
        read(content, kind)


def test_limits(monkeypatch):
    monkeypatch.setattr("castaff.readers.tables.table.TABLE_ROWS", 2)
    assert read(PRICES + ROW * 2)
    with pytest.raises(ReadError, match="over 2 rows"):
        read(PRICES + ROW * 3)
    monkeypatch.setattr("castaff.readers.grids.files.TABLE_BYTES", 10)
    with pytest.raises(ReadError, match="MB"):
        read(CLEAN)


@pytest.mark.parametrize("cells", ["5830,72,40", "5830,72,"])
def test_an_unquoted_decimal_comma_is_not_taken_for_two_figures(cells):
    text = f"{PRICES}RV6;Dec22;2021-08-11;1;1\nRV8;Dec22;2021-08-11;{cells}".replace(";", ",")
    assert "more cells" in read(text)[1].cause


def held(*rows):
    lines = (f"A{index};RV6;Dec22;{row}\n" for index, row in enumerate(rows))
    return f"{POSITIONS.strip()};Way\n{''.join(lines)}"


@pytest.mark.parametrize("rows", [["5;Short"], ["5;+", "5;-"], [*["5;L"] * 600, "5;S"]])
def test_sides_under_an_unknown_heading_do_not_make_every_position_long(rows):
    with pytest.raises(ReadError, match=rf"'Way' .* row {len(rows) + 1}\).* --column side=Way"):
        read(held(*rows), "positions")
    assert column("quantity", held(*rows), "positions", columns={"side": "Way"})[-1] == "-5"
    assert column("quantity", held(*rows), "positions", columns={"side": ""})[-1] == "5"


@pytest.mark.parametrize("rows", [["5;L", "-5;S"], ["5;S"], ["5;Long"], ["5;B", "5;S", "5;H"]])
def test_an_unknown_column_that_changes_no_sign_is_passed_over(rows):
    assert column("quantity", held(*rows), "positions") == [row.split(";")[0] for row in rows]


@pytest.mark.parametrize(
    ("name", "plain", "marked"),
    [("special", "Final", "Special"), ("forecast", "Paid", "Estimated")],
)
def test_a_dividend_marked_under_an_unknown_heading_is_not_taken_as_plain(name, plain, marked):
    text = f"isin;ex_date;amount;Remark\n{RIO};2021-03-04;1;{plain}\n"
    assert len(read(text, "dividends")) == 1
    text += f"{RIO};2021-08-12;1;{marked}"
    with pytest.raises(ReadError, match=f"'Remark' .* row 3.* --word Remark:{marked}={name}"):
        read(text, "dividends")
    assert column(name, text.replace("Remark", name), "dividends") == ["False", "True"]
    explained = column(name, text, "dividends", words={f"Remark:{marked}": name})
    assert explained == ["None", "True"]


def test_the_underlying_isin_outranks_the_contracts_own():
    text = f"Code;Type;ISIN;Underlying ISIN\nRV6;Equity future;NL00TEST0046;{RIO}"
    assert column("isin", text, "contracts") == [RIO]


def test_a_name_like_total_is_data():
    assert column("account", f"{POSITIONS}Total;RV6;Dec22;1\n\n", "positions") == ["Total"]
    text = f"Name;ISIN;Close\nTotal SE;{RIO};45\n\n"
    assert column("close", text, "closes", day=date(2021, 8, 11)) == ["45"]


@pytest.mark.parametrize("last", ["1", "x", "1,5", "£1"])
def test_the_last_row_changes_no_reading_of_those_before_it(last):
    rows = "".join(f"C{index};Dec22;2021-08-11;{index};1\n" for index in range(600))
    table = read_table(f"{PRICES}{rows}RV6;Dec22;2021-08-11;{last};1".encode(), "prices")
    first_pass = list(table)
    assert [row[1][6] for row in first_pass[:-1]] == list(range(600))
    assert first_pass == list(table)


def test_a_repeat_is_found_across_spellings_and_batches():
    others = "".join(f"C{index};Dec22;2021-08-11;1;1\n" for index in range(600))
    rows = read(f"{CLEAN}{others}rv6;202212;11 Aug 2021;5,50;40\nRV6;Dec22;2021-08-11;6;40")
    assert len(rows) == 602
    assert str(rows[-1]) == "row 604: RV6 2022-12 2021-08-11 is already in row 2, with other values"


def test_a_repeat_is_found_under_the_convention_that_the_file_settles():
    text = f"{PRICES}RV6;Dec22;08/25/2021;1;1\nRV6;Dec22;2021-08-25;2;1"
    assert "already in row 2" in read(text)[1].cause


def test_any_repeated_position_is_a_bad_row():
    text = "account;contract;expiry;version;quantity\nA;RV6;Dec22;;1\nA;RV6;Dec22;0;1"
    assert "already in row 2" in read(text, "positions")[1].cause


@pytest.mark.parametrize("write", [to_csv, lambda *table: to_xlsx("Export", *table)])
@pytest.mark.parametrize(
    ("kind", "row"),
    [
        ("positions", ("-007", "RVO", "2022-12", "put", Decimal("2.125"), 1, None, -1250)),
        ("dividends", (RIO, date(2021, 8, 12), Decimal("1.326"), "GBP", *[None] * 6)),
        ("rates", ("EUR", date(2021, 8, 12), 30, Decimal("-0.525"))),
    ],
)
def test_exports_read_back(write, kind, row):
    content = write([each.name for each in KINDS[kind].columns], [row])
    assert list(read_table(content, kind)) == [(2, row)]
