"""A code belongs to one contract at a time, and comes free again."""

from datetime import date, timedelta

import pytest

from castaff.demo.script import contract
from castaff.errors import RefusedError
from castaff.market.book import codes
from castaff.market.models import Contract
from tests.examples import (
    ACME,
    CUM_DATE,
    EFFECTIVE,
    OTHER,
    announced,
    in_review,
    issued,
    listed,
    lots,
    ready,
    reverse,
    share_of,
    split,
    terms,
    text_of,
)
from tests.imports.test_imports import PRICES, effect, faults, load
from tests.web.posting import submit

YEARS_LATER = date(2043, 3, 3)
SPEC = "contract,kind,isin,company,share_market,market,currency,standard_lot,retired_on\n"


def test_a_withdrawn_o_class_takes_no_price_and_frees_its_code(preparer, approver):
    reverse(in_review(preparer).approve(approver), approver)
    row = f"{PRICES}AC6O,2040-09,,,{EFFECTIVE},48,\n"
    assert faults(load("prices", row)) == ["2 contract AC6O has been withdrawn"]
    issued(ready(preparer), approver)
    assert lots() == {"AC6": 100, "AC6O": 4, "AC8": 10_000, "AC8O": 417}
    assert effect(load("prices", row)) == [1, 0, 0]


def test_a_closed_out_contract_takes_no_later_price_or_position(closed_out):
    heading = "account,contract,expiry,quantity\nA,AC6,2040-09,1\n"
    assert effect(load("positions", heading, day=CUM_DATE)) == [1, 0, 0]
    assert "AC6 was closed out by CA" in faults(load("positions", heading, day=EFFECTIVE))[0]
    assert "closed out" in faults(load("prices", f"{PRICES}AC6,2040-09,,,{EFFECTIVE},48,\n"))[0]


def test_the_code_of_a_closed_out_future_is_used_again(closed_out, preparer, approver):
    first, again = listed("AC6"), [contract("AC6", "future", 10)]
    script = announced(preparer, split(2), YEARS_LATER, OTHER, contracts=again)
    issued(script.prices({"AC6 2043-06": "8"}).ratio().lots("in_place"), approver)
    assert (lots(CUM_DATE), lots(YEARS_LATER)) == ({"AC6": 100}, {"AC6": 20})
    assert [codes.named("AC6", day) for day in (CUM_DATE, YEARS_LATER)] == [first, listed("AC6")]
    with pytest.raises(RefusedError, match="AC6, which this notice freed, is in use again"):
        reverse(closed_out, approver)


def test_a_code_is_not_free_before_its_contract_ends(closed_out, preparer):
    early, again = EFFECTIVE - timedelta(7), [contract("AC6", "future", 10)]
    with pytest.raises(RefusedError, match="AC6 is not a listed contract on Other"):
        announced(preparer, split(2), early, OTHER, contracts=again)


def test_a_table_retires_a_contract_and_gives_its_code_to_another(preparer):
    ready(preparer)
    old, new = (f"{SPEC}AC6,future,{each.isin},Name,XAMS,XAMS,EUR,100," for each in (ACME, OTHER))
    assert "AC6 is a contract on Acme" in faults(load("contracts", new))[0]
    assert "its series trade until 2040-09-21" in faults(load("contracts", f"{old}2040-09-21"))[0]
    assert effect(load("contracts", f"{old}2040-09-22")) == [0, 1, 0]
    assert [effect(load("contracts", new)) for _ in range(2)] == [[1, 0, 0], [0, 0, 0]]
    assert (terms("AC6").share_id, listed("AC6").listed_on) == (
        share_of(OTHER).pk,
        date(2040, 9, 22),
    )


def test_the_console_refuses_a_code_that_is_held(signed_in, administrator, closed_out):
    client = signed_in(administrator)
    spec = {"code": "AC6", "kind": "future", "market": "XAMS", "currency": "EUR", "tick": "0.01"}
    spec |= {"standard_lot": "1", "lot": "1", "listing": str(share_of(ACME).home.pk)}
    page = client.get("/admin/market/contract/add/")
    refused = submit(client, page, "_save", spec | {"listed_on": str(CUM_DATE)})
    assert f"It is free from {EFFECTIVE}" in text_of(refused)
    submit(client, page, "_save", spec | {"listed_on": str(EFFECTIVE)})
    assert Contract.objects.count() == 2


def test_a_contract_that_is_yet_to_be_retired_is_still_exported(signed_in, preparer):
    ready(preparer)
    load("contracts", f"{SPEC}AC6,future,{ACME.isin},,,,,,2040-09-22")
    exported = signed_in(preparer).get("/tables/contracts/export.csv").getvalue()
    assert (b",2040-09-22" in exported, effect(load("contracts", exported))) == (True, [0, 0, 0])


def test_a_table_says_what_it_leaves_as_it_is(closed_out):
    listing, code = load("contracts", f"{SPEC}AC6,future,{ACME.isin},,XLON,,,,").report["warnings"]
    assert "stays on the listing Amsterdam in EUR" in listing
    assert "Give listed_on to list a new contract" in code
