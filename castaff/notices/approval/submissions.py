"""What a submission of each kind holds, and why one may no longer stand."""

from dataclasses import asdict

from django.db.models import Q

from castaff.audit.trail import Change
from castaff.documents.content import ADJUSTING, ANNOUNCING, DocumentKind
from castaff.errors import RefusedError
from castaff.market.book.order import built_upon
from castaff.market.book.posting import issued_posting
from castaff.market.book.reading import Book
from castaff.notices.checks.neighbours import duplicate_blocker
from castaff.notices.checks.readiness import require_ready
from castaff.notices.checks.warnings import warnings_on_terms
from castaff.notices.inputs.current import Inputs
from castaff.notices.inputs.snapshot_changes import differences, public_changes
from castaff.notices.models import Calculation, Notice, Submission

_NEWS = {
    "contract_left_out",
    "dividend_differs",
    "dividend_not_in_terms",
    "dividend_not_listed",
    "dividend_on_other_date",
    "earlier_notice_in_doubt",
    "issuer_amount_unused",
    "possible_duplicate",
    "source_cancels",
    "source_differs",
}


def adjustment(notice: Notice, calculation: Calculation, paragraph: str = "") -> Submission:
    """A Final Notice or its correction. Like the others here, it is not saved yet."""
    kind = DocumentKind.CORRECTION if notice.is_being_corrected else DocumentKind.FINAL
    return _submission(notice, kind, paragraph, notice.correction_reason, calculation=calculation)


def announcement(inputs: Inputs, paragraph: str = "") -> Submission:
    notice = inputs.notice
    kind = DocumentKind.UPDATE if notice.documents.exists() else DocumentKind.INITIAL
    return _submission(notice, kind, paragraph, "", announced=inputs.announcement.to_text())


def retraction(notice: Notice, kind: DocumentKind, reason: str) -> Submission:
    """A cancellation or a reversal. It speaks of the event as members last heard of it."""
    last = notice.documents.all()[0].submission
    submission = _submission(
        notice, kind, "", reason, calculation=last.calculation, announced=last.announced
    )
    submission.changes = repairs_since(submission)
    return submission


def repairs_since(submission: Submission) -> list[Change]:
    """Those that outlast a reversal, whose tables show the terms as the notice had them."""
    if (issued := issued_posting(submission.notice_id)) is None:
        return []
    contracts = [each.id for each in submission.brief_snapshot.facts.contracts]
    bearing = Q(contract__in=contracts) | Q(contract=None, posting__share=issued.share_id)
    found = Book.repairs_since(issued).filter(bearing)
    return [Change(f"Repair {each.posting}", "", each.summary) for each in found]


def _submission(
    notice: Notice,
    kind: DocumentKind,
    paragraph: str,
    reason: str,
    *,
    calculation: Calculation | None = None,
    announced: str = "",
) -> Submission:
    submission = Submission(
        notice=notice,
        kind=kind,
        calculation=calculation,
        announced=announced,
        paragraph=paragraph,
        reason=reason,
        previous=notice.documents.first(),
    )
    if submission.previous and kind in (DocumentKind.UPDATE, DocumentKind.CORRECTION):
        submission.changes = public_changes(
            submission.previous.submission.event_content, submission.event_content
        )
    return submission


def require_fresh(inputs: Inputs, calculation: Calculation) -> None:
    if calculation.fingerprint != inputs.fingerprint:
        changed = _named(differences(calculation.outcome.snapshot, inputs.snapshot))
        raise RefusedError(f"The calculation is stale. Changed since it was made: {changed}.")


def require_valid(submission: Submission, inputs: Inputs) -> None:
    """Checked at submission, at approval, and again under lock at issuing."""
    if submission.kind in ADJUSTING and submission.calculation:
        require_fresh(inputs, submission.calculation)
        require_ready(inputs)
    elif submission.kind in ANNOUNCING:
        if submission.announced != inputs.announcement.to_text():
            changed = _named(differences(submission.snapshot, inputs.announcement))
            raise RefusedError(f"The text is stale. Changed since it was submitted: {changed}.")
        if duplicate := duplicate_blocker(inputs.notice, inputs.neighbours):
            raise RefusedError(duplicate)
        if error := inputs.contradiction:
            raise RefusedError(f"{error.sentence()} Change the terms before members are told.")
    elif submission.kind == DocumentKind.REVERSAL:
        if later := built_upon(submission.notice_id):
            raise RefusedError(later)
        if len(repairs_since(submission)) != len(submission.changes):
            raise RefusedError("A repair has been issued since, which the reversal must name.")


def require_nothing_new(submission: Submission, inputs: Inputs) -> None:
    """Some news leaves the figures as they are, and still must not pass unacknowledged."""
    if submission.kind in ADJUSTING:
        for warning in warnings_on_terms(inputs):
            if warning.code in _NEWS and asdict(warning) not in submission.acknowledged:
                raise RefusedError(f"This has come up since it was submitted. {warning.message}")


def objection_to(submission: Submission, inputs: Inputs, *, news: bool = True) -> str:
    """Why it cannot be approved or issued. News alone may pass, so it need not void anything."""
    try:
        require_valid(submission, inputs)
        if news:
            require_nothing_new(submission, inputs)
    except RefusedError as refusal:
        return refusal.message
    return ""


def _named(changes: list[Change]) -> str:
    names = ", ".join(each.field for each in changes[:3])
    return f"{names} and more" if changes[3:] else names or "an input"
