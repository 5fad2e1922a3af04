"""Each rule, from the form to the text of the Final Notice, through the pages alone."""

import pytest

from castaff.demo.script import load_table
from castaff.market.book.reading import Book
from castaff.market.models import Contract, Dividend
from castaff.notices.models import Document, Notice
from castaff.rules.events import EVENT_TYPES
from tests.examples import NEW_ISIN, OTHER, lots, text_of
from tests.market.data.test_settlement import settlement
from tests.web.desk import PRICES, SECOND
from tests.web.posting import submit

ONE_FOR_FOUR = {"extra_shares": "1", "held_shares": "4"}
MIXED = {"new_shares": "1", "old_shares": "2"}

# The type, its terms, other fields, the figures of the night, and what the PDF must say.
EVENTS = [
    ("special_dividend", {"special_dividend": "USD 0.5"}, {}, {"cum_price": "10", "fx_USD": "1.25", "price_source": "ECB"},
     ["USD 0.50 = EUR 0.40, at EUR/USD 1.25", "0.96000000", "8.00 → 7.68", "equalisation payment"]),
    ("split", {"new_shares": "1", "old_shares": "4"}, {}, {}, ["AC 100 25 1 × ACO of 25", "8.00 → 32.00"]),
    ("bonus_issue", ONE_FOR_FOUR, {}, {}, ["100 shares become 125", "0.80000000"]),
    ("rights_issue", ONE_FOR_FOUR | {"subscription_price": "5"}, {}, {"cum_price": "10"},
     ["Value of the right =", "10.00 − 1.00 10.00 = 0.90000000"]),
    ("rights_issue", ONE_FOR_FOUR | {"subscription_price": "11"}, {}, {"cum_price": "10"},
     ["No adjustment The rights are worth nothing"]),
    ("capital_return", {"cash_per_new_share": "1", "new_shares": "4", "old_shares": "5"}, {}, {"cum_price": "10"},
     ["1.15000000"]),
    ("share_offer", MIXED | {"cash": "2"}, SECOND, {"offeror_price": "16"}, ["1.60000000", "are Other contracts"]),
    ("share_offer", MIXED | {"cash": "8"}, {}, {"offeror_price": "4"}, ["Cash is 80% of the offer", "EUR 10.0000"]),
    ("demerger", ONE_FOR_FOUR, SECOND, {"cum_price": "10", "demerged_price": "8"},
     ["0.80000000", f"Demerged company: Other, ISIN {OTHER.isin}."]),
    ("name_change", {"new_name": "Zenith"}, {"new_isin": NEW_ISIN}, {},
     [f"are Zenith contracts, on the share with ISIN {NEW_ISIN}"]),
    ("no_adjustment", {"reason": "the dividend is ordinary"}, {}, {}, ["no adjustment: the dividend is ordinary"]),
    ("ratio", {"ratio": "0.5"}, {}, {}, ["AC6 100 200 2 × AC6 of 100"]),
    ("deliverable", {"own_shares": "1", "cash": "2"}, {}, {}, ["100 shares of Acme + EUR 200.00 in cash"]),
    ("deliverable", {"own_shares": "1", "other_shares": "0.5"}, SECOND, {}, ["100 shares of Acme + 50 shares of Other"]),
    ("cash_offer", {"offer_price": "12"}, {}, {}, ["Fair value method", "EUR 12.0000", "Dec40 calls 8.00 → 4.0"]),
    ("delisting", {}, {}, {"last_price": "9"}, ["EUR 9.0000", "then delisted"]),
]  # fmt: skip


def test_no_event_type_is_left_out():
    assert {each[0] for each in EVENTS} == set(EVENT_TYPES)


@pytest.mark.parametrize(("event", "terms", "more", "late", "phrases"), EVENTS)
def test_from_form_to_final_notice(desk, event, terms, more, late, phrases):
    desk.announce(event, terms, more)
    desk.send("", "price_source", late)
    closes_out = "Enter fair value data" in text_of(desk.send("prices/", "AC6-1-price", PRICES))
    if closes_out:
        option = Contract.objects.get(code="AC")
        fields = {"rate1-days": "365", "rate1-percent": "0", f"exercise{option.pk}": "american"}
        desk.send(
            "valuation/", "rate1-days", fields | {f"volatility{option.series.get().pk}": "25"}
        )
    text = desk.issue()
    assert [phrase for phrase in phrases if phrase not in text] == []
    assert ("AC6" in lots()) is not closes_out


