from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models

from castaff.market.fields import (
    ExactDecimalField,
    FractionField,
    market_choices,
    validate_currency,
    validate_positive,
)
from castaff.market.models.shares import Listing, Share
from castaff.rules.contracts import Exercise, Kind

validate_code = RegexValidator(
    r"\A[A-Z0-9]{1,12}\Z", "A contract code is up to 12 capital letters and digits."
)


def kind_choices() -> list[tuple[str, str]]:
    return [(kind.value, kind.label) for kind in Kind]


def exercise_choices() -> list[tuple[str, str]]:
    return [(style.value, style.capitalize()) for style in Exercise]


class ContractQuerySet(models.QuerySet["Contract"]):
    def on_share(self, share: Share) -> "ContractQuerySet":
        """The listed contracts whose underlying is the share, or a package that holds it."""
        in_package = PackageComponent.objects.filter(share=share).values("contract")
        return self.filter(
            models.Q(listing__share=share) | models.Q(pk__in=in_package), listed=True
        )


class Contract(models.Model):
    """A contract with its newest terms. `changes` leads back to those of any earlier date."""

    code = models.CharField(max_length=12, unique=True, validators=[validate_code])
    kind = models.CharField(max_length=20, choices=kind_choices)
    listing = models.ForeignKey(
        Listing,
        models.PROTECT,
        related_name="contracts",
        help_text="The share, and the market on whose price the contract settles.",
    )
    market = models.CharField("derivatives market", max_length=4, choices=market_choices)
    currency = models.CharField("quote unit", max_length=3, validators=[validate_currency])
    standard_lot = ExactDecimalField(validators=[validate_positive])
    lot = ExactDecimalField("current lot", validators=[validate_positive])
    tick = ExactDecimalField(
        validators=[validate_positive],
        help_text="Adjusted prices are rounded to it. For an option, the step of its strikes.",
    )
    exercise = models.CharField(
        max_length=8, blank=True, choices=exercise_choices, help_text="For an option's fair value."
    )
    parent = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="o_classes",
        verbose_name="O-class of",
    )
    listed = models.BooleanField(default=True)

    objects = ContractQuerySet.as_manager()

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code

    def clean(self) -> None:
        if self.parent and (self.parent == self or self.parent.parent_id):
            raise ValidationError({"parent": "Choose a contract that is not itself an O-class."})
        if self.parent and self.parent.kind != self.kind:
            raise ValidationError({"parent": f"{self.parent} is another kind of contract."})

    @property
    def share(self) -> Share:
        return self.listing.share

    @property
    def is_option(self) -> bool:
        return self.kind == Kind.OPTION


class PackageComponent(models.Model):
    contract = models.ForeignKey(Contract, models.CASCADE, related_name="package")
    share = models.ForeignKey(Share, models.PROTECT, related_name="+")
    weight = FractionField(
        validators=[validate_positive], help_text="Per original share: 1, 0.8 or 1/3."
    )

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["contract", "share"], name="share_once_per_package")
        ]

    def __str__(self) -> str:
        return f"{self.weight} × {self.share}"


class ContractChangeQuerySet(models.QuerySet["ContractChange"]):
    def in_force(self) -> "ContractChangeQuerySet":
        return self.filter(undone_by="")


class ContractChange(models.Model):
    """What an issued notice did to a contract, with all that is needed to undo it exactly."""

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="changes")
    notice_id = models.BigIntegerField(db_index=True)
    document_number = models.CharField(max_length=30)
    effective_date = models.DateField()
    ratio = ExactDecimalField(null=True)
    """Set where prices were multiplied by it, and so not in a package."""
    before = models.JSONField()
    after = models.JSONField()
    series = models.JSONField(default=dict)
    """By series id: the strike and version before, and the price carried past the event."""
    multiple = models.PositiveIntegerField(default=1)
    """How many of this contract one old position becomes."""
    undone_by = models.CharField(max_length=30, blank=True)
    """The number of the correction or reversal that undid it."""

    objects = ContractChangeQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["contract", "notice_id"],
                condition=models.Q(undone_by=""),
                name="notice_applied_once_per_contract",
            )
        ]

    def __str__(self) -> str:
        return f"{self.contract} by {self.document_number}"

    @property
    def strikes_before(self) -> dict[int, tuple[Decimal, int]]:
        """By series id: the strike and version that the change replaced."""
        moved = ((pk, each) for pk, each in self.series.items() if "strike" in each)
        return {int(pk): (Decimal(each["strike"]), each["version"]) for pk, each in moved}

    @property
    def carried_prices(self) -> dict[int, Decimal]:
        return {
            int(pk): Decimal(each["price"]) for pk, each in self.series.items() if "price" in each
        }
