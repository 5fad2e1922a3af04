from typing import get_args

from django.core.exceptions import ValidationError
from django.db import models

from castaff.market.fields import (
    ExactDecimalField,
    validate_day,
    validate_positive,
    validate_spelling,
    validate_unsigned,
)
from castaff.market.models.contracts import Contract
from castaff.rules.contracts import Right
from castaff.rules.expiries import series_name
from castaff.rules.schema import to_expiry


def validate_expiry(value: str) -> None:
    validate_spelling(to_expiry, value)


def right_choices() -> list[tuple[str, str]]:
    return [(right, right.capitalize()) for right in get_args(Right)]


class Series(models.Model):
    """A series as it was listed. Prices and positions stay with it through every adjustment."""

    # The unique index below starts with the contract, and holds all that most readers need.
    contract = models.ForeignKey(Contract, models.CASCADE, related_name="series", db_index=False)
    expiry = models.CharField(
        max_length=10,
        validators=[validate_expiry],
        help_text="A month, as 2027-06. For a weekly or daily series a day, as 2027-06-04.",
    )
    right = models.CharField(max_length=4, blank=True, choices=right_choices)
    strike = ExactDecimalField(null=True, blank=True, validators=[validate_positive])
    version = models.PositiveIntegerField(
        default=0, help_text="Rises with each adjustment, and tells equal strikes apart."
    )
    lot = ExactDecimalField(
        null=True,
        blank=True,
        validators=[validate_positive],
        help_text="Empty: the lot that its contract gives a new series.",
    )
    listed_on = models.DateField(
        null=True,
        validators=[validate_day],
        help_text="The first day on which it is known to have traded.",
    )
    origin = models.ForeignKey(
        "self", models.PROTECT, null=True, editable=False, db_index=False, related_name="+"
    )
    """The parent's series that a notice copied. A copy exists only while an entry lists it."""

    class Meta:
        verbose_name_plural = "series"
        constraints = [
            models.UniqueConstraint(
                fields=["contract", "expiry"],
                condition=models.Q(strike=None),
                name="one_future_per_expiry",
                violation_error_message="This contract already has that expiry.",
            ),
            models.UniqueConstraint(
                fields=["contract", "expiry", "right", "strike", "version", "listed_on"],
                name="option_listed_once",
            ),
            models.UniqueConstraint(
                fields=["origin", "contract"],
                condition=models.Q(origin__isnull=False),
                name="one_copy_per_o_class",
            ),
        ]
        indexes = [
            models.Index(fields=["contract"], condition=models.Q(lot__isnull=False), name="own_lot")
        ]

    def __str__(self) -> str:
        return f"{self.contract} {series_name(self.expiry, self.right, self.strike)}"

    def clean(self) -> None:
        if self.contract_id is None:
            return
        option = self.contract.is_option
        fault = "An option needs this." if option else f"{self.contract} is not an option."
        wrong = [name for name in ("right", "strike") if bool(getattr(self, name)) != option]
        if wrong:
            raise ValidationError(dict.fromkeys(wrong, fault))


class SettlementPrice(models.Model):
    """A series at the end of a day."""

    series = models.ForeignKey(Series, models.PROTECT, related_name="prices", db_index=False)
    date = models.DateField()
    price = ExactDecimalField(null=True, blank=True, validators=[validate_unsigned])
    open_interest = models.PositiveBigIntegerField(null=True, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["series", "date"], name="one_price_per_series_and_day")
        ]

    def __str__(self) -> str:
        figures = {"price": self.price, "open interest": self.open_interest}
        known = (f"{name} {value}" for name, value in figures.items() if value is not None)
        return f"{self.date}: {', '.join(known)}"


class Position(models.Model):
    """An account's holding at the end of a day, in contracts. A short one is negative."""

    series = models.ForeignKey(Series, models.PROTECT, related_name="positions", db_index=False)
    date = models.DateField()
    account = models.CharField(max_length=60)
    quantity = models.BigIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["series", "date", "account"], name="one_position_per_account_and_day"
            )
        ]

    def __str__(self) -> str:
        return f"{self.account}: {self.quantity} {self.series}"
