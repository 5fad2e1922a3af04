"""Going back on a notice: cancelling, correcting and reversing it, or letting it stand."""

from collections.abc import Collection

from django.core import serializers

from castaff.accounts.models import User
from castaff.documents.content import DocumentKind
from castaff.errors import RefusedError
from castaff.jobs import queue
from castaff.market.book.order import built_upon
from castaff.notices.approval import submissions
from castaff.notices.approval.review import send_for_review, void_stale_submissions
from castaff.notices.checks import late_facts
from castaff.notices.lifecycle.transitions import CALCULATE, transition
from castaff.notices.models import Condition, Notice, State, Verdict

_NOT_RESTORED = {"id", "revision", "owner"}


def _require_reason(reason: str) -> None:
    if not reason.strip():
        raise RefusedError("Give the reason.", field="reason")


def _require_last(notice: Notice) -> None:
    if later := built_upon(notice.pk):
        raise RefusedError(later)


def cancel(notice: Notice, *, user: User, revision: int, reason: str) -> None:
    """At once while members have heard nothing. After that, by a document that is approved."""
    with transition(notice, user=user, revision=revision, states=Notice.OPEN) as step:
        _require_reason(reason)
        step.end_review(Verdict.WITHDRAWN, "")
        if step.notice.is_being_corrected or step.notice.state == State.FINAL:
            raise RefusedError("The contracts are adjusted already, so this needs a reversal.")
        queue.dismiss_failures(CALCULATE, notice.pk)
        if step.notice.documents.exists():
            cancellation = submissions.retraction(step.notice, DocumentKind.CANCELLATION, reason)
            send_for_review(step, cancellation, user)
        else:
            step.notice.state = State.CANCELLED
            step.record("cancelled", f"Cancelled the notice. {reason}")


def request_reversal(notice: Notice, *, user: User, revision: int, reason: str) -> None:
    with transition(notice, user=user, revision=revision, states=[State.FINAL]) as step:
        _require_reason(reason)
        _require_last(step.notice)
        send_for_review(
            step, submissions.retraction(step.notice, DocumentKind.REVERSAL, reason), user
        )


def start_correction(notice: Notice, *, user: User, revision: int, reason: str) -> None:
    """Open the notice for editing. Its issued terms stand until the correction is issued."""
    with transition(notice, user=user, revision=revision, states=[State.FINAL]) as step:
        notice = step.notice
        _require_reason(reason)
        _require_last(notice)
        notice.as_issued = serializers.serialize("json", [notice, *notice.conditions.all()])
        notice.state, notice.correction_reason = State.ANNOUNCED, reason
        step.record_edit("correction_started", f"Started a correction. {reason}")


def abandon_correction(notice: Notice, *, user: User, revision: int) -> None:
    """Put the notice back as it was issued. Market data entered meanwhile stays."""
    with transition(notice, user=user, revision=revision, states=[State.ANNOUNCED]) as step:
        notice = step.notice
        if not notice.is_being_corrected:
            raise RefusedError("No correction is under way.")
        issued, *conditions = serializers.deserialize(
            "json", notice.as_issued, ignorenonexistent=True
        )
        for field in Notice._meta.concrete_fields:
            if field.name not in _NOT_RESTORED:
                setattr(notice, field.attname, getattr(issued.object, field.attname))
        notice.contracts.set((issued.m2m_data or {})["contracts"])
        Condition.objects.filter(notice=notice).delete()
        for condition in conditions:
            condition.save()
        queue.dismiss_failures(CALCULATE, notice.pk)
        step.record("correction_abandoned", "Abandoned the correction")


def let_stand(notice: Notice, *, user: User, ids: Collection[int], reason: str) -> None:
    """Dismiss late facts. Whoever does cannot approve the next notice on the share."""
    late_facts.dismiss(notice, user=user, ids=ids, reason=reason)
    void_stale_submissions()
