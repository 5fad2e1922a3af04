"""Saved sources, and files of a whole market."""

from decimal import Decimal

import pytest

from castaff.audit.trail import history_of
from castaff.errors import RefusedError
from castaff.imports.models import SavedSource
from castaff.market.models import ClosingPrice, SettlementPrice
from tests.examples import ACME, OTHER, announced
from tests.imports.test_imports import faults, load

EVENING = "Code,Mon,Day,Bid,Px\nAC6,Sep40,2040-06-11,50,50.25\n"
MAPPING = {"expiry": "Mon", "settlement_price": "Px"}
HISTORY = "Date,Close\n2040-03-01,48.25\n"
PRICES = "contract,expiry,date,settlement_price\n"


@pytest.fixture(autouse=True)
def listed(preparer):
    announced(preparer)


def test_the_next_file_with_those_headings_uses_it_in_any_order():
    load("prices", EVENING, columns=MAPPING, save_as="evening")
    again = load("prices", "px,Code,Mon,Day,Bid\n51.5,AC6,Sep40,2040-06-12,51\n", name="other.csv")
    assert (again.state, again.source) == ("imported", "evening")
    assert SettlementPrice.objects.get(date="2040-06-12").price == Decimal("51.5")


def test_saving_and_changing_one_is_audited(preparer):
    load("prices", EVENING, columns=MAPPING, save_as="evening", user=preparer)
    load("prices", EVENING, columns={"settlement_price": "Bid"}, save_as="Evening", user=preparer)
    entries = history_of(SavedSource.objects.get()).order_by("pk")
    assert [(each.action, each.actor) for each in entries] == [
        ("added", preparer),
        ("changed", preparer),
    ]
    assert [list(each) for each in entries[1].changes] == [["Column settlement_price", "Px", "Bid"]]


def test_a_refused_file_saves_nothing():
    load("prices", EVENING.replace("50.25", "soon"), columns=MAPPING, save_as="evening")
    assert not SavedSource.objects.exists()


def test_changed_headings_are_a_question_and_then_a_warning():
    load("prices", EVENING, columns=MAPPING, save_as="evening")
    wider = EVENING.replace("Px", "Px,Px Final").replace("50.25", "50.25,50.3")
    assert "the headings have changed (new: 'Px Final')" in load("prices", wider).report["cause"]
    named = load("prices", wider, source="evening")
    assert named.state == "imported"
    assert "(new: 'Px Final')" in named.report["warnings"][0]
    gone = load("prices", EVENING.replace("Px", "Level"), source="evening")
    assert "no heading 'Px'" in gone.report["cause"]


def test_a_fixed_isin_does_not_pass_to_another_shares_file():
    load("closes", HISTORY, name="acme_2040-03-01.csv", save_as="acme", values={"isin": ACME.isin})
    later = HISTORY.replace("03-01", "03-02")
    stranger = load("closes", later, name="other_2040-03-02.csv")
    assert f"for the isin {ACME.isin}" in stranger.report["cause"]
    assert ClosingPrice.objects.count() == 1
    assert load("closes", later, name="acme_2040-03-02.csv").state == "imported"


def test_a_date_is_not_remembered():
    undated = "contract,expiry,Px\nAC6,Sep40,50\n"
    load(
        "prices",
        undated,
        columns={"settlement_price": "Px"},
        values={"date": "2040-06-11"},
        save_as="s",
    )
    assert "No column was found for date" in load("prices", undated).report["cause"]


def test_an_unknown_name_or_another_kind_is_refused():
    load("prices", EVENING, columns=MAPPING, save_as="evening")
    assert "Saved so far: evening" in load("prices", EVENING, source="morning").report["cause"]
    assert "is for prices, not closes" in load("closes", HISTORY, source="evening").report["cause"]
    with pytest.raises(RefusedError, match="is the name of a source of prices"):
        load("closes", HISTORY, save_as="evening")


def test_rows_that_are_not_listed_are_passed_over_only_on_request():
    market = f"{PRICES}AC6,Sep40,2040-06-11,50\nZZ6,never,2040-06-11,?\nZY6,Sep40,2040-06-11,1\n"
    assert load("prices", market).state == "refused"
    report = load("prices", market, skip_unknown=True).report
    assert (report["new"], report["passed_over"]) == (1, 2)
    assert report["warnings"] == ["Passed over 2 rows, not listed: ZZ6, ZY6."]


def test_a_bad_row_of_a_listed_contract_still_refuses_the_file():
    market = f"{PRICES}AC6,Sep40,2040-06-11,50\nAC6,Dec40,2040-06-11,?\nZY6,Sep40,2040-06-11,1\n"
    (fault,) = faults(load("prices", market, skip_unknown=True))
    assert fault.startswith("3 settlement_price")
    assert not SettlementPrice.objects.filter(price=50).exists()


def test_a_share_with_no_price_is_passed_over_and_named():
    closes = f"isin,date,close\n{ACME.isin},2040-03-01,-\n{OTHER.isin},2040-03-01,5\n"
    assert load("closes", closes, skip_unknown=True).report["warnings"] == [
        f"Passed over 1 row, with no price: {ACME.isin}.",
        f"Passed over 1 row, not listed: {OTHER.isin}.",
    ]
