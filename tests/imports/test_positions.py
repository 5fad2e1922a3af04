"""Positions in contracts that no notice has touched, which are placed a column at a time."""

from datetime import date
from decimal import Decimal

import pytest

from castaff.imports import running
from castaff.imports.models import Upload
from castaff.market.models import Contract, Position, Series
from tests.examples import ACME
from tests.imports.test_imports import PRICES, effect, faults, load

DAY = "2040-06-11"
HEADING = "account,contract,expiry,right,strike,date,quantity"
STRIKES = {"call": ("40", "42.5", "100"), "put": ("42.5", "45")}


@pytest.fixture(autouse=True)
def listed(db):
    """On a share in Milan, so that Sep40 may also be written as Thursday 20 September."""
    heading = "contract,kind,isin,company,share_market,market,currency,standard_lot\n"
    spec = f"{ACME.isin},Acme,XMIL,XAMS,EUR,100\n"
    load("contracts", f"{heading}AC,option,{spec}AC6,future,{spec}")
    options = (f"AC,2040-09,{right},{each}" for right in STRIKES for each in STRIKES[right])
    load("prices", PRICES + "".join(f"{each},{DAY},1,\n" for each in ["AC6,2040-09,,", *options]))


def hold(*rows, heading=HEADING):
    return load("positions", "\n".join([heading, *rows]))


def held():
    return {(each.account, str(each.series), each.quantity) for each in Position.objects.all()}


def test_each_row_gets_its_own_series_in_whatever_order_they_come():
    names = [(right, each) for right in STRIKES for each in STRIKES[right]]
    rows = [(f"A{n}", *names[-n % len(names)], n) for n in range(1, 600)]
    upload = hold(*(f"{a},AC,Sep40,{right},{strike},{DAY},{n}" for a, right, strike, n in rows))
    assert effect(upload) == [599, 0, 0]
    assert held() == {(a, f"AC Sep40 {right} {strike}", n) for a, right, strike, n in rows}


def test_rows_that_take_a_closer_look_are_stored_beside_the_rest():
    hold(f"A,AC6,2040-09-20,,,{DAY},1", f"B,AC6,Sep40,,,{DAY},2", "C,AC6,Sep40,,,2040-06-08,3")
    assert held() == {("A", "AC6 Sep40", 1), ("B", "AC6 Sep40", 2), ("C", "AC6 Sep40", 3)}
    assert Series.objects.get(strike=None).listed_on == date(2040, 6, 8)


def test_two_spellings_of_one_position_do_not_double_it():
    upload = hold(f"A,AC6,2040-09-20,,,{DAY},1", f"A,AC6,Sep40,,,{DAY},1")
    assert faults(upload) == ["3  means the same as row 2"]


def test_every_row_without_a_series_is_named():
    Contract.objects.filter(code="AC6").update(retired_on="2040-06-12")
    upload = hold(
        f"A,AC,Sep40,call,40,{DAY},1",
        f"A,AC,Sep40,put,40,{DAY},1",
        f"A,AC,Dec40,call,40,{DAY},1",
        f"A,ZZ,Sep40,call,40,{DAY},1",
        "A,AC6,Sep40,,,2040-06-12,1",
        "A,AC6,Sep40,,,,1",
    )
    found = [" ".join(each.split()[:2]) for each in faults(upload)]
    assert found == ["3 expiry", "4 expiry", "5 contract", "6 contract", "7 date"]
    assert not held()


def test_a_version_is_heeded():
    heading, row = f"{HEADING},version", f"A,AC,Sep40,call,40,{DAY},1"
    assert "is not a listed series" in faults(hold(f"{row},1", heading=heading))[0]
    Series.objects.filter(strike=Decimal(40)).update(version=1)
    assert "is not a listed series" in faults(hold(f"{row},0", heading=heading))[0]
    assert effect(hold(f"{row},1", heading=heading)) == [1, 0, 0]


def test_a_second_file_of_a_day_adds_and_changes():
    hold(f"A,AC6,Sep40,,,{DAY},1")
    assert effect(hold(f"A,AC6,Sep40,,,{DAY},2", f"B,AC6,Sep40,,,{DAY},3")) == [1, 1, 0]
    assert effect(hold(f"C,AC6,Sep40,,,{DAY},4")) == [1, 0, 0]
    assert held() == {("A", "AC6 Sep40", 2), ("B", "AC6 Sep40", 3), ("C", "AC6 Sep40", 4)}


def test_a_position_stored_while_a_file_is_read_is_not_doubled():
    upload = Upload.objects.create(kind="positions", name="a.csv")
    content = f"{HEADING}\nA,AC6,Sep40,,,{DAY},1\nB,AC6,Sep40,,,{DAY},2".encode()

    def store_meanwhile(percent, message):
        Series.objects.get(strike=None).positions.create(account="B", date=DAY, quantity=9)

    running.run(upload, content, user=None, commit=True, progress=store_meanwhile)
    assert "changed the same data meanwhile" in upload.report["cause"]
    assert held() == {("B", "AC6 Sep40", 9)}


def test_a_file_of_headings_alone_stores_nothing():
    assert effect(hold()) == [0, 0, 0]