def test_a_package_from_birth_to_expiry(desk):
    """The shape of GSK's story in July 2022: a demerger, then a consolidation of the parent."""
    dividend_future = {"contracts-0-code": "AC8", "contracts-0-kind": "dividend_future"}
    terms = {"method": "package", "extra_shares": "1", "held_shares": "1"}
    desk.announce("demerger", terms, SECOND | dividend_future)
    desk.send("", "price_source")
    rows = {key.replace("AC6", "AC8"): value for key, value in PRICES.items()}
    page = desk.send("prices/", "AC8-1-price", rows | {"AC8-1-open_interest": "5"})
    assert "The open interest of 11 Jun 2040 is needed for AC" in text_of(page)
    option = Contract.objects.get(code="AC").series.get()
    desk.send("prices/", "AC8-1-price", {f"s{option.pk}-open_interest": "0"})
    text = desk.issue()
    assert "EDSP = 1 × Acme + 1 × Other" in text
    assert "AC had no open interest on 11 June 2040" in text
    first = Document.objects.get()

    more = {"effective_date": "2040-06-13", "new_isin": NEW_ISIN, "scenarios": "plain_first"}
    more |= {"open_interest_date": "2040-06-11"} | dividend_future
    desk.announce("split", {"new_shares": "4", "old_shares": "5"}, more)
    desk.send("", "price_source")
    page = desk.send("prices/", "AC8-1-price", {f"s{option.pk}-price": "3"})
    assert f"Also on this share: notice {first.notice_id}, demerger" in text_of(page)
    assert "Scenario 2: with a package Recommended" in text_of(page)
    desk.send("", "scenario", {"scenario": "2", "reason": "The package was made"})
    text = desk.issue()
    assert f"made by notice {first.number}" in text
    assert "EDSP = 0.8 × Acme + 1 × Other" in text
    assert "AC 100 80" in text
    assert "package scales past dividends" in text_of(desk.client.get(desk.address))

    for isin, ex_date, amount in [(NEW_ISIN, "2040-02-01", "10"), (OTHER.isin, "2040-11-01", "2")]:
        share = Book().share_with(isin)
        Dividend.objects.create(share=share, ex_date=ex_date, amount=amount, currency="EUR")
    assert settlement(Contract.objects.get(code="AC8"), "2040-12").result.edsp == 10


def test_volatilities_are_implied_from_the_ten_sessions_before_the_bid(desk):
    desk.announce("cash_offer", {"offer_price": "12"}, {})
    desk.send("", "price_source")
    desk.send("prices/", "AC6-1-price", PRICES)
    option = Contract.objects.get(code="AC")
    fields = {"rate1-days": "365", "rate1-percent": "3%", f"exercise{option.pk}": "european"}
    fields |= {"bid_date": "2040-04-16", "forecast1-date": "2040-09-03", "forecast1-amount": "0.2"}
    assert "close of 29 Mar 2040 is needed" in text_of(desk.send("valuation/", "bid_date", fields))
    sessions = desk.client.get(f"{desk.address}valuation/").context["form"].valuing.sessions
    page = desk.send("valuation/", "bid_date", {f"close{day}": "9" for day in sessions})
    assert "missing for AC Dec40 call 8" in text_of(page)
    rows = (f"AC,2040-12,call,8,{day},1.5" for day in sessions)
    load_table(page.wsgi_request.user, "prices", "contract,expiry,right,strike,date,settle", *rows)
    assert "Dividends to come EUR 0.20, ex 3 September 2040" in desk.issue()
    (series,) = Notice.objects.get().calculations.get().outcome.contracts[0].after.series
    assert 30 < series.volatility < 36


def test_a_fraction_typed_for_a_percentage_is_refused_at_its_field(desk):
    desk.announce("cash_offer", {"offer_price": "12"}, {})
    desk.send("", "price_source")
    desk.send("prices/", "AC6-1-price", PRICES)
    name = f"volatility{Contract.objects.get(code='AC').series.get().pk}"
    page = desk.client.get(f"{desk.address}valuation/")
    page = submit(desk.client, page, "rate1-days", {name: "0.25"})
    assert "AC Dec40 call 8: Give a percentage from 1 to 500: 25 means 25%." in text_of(page)
    assert 'value="0.25"' in page.text


def test_a_future_that_was_closed_out_waits_for_no_edsp(desk):
    desk.announce("cash_offer", {"offer_price": "12"}, {"contracts-1-kind": "future"})
    desk.send("", "price_source")
    futures = {k: v for k, v in PRICES.items() if k.endswith(("expiry", "price"))}
    desk.send("prices/", "AC6-1-price", futures)
    desk.send("valuation/", "rate1-days", {"rate1-days": "365", "rate1-percent": "0"})
    desk.issue()
    page = desk.client.get("/contracts/AC6/edsp/2040-12/", follow=True)
    assert f"{Document.objects.get()} closed AC6 out, so AC6 Dec40 has no EDSP." in text_of(page)
