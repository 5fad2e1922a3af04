"""The one way to change a notice: lock, check, write and audit, in one transaction."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from django.db import transaction
from django.utils import timezone
from django.utils.text import capfirst

from castaff.accounts.models import Role, User
from castaff.audit import trail
from castaff.documents.content import SETTLING, DocumentKind
from castaff.errors import RefusedError
from castaff.jobs import queue
from castaff.notices.lifecycle import alerts
from castaff.notices.models import ExtraPrice, Notice, State, Submission, Verdict

CALCULATE, ISSUE = "calculate", "issue"
EDITABLE = (State.ANNOUNCED, *Notice.UNDER_REVIEW)

_FALLS_BACK_TO: dict[str, State] = {
    DocumentKind.REVERSAL: State.FINAL,
    DocumentKind.REPAIR: State.CANCELLED,
}
_NO_NEW_REVISION = (
    "assigned",
    "calculated",
    "comment",
    "delivery",
    "late_fact",
    "late_fact_dismissed",
    "not_submitted",
    "received",
    "reentered",
    "reentry_mismatch",
    "refiled",
    "source_agreed",
)
_NOT_AUDITED = {
    "id",
    "purpose",
    "revision",
    "created_at",
    "share",
    "listing",
    "terms",
    "passages",
    "extra_prices",
    "ratio_basis",
    "lot_question",
    "owner",
    "as_issued",
}


class Transition:
    """A locked notice on its way to its next revision."""

    def __init__(self, notice_id: int, user: User | None) -> None:
        self.notice = Notice.objects.select_for_update(no_key=True).get(pk=notice_id)
        self.user = user
        self._before = describe(self.notice)

    @property
    def submission(self) -> Submission | None:
        """The submission that awaits approval or issuing."""
        return self.notice.submissions.filter(verdict__in=Submission.LIVE).first()

    def changes(self) -> list[trail.Change]:
        return trail.changes_between(self._before, describe(self.notice))

    def record(self, action: str, summary: str, also: Collection[trail.Change] = ()) -> None:
        self.notice.revision += 1
        self.notice.save()
        before, self._before = self._before, describe(self.notice)
        changes = [*trail.changes_between(before, self._before), *also]
        trail.record(
            actor=self.user, action=action, subject=self.notice, summary=summary, changes=changes
        )

    def record_edit(self, action: str, summary: str, also: Collection[trail.Change] = ()) -> None:
        """An edit bars its author from approving, and voids whatever was submitted before it."""
        submission = self.submission
        if submission and submission.kind == DocumentKind.REVERSAL:
            raise RefusedError("The notice is issued, and its reversal is waiting for approval.")
        if self.user:
            self.notice.contributors.add(self.user)
        self.record(action, summary, also)
        if submission:
            self.end_review(Verdict.VOIDED, "The notice was edited.")

    def end_review(self, verdict: Verdict, reason: str) -> None:
        """Take the notice out of review without a document."""
        if submission := self.submission:
            submission.verdict, submission.verdict_reason = verdict, reason
            submission.decided_by, submission.decided_at = self.user, timezone.now()
            submission.save()
            queue.dismiss_failures(ISSUE, submission.pk)
            self.notice.state = _state_without(submission)
            self.record(verdict.value, f"Submission {verdict.label.lower()}. {reason}".strip())
            if verdict != Verdict.WITHDRAWN:
                alerts.returned(submission)


def _state_without(submission: Submission) -> State:
    if submission.kind in SETTLING:
        return State.FINAL if submission.previous_id else State.DRAFT
    return _FALLS_BACK_TO.get(submission.kind, State.ANNOUNCED)


@contextmanager
def transition(
    notice: Notice,
    *,
    user: User,
    revision: int,
    role: Role = Role.PREPARER,
    states: Collection[State] = EDITABLE,
    any_purpose: bool = False,
) -> Iterator[Transition]:
    """`revision` is the one that the user's form was loaded with."""
    user.require(role)
    with transaction.atomic():
        step = Transition(notice.pk, user)
        require_revision(step.notice, user=user, revision=revision)
        if step.notice.is_repair and not any_purpose:
            raise RefusedError("A repair cannot be changed. Mend the terms again instead.")
        if not any_purpose:
            step.notice.require_event()
        if step.notice.state not in states:
            state = step.notice.get_state_display().lower()
            raise RefusedError(f"This cannot be done while the notice is {state}.")
        yield step


def require_revision(notice: Notice, *, user: User, revision: int) -> None:
    if notice.revision != revision:
        raise RefusedError(_what_happened_since(notice, user))


def _what_happened_since(notice: Notice, user: User) -> str:
    last = trail.history_of(notice).exclude(action__in=_NO_NEW_REVISION).first()
    if last is None:
        return "The notice changed after this page was loaded. This request changed nothing."
    at = f"{timezone.localtime(last.at):%H:%M:%S}"
    if last.actor_id == user.pk:
        lead = f"You already changed this notice at {at}, with an earlier click or in another tab"
    else:
        lead = f"{last.actor_name} changed this notice at {at}, after you loaded the page"
    fields = ", ".join([field for field, _, _ in last.changes if field != "State"][:6])
    what = f"{last.summary.rstrip('.')}{f' ({fields})' if fields else ''}"
    return f"{lead}: {what}. This request changed nothing. Check the notice before you go on."


def describe(notice: Notice) -> dict[str, str]:
    """The notice as labelled text, for the audit trail."""
    values: dict[str, object] = {}
    for field in Notice._meta.concrete_fields:
        if field.name not in _NOT_AUDITED:
            value = getattr(notice, field.name)
            values[str(capfirst(field.verbose_name))] = (
                dict(field.flatchoices).get(value, value) if field.choices else value
            )
    values["Listing"] = notice.listing and notice.listing.place
    values["Scenarios"] = ["package" if each else "no package" for each in notice.scenarios]
    if notice.terms:
        event = notice.event
        values["Event"] = event.label
        values |= {term.label: notice.terms.get(name) for name, term in event.terms().items()}
    for which in ExtraPrice:
        values[which.label] = notice.extra_price(which)
        values[f"Source of the {which.label.lower()}"] = notice.extra_price_source(which)
    if not notice.is_settlement:
        values["Contracts"] = list(notice.contracts.values_list("code", flat=True))
    values["Pointed at"] = [f"{each['label']} “{each['words']}”" for each in notice.passages]
    for condition in notice.conditions.all():
        values[f"Condition “{condition}”"] = "met" if condition.met_at else "not met"
    return {label: trail.as_text(value) for label, value in values.items()}
