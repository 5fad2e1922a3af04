"""What one notice, source or import does to another."""

from datetime import date, timedelta

import pytest

from castaff.demo.fictional_events import share
from castaff.demo.script import contract
from castaff.errors import RefusedError
from castaff.market.book.adding import ShareSpec
from castaff.market.models import ClosureDay, Contract, Dividend, Series
from castaff.notices.approval import retracting
from castaff.notices.inputs.current import Inputs
from castaff.notices.preparing import decisions
from castaff.rules.policy import LotTreatment
from tests.examples import (
    ACME,
    CUM_DATE,
    EFFECTIVE,
    OTHER,
    PRICES,
    announced,
    in_review,
    ready,
    series,
    split,
    text_of,
)
from tests.notices.shorthand import OFFER, OPTION, edit, newest, warned
from tests.web.posting import submit


def test_a_series_added_in_a_correction_is_not_taken_for_an_adjusted_one(preparer, approver):
    script = announced(preparer, split(2), contracts=OPTION).prices({"AC 2040-09 call 40": "2"})
    script.ratio().calculate().submit().approve(approver)
    retracting.start_correction(**script.signed(), reason="A series was missed")
    script.prices({"AC 2040-09 call 20": "21"}).calculate().submit().approve(approver)
    assert {each.strike: each.price for each in series("AC", priced_on=CUM_DATE)} == {
        20: 2,
        10: 21,
    }


def test_a_correction_cannot_swap_the_codes_of_its_o_classes(preparer, approver):
    script = in_review(preparer).approve(approver)
    retracting.start_correction(**script.signed(), reason="Codes")
    codes = {"AC6": "AC8O", "AC8": "AC6O"}
    with pytest.raises(RefusedError, match="AC8O is taken"):
        decisions.choose_lots(**script.signed(), treatment=LotTreatment.SPLIT, o_class_codes=codes)


def test_another_bidder_needs_its_own_price(preparer):
    script = announced(preparer, OFFER | {"cash": "1"}, other=OTHER).ratio(offeror_price="45")
    notice = edit(script, other=share(7, "Third")).signed()["notice"]
    assert ("offeror_price" in notice.terms, Inputs(notice).ratio_is_confirmed) == (False, False)


def test_a_ratio_lapses_when_a_closure_moves_the_cum_date(preparer):
    script = ready(preparer)
    ClosureDay.objects.create(market="XAMS", date=CUM_DATE)
    assert not Inputs(script.signed()["notice"]).ratio_is_confirmed


def test_contracts_that_a_merger_brings_stop_the_bidders_approval(preparer, approver):
    later, own = EFFECTIVE + timedelta(7), [contract("OH6", "future", 100)]
    bidder = announced(preparer, split(2), later, OTHER, contracts=own).prices({"OH6 2040-09": "9"})
    bidder.ratio().calculate().submit()
    announced(preparer, OFFER, other=OTHER).prices(PRICES).ratio().calculate().submit().approve(
        approver
    )
    with pytest.raises(RefusedError, match="not adjusted: AC6, AC8"):
        bidder.approve(approver)


def test_a_bidder_in_another_currency_is_pointed_out(preparer):
    london = ShareSpec(OTHER.isin, "Other", "XLON", "GBX")
    assert warned(announced(preparer, OFFER, other=london)) == ["other_currency"]


def test_a_second_event_on_the_day_cites_the_first_and_cannot_retype_its_prices(preparer, approver):
    ready(preparer).lots("in_place").calculate().submit().approve(approver)
    second = announced(preparer, split(2)).ratio()
    with pytest.raises(RefusedError, match=r"the one that CA\w+ left"):
        second.prices({"AC6 2040-09": "48.2"})
    second.calculate().submit().approve(approver)
    assert "This event follows that of notice CA" in newest()


def test_a_series_first_priced_after_the_cum_date_is_left_out_with_a_warning(preparer):
    script = ready(preparer)
    late = Series.objects.create(
        contract=Contract.objects.get(code="AC6"), expiry="2041-03", listed_on=EFFECTIVE
    )
    late.prices.create(date=EFFECTIVE, price=48)
    assert warned(script.calculate()) == ["series_listed_later"]


def test_a_series_that_is_typed_in_without_a_price_is_asked_for_at_once(signed_in, preparer):
    script, client = ready(preparer), signed_in(preparer)
    Contract.objects.get(code="AC6").series.create(expiry="2041-03", listed_on=EFFECTIVE)
    address = script.notice.get_absolute_url()
    assert "No settlement price" not in text_of(client.get(address))
    submit(client, client.get(f"{address}prices/"), "AC6-1-expiry", {"AC6-1-expiry": "Mar41"})
    assert "No settlement price of 11 Jun 2040 for AC6 Mar41" in text_of(client.get(address))


def test_an_event_cannot_be_issued_behind_a_later_change_of_name(preparer, approver):
    rename = {"type": "name_change", "new_name": "Newco"}
    announced(preparer, rename, EFFECTIVE + timedelta(14)).ratio().calculate().submit().approve(
        approver
    )
    with pytest.raises(RefusedError, match="renamed the share from a later date"):
        ready(preparer).calculate()


def test_strikes_that_move_to_an_o_class_are_printed_under_it_alone(preparer, approver):
    script = announced(preparer, split(4, 5), contracts=OPTION).prices({"AC 2040-09 call 40": "2"})
    script.ratio().calculate().submit().approve(approver)
    assert "puts. ACO, in EUR Open positions move to these strikes" in newest()


def test_the_valuation_form_leaves_alone_what_came_in_meanwhile(signed_in, preparer):
    script = announced(preparer, {"type": "cash_offer", "offer_price": "50"}).prices(PRICES).ratio()
    client = signed_in(preparer)
    page = client.get(f"/notices/{script.notice.pk}/valuation/")
    paid = {"share": script.notice.share, "amount": 1, "currency": "EUR"}
    Dividend.objects.create(ex_date=date(2040, 8, 1), status="forecast", **paid)
    Dividend.objects.create(ex_date=date(2040, 8, 2), **paid)
    submit(client, page, "rate1-days", {"rate1-days": "90", "rate1-percent": "3"})
    assert warned(script.calculate()) == ["forecast_near_dividend"]

    submit(
        client,
        client.get(f"/notices/{script.notice.pk}/valuation/"),
        "rate1-days",
        {"forecast1-amount": ""},
    )
    assert (warned(script), Dividend.objects.live().get().share.listed_isin) == ([], ACME.isin)
