import pytest

from castaff.demo.script import contract
from castaff.market.models import Contract
from castaff.notices.models import Submission
from tests.examples import PRICES, announced, ready, split


def acknowledged(script):
    script.calculate().submit()
    return [each["code"] for each in Submission.objects.first().acknowledged]


@pytest.mark.parametrize(("lot", "expected"), [(6, ["large_rounding"]), (1001, [])])
def test_a_small_lot_that_is_rounded_far(preparer, lot, expected):
    script = announced(preparer, split(1, 10), contracts=[contract("AC6", "future", lot)])
    assert acknowledged(script.prices({"AC6 2040-09": "47"}).ratio()) == expected


@pytest.mark.parametrize(("cum_price", "warned"), [("50", True), ("25", False)])
def test_the_official_close_after_a_split_on_the_same_day(preparer, approver, cum_price, warned):
    announced(preparer, split(2)).prices(PRICES).ratio().calculate().submit().approve(approver)
    second = announced(preparer).ratio(cum_price=cum_price)
    assert ("cum_price_unadjusted" in acknowledged(second)) is warned


def test_a_contract_in_another_currency_than_its_share(preparer):
    script = ready(preparer)
    Contract.objects.filter(code="AC6").update(currency="SEK")
    assert acknowledged(script) == ["contract_currency"]
