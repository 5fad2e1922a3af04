"""Four eyes: submitting, approving, sending back, and cancelling."""

from collections.abc import Collection
from dataclasses import asdict

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from castaff.accounts.models import Role, User
from castaff.errors import RefusedError
from castaff.jobs import queue
from castaff.notices.differences import differences
from castaff.notices.inputs import Inputs
from castaff.notices.models import Calculation, Notice, State, Submission, Verdict
from castaff.notices.readiness import require_ready
from castaff.notices.transitions import CALCULATE, ISSUE, Transition, transition
from castaff.notices.warnings import key_of, warnings_for


def require_fresh(inputs: Inputs, calculation: Calculation) -> None:
    if calculation.fingerprint != inputs.fingerprint:
        changed = [
            each.field for each in differences(calculation.outcome.snapshot, inputs.snapshot)
        ]
        what = ", ".join(changed[:3]) + (" and more" if changed[3:] else "") or "an input"
        raise RefusedError(f"The calculation is stale. Changed since it was made: {what}.")


def objection_to(submission: Submission, inputs: Inputs) -> str:
    """Why a submission can no longer be approved or issued, or nothing."""
    try:
        require_fresh(inputs, submission.calculation)
        require_ready(inputs)
    except RefusedError as refusal:
        return refusal.message
    return ""


def submit(
    notice: Notice,
    *,
    user: User,
    revision: int,
    calculation_id: int,
    acknowledged: Collection[str],
    note: str = "",
) -> Submission:
    """`acknowledged` holds the key of each warning that the user ticked."""
    with transition(notice, user=user, revision=revision, states=[State.ANNOUNCED]) as step:
        notice = step.notice
        calculation = notice.calculations.filter(pk=calculation_id).first()
        if calculation is None:
            raise RefusedError("Calculate the adjustment first.")
        inputs = Inputs(notice)
        require_fresh(inputs, calculation)
        require_ready(inputs)
        warnings = warnings_for(inputs, calculation)
        if missed := [each for each in warnings if key_of(each) not in acknowledged]:
            raise RefusedError(
                f"Acknowledge this warning: {missed[0].message}", field="acknowledged"
            )
        notice.contributors.add(user)
        notice.state = State.IN_REVIEW
        accepted = ", ".join(dict.fromkeys(each.code.replace("_", " ") for each in warnings))
        summary = f"Submitted {calculation}" + (f", acknowledging: {accepted}" if accepted else "")
        step.record("submitted", summary)
        return notice.submissions.create(
            calculation=calculation,
            acknowledged=[asdict(each) for each in warnings],
            note=note,
            submitted_by=user,
        )


def is_own_work(notice: Notice, user: User) -> bool:
    return notice.contributors.filter(pk=user.pk).exists()


def approve(notice: Notice, *, user: User, revision: int) -> None:
    """The revision pins the submission, and with it the calculation, that the approver saw."""
    with transition(
        notice, user=user, revision=revision, role=Role.APPROVER, states=[State.IN_REVIEW]
    ) as step:
        if is_own_work(step.notice, user):
            raise RefusedError("You worked on this notice, so someone else must approve it.")
        submission = step.notice.submissions.get(verdict=Verdict.PENDING)
        if objection := objection_to(submission, Inputs(step.notice)):
            raise RefusedError(objection)
        submission.verdict = Verdict.APPROVED
        submission.decided_by, submission.decided_at = user, timezone.now()
        submission.save()
        step.notice.state = State.APPROVED
        step.record("approved", f"Approved {submission.calculation}")
        queue.enqueue(ISSUE, submission.pk, user=user)


def retry_issue(notice: Notice, *, user: User, revision: int) -> None:
    """Either role may: the approval stands, and the job checks everything again."""
    role = Role.APPROVER if user.can_approve else Role.PREPARER
    with transition(
        notice, user=user, revision=revision, role=role, states=[State.APPROVED]
    ) as step:
        step.record("issue_retried", "Tried issuing again")
        queue.enqueue(ISSUE, step.notice.submissions.get(verdict=Verdict.APPROVED).pk, user=user)


def send_back(notice: Notice, *, user: User, revision: int, reason: str) -> None:
    with transition(
        notice, user=user, revision=revision, role=Role.APPROVER, states=[State.IN_REVIEW]
    ) as step:
        if not reason.strip():
            raise RefusedError("Say what the preparer should change.", field="reason")
        step.end_review(Verdict.SENT_BACK, reason)


def withdraw(notice: Notice, *, user: User, revision: int) -> None:
    with transition(notice, user=user, revision=revision, states=Notice.UNDER_REVIEW) as step:
        step.end_review(Verdict.WITHDRAWN, "")


def cancel(notice: Notice, *, user: User, revision: int, reason: str) -> None:
    with transition(notice, user=user, revision=revision, states=Notice.OPEN) as step:
        if not reason.strip():
            raise RefusedError("Say why the notice is cancelled.", field="reason")
        step.end_review(Verdict.WITHDRAWN, "")
        queue.dismiss_failures(CALCULATE, notice.pk)
        step.notice.state = State.CANCELLED
        step.record("cancelled", f"Cancelled the notice. {reason}")


def void_stale_submissions(contract_ids: Collection[int] | None = None) -> None:
    """After reference data changed: return to the preparers whatever it has overtaken."""
    waiting = Notice.objects.filter(state__in=Notice.UNDER_REVIEW)
    if contract_ids is not None:
        affected = Q(contracts__in=contract_ids) | Q(contracts__o_classes__in=contract_ids)
        waiting = waiting.filter(affected).distinct()
    for notice_id in list(waiting.values_list("pk", flat=True)):
        with transaction.atomic():
            step = Transition(notice_id, user=None)
            submission = step.submission
            if submission and (objection := objection_to(submission, Inputs(step.notice))):
                step.end_review(Verdict.VOIDED, objection)
