"""What staff see of a delivery, and what they can do about it."""

import csv
import io
import zipfile
from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from castaff.audit.trail import history_of
from castaff.documents.models import Issuer
from castaff.jobs import runner
from castaff.jobs.models import Job
from castaff.mail import sending
from castaff.mail.models import Mail, Recipient
from castaff.notices.desk import digest
from castaff.notices.models import Document
from castaff.notices.reports.evidence import evidence_pack
from tests.examples import announced, text_of
from tests.mail.server import GREYLISTED, HANG_UP, UNKNOWN

A, B, C, NEW = (f"{name}@m.example" for name in ("a", "b", "c", "new"))
ON_THE_DESK = "Not delivered to everyone"


class Delivery:
    def __init__(self, script, client, mailbox):
        self.script, self.client, self.mailbox = script, client, mailbox
        self.document = Document.objects.first()
        self.path = f"/documents/{self.document.number}/delivery/"

    def read(self, path=None):
        return text_of(self.client.get(path or self.path))

    def press(self, act, *ticked, **fields):
        ids = [Recipient.objects.filter(address=each).first().pk for each in ticked]
        response = self.client.post(self.path, {"act": act, "recipients": ids} | fields)
        runner.run_waiting()
        return self.read() if response.status_code == 302 else text_of(response)

    @property
    def copies(self):
        return self.mailbox.copies(self.document.title)

    @property
    def evidence(self):
        pack = zipfile.ZipFile(io.BytesIO(evidence_pack(self.document.notice)))
        return list(csv.DictReader(io.StringIO(pack.read("delivery.csv").decode("utf-8-sig"))))


@pytest.fixture
def issue(mailbox, signed_in, preparer, approver):
    def to_three_members(refusals=()):
        Issuer.objects.create(pk=1, distribution_list=f"{A}\n{B}\n{C}")
        mailbox.refusals = dict(refusals)
        script = announced(preparer).announce_to_members().approve(approver)
        return Delivery(script, signed_in(preparer), mailbox)

    return to_three_members


def test_a_clean_delivery_is_quiet(issue):
    delivery = issue()
    assert "Sent to all 3 recipients" in delivery.read(delivery.script.notice.get_absolute_url())
    assert f"{A} Sent 250 2.0.0 Queued as 4F7A1" in delivery.read()
    assert ON_THE_DESK not in delivery.read("/")
    assert bytes(Mail.objects.get(hidden=True).attachment) == b""


def test_a_refusal_shows_on_the_desk_the_notice_the_page_and_in_the_evidence(issue):
    delivery = issue({B: "550 <b>No</b> such user", C: GREYLISTED})
    for path in ("/", delivery.script.notice.get_absolute_url()):
        assert "Sent to 1 of 3 recipients: 1 refused, 1 delayed" in delivery.read(path)
        assert delivery.path in delivery.client.get(path).text
    assert f"{B} Refused 550 <b>No</b> such user" in delivery.read()
    assert "Next try at" in delivery.read()
    assert [(row["address"], row["outcome"], row["words"][:3]) for row in delivery.evidence] == [
        (A, "sent", "250"),
        (B, "refused", "550"),
        (C, "delayed", "450"),
    ]
    assert all(datetime.fromisoformat(row["tried_at"]) for row in delivery.evidence)


def test_a_delay_reaches_the_desk_once_greylisting_should_be_over(issue, wait, settings):
    settings.SESSION_COOKIE_AGE = 24 * 3600
    delivery = issue({B: GREYLISTED})
    wait(1.1)
    assert ON_THE_DESK not in delivery.read("/")
    wait(5)
    assert ON_THE_DESK in delivery.read("/")
    for minutes in (10, 15, 30, 60):
        wait(minutes)
    assert "Sent to 2 of 3 recipients: 1 given up" in delivery.read("/")


@pytest.mark.parametrize("reply", [UNKNOWN, GREYLISTED])
def test_sending_again_is_for_those_ticked_once_and_audited(issue, mailbox, wait, reply):
    delivery = issue({B: reply})
    mailbox.refusals = {}
    assert "Sent to all 3 recipients" in delivery.press("send_again", B)
    assert "has dealt with some of these" in delivery.press("send_again", B)
    wait(30)
    assert delivery.copies == {A: 1, B: 1, C: 1}
    attachment = next(mailbox.received[-1][1].iter_attachments())
    assert attachment.get_content() == delivery.document.file("pdf")
    assert ON_THE_DESK not in delivery.read("/")
    entry = history_of(delivery.script.notice).first()
    assert entry.summary == f"Asked to send {delivery.document.title} again to {B}"
    assert (entry.actor_name, reply in entry.changes[0][1]) == ("preparer", True)


def test_a_corrected_address_gets_this_document_and_the_next(issue, mailbox, approver):
    delivery = issue({B: UNKNOWN})
    assert f"Corrected to {NEW}" in delivery.press("send_again", B, instead=NEW)
    assert delivery.copies == {A: 1, C: 1, NEW: 1}
    columns = ("address", "outcome", "resolution", "resolved_by", "asked_by")
    assert [[row[each] for each in columns] for row in delivery.evidence[1::2]] == [
        [B, "refused", "sent_again", "preparer", ""],
        [NEW, "sent", "", "", "preparer"],
    ]
    delivery.script.announce_to_members("More news").approve(approver)
    assert len(mailbox.to(NEW)) == 2
    assert "It is superseded by" in delivery.read()


