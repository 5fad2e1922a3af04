from django.conf import settings
from django.db import models
from django.utils import timezone

from castaff.market.models import Contract
from castaff.notices.models.notice import Notice


class LateFactQuerySet(models.QuerySet["LateFact"]):
    def open(self) -> "LateFactQuerySet":
        return self.filter(dismissed_at=None)


class LateFact(models.Model):
    """Something that came to light after a notice was issued, and that it should have used."""

    notice = models.ForeignKey(Notice, models.PROTECT, related_name="late_facts")
    contract = models.ForeignKey(Contract, models.CASCADE, null=True, related_name="+")
    key = models.CharField(max_length=64)
    """A digest of all its figures, so that a dismissal does not cover later news."""
    message = models.TextField()
    found_at = models.DateTimeField(default=timezone.now)
    dismissed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    dismissed_at = models.DateTimeField(null=True)
    reason = models.TextField(blank=True)

    objects = LateFactQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["notice", "key"], name="fact_found_once")]

    def __str__(self) -> str:
        return self.message
