from datetime import date

from castaff.market.book.adding import ShareSpec
from tests.examples import FUTURES, OTHER, announced, issued
from tests.imports.test_imports import load


def test_a_mergers_cum_date_is_that_of_the_share_that_was_taken_over(preparer, approver):
    london_holiday, effective = date(2040, 5, 7), date(2040, 5, 8)
    offer = {"type": "share_offer", "new_shares": "1", "old_shares": "1"}
    bid = {"other": ShareSpec(OTHER.isin, "Other", "XLON", "EUR"), "new_isin": OTHER.isin}
    script = announced(preparer, offer, effective, market="XEUR", contracts=FUTURES[:1], **bid)
    issued(script.prices({"AC6 2040-09": "50"}).ratio(), approver)
    changed = load("prices", "contract,expiry,price\nAC6,2040-09,51", day=london_holiday)
    assert "changes a settlement price that CA" in " ".join(changed.report["warnings"])
