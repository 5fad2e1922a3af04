"""Each recipient's outcome, against a server that refuses some."""

import sys
from collections import Counter

import pytest
from django.core import mail as django_mail

from castaff.jobs import runner
from castaff.jobs.models import Job
from castaff.mail import handover, outbox, sending
from castaff.mail.models import Recipient
from tests.examples import text_of
from tests.mail.server import GREYLISTED, HANG_UP, UNKNOWN

A, B, C = (f"{name}@example.com" for name in "abc")


def members(count):
    return [f"member{number:04}@example.com" for number in range(count)]


def send(addresses):
    outbox.post("key", addresses, "Subject", "Body")
    runner.run_waiting()


def outcomes():
    return dict(Recipient.objects.values_list("address", "outcome"))


def words(address):
    return Recipient.objects.filter(address=address).last().words


@pytest.mark.parametrize(
    "reply",
    [
        "452 4.5.3 Too many recipients",
        "552 Too many recipients",
        "550 5.5.3 Too many recipients",
        "421 4.7.0 That is enough",
        HANG_UP,
    ],
)
def test_those_over_the_limit_go_at_once_in_a_further_transaction(mailbox, reply):
    mailbox.limit, mailbox.over_the_limit = 100, reply
    send(members(150))
    assert [len(recipients) for recipients, _ in mailbox.received] == [100, 50]
    assert mailbox.copies() == Counter(members(150))
    assert outcomes() == dict.fromkeys(members(150), "sent")


def test_a_list_may_need_more_transactions_than_there_are_tries(mailbox):
    mailbox.limit = 2
    send(members(31))
    assert mailbox.copies() == Counter(members(31))
    assert set(Recipient.objects.values_list("outcome", "tries")) == {("sent", 1)}


def test_twenty_of_twenty_one_are_denied(mailbox, wait):
    *denied, taken = members(21)
    mailbox.refusals = dict.fromkeys(denied, UNKNOWN)
    send(members(21))
    wait(600)
    assert outcomes() == dict.fromkeys(denied, "refused") | {taken: "sent"}
    assert (words(denied[0]), words(taken)) == (UNKNOWN, mailbox.reply)
    assert not Recipient.objects.filter(tried_at=None).exists()
    assert mailbox.offered == members(21)


def test_all_are_greylisted_and_get_it_minutes_later(mailbox, wait):
    mailbox.refusals = dict.fromkeys([A, B], GREYLISTED)
    send([A, B])
    assert (outcomes(), words(A)) == ({A: "delayed", B: "delayed"}, GREYLISTED)
    wait(0.5)
    assert len(mailbox.offered) == 2
    wait(1)
    assert len(mailbox.offered) == 4
    mailbox.refusals = {}
    wait(5)
    assert (outcomes(), mailbox.copies()) == ({A: "sent", B: "sent"}, {A: 1, B: 1})
    assert set(Job.objects.values_list("state", flat=True)) == {"done"}


@pytest.mark.parametrize("reply", [GREYLISTED, "452 4.2.2 Mailbox full", "421 Not you", HANG_UP])
def test_a_passing_refusal_is_retried_for_that_recipient_alone(mailbox, wait, reply):
    mailbox.refusals = {B: reply}
    send([A, B, C])
    assert outcomes() == {A: "sent", B: "delayed", C: "sent"}
    mailbox.refusals, mailbox.offered = {}, []
    wait(1.1)
    assert (mailbox.offered, mailbox.copies()) == ([B], {A: 1, B: 1, C: 1})


def test_the_tries_run_out_after_two_hours(mailbox, wait):
    mailbox.refusals = {A: GREYLISTED}
    send([A])
    for minutes in (1.1, 5, 10, 15, 30, 59):
        wait(minutes)
    assert outcomes() == {A: "delayed"}
    wait(1)
    wait(600)
    assert (outcomes(), words(A), len(mailbox.offered)) == ({A: "given_up"}, GREYLISTED, 7)


def test_a_server_that_keeps_hanging_up_is_left_alone_and_then_asked_for_the_others(mailbox, wait):
    mailbox.refusals = dict.fromkeys(members(4), HANG_UP)
    send(members(10))
    assert (mailbox.offered, set(outcomes().values())) == (members(3), {"delayed"})
    wait(1.1)
    wait(5)
    assert mailbox.copies() == Counter(members(10)[4:])


