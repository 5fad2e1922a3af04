from datetime import date

import pytest

from castaff.readers.errors import ReadError
from castaff.readers.tables import AmbiguityError, Options, read_table
from tests.readers.tables.samples import PRICES, RIO, column, read

DAY = date(2026, 12, 18)
FOREIGN = "Overzicht\n\nKlasse;Loopt af;Slot;Vorig\nFF6;2027-03;41,65;41,10\n"
NAMED = {"contract": "Klasse", "expiry": "loopt  af", "settlement_price": "Slot"}


def table(text, kind="prices", is_listed=None, **options):
    return read_table(text.encode(), kind, Options(**options), is_listed)


def test_unknown_headings_are_shown_and_can_be_assigned():
    with pytest.raises(
        ReadError, match="headings in row 3 are 'Klasse', 'Loopt af', 'Slot', 'Vorig'"
    ):
        read(FOREIGN)
    assert column("settlement_price", FOREIGN, columns=NAMED, day=DAY) == ["41.65"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"columns": NAMED | {"strike": "Prijs"}}, "has no heading 'Prijs'"),
        ({"columns": {"price": "Slot"}}, "'price' is not a column of prices"),
        ({"columns": NAMED, "values": {"date": "01/02/2026"}}, "for date: .* ambiguous"),
        ({"columns": NAMED, "values": {"date": "soon"}}, "for date: 'soon' is not a date"),
        ({"columns": NAMED, "day": DAY, "words": {"Soort:X": "skip"}}, "'Soort:X' does not start"),
        ({"columns": NAMED, "day": DAY, "words": {"Vorig:1": "call"}}, "'Vorig' is not used"),
    ],
)
def test_a_mapping_that_does_not_fit_is_refused_by_name(options, cause):
    with pytest.raises(ReadError, match=cause):
        read(FOREIGN, **options)


def test_a_file_without_headings_keeps_its_first_row():
    text, named = "2026-12-17,41.1\n2026-12-18,41.2\n", {"date": "Column 1", "close": "Column 2"}
    with pytest.raises(ReadError, match="first row holds values"):
        read(text, "closes")
    assert column("close", text, "closes", columns=named, values={"isin": RIO}) == ["41.1", "41.2"]


def test_words_are_replaced_and_rows_left_out():
    rows = ["C1;Dec27;K;40;1;Live", "C2;Dec27;V;40;2;Old", "C3;Dec27;v;40;3;Live"]
    text = "\n".join(["contract;expiry;right;strike;price;Book", *rows])
    words = {"right:K": "call", "right:V": "put", "Book:live": "keep", "Book:*": "skip"}
    assert column("right", text, day=DAY, words=words) == ["call", "put"]
    remarks = table(text, day=DAY, words=words).passed_over.remarks()
    assert list(remarks) == ["Passed over 1 row, left out: Book “Old”."]
    plain = table(text, day=DAY)
    list(plain)
    assert plain.unknown_words() == [("right", "K"), ("right", "V"), ("right", "v")]


def test_rows_that_are_not_listed_are_not_even_read():
    rows = ["M&M;soon;2026-12-18;x;1", "RV6;Dec27;2026-12-18;1;1", "RV6;Dec28;2026-12-18;x;1"]
    found = table(PRICES + "\n".join(rows), is_listed="RV6".__eq__)
    good, bad = found
    assert (good[0], bad.number) == (3, 4)
    assert list(found.passed_over.remarks()) == ["Passed over 1 row, not listed: M&M."]


@pytest.mark.parametrize(
    ("headings", "taken"),
    [
        ("Price;Settlement", "2"),
        ("CLOSE;SETTLE_PR", "2"),
        ("ClsPric;SttlmPric", "2"),
        ("Close;Previous close", "1"),
        ("Price;Close", None),
        ("Close;Last", None),
        ("Close;Mark price", None),
        ("Close;Final settl. value", None),
        ("Settlement;Settlement", None),
    ],
)
def test_two_columns_that_could_be_the_price(headings, taken):
    text = f"contract;expiry;{headings}\nRV6;Dec27;1;2"
    if taken is None:
        with pytest.raises(AmbiguityError, match="could each be the settlement price") as raised:
            read(text, day=DAY)
        options = Options(day=DAY).answered("column", raised.value.choices[1][0])
        assert next(iter(read_table(text.encode(), "prices", options)))[1][6] == 2
    else:
        assert column("settlement_price", text, day=DAY) == [taken]


def test_a_rival_matters_from_the_row_in_which_it_differs():
    rows = "".join(f"C{n};Dec27;2026-12-18;2026-12-18;1\n" for n in range(600))
    text = f"contract;expiry;TradDt;BizDt;price\n{rows}"
    assert len(read(text)) == 600
    with pytest.raises(AmbiguityError, match="date=BizDt"):
        read(f"{text}X;Dec27;2026-12-17;2026-12-18;1")


