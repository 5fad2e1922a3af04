"""Whether jobs are getting done."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from celery import current_app
from django.conf import settings
from django.db.models import Q
from django.utils import timezone

from castaff.jobs.lanes import Lane
from castaff.jobs.models import ACTIVE, Job, JobState, Sweep
from castaff.jobs.queue import BROKER_FAULTS

STUCK_AFTER = timedelta(minutes=2)


@dataclass(frozen=True)
class Health:
    workers: dict[str, list[str]] | None
    """The queues of each worker that answers. None while the broker does not."""
    swept_at: datetime | None
    active: int
    stuck: list[Job]
    failed: list[Job]

    @property
    def unserved(self) -> list[str]:
        served = {name for queues in (self.workers or {}).values() for name in queues}
        return [lane for lane in Lane if lane not in served]

    @property
    def sweep_is_late(self) -> bool:
        limit = timezone.now() - timedelta(seconds=2 * settings.JOB_LEASE_SECONDS)
        return self.swept_at is None or self.swept_at < limit


def health() -> Health:
    now, active = timezone.now(), Job.objects.filter(state__in=ACTIVE)
    return Health(
        workers=_workers(),
        swept_at=Sweep.objects.values_list("at", flat=True).first(),
        active=active.count(),
        stuck=list(active.filter(Q(expires_at__lt=now) | Q(created_at__lt=now - STUCK_AFTER))[:50]),
        failed=list(Job.objects.filter(state=JobState.FAILED)[:50]),
    )


def broker_answers() -> bool:
    try:
        with current_app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
    except BROKER_FAULTS:
        return False
    return True


def _workers() -> dict[str, list[str]] | None:
    if not broker_answers():
        return None
    replies = current_app.control.inspect(timeout=0.7).active_queues() or {}
    return {
        name: sorted(each["name"] for each in queues) for name, queues in sorted(replies.items())
    }
