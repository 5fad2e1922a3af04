"""Who is told what by email."""

from collections.abc import Iterable

from django.conf import settings

from castaff.accounts.models import User
from castaff.jobs.models import Job
from castaff.mail import outbox
from castaff.notices.lifecycle import distribution
from castaff.notices.models import Document, Notice, Submission


def link_to(notice: Notice) -> str:
    return f"{settings.SITE_URL}{notice.get_absolute_url()}"


def _tell(key: str, people: Iterable[User | None], notice: Notice, subject: str, text: str) -> None:
    if settings.MAIL_IS_ON:
        addresses = [each.email for each in people if each and each.is_active]
        outbox.post(key, addresses, f"{subject}: {notice}", f"{text}\n\n{link_to(notice)}\n")


def review_requested(submission: Submission, *, of: User | None = None) -> None:
    """Of all who may approve it, or later of one who was barred at first."""
    key, people = f"review-{submission.pk}", list(submission.possible_approvers())
    if of:
        key, people = f"{key}-{of.pk}", [of]
    text = f"{submission.submitted_by} submitted {submission.subject}.\n{submission.note}".strip()
    _tell(key, people, submission.notice, "Review requested", text)


def returned(submission: Submission) -> None:
    """Sent back by an approver, or voided by a change."""
    notice, verdict = submission.notice, submission.get_verdict_display()
    people = {submission.submitted_by, notice.owner} - {submission.decided_by}
    text = f"{verdict} by {submission.decided_by or 'castaff'}: {submission.verdict_reason}"
    _tell(f"returned-{submission.pk}", people, notice, verdict, text)


def issued(document: Document) -> None:
    notice, submission = document.notice, document.submission
    people = (submission.submitted_by, submission.decided_by, notice.owner)
    _tell(f"issued-{document.pk}", people, notice, "Issued", f"{document.title} has been issued.")
    distribution.distribute(document)


def job_failed(job: Job, notice: Notice) -> None:
    text = f"The {job} failed. {job.message}"
    _tell(f"failed-{job.pk}", (job.requested_by, notice.owner), notice, "Job failed", text)
