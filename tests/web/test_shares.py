import pytest

from castaff.errors import RefusedError
from castaff.market.book.adding import ShareSpec
from tests.examples import ACME, EFFECTIVE, NEW_ISIN, announced, in_review, share_of, text_of
from tests.web.posting import submit


def test_a_shares_page_has_its_listings_contracts_notices_and_history(
    signed_in, preparer, approver
):
    number = in_review(preparer, new_isin=NEW_ISIN).approve(approver).notice.documents.get().number
    text = text_of(signed_in(preparer).get(f"/shares/{share_of(ACME).pk}/?as_of={EFFECTIVE}"))
    assert f"AC6O Stock future, O-class of AC6 Acme {NEW_ISIN} 4 100" in text
    assert "12 Jun 2040 Special dividend Final" in text
    assert f"{number} 0.96 Became ISIN {NEW_ISIN}. Adjusted AC6, AC8. Listed AC6O, AC8O." in text
    assert "Listings Amsterdam in EUR" in text


def test_a_notice_can_take_its_cum_price_from_a_second_listing(signed_in, preparer):
    london = ShareSpec(ACME.isin, market="XLON")
    announced(preparer)
    with pytest.raises(RefusedError, match="add the listing on the share's page"):
        announced(preparer, company=london)
    client = signed_in(preparer)
    page = client.get(f"/shares/{share_of(ACME).pk}/")
    assert "London in GBX" in text_of(
        submit(client, page, "market", {"market": "XLON", "currency": "p"})
    )
    again = submit(client, page, "market", {"market": "XLON", "currency": "GBP"})
    assert "is listed in London in GBX already" in text_of(again)
    assert announced(preparer, company=london).notice.terms["special_dividend"] == "GBX 2"
