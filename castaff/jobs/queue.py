"""Declaring kinds of job, and asking for one."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from celery import current_app
from django.conf import settings
from django.db import transaction
from django.utils import timezone
from kombu.exceptions import KombuError
from redis import RedisError

from castaff import tracing
from castaff.accounts.models import User
from castaff.jobs.lanes import Lane
from castaff.jobs.models import ACTIVE, Job, JobState

logger = logging.getLogger(__name__)

BROKER_FAULTS = (KombuError, RedisError, OSError)

Handler = Callable[[Job], None]


@dataclass(frozen=True)
class JobKind:
    handler: Handler
    """Must be safe to run twice, because a lost worker's job is given to another."""
    lane: Lane = Lane.BULK
    on_failure: Handler | None = None
    due: Callable[[], Iterable[int]] = tuple
    """The subjects whose time has come. The sweep gives each a job, so none is held for a wait."""


KINDS: dict[str, JobKind] = {}


def enqueue(kind: str, subject_id: int, *, user: User | None) -> Job:
    """The active job for this subject, new if there is none. It is sent on commit."""
    dismiss_failures(kind, subject_id)
    job, created = Job.objects.filter(state__in=ACTIVE).get_or_create(
        kind=kind,
        subject_id=subject_id,
        defaults={
            "requested_by": user,
            "request_id": tracing.request_id.get(),
            "expires_at": lease_end(),
        },
    )
    if created:
        transaction.on_commit(lambda: send(job))
    return job


def dismiss_failures(kind: str, subject_id: int) -> None:
    failed = Job.objects.filter(kind=kind, subject_id=subject_id, state=JobState.FAILED)
    failed.update(state=JobState.REPLACED)


def latest(kind: str, subject_id: int) -> Job | None:
    return Job.objects.filter(kind=kind, subject_id=subject_id).first()


def send(job: Job) -> None:
    try:
        current_app.tasks["castaff.run_job"].apply_async(
            (job.pk,), queue=KINDS[job.kind].lane.value, retry=False
        )
    except BROKER_FAULTS as error:
        logger.warning("Could not send %s, so the sweep will: %s", job, error)


def lease_end() -> datetime:
    return timezone.now() + timedelta(seconds=settings.JOB_LEASE_SECONDS)
