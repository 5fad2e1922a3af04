from datetime import timedelta

import pytest

from castaff.demo.script import contract
from tests.examples import ACME, EFFECTIVE, OTHER, announced, issued, series, split
from tests.imports.test_imports import effect, load

DEMERGER = {"type": "demerger", "extra_shares": "1", "held_shares": "1"}
LATER = EFFECTIVE + timedelta(7)


def list_series(expiry):
    effect(load("prices", f"contract,expiry,price\nAC6,{expiry},25", day=LATER, expiries="days"))


def lot_of(expiry):
    return next(each.lot for each in series("AC6", LATER) if each.expiry == expiry)


@pytest.mark.parametrize(
    ("policy", "event", "other", "kept"),
    [
        ("eurex", split(2), None, 100),
        ("occ", DEMERGER, OTHER, 100),
        ("nse", split(2), None, 200),
    ],
)
def test_a_new_standard_lot_is_for_later_series_alone(
    preparer, approver, policy, event, other, kept
):
    future = [contract("AC6", "future", 100)]
    script = announced(preparer, event, policy=policy, other=other, contracts=future)
    issued(script.prices({"AC6 2040-09-20": "50"}).ratio(), approver)
    list_series("2040-10-25")
    assert lot_of("2040-10-25") == kept

    effect(load("contracts", f"contract,kind,isin,standard_lot\nAC6,future,{ACME.isin},500"))
    list_series("2040-11-29")
    assert (lot_of("2040-10-25"), lot_of("2040-11-29")) == (kept, 500)


def test_the_next_event_starts_from_a_revised_standard_lot(preparer, approver):
    terms = {"policy": "nse", "contracts": [contract("AC6", "future", 100)]}
    script = announced(preparer, split(2), EFFECTIVE - timedelta(7), **terms)
    issued(script.prices({"AC6 2040-09-20": "50"}).ratio(), approver)
    effect(load("contracts", f"contract,kind,isin,standard_lot\nAC6,future,{ACME.isin},500"))
    script = announced(preparer, split(3), policy="nse", contracts=[])
    issued(script.prices({"AC6 2040-09-20": "25"}).ratio(), approver)
    list_series("2040-10-25")
    assert (lot_of("2040-09-20"), lot_of("2040-10-25")) == (600, 1500)
