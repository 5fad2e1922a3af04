from datetime import date, timedelta

import pytest
from django.db import transaction

from castaff.demo.script import Script, contract, load_table
from castaff.notices.models import Document
from castaff.notices.preparing.mending import mend
from tests.examples import (
    ACME,
    DIVIDEND,
    EFFECTIVE,
    NEW_ISIN,
    OTHER,
    announced,
    correct,
    issued,
    listed,
    ready,
    reverse,
    split,
)
from tests.web.follower import Follower

CONTRACTS = [contract("AC6", "future", 100), contract("AC", "option", 100)]
PRICES = {
    "AC6 2040-09-20": "50.10",
    "AC 2040-09-20 call 48": "4",
    "AC 2040-09-20 call 50": "3",
    "AC 2040-12-20 put 50": "2",
}
DEMERGER = {"type": "demerger", "extra_shares": "1", "held_shares": "3", "method": "package"}
OFFER = {"type": "share_offer", "new_shares": "1", "old_shares": "2"}


@pytest.fixture
def get(api):
    return lambda path: api.get(path).json()


def priced(preparer, event=DIVIDEND, **more):
    script = announced(preparer, event, contracts=CONTRACTS, **more).prices(PRICES)
    if event["type"] == "demerger":
        script.prices(dict.fromkeys(PRICES, "10"), "open_interest")
    return script.ratio(**{"cum_price": "51"} if event is DIVIDEND else {})


def test_an_adjustment_gives_the_terms_before_and_after(get, preparer, approver):
    assert get("/api/v1/changes") == {"items": [], "cursor": "0", "more": False}
    script = priced(preparer, new_isin=NEW_ISIN).announce_to_members().approve(approver)
    number = issued(script, approver).notice.documents.first().number

    page = get("/api/v1/changes?after=0")
    (item,) = page["items"]
    expected = {"document": number, "kind": "adjustment", "effective_date": "2040-06-12"}
    assert item.items() >= (expected | {"supersedes": None, "isin": ACME.isin}).items()
    (share,) = item["shares"]
    assert (share["before"]["isin"], share["after"]["isin"]) == (ACME.isin, NEW_ISIN)
    steps = {each["code"]: each for each in item["contracts"]}
    assert steps["AC6O"].items() >= {"parent": "AC6", "before": None, "ratio": "0.96"}.items()
    assert steps["AC6O"]["lots"] == [{"before": "100", "after": "4", "count": 1}]
    assert steps["AC6O"]["after"]["deliverable"]["shares"] == [{"isin": NEW_ISIN, "quantity": "4"}]

    moves = get(item["series_url"])
    calls = [e for e in moves["items"] if (e["before"] or e["origin"])["strike"] == "48"]
    old = {"contract": "AC", "strike": "48", "version": 0, "lot": "100"}
    new = old | {"strike": "46.08", "version": 1}
    assert moves["count"] == 8
    assert [(e["origin"], e["before"], e["after"], e["count"]) for e in calls] == [
        (old, None, new | {"contract": "ACO", "lot": "4"}, 1),
        (None, old, new, 1),
    ]
    assert get(f"{item['series_url']}?offset=2&limit=3")["items"] == moves["items"][2:5]
    assert get(f"/api/v1/changes?after={page['cursor']}") == page | {"items": []}


@pytest.mark.parametrize(
    ("policy", "event", "more"),
    [
        ("euronext", DIVIDEND, {"new_isin": NEW_ISIN}),
        ("euronext", DEMERGER | {"demerged_isin": OTHER.isin}, {"other": OTHER}),
        ("eurex", OFFER, {"other": OTHER, "new_isin": OTHER.isin}),
        ("nse", split(4, 3), {}),
        ("occ", split(1, 3), {}),
        ("occ", {"type": "cash_offer", "offer_price": "50"}, {}),
    ],
)
def test_a_follower_keeps_up_through_a_reversal(get, preparer, approver, policy, event, more):
    script = issued(priced(preparer, event, policy=policy, **more), approver)
    follower = Follower(get).catch_up()
    follower.assert_agrees_with_the_book()
    reverse(script, approver)
    follower.catch_up().assert_agrees_with_the_book()
    first, reversal = follower.items
    assert (reversal["kind"], reversal["supersedes"]) == ("reversal", first["document"])
    assert {(e["undoes"], e["ratio"], e["divisor"]) for e in reversal["contracts"]} == {
        (first["document"], None, None)
    }
    assert {code for code, terms in follower.contracts.items() if terms} == {"AC", "AC6"}
    assert get("/api/v1/changes")["items"] == follower.items


