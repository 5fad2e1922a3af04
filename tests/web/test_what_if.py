import pytest

from castaff.rules.events import EVENT_TYPES
from castaff.rules.events.base import Event
from castaff.web.forms.what_if import EXAMPLE
from tests.examples import text_of


@pytest.fixture
def ask(signed_in, viewer):
    client = signed_in(viewer)
    return lambda **changes: text_of(
        client.get("/what-if/", EXAMPLE | {"policy": "euronext"} | changes)
    )


def test_it_says_to_the_tick_where_the_lot_tips(ask):
    # 100 / (1 − 2 / P) is 104.5 at P = 46.44444… and 103.5 at P = 59.142857…
    text = ask()
    assert "The lot becomes 104" in text
    assert "tips to 105 at EUR 46.4444" in text
    assert "tips to 103 at EUR 59.1429" in text


def test_a_lot_that_never_tips(ask):
    assert ask(special_dividend="0.1").count("No other lot within 20%") == 2


def test_a_curve_that_runs_into_impossible_prices_is_cut_short(ask):
    assert "The lot becomes 1,000" in ask(special_dividend="45")


def test_bad_and_missing_input(ask):
    assert "Cum price: EUR 1.00 does not exceed" in ask(cum_price="1")
    assert "Enter the cum price." in ask(cum_price="")


@pytest.mark.parametrize("name", EVENT_TYPES)
def test_any_event_with_a_ratio_can_be_asked_for(ask, name):
    text = ask(type=name, new_shares="2", old_shares="1")
    has_a_ratio = EVENT_TYPES[name].formula is not Event.formula
    assert ("Event: Select a valid choice" not in text) is has_a_ratio


def test_an_amount_in_another_currency_takes_a_rate(ask):
    assert "no fx rate for EUR/USD" in ask(special_dividend="USD 2.5")
    assert "0.96000000" in ask(special_dividend="USD 2.5", rate="1.25")


def test_one_event_stands_under_every_policy(signed_in, preparer):
    event = {"type": "split", "new_shares": "1", "old_shares": "3", "policy": "occ"}
    contract = {"currency": "USD", "kind": "option", "lot": "100", "price": "10"}
    page = signed_in(preparer).get("/what-if/", event | contract)
    rows = {row.policy: (row.figure, row.contract, row.price) for row in page.context["comparison"]}
    assert rows["euronext"] == ("× 3.00000000", "1 × 33 in an O-class", "30.00")
    assert rows["asx"] == ("× 3.000003", "1 × 33", "30.00")
    assert rows["nse"] == ("÷ 0.333333", "1 × 33", "30.00")
    delivered = "33 shares of the company + cash for 0.3333 of a share of the company"
    assert rows["occ"] == ("", f"1 × 100 under a new code, delivering {delivered}", "10")


def test_a_policy_that_lacks_a_term_or_a_rule_hides_no_other(signed_in, preparer):
    event = {"type": "special_dividend", "special_dividend": "2", "policy": "euronext"}
    page = signed_in(preparer).get(
        "/what-if/", event | {"currency": "USD", "kind": "future", "lot": "100"}
    )
    rows = {row.policy: row for row in page.context["comparison"]}
    assert rows["euronext"].remarks == ("The cum price is required.",)
    assert rows["occ"].figure == "− USD 2.00"
