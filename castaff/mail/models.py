from django.db import models
from django.utils import timezone


class Delivery(models.TextChoices):
    WAITING = "waiting"
    SENDING = "sending"
    SENT = "sent"


class Mail(models.Model):
    key = models.CharField(max_length=100, unique=True)
    """Names the occasion, so that each gives one message however often it is reported."""
    recipients = models.JSONField()
    hidden = models.BooleanField(default=False)
    """Whether the recipients are kept from each other."""
    subject = models.TextField()
    body = models.TextField()
    attachment_name = models.CharField(max_length=100, blank=True)
    attachment = models.BinaryField(default=b"")
    delivery = models.CharField(max_length=10, choices=Delivery, default=Delivery.WAITING)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.subject