def test_a_correction_takes_back_and_then_adjusts(get, preparer, approver):
    script = issued(priced(preparer), approver)
    later = EFFECTIVE + timedelta(7)
    correct(script, effective_date=later).prices(PRICES).ratio(cum_price="41").lots("in_place")
    issued(script, approver)
    follower = Follower(get).catch_up()
    follower.assert_agrees_with_the_book()
    first, correction = follower.items
    assert (correction["kind"], correction["effective_date"]) == ("correction", str(later))
    assert [
        (e["code"], e["undoes"], e["effective_date"], e["after"] and e["after"]["lot"])
        for e in correction["contracts"]
        if e["kind"] == "future"
    ] == [
        ("AC6O", first["document"], "2040-06-12", None),
        ("AC6", first["document"], "2040-06-12", "100"),
        ("AC6", None, "2040-06-19", "105"),
    ]


def test_a_second_event_starts_from_the_first(get, preparer, approver):
    issued(priced(preparer, split(2), policy="eurex"), approver)
    bonus = {"type": "bonus_issue", "extra_shares": "1", "held_shares": "1"}
    issued(announced(preparer, bonus, contracts=CONTRACTS, policy="eurex").ratio(), approver)
    follower = Follower(get).catch_up()
    follower.assert_agrees_with_the_book()
    steps = get(follower.items[1]["series_url"])["items"]
    assert {(e["before"]["strike"], e["after"]["strike"]) for e in steps if e["right"]} == {
        ("24", "12"),
        ("25", "12.5"),
    }


def test_a_close_out_ends_the_contract(get, closed_out):
    (item,) = get("/api/v1/changes")["items"]
    (step,) = item["contracts"]
    assert (item["method"], item["series_url"]) == ("fair_value", None)
    assert (step["before"]["lot"], step["after"]) == ("100", None)


def test_a_repair_names_the_contract_by_its_id(get, preparer, approver):
    issued(ready(preparer), approver)
    notice = mend(listed("AC6"), user=preparer, values={"code": "AX6"}, reason="A typo")
    Script(notice, preparer).approve(approver)
    adjustment, repair = get("/api/v1/changes")["items"]
    (line,) = repair["repairs"]
    assert (repair["kind"], repair["reason"], repair["contracts"]) == ("repair", "A typo", [])
    assert (line["field"], line["before"], line["after"]) == ("code", "AC6", "AX6")
    assert line["contract_id"] == get("/api/v1/contracts/AX6")["id"]
    assert line["contract_id"] in [each["id"] for each in adjustment["contracts"]]


def test_settlements_come_in_their_place_for_those_who_ask(get, preparer, approver):
    script = announced(preparer, day=date(2021, 6, 15), contracts=CONTRACTS[:1])
    issued(script.prices({"AC6 2021-12": "50"}).ratio(cum_price="51").lots("in_place"), approver)
    load_table(preparer, "closes", "isin,date,close", f"{ACME.isin},2021-12-17,47.5")
    Script.settle(preparer, date(2021, 12, 17)).approve(approver)
    page = get("/api/v1/changes")
    assert [each["kind"] for each in page["items"]] == ["adjustment"]
    (item,) = get(f"/api/v1/changes?after={page['cursor']}&settlements=true")["items"]
    (settled,) = item["settlements"]
    assert (item["kind"], item["effective_date"]) == ("settlement", "2021-12-17")
    assert (settled["code"], settled["expiry"], settled["edsp"]) == ("AC6", "2021-12", "47.5")
    assert get(f"/api/v1/changes?after={item['cursor']}")["items"] == []


def test_a_cursor_that_a_restore_has_lost_is_refused(api, get, preparer, approver):
    script = ready(preparer).calculate().submit()
    with transaction.atomic():
        script.approve(approver)
        lost = get("/api/v1/changes")
        transaction.set_rollback(True)

    def answer():
        response = api.get(f"/api/v1/changes?after={lost['cursor']}")
        return response.status_code, response.json()["field"]

    assert answer() == (409, "after")
    script.approve(approver)
    assert Document.objects.get().number == lost["items"][0]["document"]
    assert answer() == (409, "after")
