from django.conf import settings
from django.db import models
from django.utils import timezone


class Entry(models.Model):
    """One act. Names and values are kept as text, so that it reads the same for ever."""

    at = models.DateTimeField(default=timezone.now, db_index=True)
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    actor_name = models.CharField(max_length=320)
    action = models.CharField(max_length=40)
    subject_type = models.CharField(max_length=40)
    subject_id = models.BigIntegerField()
    subject_name = models.TextField()
    summary = models.TextField()
    changes = models.JSONField(default=list)
    """A list of [field, before, after]."""

    class Meta:
        verbose_name_plural = "entries"
        ordering = ["-id"]
        indexes = [models.Index(fields=["subject_type", "subject_id"])]

    def __str__(self) -> str:
        return f"{self.actor_name}: {self.summary}"
