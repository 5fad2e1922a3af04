"""One notice among others: which comes first, which is the same, and which share is meant."""

from dataclasses import replace
from datetime import timedelta

import pytest

from castaff.demo.fictional_events import share
from castaff.demo.script import contract
from castaff.errors import RefusedError
from castaff.market.book.adding import ShareSpec
from castaff.market.models import Share
from tests.examples import (
    ACME,
    EFFECTIVE,
    NEW_ISIN,
    OTHER,
    announced,
    blockers,
    correct,
    issued,
    lots,
    ready,
    reverse,
    share_of,
    split,
    terms,
    text_of,
)
from tests.notices.shorthand import FUTURE, OFFER, edit, newest, warned

BIDDERS = [contract("OH6", "future", 100)]
EARLIER, LATER = EFFECTIVE - timedelta(7), EFFECTIVE + timedelta(7)
RENAMED = replace(OTHER, isin=NEW_ISIN)


def merger(preparer, bidder=OTHER):
    script = announced(preparer, OFFER, contracts=FUTURE, other=bidder, new_isin=bidder.isin)
    return script.prices({"AC6 2040-09": "50"}).ratio()


def bidders_split(preparer, day, **more):
    script = announced(preparer, split(2), day, OTHER, contracts=BIDDERS, **more)
    return script.prices({"OH6 2040-09": "100"}).ratio()


def test_a_new_name_cannot_be_reversed_under_a_later_notice(preparer, approver):
    rename = {"type": "name_change", "new_name": "Newco"}
    first = issued(announced(preparer, rename, EARLIER, new_isin=NEW_ISIN).ratio(), approver)
    later = issued(ready(preparer, company=replace(ACME, isin=NEW_ISIN)), approver)
    with pytest.raises(RefusedError, match=r"has since been issued for Newco.*Reverse that"):
        reverse(first, approver)
    reverse(later, approver)
    assert reverse(first, approver).notice.state == "reversed"


def test_a_merger_cannot_slip_in_before_the_bidders_split(preparer, approver):
    halved = issued(bidders_split(preparer, LATER), approver)
    script = merger(preparer)
    assert "adjusted the contracts on Other Holdings for a later date" in blockers(script)
    reverse(halved, approver)
    issued(script, approver)
    again = announced(preparer, split(2), LATER, OTHER, contracts=[]).ratio()
    issued(again.prices({"AC6 2040-09": "100"}), approver)
    assert lots()["AC6"] == 100


def test_a_bidders_event_on_the_day_of_the_merger_is_pointed_out(preparer):
    bidders_split(preparer, EFFECTIVE)
    assert warned(merger(preparer)) == ["bidder_event_same_day"]


def test_a_bidder_that_was_corrected_away_cannot_be_deleted(
    signed_in, preparer, approver, administrator
):
    script, third = issued(merger(preparer), approver), share(104, "Third")
    issued(correct(script, other=third, new_isin=third.isin).ratio(), approver)
    client, address = signed_in(administrator), f"/admin/market/share/{share_of(OTHER).pk}/delete/"
    assert client.post(address, {"post": "yes"}).status_code in (200, 403)
    assert "→ Other Holdings" in text_of(client.get("/contracts/AC6/"))
    assert Share.objects.count() == 3


def test_a_bidder_named_by_the_isin_that_it_has_announced_is_one_share(preparer, approver):
    own = bidders_split(preparer, EARLIER, new_isin=NEW_ISIN)
    issued(merger(preparer, RENAMED), approver)
    assert f"on the share with ISIN {NEW_ISIN}" in newest()
    issued(own, approver)
    assert (Share.objects.count(), terms("AC6").share_id) == (2, share_of(RENAMED).pk)


def test_a_bidders_isin_that_was_used_before_its_announcement_names_the_way_on(preparer, approver):
    script = merger(preparer, RENAMED)
    own = bidders_split(preparer, EARLIER, new_isin=NEW_ISIN)
    assert f"give that notice the ISIN {OTHER.isin}" in blockers(own)
    edit(script, other=OTHER, new_isin=OTHER.isin).ratio()
    issued(own, approver)
    issued(script, approver)
    assert terms("AC6").share_id == share_of(RENAMED).pk == share_of(OTHER).pk


def test_two_companies_demerged_on_one_day_are_two_events(preparer, approver):
    event = {"type": "demerger", "extra_shares": "1", "held_shares": "1"}
    first, second, third = (
        announced(preparer, event, contracts=FUTURE, other=ShareSpec("", name))
        for name in ("North", "South", "SOUTH")
    )
    issued(first.prices({"AC6 2040-09": "50"}).ratio(cum_price="50", demerged_price="10"), approver)
    issued(second.ratio(cum_price="40", demerged_price="8"), approver)
    assert lots() == {"AC6": 100, "AC6O": 31, "AC6X": 25}
    assert "Cancel one of the two, or give each its own demerged company" in blockers(third)


def test_one_event_can_take_a_notice_for_each_set_of_contracts(preparer, approver):
    issued(
        announced(preparer, split(2), contracts=FUTURE).prices({"AC6 2040-09": "50"}).ratio(),
        approver,
    )
    other = announced(preparer, split(2), contracts=[contract("ACF", "future", 10)], policy="eurex")
    assert "possible_duplicate" in warned(other)
    issued(other.prices({"ACF 2040-09": "50"}).ratio(), approver)
    assert lots() == {"AC6": 100, "ACF": 20}