@pytest.mark.parametrize(
    ("act", "ticked", "fields", "fault"),
    [
        ("send_again", [], {}, "Tick at least one"),
        ("send_again", [A], {}, "has dealt with some of these"),
        ("send_again", [B, C], {"instead": NEW}, "is for one recipient"),
        ("send_again", [B], {"instead": "new@"}, "cannot be sent to new@"),
        ("send_again", [B], {"instead": A.upper()}, f"{A} may have it already"),
        ("send_again", [], {"recipients": ["9" * 30]}, "not a recipient of this document"),
        ("dismiss", [B], {"reason": " "}, "Say why"),
        ("send_to", [], {"addresses": " "}, "at least one address"),
        ("send_to", [], {"addresses": f"{NEW}, {A}"}, f"{A} may have it already"),
    ],
)
def test_a_slip_changes_nothing(issue, act, ticked, fields, fault):
    delivery = issue({B: UNKNOWN, C: UNKNOWN})
    before = delivery.evidence
    assert fault in delivery.press(act, *ticked, **fields)
    assert (delivery.evidence, delivery.copies) == (before, {A: 1})


def test_dismissing_takes_it_off_the_desk_and_stops_the_retries(issue, mailbox, wait):
    delivery = issue({B: UNKNOWN, C: GREYLISTED})
    page = delivery.press("dismiss", B, C, reason="=Told by phone")
    mailbox.refusals = {}
    wait(30)
    assert "Sent to 1 of 3 recipients: 2 dismissed" in page
    assert (ON_THE_DESK in delivery.read("/"), delivery.copies) == (False, {A: 1})
    assert history_of(delivery.script.notice).first().summary.endswith("1 more: =Told by phone")
    assert delivery.evidence[1]["remark"] == "'=Told by phone"


def test_only_a_person_sends_what_may_have_gone_out(issue, mailbox, wait):
    mailbox.reply = HANG_UP
    delivery = issue()
    mailbox.reply = "250 OK"
    wait(30)
    assert "Sent to 0 of 3 recipients: 3 may or may not have it" in delivery.read("/")
    delivery.press("send_again", B)
    assert delivery.copies == {A: 1, B: 2, C: 1}


def test_a_job_that_fails_leaves_its_recipients_on_the_desk(issue, monkeypatch):
    monkeypatch.setattr(sending, "hand_over", lambda *arguments: 1 / 0)
    delivery = issue()
    assert "Sent to 0 of 3 recipients: 3 given up" in delivery.read("/")
    assert "An unexpected error stopped it" in delivery.read()
    mail = Mail.objects.get(hidden=True)
    assert Job.objects.get(kind="send_mail", subject_id=mail.pk).state == "replaced"


@pytest.mark.parametrize("has_a_row", [True, False])
def test_a_document_that_went_to_nobody_can_be_sent_later(issue, settings, has_a_row):
    settings.MAIL_IS_ON = False
    delivery = issue()
    if not has_a_row:
        Mail.objects.all().delete()
    assert "Mailed to nobody: mail was off" in delivery.read()
    assert [row["outcome"] for row in delivery.evidence] == ["nobody"]
    assert "Mail is off, so nothing can be sent" in delivery.press("send_to", addresses=A)
    settings.MAIL_IS_ON = True
    assert f"Addresses {A} {B} {C}" in delivery.read()
    assert "Sent to all 2 recipients" in delivery.press("send_to", addresses=f"{A}; {B}")
    delivery.press("send_to", addresses=A, repeat="on")
    assert delivery.copies == {A: 2, B: 1}


def test_a_second_click_while_it_is_on_the_way_sends_nothing_more(issue):
    delivery = issue()
    fields = {"addresses": A, "repeat": "on"}
    delivery.client.post(delivery.path, {"act": "send_to"} | fields)
    assert f"already on the way to {A}" in delivery.press("send_to", **fields)
    assert delivery.copies[A] == 2


def test_a_viewer_sees_the_outcomes_and_no_form(issue, signed_in, viewer):
    page = text_of(signed_in(viewer).get(issue({B: UNKNOWN}).path))
    assert (UNKNOWN in page, "Send again" in page, "Send it to" in page) == (True, False, False)


def test_the_digest_names_what_is_not_delivered(issue, mailbox, monkeypatch):
    delivery = issue({B: UNKNOWN})
    monkeypatch.setattr("django.utils.timezone.now", lambda: datetime(2040, 1, 2, 9, tzinfo=UTC))
    digest.send_digest()
    runner.run_waiting()
    assert f"1 refused\r\nhttp://127.0.0.1:8000{delivery.path}" in (
        mailbox.received[-1][1].get_content()
    )


def test_more_failures_take_no_more_queries(issue, mailbox, approver):
    delivery = issue({B: UNKNOWN})

    def queries():
        counts = []
        for path in ("/", delivery.script.notice.get_absolute_url()):
            delivery.read(path)  # the first look after a change works out the notice's next step
            with CaptureQueriesContext(connection) as captured:
                delivery.read(path)
            counts.append(sum("SELECT" in each["sql"] for each in captured))
        return counts

    few = queries()
    mailbox.refusals[C] = UNKNOWN
    for number in range(3):
        delivery.script.announce_to_members(f"Update {number}").approve(approver)
    assert f"{ON_THE_DESK} 4" in delivery.read("/")
    assert queries() == few
