"""Whatever stops a notice names a way on, and that way works."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from castaff.demo.script import contract
from castaff.errors import RefusedError
from castaff.market.book.adding import ContractSpec, ShareSpec
from castaff.market.models import Contract, Series
from castaff.notices.preparing import decisions
from castaff.notices.preparing.share_data import ValuationEntries, enter_valuation
from castaff.rules.contracts import SmallLot
from castaff.rules.money import Money
from tests.examples import (
    ACME,
    CUM_DATE,
    EFFECTIVE,
    OTHER,
    announced,
    blockers,
    issued,
    listed,
    lots,
    pdf_text,
    series,
    share_of,
    split,
    terms,
    text_of,
)
from tests.imports.test_imports import load
from tests.market.data.test_settlement import settlement
from tests.notices.shorthand import FUTURE, OFFER, OPTION, edit, newest, warned
from tests.web.posting import submit

pytestmark = pytest.mark.usefixtures("no_reentry")

NEXT_YEAR, NEXT_WEEK = date(2041, 6, 11), EFFECTIVE + timedelta(7)


@pytest.fixture
def with_o_class(preparer, approver):
    """AC6 Sep40 is held as 100, and 4 in AC6O."""
    script = announced(preparer, contracts=FUTURE).prices({"AC6 2040-09": "50"})
    return issued(script.ratio(cum_price="51"), approver)


def test_a_contract_whose_series_have_expired_is_passed_over(
    with_o_class, signed_in, preparer, approver
):
    script = announced(preparer, split(2), NEXT_YEAR, contracts=FUTURE).ratio()
    assert "AC6 has no live series yet. List them" in blockers(script)
    script.prices({"AC6 2041-09": "40"}).calculate().submit()
    review = signed_in(approver).get(f"/notices/{script.notice.pk}/review/")
    assert "Passed over, with no live series: AC6O." in text_of(review)
    script.approve(approver)
    assert "AC6O has no open series to adjust" in newest()
    assert lots(NEXT_YEAR) == {"AC6": 100, "AC6O": 4}


def test_a_contract_that_is_passed_over_still_follows_a_merger(preparer, approver):
    script = announced(preparer, OFFER, other=OTHER).prices({"AC6 2040-09": "50"}).ratio()
    assert warned(script) == ["contract_passed_over"]
    issued(script, approver)
    share_of(ACME).dividends.create(ex_date=CUM_DATE, amount=1, currency="EUR")
    assert terms("AC8").share_id == share_of(OTHER).pk
    assert settlement(listed("AC8"), "2040-12").result.edsp == 2


@pytest.mark.parametrize(
    ("choice", "left", "phrase"),
    [
        ("cash", {"AC6": 10}, "Closed out in cash: AC6O"),
        ("fraction", {"AC6": 10, "AC6O": Decimal("0.4")}, "is kept as a fraction of a share"),
    ],
)
def test_a_lot_that_would_round_to_nothing(
    with_o_class, signed_in, preparer, approver, choice, left, phrase
):
    script = announced(preparer, split(1, 10), NEXT_WEEK, contracts=FUTURE).ratio()
    script.prices({"AC6 2040-09": "48", "AC6O 2040-09": "48"})
    assert "The lot of AC6O, 4, would round to nothing. Close it out in cash" in blockers(script)
    client, address = signed_in(preparer), script.notice.get_absolute_url()
    submit(client, client.get(address), "small_AC6O", {"small_AC6O": choice})
    script.calculate().submit()
    review = text_of(signed_in(approver).get(f"{address}review/"))
    assert "Acknowledged: The lot of AC6O, 4, would round to nothing. It is" in review
    script.approve(approver)
    assert (lots(), phrase in newest()) == (left, True)


def test_an_option_that_is_closed_out_pays_its_last_price(signed_in, preparer, approver):
    script = announced(preparer, split(1, 1000), contracts=OPTION).ratio()
    script.prices({"AC 2040-09 call 2": "0.25"})
    decisions.choose_small_lots(**script.signed(), choices={"AC": SmallLot.CASH})
    Series.objects.get().positions.create(date=CUM_DATE, account="Long", quantity=3)
    issued(script, approver)
    assert (lots(), "2.00 → 0.25" in newest()) == ({}, True)
    assert "EUR +75.00" in text_of(signed_in(preparer).get(f"/notices/{script.notice.pk}/impact/"))


def test_a_lot_that_vanishes_only_by_the_rounded_factor_is_offered_its_way_out(preparer, approver):
    # 15 / 30 would round up to 1, but the venue takes 15 × 0.033333.
    venue = {"policy": "nse", "market": "XNSE", "contracts": [contract("AC6", "future", 15)]}
    script = announced(preparer, split(1, 30), **venue).prices({"AC6 2040-09-27": "5"}).ratio()
    assert "The lot of AC6, 15, would round to nothing" in blockers(script)
    decisions.choose_small_lots(**script.signed(), choices={"AC6": SmallLot.FRACTION})
    assert issued(script, approver).notice.state == "final"


def test_terms_that_contradict_each_other_are_not_announced(preparer):
    impossible = {"type": "special_dividend", "special_dividend": "60", "cum_price": "50"}
    script = announced(preparer, impossible, policy="nse", market="XNSE")
    with pytest.raises(RefusedError, match="Change the terms before members are told"):
        script.announce_to_members()


def test_readiness_names_what_the_rules_would_refuse(preparer, approver):
    offer = {"type": "cash_offer", "offer_price": "5"}
    script = announced(preparer, offer, contracts=FUTURE).prices({"AC6 2040-09": "5"}).ratio()

    def forecast(amount):
        forecasts = {date(2040, 8, 1): Money.parse(amount)}
        entries = ValuationEntries(bid_date=None, rates={90: Decimal(3)}, forecasts=forecasts)
        enter_valuation(**script.signed(), entries=entries)
        return blockers(script)

    assert "exceed the price" in forecast("50")
    assert forecast("0.5") == ""
    assert issued(script, approver).notice.state == "final"


def test_a_strike_may_not_round_to_zero(preparer, approver):
    script = announced(preparer, split(3), contracts=OPTION).ratio()
    script.prices({"AC 2040-09 call 0.01": "9"})
    assert "The strike 0.01 of AC would round to zero" in blockers(script)
    Contract.objects.update(tick="0.0001")
    issued(script, approver)
    assert series("AC")[0].strike == Decimal("0.0033")


def test_an_o_class_with_no_prices_is_offered_its_parents(
    with_o_class, signed_in, preparer, approver
):
    script = announced(preparer, split(2), NEXT_WEEK, contracts=FUTURE).ratio()
    script.prices({"AC6 2040-09": "48"})
    assert "for AC6O Sep40. Those of AC6 can be used." in blockers(script)
    client = signed_in(preparer)
    submit(client, client.get(script.notice.get_absolute_url()), "Use the prices of AC6")
    issued(script, approver)
    assert "Where AC6O has no settlement price of its own, that of AC6 is used." in newest()
    assert "AC6O Sep40 18 Jun 2040 EUR 48.0000 EUR 24.0000" in newest()


def test_a_cash_offer_reaches_the_contracts_of_a_second_listing(signed_in, preparer, approver):
    heading = "contract,kind,isin,company,share_market,market,currency,standard_lot\n"
    rows = (
        f"{c},future,{ACME.isin},Acme,{m},XAMS,{u},100\n"
        for c, m, u in [("AC6", "XAMS", "EUR"), ("AL6", "XLON", "GBX")]
    )
    load("contracts", heading + "".join(rows))
    load("dividends", f"isin,ex_date,amount,currency\n{ACME.isin},2040-08-01,1,EUR")
    rates = ValuationEntries(bid_date=None, rates={90: Decimal(0)})

    def offer(price, listing, prices):
        company, codes = ShareSpec(ACME.isin, market=listing), [ContractSpec(k[:3]) for k in prices]
        script = announced(
            preparer, {"type": "cash_offer", "offer_price": price}, company=company, contracts=codes
        )
        enter_valuation(**script.prices(prices).ratio().signed(), entries=rates)
        return script

    both = offer("50", "XAMS", {"AC6 2040-09": "49", "AL6 2040-09": "3900"})
    assert "AL6 must be quoted in EUR, as its share. Take it off the terms" in blockers(both)
    issued(edit(both, contracts=FUTURE), approver)
    london = offer("4000", "XLON", {"AL6 2040-09": "3900"})
    assert "no fx rate for GBP/EUR is given. Give that rate" in blockers(london)
    client, rate = signed_in(preparer), {"fx_EUR": "1.25", "price_source": "The central bank"}
    submit(client, client.get(london.notice.get_absolute_url()), "fx_EUR", rate)
    (future,) = issued(london, approver).notice.calculations.get().outcome
    assert (future.series[0].after.fair_value, lots()) == (3920, {})


def test_a_low_exercise_price_does_not_stop_a_split_under_eurex(preparer, approver):
    script = announced(preparer, split(10), policy="eurex", contracts=OPTION)
    script.prices({"AC 2040-09 call 0.01": "50", "AC 2040-09 call 40": "11"}).ratio()
    document = issued(script, approver).notice.documents.get()
    assert [each.strike for each in series("AC")] == [Decimal("0.01"), 4]
    assert "except a low exercise price of 0.01 or less" in pdf_text(document.pdf)


def test_a_package_is_closed_out_once_its_other_share_has_a_close(signed_in, preparer, approver):
    demerger = {"type": "demerger", "method": "package", "extra_shares": "1", "held_shares": "2"}
    demerger["demerged_isin"] = OTHER.isin
    first = announced(preparer, demerger, date(2040, 3, 1), other=OTHER, contracts=FUTURE)
    issued(first.prices({"AC6 2040-09": "9"}, "open_interest").ratio(), approver)
    offer = announced(preparer, {"type": "cash_offer", "offer_price": "40"}, contracts=FUTURE)
    offer.prices({"AC6 2040-09": "50"}).ratio()
    assert "Enter the EUR interest rates" in blockers(offer)
    client = signed_in(preparer)
    page = client.get(f"/notices/{offer.notice.pk}/valuation/")
    close = f"close{share_of(OTHER).home.pk}-2040-06-11"
    submit(client, page, close, {"rate1-days": "90", "rate1-percent": "0"})
    assert "close of Other Holdings on 11 Jun 2040 is needed" in blockers(offer)
    submit(client, page, close, {close: "21", "revision": offer.signed()["revision"]})
    text = pdf_text(issued(offer, approver).notice.documents.get().pdf)
    assert "1 × 40.00 + 0.5 × 21.00 = EUR 50.50" in text
    assert "AC6 Sep40 100 EUR 50.5000" in text
