import pytest

from castaff.rules.events import EVENT_TYPES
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
    assert "Cum price: EUR 1 does not exceed" in ask(cum_price="1")
    assert "Enter the cum price." in ask(cum_price="")


@pytest.mark.parametrize("name", EVENT_TYPES)
def test_any_event_can_be_asked_for(ask, name):
    assert "What if" in ask(type=name, new_shares="2", old_shares="1")


def test_an_amount_in_another_currency_takes_a_rate(ask):
    assert "no fx rate for EUR/USD" in ask(special_dividend="USD 2.5")
    assert "0.96000000" in ask(special_dividend="USD 2.5", rate="1.25")
