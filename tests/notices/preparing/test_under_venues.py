"""Each policy's methods, from the terms to a submission."""

from datetime import date
from decimal import Decimal

import pytest

from castaff.audit import trail
from castaff.errors import RefusedError
from castaff.notices.checks.sender_figures import SenderFigures
from castaff.notices.inputs.current import Inputs
from castaff.notices.models import ExtraPrice, LotQuestion, Notice, RatioSource, State
from castaff.notices.preparing import decisions
from castaff.notices.preparing.extra_prices import enter_extra_price
from tests.examples import DIVIDEND, OTHER, announced, blockers, split
from tests.notices.shorthand import FUTURE, OPTION, edit

CONTRACTS = FUTURE + OPTION
PRICES = {"AC6 2040-09-20": "50.10", "AC 2040-09-20 call 40": "11"}
DEMERGER = {"type": "demerger", "extra_shares": "1", "held_shares": "3"}
RIGHTS = DEMERGER | {"type": "rights_issue", "subscription_price": "5"}
MIXED = {"type": "share_offer", "new_shares": "1", "old_shares": "3", "cash": "30"}


def under(policy, preparer, event, prices=PRICES, **more):
    return announced(preparer, event, policy=policy, contracts=CONTRACTS, **more).prices(prices)


def enter(script, which, price):
    enter_extra_price(**script.signed(), which=which, price=Decimal(price), source="The exchange")
    return script


def result_of(script):
    assert blockers(script) == ""
    assert script.calculate().submit().signed()["notice"].state == State.IN_REVIEW
    return script.notice.calculations.first().outcome.result


@pytest.mark.parametrize(
    ("policy", "event", "late", "method"),
    [
        ("idem", DIVIDEND, {"cum_price": "51"}, "ratio"),
        ("asx", DIVIDEND, {"cum_price": "51"}, "ratio"),
        ("nse", DIVIDEND, {}, "subtraction"),
        ("nse", split(3, 2), {}, "ratio"),
        ("occ", DIVIDEND, {}, "subtraction"),
        ("occ", DIVIDEND | {"special_dividend": "45"}, {}, "deliverable"),
        ("occ", DIVIDEND | {"special_dividend": "0.1"}, {}, "none"),
        ("occ", split(3, 2), {}, "ratio"),
        ("occ", split(1, 3), {}, "deliverable"),
        ("occ", {"type": "cash_offer", "offer_price": "50"}, {}, "deliverable"),
        ("euronext", {"type": "deliverable", "own_shares": "1", "cash": "2"}, {}, "deliverable"),
    ],
)
def test_clear_readiness_is_a_job_that_succeeds(preparer, policy, event, late, method):
    assert result_of(under(policy, preparer, event).ratio(**late)).method == method


@pytest.mark.parametrize("event", [DEMERGER, MIXED])
def test_a_deliverable_needs_the_other_share_and_no_price(preparer, event):
    script = under("occ", preparer, event)
    assert "The ISIN of the" in blockers(script)
    edit(script, other=OTHER)
    delivered = result_of(script.ratio()).contracts[0].deliverable
    assert delivered.in_lieu[0].isin == OTHER.isin
    assert script.notice.calculations.first().awaits_price


def test_early_expiry_waits_for_its_price_which_belongs_to_one_day(preparer):
    script = under("nse", preparer, DEMERGER).ratio()
    assert blockers(script) == "Confirm the share's close on the last cum day."
    enter(script, ExtraPrice.EXPIRY, "50.25")
    assert ["Final settlement price", "", "50.25"] in trail.history_of(script.notice)[0].changes
    edit(script, reference="A circular")
    assert result_of(script).contracts[0].series[0].fair_value == Decimal("10.25")
    edit(script, effective_date=date(2040, 7, 3))
    assert script.signed()["notice"].extra_prices == {}


def test_the_price_before_the_announcement_decides_the_method(preparer):
    script = enter(under("nse", preparer, DIVIDEND).ratio(), ExtraPrice.ANNOUNCEMENT, "151")
    assert blockers(script) == "Confirm the method again, because its inputs changed."
    assert result_of(script.ratio()).method == "none"


def test_a_price_that_the_policy_does_not_use_is_refused(preparer):
    with pytest.raises(RefusedError, match="has no use for a price for fractions"):
        enter(under("ice", preparer, split(1, 3)), ExtraPrice.IN_LIEU, "5")


def test_an_event_without_a_known_rule_takes_the_venues_ratio(preparer):
    script = under("asx", preparer, RIGHTS)
    assert blockers(script) == "Enter the strike factor that the venue publishes."
    decisions.confirm_ratio(
        **script.signed(),
        figures=decisions.LateFigures(),
        source=RatioSource.ENTERED,
        entered=Decimal("0.9"),
        reason="As published",
    )
    assert result_of(script).contracts[0].adjusted_lot == 111


def test_a_stated_factor_is_never_used_as_the_ratio(preparer):
    script = under("nse", preparer, split(2), stated_ratio=Decimal(2))
    with pytest.raises(RefusedError, match="only compared"):
        decisions.confirm_ratio(
            **script.signed(),
            figures=decisions.LateFigures(),
            source=RatioSource.STATED,
            reason="As stated",
        )


def test_a_strike_that_the_dividend_would_use_up_is_found_among_many(preparer):
    strikes = {f"AC 2040-09-20 call {each}": "1" for each in (40, 41, 42, 43)}
    prices = PRICES | strikes | {"AC 2040-12-20 put 2": "1"}
    script = under("nse", preparer, DIVIDEND, prices).ratio()
    assert "leaves nothing of a strike or price of AC" in blockers(script)


@pytest.mark.parametrize("policy", ["asx", "nse", "occ"])
def test_a_policy_without_o_classes_asks_nothing_about_the_lot(preparer, policy):
    script = under(policy, preparer, split(3, 2)).ratio()
    Notice.objects.update(lot_question=LotQuestion.LOT)
    assert blockers(script) == ""


@pytest.mark.parametrize(
    ("policy", "event", "stated", "verdict"),
    [
        ("asx", split(7, 6), 116, "Agrees"),
        ("asx", split(7, 6), 117, "Differs"),
        ("occ", split(1, 4), 25, "Agrees"),
        ("occ", split(1, 4), 400, "Differs"),
        ("occ", split(2), 100, "Agrees"),
        ("nse", DIVIDEND, 100, "Agrees"),
    ],
)
def test_a_stated_lot_is_held_against_the_real_result(preparer, policy, event, stated, verdict):
    notice = under(policy, preparer, event).signed()["notice"]
    figures = SenderFigures(notice)
    figures.lots = {"AC": Decimal(stated)}
    assert [each.verdict for each in figures.against_inputs(Inputs(notice))] == [verdict]


def test_a_fraction_that_no_price_can_fix_is_a_warning(preparer):
    script = under("ice", preparer, {"type": "deliverable", "own_shares": "0.335"}).ratio()
    result_of(script)
    codes = [each["code"] for each in script.notice.submissions.get().acknowledged]
    assert "fraction_without_price" in codes
