"""Asking for a calculation, and the job that makes it."""

from collections.abc import Collection

from django.core.exceptions import PermissionDenied
from django.db import transaction

from castaff.accounts.models import User
from castaff.audit import trail
from castaff.documents.excerpt import Excerpt
from castaff.documents.outcome import Outcome
from castaff.errors import RefusedError
from castaff.jobs import queue
from castaff.jobs.models import Job, JobState
from castaff.notices.approval import review
from castaff.notices.checks.readiness import require_ready
from castaff.notices.inputs.current import Inputs
from castaff.notices.inputs.fractions_due import awaiting_price
from castaff.notices.lifecycle.transitions import CALCULATE, transition
from castaff.notices.models import Calculation, Notice, State, SubmitOrder
from castaff.rules.adjust import adjust


def request_calculation(notice: Notice, *, user: User, revision: int) -> Job:
    with transition(notice, user=user, revision=revision, states=[State.ANNOUNCED]) as step:
        require_ready(Inputs(step.notice), to_calculate=True)
        step.record("calculation_requested", "Asked for a calculation")
        job = queue.enqueue(CALCULATE, notice.pk, user=user)
        # One that an import has queued becomes theirs, so that it cannot pass the notice over.
        waiting = Job.objects.filter(pk=job.pk, state=JobState.QUEUED, requested_by=None)
        if waiting.update(requested_by=user):
            job.requested_by = user
        return job


def calculate_and_submit(notice: Notice, *, user: User, revision: int, fingerprint: str) -> None:
    """The job submits only a result of these very inputs, and only if it has no warning."""
    with transaction.atomic():
        job = request_calculation(notice, user=user, revision=revision)
        if job.requested_by_id != user.pk:
            raise RefusedError("It is being calculated already.")
        order = {"revision": revision + 1, "fingerprint": fingerprint}
        SubmitOrder.objects.update_or_create(job=job, defaults=order)


def calculate_waiting(contract_ids: Collection[int]) -> None:
    """New prices have come. The jobs find out which notices waited only for them."""
    confirmed = Notice.objects.filter(state=State.ANNOUNCED).exclude(ratio_basis="")
    with transaction.atomic():
        for pk in confirmed.on_contracts(contract_ids).values_list("pk", flat=True):
            queue.enqueue(CALCULATE, pk, user=None)


def _is_due(inputs: Inputs) -> bool:
    """For a job that nobody asked for, which has nobody to disappoint."""
    try:
        require_ready(inputs, to_calculate=True)
    except RefusedError:
        return False
    if any(not each.contract.parent_id for each in inputs.passed_over.values()):
        return False  # its prices may be in the next file
    newest = inputs.notice.calculations.values_list("fingerprint", flat=True).first()
    return newest != inputs.fingerprint


def calculate(job: Job) -> None:
    """Takes no lock: an edit made meanwhile simply leaves the result stale."""
    notice = Notice.objects.select_related("share", "listing").get(pk=job.subject_id)
    if notice.state != State.ANNOUNCED:
        return
    job.report(10, "Gathering terms and prices")
    inputs = Inputs(notice)
    if job.requested_by_id:
        require_ready(inputs, to_calculate=True)
    elif not _is_due(inputs):
        return
    case = inputs.snapshot.case
    job.report(45, f"Adjusting {sum(len(each.series) for each in case.contracts):,} series")
    result = adjust(case)
    excerpt = Excerpt.of(Outcome(inputs.snapshot, result))
    stored = {
        "notice": notice,
        "snapshot": inputs.snapshot_text,
        "fingerprint": inputs.fingerprint,
        "result": result.to_text(),
        "excerpt": excerpt.to_text(),
        "awaits_price": bool(awaiting_price(excerpt.outcome)),
    }
    with transaction.atomic():
        calculation, created = Calculation.objects.get_or_create(job=job, defaults=stored)
        if created:
            scaling = excerpt.outcome.scaling
            outcome = (
                f"{scaling.name} {scaling.value:f}" if scaling else result.method.label.lower()
            )
            summary = f"Made {calculation}: {outcome}"
            trail.record(actor=None, action="calculated", subject=notice, summary=summary)
    _submit_if_ordered(job, calculation)


def _submit_if_ordered(job: Job, calculation: Calculation) -> None:
    order = SubmitOrder.objects.filter(job=job).first()
    if order is None or job.requested_by is None:
        return
    notice = calculation.notice
    try:
        if calculation.fingerprint != order.fingerprint:
            raise RefusedError("An input changed before it was calculated.")
        review.submit(
            notice,
            user=job.requested_by,
            revision=order.revision,
            calculation_id=calculation.pk,
            acknowledged=(),
        )
    except (RefusedError, PermissionDenied) as refusal:
        summary = f"Did not submit {calculation} for {job.requested_by}. {refusal}"
        trail.record(actor=None, action="not_submitted", subject=notice, summary=summary)
