"""Posting a message, and the job that sends it at most once."""

import smtplib
from collections.abc import Iterable
from contextlib import suppress

from django.conf import settings
from django.core.mail import EmailMessage, get_connection

from castaff.errors import RefusedError
from castaff.jobs import queue
from castaff.jobs.models import Job
from castaff.mail.models import Delivery, Mail

SEND = "send_mail"


def post(
    key: str,
    recipients: Iterable[str],
    subject: str,
    body: str,
    *,
    hidden: bool = False,
    attachment: tuple[str, bytes] = ("", b""),
) -> None:
    """Call it in the transaction of the act that it reports. With mail off it does nothing."""
    addresses = sorted(set(filter(None, recipients)))
    if not (settings.MAIL_IS_ON and addresses):
        return
    fields = {
        "recipients": addresses,
        "hidden": hidden,
        # A line break in a company's name must not start another header.
        "subject": " ".join(subject.split()),
        "body": body,
        "attachment_name": attachment[0],
        "attachment": attachment[1],
    }
    mail, created = Mail.objects.get_or_create(key=key, defaults=fields)
    if created:
        queue.enqueue(SEND, mail.pk, user=None)


def send(job: Job) -> None:
    mail = Mail.objects.get(pk=job.subject_id)
    if mail.delivery == Delivery.SENT:
        return
    # Only a person, by retrying, may decide to send again what may have gone out already.
    allowed = [Delivery.WAITING]
    if job.requested_by_id and job.attempts == 1:
        allowed.append(Delivery.SENDING)
    row = Mail.objects.filter(pk=mail.pk)
    connection = get_connection()
    try:
        connection.open()
        if not row.filter(delivery__in=allowed).update(delivery=Delivery.SENDING):
            raise RefusedError(f"“{mail}” may or may not have gone out. Check before you retry.")
        _message(mail, connection).send()
        row.update(delivery=Delivery.SENT, attachment=b"")
    except (smtplib.SMTPResponseException, smtplib.SMTPRecipientsRefused) as refusal:
        row.update(delivery=Delivery.WAITING)
        if 400 <= getattr(refusal, "smtp_code", 0) < 500:
            raise ConnectionError(str(refusal)) from refusal
        raise RefusedError(f"The mail server refused “{mail}”: {refusal}") from refusal
    except OSError as fault:
        raise ConnectionError(str(fault)) from fault
    finally:
        with suppress(OSError):
            connection.close()


def _message(mail: Mail, connection: object) -> EmailMessage:
    message = EmailMessage(mail.subject, mail.body, connection=connection)
    if mail.hidden:
        message.bcc = mail.recipients
    else:
        message.to = mail.recipients
    if mail.attachment_name:
        message.attach(mail.attachment_name, bytes(mail.attachment), "application/pdf")
    return message
