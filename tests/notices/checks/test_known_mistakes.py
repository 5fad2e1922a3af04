"""Mistakes that other systems are known to have made."""

from datetime import timedelta
from decimal import Decimal

import pytest

from castaff.errors import RefusedError
from castaff.market.book.adding import ShareSpec
from castaff.market.models import Series, Share
from tests.examples import CUM_DATE, EFFECTIVE, NEW_ISIN, PRICES, announced, lots, series, split
from tests.notices.shorthand import BONUS, OPTION, warned


@pytest.mark.parametrize("issued", [True, False])
def test_one_event_under_the_old_and_the_new_isin(preparer, approver, issued):
    first = announced(preparer, split(2), new_isin=NEW_ISIN).prices(PRICES).ratio()
    if issued:
        first.calculate().submit().approve(approver)
    again = announced(preparer, split(4, 2), company=ShareSpec(NEW_ISIN)).ratio()
    with pytest.raises(RefusedError, match=f"same event as notice {first.notice.pk}"):
        again.calculate()
    assert Share.objects.count() == 1


def test_one_event_again_after_its_date_moved(preparer, approver):
    announced(preparer, split(2)).prices(PRICES).ratio().calculate().submit().approve(approver)
    assert warned(announced(preparer, split(2), EFFECTIVE + timedelta(14))) == [
        "possible_duplicate"
    ]


def test_next_years_event_is_another_one(preparer, approver):
    announced(preparer, BONUS).prices(PRICES).ratio().calculate().submit().approve(approver)
    assert warned(announced(preparer, BONUS, EFFECTIVE + timedelta(364))) == [
        "contract_passed_over"
    ]


def test_two_events_on_one_day_both_count(preparer, approver):
    first = announced(preparer, split(2)).prices(PRICES).ratio().lots("in_place")
    second = announced(preparer, BONUS).ratio().lots("in_place")
    assert warned(second) == ["same_day_event"]
    second.calculate().submit()
    first.calculate().submit().approve(approver)
    assert second.signed()["notice"].state == "announced"  # it was made from the old lot

    second.calculate().submit().approve(approver)
    future = second.notice.calculations.first().outcome.contracts[0]
    assert future.series[0].after.reference_price == Decimal("12.525")
    assert lots()["AC6"] == 400


def test_the_new_40_is_not_the_old_40(preparer, approver):
    script = announced(preparer, split(2), contracts=OPTION)
    script.prices({"AC 2040-09 call 40": "22", "AC 2040-09 call 80": "1"})
    old_40, old_80 = Series.objects.order_by("pk")
    script.ratio().calculate().submit().approve(approver)
    new_20, new_40 = series("AC", priced_on=CUM_DATE)
    assert (new_20.id, new_20.strike) == (old_40.pk, 20)
    assert (new_40.id, new_40.strike, new_40.version, new_40.price) == (old_80.pk, 40, 1, 1)


def test_colliding_strikes_stay_two_series(preparer, approver):
    script = announced(preparer, split(10), contracts=OPTION)
    script.prices({"AC 2040-09 call 0.21": "0.1", "AC 2040-09 call 0.24": "0.1"})
    script.ratio().calculate().submit().approve(approver)
    assert [(str(each.strike), each.version) for each in series("AC")] == [("0.02", 1), ("0.02", 2)]


def test_an_effective_date_on_a_closed_day_is_flagged(preparer):
    assert warned(announced(preparer, day=EFFECTIVE - timedelta(2))) == ["effective_date_closed"]
