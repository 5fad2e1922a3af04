"""Email, against an SMTP server that the test runs on loopback."""

import email
import email.policy
from datetime import UTC, datetime

import pytest
from aiosmtpd.controller import Controller

from castaff.documents.models import Issuer
from castaff.jobs import queue, runner
from castaff.jobs.models import Job
from castaff.mail import outbox
from castaff.mail.models import Mail
from castaff.market.book.adding import ShareSpec
from castaff.notices.approval import issuing, review
from castaff.notices.desk import digest
from castaff.notices.models import Document
from castaff.notices.preparing import calculating
from tests.examples import ACME, announced, in_review, ready, text_of
from tests.servers import free_port


class Mailbox:
    def __init__(self):
        self.received = []
        self.reply = "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if self.reply.startswith("250"):
            message = email.message_from_bytes(envelope.content, policy=email.policy.default)
            self.received.append((envelope.rcpt_tos, message))
        return self.reply

    def to(self, address):
        return [
            message["Subject"] for recipients, message in self.received if address in recipients
        ]


@pytest.fixture
def mailbox(db, settings):
    settings.MAIL_IS_ON = True
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    server = Controller(Mailbox(), hostname="127.0.0.1", port=settings.EMAIL_PORT)
    server.start()
    yield server.handler
    server.stop()


def test_each_person_hears_of_their_own_turn(mailbox, colleague, approver, viewer):
    script = in_review(colleague)
    review.send_back(**script.signed(approver), reason="Check the close")
    script.submit().approve(approver)
    name = "Acme: Special dividend"
    assert mailbox.to(approver.email) == [f"Review requested: {name}"] * 2 + [f"Issued: {name}"]
    assert mailbox.to(colleague.email) == [f"Sent back: {name}", f"Issued: {name}"]
    assert mailbox.to(viewer.email) == []


def test_members_get_the_document_once_and_do_not_see_each_other(mailbox, preparer, approver):
    Issuer.objects.create(pk=1, distribution_list="a@example.com\nb@example.com")
    company = ShareSpec(ACME.isin, "Acme\r\nBcc: x@example.com <b>", "XAMS", "EUR")
    in_review(preparer, company=company).approve(approver)
    issuing.issue(Job.objects.get(kind="issue"))
    for job in Job.objects.filter(kind=outbox.SEND):
        outbox.send(job)
    ((recipients, message),) = (each for each in mailbox.received if "a@example.com" in each[0])
    assert (recipients, message["To"]) == (["a@example.com", "b@example.com"], None)
    assert message.get_body().get_content_type() == "text/plain"
    assert next(message.iter_attachments()).get_content() == Document.objects.get().file("pdf")


def test_a_failed_job_is_reported(mailbox, preparer, monkeypatch):
    monkeypatch.setattr(calculating, "adjust", lambda case: 1 / 0)
    ready(preparer).calculate()
    assert mailbox.to(preparer.email) == ["Job failed: Acme: Special dividend"]


@pytest.mark.parametrize(("reply", "state"), [("451 Later", "queued"), ("554 Never", "failed")])
def test_only_a_passing_refusal_is_retried(mailbox, reply, state):
    mailbox.reply = reply
    outbox.post("key", ["a@example.com"], "Subject", "Body")
    runner.run_waiting()
    assert (Job.objects.get().state, Mail.objects.get().delivery) == (state, "waiting")


def test_after_a_crash_in_mid_send_only_a_person_sends_again(mailbox, administrator):
    outbox.post("key", ["a@example.com"], "Subject", "Body")
    Mail.objects.update(delivery="sending")
    runner.run_waiting()
    assert (mailbox.received, "may or may not" in Job.objects.get().message) == ([], True)
    queue.enqueue(outbox.SEND, Mail.objects.get().pk, user=administrator)
    runner.run_waiting()
    assert mailbox.to("a@example.com") == ["Subject"]


def test_the_digest_goes_out_once_on_a_weekday_morning(mailbox, preparer, monkeypatch):
    announced(preparer)
    sent = []
    for day, hour in [(10, 9), (11, 3), (11, 6), (11, 7)]:
        monkeypatch.setattr(
            "django.utils.timezone.now", lambda d=day, h=hour: datetime(2040, 6, d, h, tzinfo=UTC)
        )
        digest.send_digest()
        runner.run_waiting()
        sent.append(len(mailbox.received))
    assert sent == [0, 0, 1, 1]
    assert "Mon 11 Jun, 17:30 CEST" in mailbox.received[0][1].get_content()


def test_with_no_server_nothing_fails_and_the_desk_says_so(signed_in, preparer, approver):
    assert in_review(preparer).approve(approver).notice.state == "final"
    assert not Mail.objects.exists()
    assert "Mail is off" in text_of(signed_in(preparer).get("/"))
