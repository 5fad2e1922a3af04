"""The annex says of every series what the API gives once its document is issued."""

import csv
import io
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.test import Client
from python_calamine import CalamineWorkbook

from castaff.accounts.tokens import create_token
from castaff.demo.script import Script, contract
from castaff.documents import annex
from castaff.market.models import Contract, Series
from castaff.notices.models import Document, ExtraPrice
from castaff.notices.preparing.decisions import choose_small_lots
from castaff.notices.preparing.extra_prices import enter_extra_price
from castaff.notices.preparing.mending import mend
from castaff.notices.reports.verification import faults_of
from castaff.rules.contracts import SmallLot
from castaff.rules.events import EVENT_TYPES
from castaff.rules.policy import BUILT_IN, LotTreatment
from tests.examples import EFFECTIVE, OTHER, announced, correct, issued, listed, reverse, split

CONTRACTS = [contract("AC", "option", 100), contract("ACF", "future", 100)]
# Halving makes the strikes 40.01 and 40.02 collide.
CALLS = ("AC 2040-09 call 40.02", "AC 2040-09 call 40.01", "AC 2040-09 call 50")
PRICES = dict.fromkeys(CALLS, "3") | {"AC 2040-09 put 50": "2", "ACF 2040-09": "50"}
LATER = date(2040, 8, 7)
DIVIDEND = {"type": "special_dividend", "special_dividend": "2", "cum_price": "50"}
DEMERGER = {"type": "demerger", "extra_shares": "1", "held_shares": "4"}
MERGER = {"type": "share_offer", "new_shares": "1", "old_shares": "2"}
BIDDER = {"other": OTHER, "new_isin": OTHER.isin}


@pytest.fixture
def api(viewer):
    return Client(headers={"Authorization": f"Bearer {create_token(viewer, 'Tests')[1]}"})


@pytest.fixture
def first(preparer):
    def prepare(event, prices=PRICES, **more):
        return announced(preparer, event, contracts=CONTRACTS, **more).prices(prices).ratio()

    return prepare


@pytest.fixture
def second(preparer):
    def prepare(event, **more):
        for each in Series.objects.filter(expiry="2040-09"):
            each.prices.create(date=LATER - timedelta(1), price=5)
        return announced(preparer, event, LATER, contracts=(), **more).ratio()

    return prepare


@pytest.fixture
def agreed(api):
    """The newest annex, once it is known to give all the series of the book and no others."""

    def compare(day=EFFECTIVE):
        document = Document.objects.first()
        rows = annex_of(document)
        assert rows
        assert in_annex(rows) == in_book(api, day)
        assert list(faults_of(document)) == []
        return rows

    return compare


def annex_of(document):
    return list(csv.DictReader(io.StringIO(document.file("csv").decode("utf-8-sig"))))


def terms(code, series, strike, version, lot):
    strike = Decimal(strike) if strike else None
    return code, series["expiry"], series["right"] or None, strike, int(version), Decimal(lot)


def in_annex(rows):
    own = ("contract", "new_strike", "new_version", "new_lot")
    copied = ("o_class", "adjusted_strike", "o_class_version", "o_class_lot")
    return Counter(
        terms(row[code], row, row[strike], row[version], row[lot])
        for row in rows
        for code, strike, version, lot in (own, copied)
        if row[version]
    )


def in_book(api, day):
    found = Counter()
    for code in set(Contract.objects.values_list("code", flat=True)):
        answer = api.get(f"/api/v1/contracts/{code}/series", {"as_of": day})
        items = [] if answer.status_code == 404 else answer.json()["items"]
        found.update(terms(code, s, s["strike"], s["version"], s["lot"]) for s in items)
    return found


def ends(rows, code="AC"):
    """By the old strike and right."""
    return {
        f"{row['right']} {row['strike']}".strip(): tuple(row[name] for name in annex.HEADING[-4:])
        for row in rows
        if row["contract"] == code
    }


@pytest.mark.parametrize("policy", dict.fromkeys(each.name for each in BUILT_IN))
def test_under_every_policy_twice_over(first, second, agreed, approver, policy):
    issued(first(DIVIDEND, policy=policy), approver)
    agreed()
    issued(second(split(3, 2), policy=policy), approver)
    agreed(LATER)


@pytest.mark.parametrize(
    ("treatment", "event", "call"),
    [
        (LotTreatment.SPLIT, split(5, 2), ("20.00", "1", "100", "1")),
        (LotTreatment.SPLIT, split(1, 2), ("50", "0", "100", "1")),
        (LotTreatment.MOVE, split(5, 2), ("50", "0", "100", "1")),
        (LotTreatment.IN_PLACE, split(5, 2), ("20.00", "1", "250", "")),
        (LotTreatment.UNCHANGED, split(5, 2), ("20.00", "1", "100", "")),
    ],
)
def test_under_every_lot_treatment(first, agreed, approver, treatment, event, call):
    issued(first(event).lots(treatment), approver)
    assert ends(agreed())["call 50"] == call


def test_colliding_strikes_and_a_second_o_class_have_versions_of_their_own(
    first, second, agreed, approver
):
    issued(first(split(2)), approver)
    calls = ends(agreed())
    assert calls["call 40.01"] == ("20.01", "1", "100", "")
    assert calls["call 40.02"] == ("20.01", "2", "100", "")
    issued(second(DIVIDEND), approver)
    assert ends(agreed(LATER))["call 25"] == ("24.00", "3", "100", "1")


