"""A preparer deals with refused members, on a running site with a real mail server."""

import pytest
from django.utils import timezone

from castaff.accounts.models import User
from castaff.documents.models import Issuer
from castaff.mail.models import Recipient
from tests.examples import announced
from tests.mail.server import GREYLISTED, UNKNOWN, running
from tests.servers import Site, wait_for

pytestmark = pytest.mark.browser

LONG = "corporate.actions.and.reference.data.operations@clearing.a-long-name.example"


def issue():
    members = f"desk@north.example opps@south.example risk@west.example {LONG}"
    Issuer.objects.update(distribution_list=members)
    preparer, approver = User.objects.order_by("-username")
    announced(preparer).announce_to_members().approve(approver)


def make_retries_due():
    Recipient.objects.update(due_at=timezone.now())


def test_from_the_desk_to_every_member_accounted_for(person, prepared, tmp_path):
    site = Site(tmp_path, CASTAFF_JOB_LEASE_SECONDS="6").copy_of(prepared / "data")
    with running() as server, site:
        mailbox = server.handler
        mailbox.refusals = {
            "opps@south.example": UNKNOWN,
            LONG: f"550 5.1.1 <{LONG}>: Recipient address rejected",
            "risk@west.example": GREYLISTED,
        }
        site.environment["EMAIL_URL"] = f"smtp://{server.hostname}:{server.port}"
        site.do(issue)
        site.serve()
        preparer = person(site, "preparer")
        preparer.sees("Sent to 1 of 4 recipients: 2 refused, 1 delayed")
        preparer.unfold_all()
        assert preparer.faults() == []
        preparer.page.locator("#group-undelivered + ul a").click()
        preparer.sees(UNKNOWN)

        preparer.tick("opps@south.example")
        preparer.fill({"Corrected address": "ops@south.example"})
        preparer.press("Send again to those ticked")
        preparer.tick(LONG)
        preparer.press("Dismiss those ticked")
        preparer.sees("Say why they need no other copy")
        preparer.unfold_all()
        assert preparer.faults() == []
        preparer.fill({"Reason for dismissing": "No longer a member."})
        preparer.press("Dismiss those ticked")

        mailbox.refusals = {}
        site.do(make_retries_due)
        line = "Sent to 3 of 4 recipients: 1 dismissed"
        wait_for(lambda: line in preparer.page.reload().text(), "the scheduler's retry")
        assert "Traceback" not in site.logs, site.logs
    members = ("desk@north.example", "ops@south.example", "risk@west.example")
    assert mailbox.copies() == dict.fromkeys(members, 1)