def test_a_files_own_dates_beat_the_one_that_is_given():
    text = f"isin;close;Quote time\n{RIO};7;2025-10-23 11:30"
    with pytest.raises(AmbiguityError, match="'date=Quote time'"):
        read(text, "closes", day=DAY)
    assert column("date", text, "closes", day=DAY, columns={"date": "Quote time"}) == ["2025-10-23"]
    assert column("date", text, "closes", day=DAY, columns={"date": ""}) == [str(DAY)]
    assert len(read(text.replace("Quote time", "Listing date"), "closes", day=DAY)) == 1
    titled = table(f"Closes of 17 Dec 2026\nisin;close\n{RIO};7", "closes", day=DAY)
    assert "above the headings has 2026-12-17" in titled.assumptions[0]


@pytest.mark.parametrize(
    ("heading", "cell", "meant"),
    [
        ("ex_date", "2026-06-03T22:00:00Z", None),
        ("ex_date", "2026-06-03 22:00:00+00:00", None),
        ("ex_date (UTC)", "2026-06-03 22:00", None),
        ("ex_date", "2026-06-04T00:00:00Z", "2026-06-04"),
        ("ex_date", "2026-06-04T15:30:00Z", "2026-06-04"),
        ("ex_date", "2026-06-04 00:00:00+02:00", "2026-06-04"),
    ],
)
def test_a_time_in_utc(heading, cell, meant):
    text = f"isin,{heading},amount\n{RIO},{cell},1"
    if meant is None:
        with pytest.raises(AmbiguityError, match="--zone XAMS"):
            read(text, "dividends")
    assert column("ex_date", text, "dividends", zone=None if meant else "XAMS") == ["2026-06-04"]


@pytest.mark.parametrize(
    ("kind", "heading", "cell"),
    [
        ("dividends", "Status", "Cancelled"),
        ("dividends", "Is cancelled", "Y"),
        ("dividends", "Flag", "Stock"),
        ("dividends", "Text", "Scrip, 1 for 20"),
        ("dividends", "Description", "Special cash dividend"),
        ("closes", "Quality", "Indicative"),
        ("closes", "State", "Deleted"),
    ],
)
def test_a_word_that_may_change_a_row_is_asked_about_once(kind, heading, cell):
    text = f"isin;date;{'close' if kind == 'closes' else 'amount'};{heading}\n{RIO};{DAY};1;{cell}"
    with pytest.raises(AmbiguityError, match=heading) as raised:
        read(text, kind)
    *_, skip, keep = (Options().answered("word", value) for value, _ in raised.value.choices)
    assert [len(list(read_table(text.encode(), kind, each))) for each in (skip, keep)] == [0, 1]


@pytest.mark.parametrize(
    ("more", "cells"),
    [("Security type", "Stock"), ("special;Text", "no;Paid with the special dividend")],
)
def test_one_that_changes_nothing_is_not(more, cells):
    assert len(read(f"isin;ex_date;amount;{more}\n{RIO};{DAY};1;{cells}", "dividends")) == 1


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [
        ("Price (GBP)", "5", "GBP"),
        ("price", "£5", "GBP"),
        ("price", "5 USD", "USD"),
        ("price;currency", "$5;CAD", "CAD"),
        ("price;currency", "$5;EUR", "row 2, currency: is EUR, but the figure is in $"),
        ("price;currency", "5p;GBP", "row 2, currency: the figure is given both in GBP and in GBX"),
        ("price;right;strike", "£5;C;400", "row 2, currency: is needed"),
    ],
)
def test_a_prices_currency_is_kept_wherever_it_stands(heading, cell, expected):
    (found,) = column("currency", f"contract;expiry;{heading}\nRV6;Dec27;{cell}", day=DAY)
    assert found.startswith(expected)


@pytest.mark.parametrize(
    ("symbol", "series"),
    [
        ("FF 19MAR27 40 C", "FF 2027-03 call 40"),
        ("FF    270319P00038500", "FF 2027-03 put 38.5"),
        ("FF6270312C00040000", "FF6 2027-03-12 call 40"),
        ("ff c Mar27 40,5", "FF 2027-03 call 40.5"),
        ("FF 03/19/2027 40.00 Put", "FF 2027-03 put 40.00"),
        ("FF27MAR40CE", "FF 2027-03 call 40"),
        ("FF6 Mar27", "FF6 2027-03 None None"),
    ],
)
def test_a_series_as_one_symbol(symbol, series):
    row, bad = read(f"Account;Symbol;Qty\nA;{symbol};1\nA;FF spread;1", "positions")
    assert " ".join(str(row[each]) for each in ("contract", "expiry", "right", "strike")) == series
    assert "'FF spread' is not a month" in bad.cause


def test_terms_in_words():
    rows = (f"EUR;{DAY};{term};2" for term in ("O/N", "1W", "3M", "6 months", "2Y", "45"))
    found = column("days", "\n".join(["currency;date;tenor;rate", *rows]), "rates")
    assert found == ["1", "7", "91", "183", "730", "45"]


def test_an_isin_above_the_headings_is_not_overruled():
    text = f"History\n{RIO}\nDate;Last;Close\n1984-09-07;1;2;3\n{DAY};1;-;3"
    (row,) = read(text, "closes")
    assert (row["isin"], row["date"].year, row["close"]) == (RIO, 1984, 2)
    with pytest.raises(ReadError, match=f"above the headings is {RIO}"):
        read(text, "closes", values={"isin": "NL0DEMO00014"})
