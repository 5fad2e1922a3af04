from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse

from castaff.market.fields import (
    ExactDecimalField,
    FractionField,
    market_choices,
    validate_currency,
    validate_day,
    validate_positive,
)
from castaff.market.models.shares import Listing, Share
from castaff.rules.contracts import Exercise, Kind
from castaff.rules.conventions import Conventions, ExpiryRule, SettlementBasis, usual_conventions
from castaff.rules.expiries import DividendCycle

validate_code = RegexValidator(
    r"\A[A-Z0-9]{1,12}\Z", "A contract code is up to 12 capital letters and digits."
)


def kind_choices() -> list[tuple[str, str]]:
    return [(kind.value, kind.label) for kind in Kind]


def exercise_choices() -> list[tuple[str, str]]:
    return [(style.value, style.capitalize()) for style in Exercise]


def expiry_rule_choices() -> list[tuple[str, str]]:
    return [(rule.value, rule.label) for rule in ExpiryRule]


def basis_choices() -> list[tuple[str, str]]:
    return [(basis.value, basis.label) for basis in SettlementBasis]


def cycle_choices() -> list[tuple[str, str]]:
    return [(cycle.value, cycle.label) for cycle in DividendCycle]


CONVENTIONS = {
    "expiry_rule": ExpiryRule,
    "settlement_basis": SettlementBasis,
    "dividend_cycle": DividendCycle,
}


class Contract(models.Model):
    """A contract as it was listed. `market.book` gives its terms on a day."""

    code = models.CharField(max_length=12, db_index=True, validators=[validate_code])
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
    revised_after = models.JSONField(null=True, editable=False)
    """The ids of the notices that had adjusted it when its standard lot last changed."""
    lot = ExactDecimalField(
        validators=[validate_positive], help_text="Of its series, until a notice adjusts them."
    )
    tick = ExactDecimalField(
        validators=[validate_positive],
        help_text="Adjusted prices are rounded to it. For an option, the step of its strikes.",
    )
    exercise = models.CharField(
        max_length=8, blank=True, choices=exercise_choices, help_text="For an option's fair value."
    )
    # An empty convention is the usual one of the contract's two markets.
    expiry_rule = models.CharField(
        "last trading day of a month", max_length=20, blank=True, choices=expiry_rule_choices
    )
    settlement_basis = models.CharField(max_length=20, blank=True, choices=basis_choices)
    dividend_cycle = models.CharField(max_length=20, blank=True, choices=cycle_choices)
    parent = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="o_classes",
        verbose_name="O-class of",
    )
    numbered = models.BooleanField(default=False, db_default=False, editable=False)
    """It follows its parent as an O-class does, at a venue that has deliverables instead."""
    listed = models.BooleanField(default=True)
    """False for an O-class that a notice made, which its entry lists."""
    listed_on = models.DateField(
        null=True,
        blank=True,
        validators=[validate_day],
        help_text="Needed only for a code that another contract had before.",
    )
    retired_on = models.DateField(
        null=True,
        blank=True,
        validators=[validate_day],
        help_text="From this day it is not listed, and its code is free.",
    )

    class Meta:
        ordering = ["code", "id"]
        # Spans that entries begin or end are checked in `book.codes`, under the ledger's lock.
        constraints = [
            models.UniqueConstraint(
                fields=["code"],
                condition=models.Q(listed=True, listed_on=None, retired_on=None),
                name="one_first_holder_per_code",
                violation_error_message="Another contract has or had this code.",
            )
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        """Its code alone may mean another contract."""
        return reverse("contract_by_id", args=[self.code, self.pk])

    def clean(self) -> None:
        if self.parent and (self.parent == self or self.parent.parent_id):
            raise ValidationError({"parent": "Choose a contract that is not itself an O-class."})
        if self.parent and self.parent.kind != self.kind:
            raise ValidationError({"parent": f"{self.parent} is another kind of contract."})

    def conventions(self, listing: Listing) -> Conventions:
        """While it is on that listing. An O-class follows its parent where it has no own."""
        usual = usual_conventions(self.kind, self.market, listing.market)
        own: dict[str, Any] = {
            name: kind(value)
            for name, kind in CONVENTIONS.items()
            if (value := getattr(self, name))
        }
        return replace(self.parent.conventions(listing) if self.parent else usual, **own)

    @property
    def is_option(self) -> bool:
        return self.kind == Kind.OPTION


class PackageComponent(models.Model):
    """One share of the package with which a contract was listed."""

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
