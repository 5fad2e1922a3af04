"""The morning's email of what is due."""

from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from castaff.accounts.models import User
from castaff.documents.days_and_places import long_day
from castaff.mail import outbox
from castaff.mail.models import Mail
from castaff.notices.desk import expiries, queues, undelivered
from castaff.notices.lifecycle.alerts import link_to
from castaff.notices.models import LateFact, Notice, Purpose, State

HOUR = 7
DAYS_AHEAD = 7


def send_digest() -> None:
    """Safe to call at any time: it sends once on each weekday, from 07:00, if anything is due."""
    now = timezone.localtime()
    key = f"digest-{now.date()}"
    if not settings.MAIL_IS_ON or now.hour < HOUR or now.weekday() > 4:
        return
    staff = User.at_the_desk()
    if Mail.objects.filter(key=key).exists() or not staff:
        return
    soon = Q(state__in=Notice.OPEN, effective_date__lte=now.date() + timedelta(DAYS_AHEAD))
    due = Notice.objects.filter(soon | Q(pk__in=LateFact.objects.open().values("notice")))
    due = due.exclude(purpose=Purpose.SETTLEMENT, state=State.DRAFT)
    ids = list(due.order_by("effective_date").values_list("pk", flat=True))
    rows = queues.Desk().rows(ids)
    entries = [_entry(rows[pk]) for pk in ids]
    entries += (
        f"Expiry of {long_day(each.day)}\nEDSPs to settle: {len(each.waiting):,}\n"
        f"{settings.SITE_URL}{each.url}\n"
        for each in expiries.around_today(DAYS_AHEAD)
        if each.state == "announced"
    )
    entries += (
        f"{document.title}: {document.notice}\n{tally}\n"
        f"{settings.SITE_URL}{reverse('delivery', args=[document.number])}\n"
        for document, tally in undelivered.documents()
    )
    if entries:
        subject = f"Due this week: {len(entries)}"
        with transaction.atomic():
            outbox.post(key, (each.email for each in staff), subject, "\n".join(entries))


def _entry(row: queues.Row) -> str:
    notice = row.notice
    close = f"Last cum close: {row.deadline:%a %d %b, %H:%M %Z}\n" if row.deadline else ""
    return f"{notice}\n{close}{row.status}\nOwner: {notice.owner or 'nobody'}\n{link_to(notice)}\n"