def test_versions_start_above_those_of_expired_series(first, second, agreed, approver):
    july = {name.replace("-09", "-07"): price for name, price in PRICES.items()}
    issued(first(split(2), july, policy="eurex"), approver)
    listed("AC").series.create(expiry="2040-09", right="call", strike=30, listed_on=EFFECTIVE)
    issued(second(split(2), policy="eurex"), approver)
    assert ends(agreed(LATER)) == {"call 30": ("15.00", "3", "200", "")}


def test_versions_are_counted_across_the_lots_of_one_code(first, second, agreed, approver):
    issued(first(split(2), policy="eurex"), approver)
    listed("AC").series.create(expiry="2040-09", right="put", strike="25.01", listed_on=EFFECTIVE)
    issued(second(split(4), policy="eurex"), approver)
    puts = ends(agreed(LATER))
    assert puts["put 25"] == ("6.25", "3", "800", "")
    assert puts["put 25.01"] == ("6.25", "4", "400", "")


@pytest.mark.parametrize(
    ("policy", "event", "more", "call"),
    [
        ("occ", split(2), {}, ("25.00", "1", "100", "")),
        ("occ", split(1, 3), {}, ("50", "0", "100", "0")),
        ("occ", DEMERGER, {"other": OTHER}, ("50", "0", "100", "0")),
        ("occ", DIVIDEND | {"special_dividend": "45"}, {}, ("50", "0", "100", "0")),
        ("occ", DIVIDEND | {"special_dividend": "0.1"}, {}, ("50", "0", "100", "")),
        ("occ", MERGER, BIDDER, ("", "", "", "0")),
        ("ice", MERGER, BIDDER, ("100.00", "1", "50", "")),
        (
            "ice",
            {"type": "deliverable", "own_shares": "1", "cash": "2"},
            {},
            ("50", "0", "100", "0"),
        ),
    ],
)
def test_deliverables_and_mergers(first, agreed, approver, policy, event, more, call):
    issued(first(event, policy=policy, **more), approver)
    assert ends(agreed())["call 50"] == call


def test_a_package_keeps_its_terms_through_a_later_event(first, second, agreed, approver):
    script = first(DEMERGER | {"method": "package"}, other=OTHER)
    issued(script.prices(dict.fromkeys(PRICES, "1"), "open_interest"), approver)
    assert ends(agreed())["call 50"] == ("50", "0", "100", "")
    issued(second(split(2)), approver)
    assert ends(agreed(LATER))["call 50"] == ("50", "0", "100", "")


def test_a_close_out_leaves_no_terms(closed_out, agreed):
    assert ends(agreed(), "AC6") == {"": ("", "", "", "")}


def test_an_early_expiry_leaves_no_terms_until_it_is_reversed(first, agreed, approver):
    script = first(DEMERGER, policy="nse", other=OTHER)
    enter_extra_price(**script.signed(), which=ExtraPrice.EXPIRY, price=Decimal(49), source="NSE")
    issued(script, approver)
    assert set(ends(agreed()).values()) == {("", "", "", "")}
    reverse(script, approver)
    assert ends(agreed())["call 50"] == ("50", "0", "100", "")


def test_a_small_lot_is_closed_out_or_kept(first, agreed, approver):
    script = first(split(1, 1000), policy="ice")
    choose_small_lots(**script.signed(), choices={"AC": SmallLot.CASH, "ACF": SmallLot.FRACTION})
    issued(script, approver)
    rows = agreed()
    assert (ends(rows)["call 50"], ends(rows, "ACF")[""]) == (("",) * 4, ("", "0", "0.1", ""))


@pytest.mark.parametrize("policy", ["euronext", "eurex", "occ"])
def test_a_correction_and_a_reversal_of_a_second_event(first, second, agreed, approver, policy):
    issued(first(split(2), policy=policy), approver)
    script = issued(second(split(5, 4), policy=policy), approver)
    issued(correct(script, event=EVENT_TYPES["split"].parse(split(5, 2))).ratio(), approver)
    corrected = agreed(LATER)
    reverse(script, approver)
    restored = agreed(LATER)
    assert [row["adjusted_strike"] for row in restored] == [r["adjusted_strike"] for r in corrected]
    assert ends(restored)["call 25"][:2] == ("25", "1")


def test_a_reversal_after_a_repair_states_no_terms(first, preparer, approver):
    script = issued(first(DIVIDEND), approver)
    repair = mend(listed("AC"), user=preparer, values={"standard_lot": 10}, reason="A typo")
    Script(repair, preparer).approve(approver)
    reverse(script, approver)
    assert set(ends(annex_of(Document.objects.first())).values()) == {("", "", "", "")}


def test_the_workbook_has_them_as_numbers_after_the_released_columns(first, approver):
    issued(first(DIVIDEND), approver)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(Document.objects.get().file("xlsx")))
    heading, row, *_ = workbook.get_sheet_by_index(0).to_python()
    assert heading[28:] == ["new_strike", "new_version", "new_lot", "o_class_version"]
    assert row[28:] == [38.41, 1, 100, 1]
