"""What issued documents did to the book. The database refuses to change or delete these rows.

Only `market.book` reads them.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from django.db import models
from django.utils import timezone

from castaff.market.fields import ExactDecimalField, FractionField
from castaff.market.models.contracts import Contract
from castaff.market.models.shares import Listing, Share
from castaff.rules.events.base import Method


class Posting(models.Model):
    """The entries of one document. Its id is their place in the order of recording."""

    notice_id = models.BigIntegerField(db_index=True)
    document_number = models.CharField(max_length=30, unique=True)
    recorded_at = models.DateTimeField(default=timezone.now)
    effective_date = models.DateField(null=True)
    """The day from which its entries are valid. A reversal or a repair has none."""
    method = models.CharField(max_length=12, blank=True)
    share = models.ForeignKey(Share, models.PROTECT, related_name="postings")
    other_share = models.ForeignKey(Share, models.PROTECT, null=True, related_name="+")
    left_out = models.JSONField(default=list)
    """The ids of the contracts on the share that its notice knowingly left alone."""
    supersedes = models.OneToOneField(
        "self", models.PROTECT, null=True, related_name="superseded_by"
    )

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.document_number


class ShareEntry(models.Model):
    """From its day on, the share has this ISIN and name. One that is empty stays as it was."""

    posting = models.ForeignKey(Posting, models.PROTECT, related_name="renamings")
    share = models.ForeignKey(Share, models.PROTECT, related_name="entries")
    isin = models.CharField("ISIN", max_length=12, blank=True, db_index=True)
    name = models.CharField(max_length=200, blank=True)

    class Meta:
        verbose_name_plural = "share entries"
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.change} by {self.posting}"

    @property
    def valid_from(self) -> date:
        return self.posting.effective_date or date.min

    @property
    def change(self) -> str:
        return ", ".join(filter(None, [self.name, self.isin and f"ISIN {self.isin}"]))


class RatioEntry(models.Model):
    """The ratio of an event that a share outlives. It scales the dividends from before it."""

    posting = models.OneToOneField(Posting, models.PROTECT, related_name="+")
    ratio = ExactDecimalField()

    class Meta:
        verbose_name_plural = "ratio entries"

    def __str__(self) -> str:
        return f"{self.ratio} by {self.posting}"

    @property
    def valid_from(self) -> date:
        return self.posting.effective_date or date.min


class LotChange(NamedTuple):
    """One contract of `old_lot` becomes `contracts` of `lot`. With no lot, the series end."""

    old_lot: Decimal
    lot: Decimal | None
    contracts: int


@dataclass(frozen=True)
class Batch:
    """The series that one lot change covers, column by column, with numbers as their text."""

    ids: Sequence[int]
    strikes: Sequence[str | None]
    versions: Sequence[int]
    prices: Sequence[str | None]
    """What each is worth after the event, from which a second one on that day starts."""
    origins: Sequence[int] = ()
    """In a new O-class: the parent's series whose positions each one takes over."""


class ContractEntry(models.Model):
    """From its day on, the contract has these terms. What is empty stays as it was."""

    posting = models.ForeignKey(Posting, models.PROTECT, related_name="entries")
    contract = models.ForeignKey(Contract, models.PROTECT, related_name="entries")
    listed = models.BooleanField(null=True)
    listing = models.ForeignKey(Listing, models.PROTECT, null=True, related_name="+")
    ratio = ExactDecimalField(null=True)
    """Set where prices were multiplied by it, and so not in a package."""
    divisor = FractionField(null=True)
    """Set where prices were divided by it. The ratio is then its inverse, rounded."""
    deduction = FractionField(null=True)
    """What was taken off strikes and prices, in the contract's quote unit."""
    cash = FractionField(null=True)
    """For each unit of the multiplier. Set, if only to 0, where a deliverable is stated."""
    cash_only = models.BooleanField(null=True)
    """No share is left in the deliverable."""
    lot = ExactDecimalField(null=True)
    new_series_lot = ExactDecimalField(null=True)
    """Set where later series do not go back to the standard lot."""
    moves_strikes = models.BooleanField(default=False)
    lots = models.JSONField(default=list)
    series = models.TextField(default="[]")
    """One batch for each of `lots`, as JSON: a row for each series would take far longer."""

    class Meta:
        verbose_name_plural = "contract entries"
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["posting", "contract"], name="one_entry_per_posting")
        ]

    def __str__(self) -> str:
        return f"{self.contract} by {self.posting}"

    @property
    def valid_from(self) -> date:
        return self.posting.effective_date or date.min

    @cached_property
    def lot_changes(self) -> list[LotChange]:
        return [LotChange(Decimal(old), new and Decimal(new), n) for old, new, n in self.lots]

    @cached_property
    def batches(self) -> list[tuple[LotChange, Batch]]:
        batches = (Batch(**each) for each in json.loads(self.series))
        return list(zip(self.lot_changes, batches, strict=True))

    @property
    def stated_ratio(self) -> Decimal | None:
        """Under a deliverable the ratio only scales dividends, and no notice states it."""
        return None if self.posting.method == Method.DELIVERABLE else self.ratio

    @property
    def ends_series(self) -> bool:
        return any(each.lot is None for each in self.lot_changes)

    @property
    def sets_lots(self) -> bool:
        """Whether the lot with which the contract was listed is a thing of the past."""
        changes = (each.lot != each.old_lot or not each.contracts for each in self.lot_changes)
        return bool(self.ratio) or any(changes)

    @property
    def reweighs_deliverable(self) -> bool:
        return self.cash is not None and self.ratio is None

    def carry(self, price: Fraction) -> Fraction:
        """What a future's price from before it comes to, without rounding."""
        scaled = price / self.divisor if self.divisor else price * Fraction(self.ratio or 1)
        return Fraction(scaled - (self.deduction or 0))


class EntryComponent(models.Model):
    """One share of the package that an entry gives its contract."""

    entry = models.ForeignKey(ContractEntry, models.PROTECT, related_name="package")
    share = models.ForeignKey(Share, models.PROTECT, related_name="+")
    weight = FractionField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.weight} × {self.share}"


class RepairEntry(models.Model):
    """One of the terms with which something was listed was wrong, and its row is put right."""

    posting = models.ForeignKey(Posting, models.PROTECT, related_name="repairs")
    contract = models.ForeignKey(Contract, models.PROTECT, null=True, related_name="+")
    model = models.CharField(max_length=20)
    row_id = models.BigIntegerField()
    field = models.CharField(max_length=30)
    summary = models.TextField()
    """With the value before and after."""

    class Meta:
        verbose_name_plural = "repair entries"
        ordering = ["id"]

    def __str__(self) -> str:
        return self.summary
