from django.conf import settings

from castaff.imports import uploads
from castaff.imports.models import Upload
from castaff.jobs.models import Job
from castaff.jobs.queue import KINDS, JobKind
from castaff.mail import outbox


def _failed(job: Job) -> None:
    upload = Upload.objects.get(pk=job.subject_id)
    body = (
        f"Nothing was imported. {job.message}\n\n{settings.SITE_URL}{upload.get_absolute_url()}\n"
    )
    recipients = [job.requested_by.email] if job.requested_by else []
    outbox.post(f"failed-{job.pk}", recipients, f"Job failed: {upload}", body)


KINDS[uploads.CHECK] = KINDS[uploads.IMPORT] = JobKind(uploads.work, on_failure=_failed)
