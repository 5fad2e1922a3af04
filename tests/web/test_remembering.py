"""Pages remember what takes reading every series, until something could have changed it."""

import threading
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from castaff.demo.script import contract, load_table
from castaff.errors import RefusedError
from castaff.market.models import SettlementPrice
from castaff.notices.approval import review
from castaff.notices.desk import progress
from castaff.notices.inputs.stamps import kept, remembered
from tests.examples import (
    ACME,
    CUM_DATE,
    DIVIDEND,
    EFFECTIVE,
    NEW_ISIN,
    OTHER,
    PRICES,
    announced,
    in_review,
    ready,
    split,
    text_of,
)

pytestmark = pytest.mark.usefixtures("no_reentry")


def reads_prices(client, address):
    with CaptureQueriesContext(connection) as captured:
        assert client.get(address).status_code == 200
    return any("market_settlementprice" in each["sql"] for each in captured)


@pytest.mark.parametrize(("submitted", "part"), [(False, ""), (True, ""), (True, "review/")])
def test_a_second_look_reads_no_series(signed_in, preparer, colleague, submitted, part):
    script = in_review(preparer) if submitted else ready(preparer).calculate()
    client, address = signed_in(colleague), f"/notices/{script.notice.pk}/{part}"
    assert [reads_prices(client, address) for _ in range(2)] == [True, False]


def test_a_notice_that_lacks_its_cum_price_opens_twice(signed_in, preparer):
    address, client = announced(preparer).notice.get_absolute_url(), signed_in(preparer)
    assert all("Enter the cum price" in client.get(address).text for _ in range(2))


def new_price(user):
    load_table(user, "prices", "contract,expiry,settle", "AC6,2040-09,50.2", day=CUM_DATE)


def new_close(user):
    load_table(user, "closes", "isin,close", f"{ACME.isin},52", day=CUM_DATE)


def new_neighbour(user):
    announced(user, split(2), EFFECTIVE)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (new_price, "The calculation is stale"),
        (new_close, "but the official close"),
        (new_neighbour, "On the same day comes"),
    ],
)
def test_the_next_look_shows_a_change(signed_in, preparer, change, said):
    script, client = ready(preparer).calculate(), signed_in(preparer)
    assert said not in text_of(client.get(script.notice.get_absolute_url()))
    change(preparer)
    assert said in text_of(client.get(script.notice.get_absolute_url()))


def elsewhere(preparer, event, **more):
    terms = {"company": OTHER, "contracts": [contract("OT6", "future", 100)]} | more
    script = announced(preparer, event, EFFECTIVE - timedelta(7), **terms)
    return script.prices({"OT6 2040-09": "20"})


OFFER = {"type": "share_offer", "new_shares": "1", "old_shares": "2"}


@pytest.mark.parametrize(
    ("event", "night", "theirs", "ours", "is_read_again"),
    [
        (DIVIDEND, {"cum_price": "21"}, {}, {}, False),
        (OFFER, {}, {"other": ACME, "new_isin": ACME.isin}, {}, True),
        (split(2), {}, {"new_isin": NEW_ISIN}, {}, True),
        (split(2), {}, {}, {"new_isin": NEW_ISIN}, True),
    ],
    ids=["routine", "a merger into ours", "it takes an ISIN", "ours wants an ISIN"],
)
def test_a_document_on_another_share_counts_only_if_it_could_bear_on_ours(
    signed_in, preparer, approver, event, night, theirs, ours, is_read_again
):
    client, address = signed_in(preparer), ready(preparer, **ours).notice.get_absolute_url()
    other = elsewhere(preparer, event, **theirs).ratio(**night).calculate().submit()
    client.get(address)
    assert other.approve(approver).notice.state == "final"
    assert reads_prices(client, address) is is_read_again


def test_a_document_on_the_same_share_counts(signed_in, preparer, approver):
    client, address = signed_in(preparer), ready(preparer).notice.get_absolute_url()
    earlier = announced(preparer, split(2), EFFECTIVE - timedelta(7)).prices(PRICES).ratio()
    review.approve(**earlier.calculate().submit().signed(approver))
    client.get(address)
    assert earlier.run_jobs().notice.state == "final"
    assert reads_prices(client, address)


def test_approving_relies_on_nothing_remembered(signed_in, preparer, approver):
    script = in_review(preparer)
    assert (
        "Approve and issue" in signed_in(approver).get(f"/notices/{script.notice.pk}/review/").text
    )
    SettlementPrice.objects.update(price=7)  # behind the audit trail's back
    with pytest.raises(RefusedError, match="stale"):
        script.approve(approver)


def test_the_desk_does_not_queue_up_behind_a_notice_that_is_being_read(preparer, monkeypatch):
    notice, seen = ready(preparer).signed()["notice"], []

    def slow(inputs):
        seen.append(progress.listed_step(notice, "a later stamp").text)
        return []

    monkeypatch.setattr(progress, "PATIENCE_SECONDS", 0.01)
    monkeypatch.setattr(progress.readiness, "checklist", slow)
    assert progress.listed_step(notice, "").text == "Ready to calculate."
    assert seen == ["Being checked after a change. Open it for its next step."]
    monkeypatch.undo()
    assert progress.listed_step(notice, "").text == "Ready to calculate."


def test_the_desk_and_a_page_can_work_on_one_notice_at_once():
    """Python 3.11 locks a cached property, so a lock on the stamp would be taken in both orders."""
    begun, answers = threading.Event(), []

    class Page:
        stamp = "at once"

        @kept
        def part(self):
            return 1

    def step():
        begun.set()
        page.join(0.2)  # lets the page get as far as it can
        return Page().part

    def in_thread(look):
        return threading.Thread(target=lambda: answers.append(look()), daemon=True)

    page = in_thread(lambda: begun.wait() and Page().part)
    desk = in_thread(lambda: remembered(Page.stamp, "step", step))
    page.start()
    desk.start()
    desk.join(5)
    page.join(5)
    assert answers == [1, 1]
