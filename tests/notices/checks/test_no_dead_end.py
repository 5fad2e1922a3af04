"""Whatever stops a notice names a way on, and that way works."""

from datetime import date, timedelta

import pytest

from castaff.demo.script import contract
from castaff.market.data.settlement import settlement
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
    share_of,
    split,
    terms,
    text_of,
)
from tests.notices.approval.test_documents import newest
from tests.notices.checks.test_known_mistakes import warned

NEXT_YEAR, NEXT_WEEK = date(2041, 6, 11), EFFECTIVE + timedelta(7)
FUTURE, OPTION = [contract("AC6", "future", 100)], [contract("AC", "option", 100)]
OFFER = {"type": "share_offer", "new_shares": "1", "old_shares": "2"}


@pytest.fixture
def with_o_class(preparer, approver):
    """AC6 Sep40 is held as 100, and 4 in AC6O."""
    script = announced(preparer, contracts=FUTURE).prices({"AC6 2040-09": "50"})
    return issued(script.ratio(cum_price="51"), approver)


def test_b1_a_contract_whose_series_have_expired_is_passed_over(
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