@pytest.mark.parametrize("step", ["sender_refusal", "reply"])
@pytest.mark.parametrize(("reply", "outcome"), [("451 Later", "delayed"), ("554 Never", "refused")])
def test_a_refusal_of_the_whole_message_is_everyones(mailbox, step, reply, outcome):
    setattr(mailbox, step, reply)
    send([A, B])
    assert (outcomes(), words(B)) == ({A: outcome, B: outcome}, reply)


def test_a_server_that_is_down_delays_everyone(server):
    server.stop()
    send([A])
    assert (outcomes(), "could not be reached" in words(A)) == ({A: "delayed"}, True)


@pytest.mark.parametrize(
    "odd", ["nonsense", "zoë@example.com", "x@example.com\r\nBcc: y@example.com", f"{B},{C}", "x@"]
)
def test_an_odd_address_stops_nobody_else(mailbox, odd):
    send([A, odd])
    assert (outcomes(), mailbox.offered) == ({A: "sent", odd: "refused"}, [A])
    assert mailbox.received[0][1]["To"] == A


def test_a_domain_may_have_accents(mailbox):
    send(["a@börse.example"])
    assert mailbox.copies() == {"a@xn--brse-5qa.example": 1}


def test_a_reply_is_kept_as_one_short_line_of_text(mailbox):
    mailbox.refusals = {A: b"550-No\x00such\r\n550 us\xe9r " + b"x" * 900}
    send([A])
    assert (words(A)[:18], len(words(A))) == ("550 No such us\ufffdr x", handover.MAX_WORDS)


def test_a_message_that_the_server_did_not_confirm_is_not_sent_again(mailbox, wait):
    mailbox.reply = HANG_UP
    mailbox.refusals = {A: UNKNOWN}
    send([A, B, C])
    wait(600)
    assert outcomes() == {A: "refused", B: "uncertain", C: "uncertain"}
    assert mailbox.copies() == {B: 1, C: 1}


def test_a_worker_that_dies_in_mid_send_leaves_only_that_transaction_in_doubt(
    mailbox, monkeypatch, wait
):
    mailbox.limit = 2
    with monkeypatch.context() as patch:
        patch.setattr(sending, "_record", lambda *arguments: sys.exit())
        with pytest.raises(SystemExit):
            send([A, B, C])
    wait(1)
    runner.run(Job.objects.get().pk)
    assert outcomes() == {A: "uncertain", B: "uncertain", C: "sent"}
    assert mailbox.copies() == {A: 1, B: 1, C: 1}


def test_two_workers_on_one_message_send_it_once(mailbox, monkeypatch):
    claim = sending._claim

    def overtaken(recipients):
        monkeypatch.setattr(sending, "_claim", claim)
        sending.send(Job.objects.get())
        return claim(recipients)

    monkeypatch.setattr(sending, "_claim", overtaken)
    send([A, B])
    assert (len(mailbox.offered), mailbox.copies()) == (4, {A: 1, B: 1})


def test_an_alert_that_failed_is_on_the_status_page_and_goes_again_to_those_who_lack_it(
    mailbox, signed_in, administrator
):
    mailbox.refusals = {B: UNKNOWN}
    send([A, B])
    client = signed_in(administrator)
    assert f"{B}: refused. {UNKNOWN}" in text_of(client.get("/status/"))
    mailbox.refusals = {}
    client.post(f"/status/jobs/{Job.objects.get().pk}/")
    runner.run_waiting()
    assert mailbox.copies() == {A: 1, B: 1}
    assert not Job.objects.filter(state="failed").exists()


def test_what_waits_when_mail_is_turned_off_is_not_called_sent(mailbox, settings):
    outbox.post("key", [A], "Subject", "Body")
    settings.MAIL_IS_ON = False
    runner.run_waiting()
    assert (outcomes(), "turned off" in words(A)) == ({A: "given_up"}, True)


def test_a_backend_that_is_no_server_says_so(db, settings):
    settings.MAIL_IS_ON = True
    send([A, B])
    assert [each.recipients() for each in django_mail.outbox] == [[A, B]]
    assert (outcomes()[A], "no mail server" in words(A)) == ("sent", True)
