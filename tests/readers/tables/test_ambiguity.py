from datetime import date

import pytest

from castaff.readers.tables import AmbiguityError, read_table
from tests.readers.tables.samples import POSITIONS, PRICES, column, read


def prices(*figures, delimiter=";"):
    rows = "".join(f"C{index};Dec22;2021-08-11;{each}\n" for index, each in enumerate(figures))
    return (PRICES + rows).replace(";", delimiter)


def dated(*days):
    return PRICES + "".join(f"C{index};Dec22;{day};1;1\n" for index, day in enumerate(days))


def test_the_question_names_the_column_row_value_and_flag():
    with pytest.raises(AmbiguityError, match="--dates dmy") as raised:
        read_table(dated("2021-08-11", "11/08/2021").encode(), "prices")
    assert "'date' is ambiguous: '11/08/2021' in row 3" in raised.value.question
    assert raised.value.option == "dates"
    assert [value for value, _ in raised.value.choices] == ["dmy", "mdy"]


def test_one_clear_date_settles_its_column_however_far_down():
    assert column("date", dated(*["11/08/2021"] * 600, "08/25/2021"))[0] == "2021-11-08"


@pytest.mark.parametrize("days", [("25/08/2021", "08/26/2021"), ("21-08-11",)])
def test_dates_that_prove_nothing(days):
    with pytest.raises(AmbiguityError):
        read(dated(*days))


def test_an_option_is_never_overruled():
    first, second = read(dated("11/08/2021", "25/08/2021"), dates="mdy")
    assert (first["date"], second.column) == (date(2021, 11, 8), "date")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (prices("1.250;1", "2.5;1"), "1.250"),
        (prices("1.250;1", "2,5;1"), "1250"),
        (prices("1.250;1", "0.125;1"), "1.250"),
        (prices("1.250;1.000.000"), "1250"),
        (prices("2,650;1.250"), "2.650"),
        (prices("2.650;40", delimiter=","), "2.650"),
    ],
)
def test_the_decimal_mark_follows_from_the_whole_file(text, expected):
    assert column("settlement_price", text)[0] == expected


@pytest.mark.parametrize(
    "text",
    [
        prices("1.250;1"),
        prices("1,250;1"),
        prices("1.250;1", delimiter="\t"),
        prices('"1,250";1', delimiter=","),
        prices("2.650;1.250", delimiter=","),
        prices("2.5;1", "2,5;1"),
        prices("5;1.000"),
    ],
)
def test_a_decimal_mark_that_does_not(text):
    with pytest.raises(AmbiguityError, match="--decimal comma"):
        read(text)


def test_a_count_is_whole():
    assert column("open_interest", prices("5;1.250")) == ["1250"]
    assert column("open_interest", prices("5;1.000", "5;40")) == ["1000", "40"]
    assert "not a whole number" in column("open_interest", prices("5.5;1.250"))[0]


def test_a_code_page_is_asked_for_only_where_a_name_looks_garbled():
    text = POSITIONS + "{};RV6;Dec22;1"
    assert column("account", text.format("Société").encode("cp1252"), "positions") == ["Société"]
    polish = text.format("Łódź").encode("cp1250")
    with pytest.raises(AmbiguityError, match="--encoding cp1250"):
        read(polish, "positions")
    assert column("account", polish, "positions", encoding="cp1250") == ["Łódź"]
