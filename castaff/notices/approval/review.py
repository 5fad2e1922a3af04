"""Four eyes: submitting, approving and sending back. Every kind of document goes this way."""

from collections.abc import Collection
from contextlib import AbstractContextManager
from dataclasses import asdict
from datetime import date

from django.db import transaction
from django.utils import timezone

from castaff.accounts.models import Role, User
from castaff.documents.content import DocumentKind
from castaff.documents.days_and_places import long_day
from castaff.errors import RefusedError
from castaff.jobs import queue
from castaff.notices.approval import reentry, settling, submissions
from castaff.notices.approval.matters import matter_of
from castaff.notices.checks.warnings import key_of, warnings_for
from castaff.notices.inputs.current import Inputs
from castaff.notices.lifecycle import alerts
from castaff.notices.lifecycle.transitions import ISSUE, Transition, transition
from castaff.notices.models import Notice, Purpose, State, Submission, Verdict
from castaff.rules.errors import Finding

OWN_INPUTS = Finding(
    "own_inputs", "Every approver has typed some of these inputs. Check yours against their source."
)


def submit(
    notice: Notice,
    *,
    user: User,
    revision: int,
    calculation_id: int,
    acknowledged: Collection[str],
    note: str = "",
    paragraph: str = "",
) -> Submission:
    """A Final Notice or a correction. `acknowledged` holds the key of each ticked warning."""
    with transition(notice, user=user, revision=revision, states=[State.ANNOUNCED]) as step:
        calculation = step.notice.calculations.filter(pk=calculation_id).first()
        if calculation is None:
            raise RefusedError("Calculate the adjustment first.")
        inputs = Inputs(step.notice)
        submission = submissions.adjustment(step.notice, calculation, paragraph)
        submissions.require_valid(submission, inputs)
        warnings = warnings_for(inputs, calculation)
        if missed := [each for each in warnings if key_of(each) not in acknowledged]:
            raise RefusedError(
                f"Acknowledge this warning: {missed[0].message}", field="acknowledged"
            )
        submission.acknowledged, submission.note = [asdict(each) for each in warnings], note
        return send_for_review(step, submission, user)


def submit_announcement(
    notice: Notice, *, user: User, revision: int, paragraph: str = ""
) -> Submission:
    """The initial notice, or an update of it."""
    with transition(notice, user=user, revision=revision, states=[State.ANNOUNCED]) as step:
        if step.notice.is_being_corrected:
            raise RefusedError("After a Final Notice, a change goes out as a correction.")
        inputs = Inputs(step.notice)
        submission = submissions.announcement(inputs, paragraph)
        submissions.require_valid(submission, inputs)
        return send_for_review(step, submission, user)


@transaction.atomic
def submit_settlement(day: date, *, user: User, choice: settling.Choice) -> Submission:
    """All of a day's documents belong to one notice, which its first submission makes."""
    user.require(Role.PREPARER)
    notice, _ = Notice.objects.get_or_create(
        purpose=Purpose.SETTLEMENT,
        effective_date=day,
        defaults={"company": f"Expiry of {long_day(day)}", "owner": user},
    )
    step = Transition(notice.pk, user)
    if step.submission:
        raise RefusedError(
            f"{step.submission.submitted_by} has submitted this day's EDSPs meanwhile."
        )
    chosen = settling.chosen_for(day, choice)
    submission = settling.submission_of(day, chosen, choice)
    submission.notice, submission.previous = step.notice, step.notice.documents.first()
    settled = notice.edsps.values_list("series__contract", flat=True)
    notice.contracts.set({*settled, *(each.contract_id for each in submission.sheet.series)})
    notice.contributors.clear()  # each of the day's documents stands alone
    return send_for_review(step, submission, user)


