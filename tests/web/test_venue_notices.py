"""Each venue's mechanism, from the form to a Final Notice, through the pages alone."""

from decimal import Decimal

from castaff.notices.models import Notice
from tests.examples import text_of
from tests.web.desk import PRICES, SECOND
from tests.web.posting import form_data, submit

DATED = PRICES | {"AC6-1-expiry": "20Dec40", "AC-1-expiry": "20Dec40"}
DIVIDEND = {"special_dividend": "0.5"}


def prepare(desk, market, event, terms, more=None):
    desk.announce(event, terms, {"market": market} | (more or {}))
    return desk.send("prices/", "AC6-1-price", DATED)


def close_at(price):
    Notice.objects.get().listing.closes.create(date="2040-06-11", price=Decimal(price))


def page_of(desk):
    return text_of(desk.client.get(desk.address))


def test_a_subtraction_asks_for_no_cum_price(desk):
    page = text_of(prepare(desk, "XNSE", "special_dividend", DIVIDEND))
    assert Notice.objects.get().policy == "nse"
    assert "Next: Confirm the method." in page
    assert "cum price" not in page.lower() + text_of(desk.client.get("/")).lower()
    button = "Save the price before the announcement"
    refused = submit(desk.client, desk.client.get(desk.address), button, {"price": "10.40"})
    assert "Say where the price comes from." in text_of(refused)
    assert form_data(refused, button)[1]["price"] == ["10.40"]
    desk.send("", button, {"price": "10.40", "source": "Close of 2 May"})
    desk.send("terms/", "isin", {"reference": "A circular"})
    desk.send("", "price_source")
    assert "8.00 → 7.50" in desk.issue()
    page = page_of(desk)
    assert "deduction EUR 0.50" in page
    assert [word for word in ("O-class", "Equalisation", "Ratio") if word in page] == []
    assert "threshold unconfirmed" not in page


def test_a_fraction_is_fixed_after_the_final_notice(desk):
    thirds = {"extra_shares": "1", "held_shares": "3"}
    prepare(desk, "XCBO", "demerger", thirds, SECOND)
    desk.send("", "price_source")
    desk.send("", "Use these codes", {"code_AC": "AC2"})
    assert "cash for 0.3333 of a share" in desk.issue()
    assert "ratio" not in desk.review.lower().split()
    assert "O-class" not in page_of(desk)
    assert "AC2 delivers cash for 0.3333 of a share of Other." in page_of(desk)
    assert "Cash for a fraction to be fixed" in text_of(desk.client.get("/"))
    refused = submit(desk.client, desk.client.get(desk.address), "Fix the cash", {"price": "6"})
    assert "Say where the price comes from." in text_of(refused)
    assert Notice.objects.get().state == "final"
    desk.send("", "Fix the cash", {"price": "6", "source": "The transfer agent"})
    assert "33 shares of Other + EUR 2.00 in cash" in desk.issue()
    assert "is not fixed" not in page_of(desk)
    assert "Cash for a fraction" not in text_of(desk.client.get("/"))


def test_early_expiry_proposes_the_close_and_shows_its_source_to_the_approver(desk):
    prepare(desk, "XNSE", "demerger", {})
    close_at("10.25")
    assert "Next: Confirm the share's close" in text_of(desk.send("", "price_source"))
    desk.send("", "Save the final settlement price")
    assert "10.25" in desk.issue()
    assert "Final settlement price EUR 10.25 Close on record for 11 Jun 2040" in desk.review
    assert "call 8 3.00 2.25" in desk.review


def test_a_slip_in_the_final_settlement_price_is_a_warning(desk):
    prepare(desk, "XNSE", "demerger", {})
    desk.send("", "price_source")
    desk.send("", "Save the final settlement price", {"price": "102.5", "source": "Typed"})
    desk.issue()
    assert "is EUR 102.50, but AC6 last settled at EUR 10" in desk.review


def test_a_close_is_not_proposed_as_an_average(desk):
    prepare(desk, "XASX", "special_dividend", DIVIDEND)
    close_at("10.1")
    page = desk.client.get(desk.address)
    assert "Enter the volume-weighted average price." in text_of(page)
    assert form_data(page, "cum_price")[1]["cum_price"] == [""]
    desk.send("", "price_source", {"cum_price": "10"})
    assert "105.2632" in desk.issue()
    assert "Strike factor 0.950000 . Strikes and prices are multiplied" in desk.review
    assert "official close" not in desk.review


def test_a_stated_factor_is_held_against_the_divisor(desk):
    prepare(desk, "XNSE", "split", {"new_shares": "3", "old_shares": "2"}, {"stated_ratio": "1.5"})
    desk.send("", "price_source")
    assert "8.00 → 5.33" in desk.issue()
    assert "Adjustment factor 1.5000 1.5 Agrees" in desk.review


def test_an_event_without_a_known_rule_takes_an_entered_ratio(desk):
    prepare(desk, "XASX", "rights_issue", {})
    desk.send("", "price_source", {"entered": "0.9", "reason": "As published"})
    assert "8.00 → 7.20" in desk.issue()
