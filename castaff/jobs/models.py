from django.conf import settings
from django.db import models
from django.utils import timezone


class JobState(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    REPLACED = "replaced", "Failed, and no longer needed"


ACTIVE = (JobState.QUEUED, JobState.RUNNING)


class Job(models.Model):
    kind = models.CharField(max_length=30)
    subject_id = models.BigIntegerField()
    """The row to work on. The kind says in which table."""
    requested_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    request_id = models.CharField(max_length=32, default="-")
    state = models.CharField(max_length=10, choices=JobState, default=JobState.QUEUED)
    attempts = models.PositiveSmallIntegerField(default=0)
    percent = models.PositiveSmallIntegerField(default=0)
    message = models.TextField(default="Waiting for a worker")
    """The current step, or the cause of a failure."""
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField()
    """When the sweep takes the job's message or worker for lost."""
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["kind", "subject_id"]), models.Index(fields=["state"])]
        constraints = [
            models.UniqueConstraint(
                fields=["kind", "subject_id"],
                condition=models.Q(state__in=ACTIVE),
                name="one_active_job_per_subject",
            )
        ]

    def __str__(self) -> str:
        return f"{self.kind.replace('_', ' ')} job {self.pk}"

    @property
    def is_active(self) -> bool:
        return self.state in ACTIVE

    @property
    def has_failed(self) -> bool:
        return self.state == JobState.FAILED

    def this_attempt(self) -> "models.QuerySet[Job]":
        """The row, unless the sweep has since given it to another worker."""
        return Job.objects.filter(pk=self.pk, state=JobState.RUNNING, attempts=self.attempts)

    def report(self, percent: int, message: str) -> None:
        self.this_attempt().update(percent=percent, message=message)


class Sweep(models.Model):
    """One row: when lost jobs were last looked for. It shows that the scheduler is alive."""

    at = models.DateTimeField()

    def __str__(self) -> str:
        return f"swept at {self.at}"
