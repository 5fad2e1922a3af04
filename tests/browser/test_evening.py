"""Twenty dividends on one evening, as two people, with one slip in a cum price."""

import pytest
from playwright.sync_api import expect

from castaff.accounts.models import User
from castaff.demo.fictional_events import session
from castaff.documents.models import Issuer
from castaff.rules.calendars import Calendar
from tests import evening

pytestmark = pytest.mark.browser

COUNT, SLIPPED = 20, 7


def load():
    Issuer.objects.all().delete()  # as on a new installation, with blind re-entry
    preparer = User.objects.get(username="preparer")
    evening.announce(preparer, COUNT, session(1))
    evening.load_prices(preparer, COUNT, session(1))
    evening.load_closes(preparer, Calendar("XAMS").session_before(session(1)), {SLIPPED: "47.73"})


def test_the_busy_evening(site, person):
    site.do(load)
    preparer = person(site, "preparer")
    preparer.follow("Tonight")
    assert preparer.faults() == []
    preparer.press("Confirm, calculate and submit")
    expect(preparer.page.locator(".badge.in_review")).to_have_count(COUNT, timeout=120_000)
    assert preparer.clicks <= 10

    approver = person(site, "approver")
    approver.follow("Tonight")
    assert approver.faults() == []
    approver.follow("Start reviewing")
    for number in range(COUNT):
        expect(approver.page.locator("h1")).to_contain_text(evening.company(number).name)
        approver.fill({"Cum price": str(evening.close(number))})
        approver.press("Compare")
        if number == SLIPPED:
            approver.sees("You typed cum price EUR 47.37, which is not what was submitted")
            assert approver.faults() == []
            approver.press("Send back")
            continue
        if number == 0:
            expect(approver.page.get_by_alt_text("Page 1 of the draft")).to_be_visible()
            assert approver.faults() == []
        approver.press("Approve and issue")

    preparer.follow("Tonight")
    preparer.sees("Sent back: My own source gives cum price EUR 47.37")
    assert preparer.faults() == []
    preparer.follow(evening.company(SLIPPED).name)
    preparer.unfold("Change the ratio")
    preparer.fill({"Cum price": "47.37", "Source": "The exchange's own list"})
    preparer.press("Confirm the ratio")
    preparer.calculate()
    preparer.submit()

    approver.follow("Tonight")
    approver.follow("Start reviewing")
    approver.fill({"Cum price": "47.37"})
    approver.press("Compare")
    approver.sees("0.95777919")  # (47.37 − 2) / 47.37
    assert approver.faults() == []
    approver.press("Approve and issue")
    approver.follow("Tonight")
    approver.sees(f"{COUNT} events, of which {COUNT} issued")
    approver.page.goto("/audit/?q=blind+match+not")
    approver.sees("Typed cum price EUR 47.37 blind, which does not match")
