"""The job that turns an approval into a document and new contract terms, exactly once."""

from django.db import transaction
from django.utils import timezone

from castaff.documents.models import Issuer
from castaff.documents.render import Imprint, Rendered, render_final_notice
from castaff.documents.snapshot import digest
from castaff.jobs.models import Job
from castaff.market.adjusting import Cause, lock_contracts, lock_share
from castaff.notices.applying import apply_outcome
from castaff.notices.inputs import Inputs
from castaff.notices.models import Document, State, Submission, Verdict
from castaff.notices.review import objection_to, void_stale_submissions
from castaff.notices.transitions import Transition


def issue(job: Job) -> None:
    """Rendering is slow, so it comes first and holds no lock. Everything is checked after it."""
    submission = _reserve_number(job.subject_id)
    if submission is None or submission.issue_date is None:
        return
    outcome = submission.calculation.outcome
    job.report(25, "Rendering the document")
    files = render_final_notice(outcome, Imprint(submission.number, submission.issue_date))
    job.report(85, "Storing it and applying the new terms")
    contract_ids = [each.facts.id for each in outcome]
    with transaction.atomic():
        step = Transition(submission.notice_id, user=None)
        if step.submission != submission:
            return
        lock_share(step.notice.share_id)
        lock_contracts(contract_ids)
        if objection := objection_to(submission, Inputs(step.notice)):
            step.end_review(Verdict.VOIDED, objection)
            return
        _store(step, submission, files)
    void_stale_submissions(contract_ids)


def _reserve_number(submission_id: int) -> Submission | None:
    """The submission with its number, or None if it no longer waits to be issued."""
    with transaction.atomic():
        # The issuer's row is the lock under which the day's numbers are handed out.
        issuer, _ = Issuer.objects.select_for_update().get_or_create(pk=1)
        approved = Submission.objects.filter(pk=submission_id, verdict=Verdict.APPROVED)
        today = timezone.localdate()
        earlier = Submission.objects.filter(issue_date=today).count()
        number = f"{issuer.number_prefix}{today:%y%m%d}{issuer.number_suffix}{earlier or ''}"
        approved.exclude(issue_date=today).update(number=number, issue_date=today)
        return approved.first()


def _store(step: Transition, submission: Submission, files: Rendered) -> None:
    notice, outcome = step.notice, submission.calculation.outcome
    assert notice.effective_date  # noqa: S101 - readiness has just required it
    contents = vars(files)
    hashes = {extension: digest(content) for extension, content in contents.items()}
    Document.objects.create(
        notice=notice, submission=submission, number=submission.number, hashes=hashes, **contents
    )
    apply_outcome(outcome, Cause(notice.pk, submission.number, notice.effective_date))
    submission.verdict = Verdict.ISSUED
    submission.save()
    notice.state = State.FINAL
    step.record("issued", f"Issued Final Notice {submission.number}, SHA-256 {hashes['pdf']}")
