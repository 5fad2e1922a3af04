"""The notices' kinds of job, and their periodic work."""

from celery import shared_task

from castaff.jobs.lanes import Lane
from castaff.jobs.models import Job
from castaff.jobs.queue import KINDS, JobKind
from castaff.notices.approval import issuing
from castaff.notices.desk import digest
from castaff.notices.lifecycle import alerts
from castaff.notices.lifecycle.transitions import CALCULATE, ISSUE
from castaff.notices.models import Notice
from castaff.notices.preparing import calculating


def _calculation_failed(job: Job) -> None:
    alerts.job_failed(job, Notice.objects.get(pk=job.subject_id))


def _issuing_failed(job: Job) -> None:
    alerts.job_failed(job, Notice.objects.get(submissions=job.subject_id))


KINDS[CALCULATE] = JobKind(calculating.calculate, Lane.CALCULATIONS, on_failure=_calculation_failed)
KINDS[ISSUE] = JobKind(issuing.issue, Lane.DOCUMENTS, on_failure=_issuing_failed)


@shared_task(name="castaff.digest")
def send_digest() -> None:
    digest.send_digest()
