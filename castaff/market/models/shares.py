from django.core.exceptions import ValidationError
from django.db import models

from castaff.market.fields import market_choices, validate_currency, validate_isin


class ShareQuerySet(models.QuerySet["Share"]):
    def by_isin(self, isin: str) -> "Share | None":
        """The share that has this ISIN, or once had it."""
        return self.filter(isin=isin).first() or self.filter(former_identities__isin=isin).first()

    def by_every_isin(self) -> "dict[str, Share]":
        shares = self.in_bulk()
        former = FormerIdentity.objects.values_list("isin", "share")
        return {isin: shares[pk] for isin, pk in former} | {s.isin: s for s in shares.values()}


class Share(models.Model):
    """One row for a share's whole life. A new ISIN or name changes the row and keeps the old."""

    isin = models.CharField("ISIN", max_length=12, unique=True, validators=[validate_isin])
    name = models.CharField(max_length=200)
    market = models.CharField(
        max_length=4, choices=market_choices, help_text="Its close is the cum price."
    )
    currency = models.CharField(
        "quote unit",
        max_length=3,
        validators=[validate_currency],
        help_text="Such as EUR, or GBX for pence.",
    )

    objects = ShareQuerySet.as_manager()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return f"{self.name} ({self.isin})"

    def clean(self) -> None:
        former = FormerIdentity.objects.filter(isin=self.isin).exclude(share_id=self.pk).first()
        if former:
            raise ValidationError({"isin": f"This is a former ISIN of {former.share}."})


class FormerIdentity(models.Model):
    """The ISIN and name that a share had before an event."""

    share = models.ForeignKey(Share, models.PROTECT, related_name="former_identities")
    isin = models.CharField("ISIN", max_length=12, db_index=True)
    name = models.CharField(max_length=200)
    replaced_on = models.DateField()
    notice_id = models.BigIntegerField(db_index=True)

    class Meta:
        verbose_name_plural = "former identities"
        ordering = ["replaced_on", "id"]

    def __str__(self) -> str:
        return f"{self.name} ({self.isin})"
