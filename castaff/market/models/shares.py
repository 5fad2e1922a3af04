from functools import cached_property

from django.core.exceptions import ValidationError
from django.db import models

from castaff.market.fields import market_choices, validate_currency, validate_isin
from castaff.rules.markets import MARKETS
from castaff.rules.money import same_currency


class ShareQuerySet(models.QuerySet["Share"]):
    def by_isin(self, isin: str) -> "Share | None":
        """The share that has this ISIN, or once had it."""
        return self.filter(isin=isin).first() or self.filter(former_identities__isin=isin).first()

    def by_every_isin(self) -> "dict[str, Share]":
        shares = self.prefetch_related("listings").in_bulk()
        former = FormerIdentity.objects.values_list("isin", "share")
        return {isin: shares[pk] for isin, pk in former} | {s.isin: s for s in shares.values()}


class Share(models.Model):
    """One row for a share's whole life. A new ISIN or name changes the row and keeps the old."""

    isin = models.CharField("ISIN", max_length=12, unique=True, validators=[validate_isin])
    name = models.CharField(max_length=200)

    objects = ShareQuerySet.as_manager()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return f"{self.name} ({self.isin})"

    def clean(self) -> None:
        former = FormerIdentity.objects.filter(isin=self.isin).exclude(share_id=self.pk).first()
        if former:
            raise ValidationError({"isin": f"This is a former ISIN of {former.share}."})

    @cached_property
    def home(self) -> "Listing":
        """Its first listing, in whose currency its dividends are kept."""
        return self.listings.all()[0]

    def listings_with(self, market: str | None, currency: str | None) -> list["Listing"]:
        """Those that fit whatever is given. Pounds and pence are one currency."""
        return [
            each
            for each in self.listings.all()
            if market in (None, "", each.market)
            and (not currency or same_currency(currency, each.currency))
        ]

    def listing_nearest(self, market: str | None, currency: str | None) -> "Listing":
        """For a contract that comes from another share: the currency counts most."""
        fitting = self.listings_with(market, currency) or self.listings_with(None, currency)
        return fitting[0] if fitting else self.home


class Listing(models.Model):
    """A market on which a share has a price of its own."""

    share = models.ForeignKey(Share, models.CASCADE, related_name="listings")
    market = models.CharField(max_length=4, choices=market_choices)
    currency = models.CharField(
        "quote unit",
        max_length=3,
        validators=[validate_currency],
        help_text="Such as EUR, or GBX for pence.",
    )

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["share", "market", "currency"],
                name="listed_once",
                violation_error_message="The share has this listing already.",
            )
        ]

    def __str__(self) -> str:
        return f"{self.share}, {self.place}"

    @property
    def place(self) -> str:
        return f"{MARKETS[self.market].city} in {self.currency}"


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
