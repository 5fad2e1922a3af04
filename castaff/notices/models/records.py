"""What was calculated, submitted and issued."""

from datetime import date
from functools import cached_property

from django.conf import settings
from django.db import models
from django.utils import timezone

from castaff.accounts.models import User
from castaff.audit.trail import Change
from castaff.documents.content import (
    ADJUSTING,
    SETTLING,
    AnyContent,
    Content,
    DocumentKind,
    Imprint,
    RepairContent,
    SettlementContent,
)
from castaff.documents.excerpt import Excerpt
from castaff.documents.outcome import Outcome
from castaff.documents.repair import Repair
from castaff.documents.settlement import SettlementSheet
from castaff.documents.snapshot import Snapshot
from castaff.jobs.models import Job
from castaff.notices.models.notice import Notice
from castaff.rules.result import Result


class CalculationManager(models.Manager["Calculation"]):
    def get_queryset(self) -> models.QuerySet["Calculation"]:
        return super().get_queryset().defer("snapshot", "result")


class Calculation(models.Model):
    """Inputs and results as JSON text, which no database reorders or rounds."""

    notice = models.ForeignKey(Notice, models.PROTECT, related_name="calculations")
    job = models.OneToOneField(Job, models.PROTECT, related_name="+")
    snapshot = models.TextField()
    fingerprint = models.CharField(max_length=64)
    """The SHA-256 of `snapshot`. A calculation is stale when today's inputs give another."""
    result = models.TextField()
    excerpt = models.TextField()
    """The same with only each contract's first series, which is all that a page shows."""
    awaits_price = models.BooleanField(null=True)
    """A deliverable has a fraction whose cash is not fixed. Older calculations do not say."""
    created_at = models.DateTimeField(default=timezone.now)

    objects = CalculationManager()

    class Meta:
        ordering = ["-id"]
        base_manager_name = "objects"

    def __str__(self) -> str:
        return f"calculation {self.pk}"

    @cached_property
    def outcome(self) -> Outcome:
        return Outcome(Snapshot.from_text(self.snapshot), Result.from_text(self.result))

    @cached_property
    def brief(self) -> Outcome:
        return Excerpt.from_text(self.excerpt).outcome


class Verdict(models.TextChoices):
    PENDING = "pending"
    APPROVED = "approved"
    ISSUED = "issued"
    SENT_BACK = "sent_back", "Sent back"
    WITHDRAWN = "withdrawn"
    VOIDED = "voided"


class SubmissionQuerySet(models.QuerySet["Submission"]):
    def waiting_for(self, user: User) -> "SubmissionQuerySet":
        pending = self.filter(verdict=Verdict.PENDING) if user.can_approve else self.none()
        return pending.exclude(notice__contributors=user).exclude(barred=user)


class Submission(models.Model):
    """A request that a second person approve one document."""

    LIVE = (Verdict.PENDING, Verdict.APPROVED)

    notice = models.ForeignKey(Notice, models.PROTECT, related_name="submissions")
    kind = models.CharField(max_length=12, choices=DocumentKind)
    calculation = models.ForeignKey(Calculation, models.PROTECT, null=True, related_name="+")
    announced = models.TextField(blank=True)
    """The snapshot of a document that has no calculation."""
    previous = models.ForeignKey("Document", models.PROTECT, null=True, related_name="+")
    reason = models.TextField(blank=True)
    paragraph = models.TextField(blank=True)
    changes = models.JSONField(default=list)
    """What an update or a correction says has changed, as [field, before, after]."""
    acknowledged = models.JSONField(default=list)
    """The warnings that the preparer accepted, as `code` and `message`."""
    note = models.TextField(blank=True)
    submitted_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    submitted_at = models.DateTimeField(default=timezone.now)
    barred = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="+")
    """Besides the notice's contributors. A copy for queues and mail: approving looks afresh."""

    verdict = models.CharField(max_length=10, choices=Verdict, default=Verdict.PENDING)
    verdict_reason = models.TextField(blank=True)
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    decided_at = models.DateTimeField(null=True)

    # Reserved before rendering, since the document prints them.
    number = models.CharField(max_length=30, blank=True)
    issue_date = models.DateField(null=True, db_index=True)

    objects = SubmissionQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["notice"],
                condition=models.Q(verdict__in=["pending", "approved"]),
                name="one_live_submission_per_notice",
            ),
            models.UniqueConstraint(
                fields=["number"], condition=~models.Q(number=""), name="number_reserved_once"
            ),
            models.CheckConstraint(
                condition=~models.Q(verdict__in=["approved", "issued"])
                | (
                    models.Q(decided_by__isnull=False)
                    & ~models.Q(decided_by=models.F("submitted_by"))
                ),
                name="approved_by_a_second_person",
            ),
        ]

    def __str__(self) -> str:
        return f"submission {self.pk}"

    @property
    def subject(self) -> str:
        title = f"the {self.get_kind_display()}"
        return (
            f"{title} with calculation {self.calculation_id}" if self.kind in ADJUSTING else title
        )

    def possible_approvers(self) -> models.QuerySet[User]:
        others = User.approvers().exclude(pk__in=self.notice.contributors.all())
        return others.exclude(pk__in=self.barred.all())

    @cached_property
    def snapshot(self) -> Snapshot:
        if self.calculation:
            return self.calculation.outcome.snapshot
        return Snapshot.from_text(self.announced)

    @cached_property
    def brief_snapshot(self) -> Snapshot:
        """Quick to load, but with only the first series."""
        return self.calculation.brief.snapshot if self.calculation else self.snapshot

    @cached_property
    def repair(self) -> Repair:
        return Repair.from_text(self.announced)

    @cached_property
    def sheet(self) -> SettlementSheet:
        return SettlementSheet.from_text(self.announced)

    @property
    def content(self) -> AnyContent:
        if self.kind in SETTLING:
            kind = DocumentKind(self.kind)
            return SettlementContent(kind, self.sheet, self.reason, self.paragraph, self._previous)
        if self.kind == DocumentKind.REPAIR:
            return RepairContent(self.repair, self.reason)
        return self.event_content

    @property
    def _previous(self) -> Imprint | None:
        return Imprint(self.previous.number, self.previous.issue_date) if self.previous else None

    @property
    def event_content(self) -> Content:
        return Content(
            kind=DocumentKind(self.kind),
            snapshot=self.snapshot,
            outcome=self.calculation.outcome if self.calculation else None,
            previous=self._previous,
            reason=self.reason,
            paragraph=self.paragraph,
            changes=[Change(*each) for each in self.changes],
        )


class DocumentManager(models.Manager["Document"]):
    def get_queryset(self) -> models.QuerySet["Document"]:
        return super().get_queryset().select_related("submission").defer("pdf", "xlsx", "csv")


class Document(models.Model):
    """An issued document. It lives in the database, so one backup holds everything."""

    notice = models.ForeignKey(Notice, models.PROTECT, related_name="documents")
    submission = models.OneToOneField(Submission, models.PROTECT, related_name="document")
    number = models.CharField(max_length=30, unique=True)
    issued_at = models.DateTimeField(default=timezone.now)
    pdf = models.BinaryField()
    xlsx = models.BinaryField(default=b"")
    csv = models.BinaryField(default=b"")
    hashes = models.JSONField()
    """The SHA-256 of each file, by its extension."""

    objects = DocumentManager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.number

    @property
    def title(self) -> str:
        return f"{self.submission.get_kind_display()} {self.number}"

    @property
    def issue_date(self) -> date:
        return self.submission.issue_date or timezone.localdate(self.issued_at)

    def file(self, extension: str) -> bytes:
        return bytes(getattr(self, extension))