def send_for_review(step: Transition, submission: Submission, user: User) -> Submission:
    says_nothing = not (submission.changes or submission.paragraph.strip())
    if says_nothing and submission.kind in (DocumentKind.UPDATE, DocumentKind.CORRECTION):
        raise RefusedError(
            f"Nothing has changed since {submission.previous}. "
            "Change the terms first, or add a paragraph for members."
        )
    submission.submitted_by = user
    step.notice.contributors.add(user)
    authors = matter_of(submission, step.notice).authors()
    submission.save()
    submission.barred.set(authors.barred)
    step.notice.state = State.IN_REVIEW
    codes = dict.fromkeys(each["code"].replace("_", " ") for each in submission.acknowledged)
    accepted = f", acknowledging: {', '.join(codes)}" if codes else ""
    step.record(
        "submitted", f"Submitted {submission.subject}{accepted}. {submission.reason}".rstrip(". ")
    )
    alerts.review_requested(submission)
    return submission


def _deciding(notice: Notice, user: User, revision: int) -> AbstractContextManager[Transition]:
    return transition(
        notice,
        user=user,
        revision=revision,
        role=Role.APPROVER,
        states=[State.IN_REVIEW],
        any_purpose=True,
    )


def approve(notice: Notice, *, user: User, revision: int) -> None:
    """The revision pins the submission, and with it the calculation, that the approver saw."""
    with _deciding(notice, user, revision) as step:
        submission = step.notice.submissions.get(verdict=Verdict.PENDING)
        matter = matter_of(submission, step.notice)
        authors = matter.authors()
        if objection := authors.bar_to(user) or matter.objection():
            raise RefusedError(objection)
        if asked := reentry.outstanding(submission, user):
            raise RefusedError(f"First type the {asked[0].label.lower()} from your own source.")
        if authors.are_excused:
            submission.acknowledged.append(asdict(OWN_INPUTS))
        submission.verdict = Verdict.APPROVED
        submission.decided_by, submission.decided_at = user, timezone.now()
        submission.save()
        step.notice.state = State.APPROVED
        step.record("approved", f"Approved {submission.subject}")
        queue.enqueue(ISSUE, submission.pk, user=user)


def retry_issue(notice: Notice, *, user: User, revision: int) -> None:
    """Either role may: the approval stands, and the job checks everything again."""
    role = Role.APPROVER if user.can_approve else Role.PREPARER
    with transition(
        notice, user=user, revision=revision, role=role, states=[State.APPROVED], any_purpose=True
    ) as step:
        step.record("issue_retried", "Tried issuing again")
        queue.enqueue(ISSUE, step.notice.submissions.get(verdict=Verdict.APPROVED).pk, user=user)


def send_back(notice: Notice, *, user: User, revision: int, reason: str) -> None:
    with _deciding(notice, user, revision) as step:
        if not reason.strip():
            raise RefusedError("Say what the preparer should change.", field="reason")
        step.end_review(Verdict.SENT_BACK, reason)


def withdraw(notice: Notice, *, user: User, revision: int) -> None:
    with transition(
        notice, user=user, revision=revision, states=Notice.UNDER_REVIEW, any_purpose=True
    ) as step:
        step.end_review(Verdict.WITHDRAWN, "")


def void_stale_submissions(contract_ids: Collection[int] | None = None) -> None:
    """After reference data or roles changed: return to the preparers whatever that has overtaken.

    What still waits goes to the queues of those who may approve it now.
    """
    waiting = Notice.objects.filter(state__in=Notice.UNDER_REVIEW)
    if contract_ids is not None:
        waiting = waiting.on_contracts(contract_ids)
    for notice_id in list(waiting.values_list("pk", flat=True)):
        with transaction.atomic():
            step = Transition(notice_id, user=None)
            if (submission := step.submission) is None:
                continue
            matter = matter_of(submission, step.notice)
            if objection := matter.objection(news=False):
                step.end_review(Verdict.VOIDED, objection)
            elif submission.verdict == Verdict.PENDING:
                _bar(submission, matter.authors().barred)


def _bar(submission: Submission, user_ids: Collection[int]) -> None:
    before = set(submission.barred.values_list("pk", flat=True))
    if before != set(user_ids):
        submission.barred.set(user_ids)
        for each in submission.possible_approvers().filter(pk__in=before):
            alerts.review_requested(submission, of=each)
