"""What one posting changed, before and after, for a system that keeps a copy of the book."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from django.db.models import Max, Min

from castaff.market.book.catalogue import Profile
from castaff.market.book.reading import Book
from castaff.market.book.terms import SeriesTerms
from castaff.market.models import Contract, ContractEntry, Identity, Posting, RatioEntry, Series
from castaff.market.models.ledger import Batch, LotChange


@dataclass(frozen=True, kw_only=True)
class Change:
    day: date
    undoes: Posting | None = None
    """Set where it takes back what that posting did. It then has no figures to apply."""


@dataclass(frozen=True, kw_only=True)
class ShareChange(Change):
    before: Identity
    after: Identity
    ratio: Decimal | None
    """It scales the dividends from before the day."""


class Listed(NamedTuple):
    profile: Profile
    new_series_lot: Decimal


@dataclass(frozen=True, kw_only=True)
class ContractChange(Change):
    contract: Contract
    before: Listed | None
    after: Listed | None
    ratio: Decimal | None = None
    divisor: Fraction | None = None
    deduction: Fraction | None = None
    lots: Sequence[LotChange] = ()


class Held(NamedTuple):
    """A series on one side of a change."""

    contract: Contract
    strike: Decimal | None
    version: int
    lot: Decimal


@dataclass(frozen=True, kw_only=True)
class SeriesChange(Change):
    expiry: str
    right: str
    before: Held | None
    after: Held | None
    origin: Held | None = None
    """For a new series, the one whose positions it takes over."""
    count: int | None = None
    """The contracts that one of `before` or `origin` becomes."""


class Changes:
    """In the order in which to apply them: first what it takes back, and then what it does."""

    def __init__(self, posting: Posting) -> None:
        undone = [_Adjustment(posting.supersedes, is_undone=True)] if posting.supersedes else []
        self._adjustments = undone + ([_Adjustment(posting)] if posting.effective_date else [])

    @property
    def day(self) -> date | None:
        """A reversal counts from the day of what it reverses. A repair has none."""
        return self._adjustments[-1].day if self._adjustments else None

    def shares(self) -> list[ShareChange]:
        return [change for each in self._adjustments for change in each.shares()]

    def contracts(self) -> list[ContractChange]:
        return [change for each in self._adjustments for change in each.contracts()]

    @property
    def has_series(self) -> bool:
        return any(entry.lots for each in self._adjustments for entry in each.entries)

    def series(self, rows: slice) -> tuple[int, list[SeriesChange]]:
        """How many there are, and these rows of them. Only their expiries are read."""
        count, found = 0, list[SeriesChange]()
        for each in self._adjustments:
            for entry in each.entries:
                for change, batch in entry.batches:
                    own = slice(max(rows.start - count, 0), max(rows.stop - count, 0))
                    found += each.series(entry, change, batch, own)
                    count += len(batch.ids)
        return count, found


class _Adjustment:
    """A posting's own entries, between the book just before it and the book just after it."""

    def __init__(self, posting: Posting, *, is_undone: bool = False) -> None:
        self.posting, self.day = posting, posting.effective_date or date.min
        self.undoes = posting if is_undone else None
        self.was, self.became = Book.seen_by(posting), Book(before=Posting(pk=posting.pk + 1))

    @cached_property
    def entries(self) -> list[ContractEntry]:
        entries = self.posting.entries.select_related("contract__parent").defer("series")
        return list(entries)

    def shares(self) -> Iterator[ShareChange]:
        share_id = self.posting.share_id
        before, after = (book.identity(share_id, self.day) for book in (self.was, self.became))
        ratios = RatioEntry.objects.filter(posting=self.posting)
        ratio = ratios.values_list("ratio", flat=True).first()
        if before == after and ratio is None:
            return
        if self.undoes:
            before, after, ratio = after, before, None
        yield ShareChange(day=self.day, undoes=self.undoes, before=before, after=after, ratio=ratio)

    def contracts(self) -> Iterator[ContractChange]:
        for book in (self.was, self.became):
            book.load(each.contract for each in self.entries)
        for entry in self.entries:
            contract = entry.contract
            # The lot that the notice adjusted, whatever has expired or been repaired since.
            old = next((each.old_lot for each in entry.lot_changes if each.lot == entry.lot), None)
            before = self._listed(self.was, contract, old)
            after = self._listed(self.became, contract)
            if self.undoes:
                yield ContractChange(
                    day=self.day, undoes=self.undoes, contract=contract, before=after, after=before
                )
                continue
            yield ContractChange(
                day=self.day,
                contract=contract,
                before=before,
                after=after,
                ratio=entry.stated_ratio,
                divisor=entry.divisor,
                deduction=entry.deduction,
                lots=entry.lot_changes,
            )

    def _listed(self, book: Book, contract: Contract, lot: Decimal | None = None) -> Listed | None:
        terms = book.terms(contract, self.day)
        if not terms.listed:
            return None
        profile = Profile.of(book, contract, terms, [lot or terms.lot], self.day)
        return Listed(profile, book.lot_of_new_series(contract, self.day))

    def series(
        self, entry: ContractEntry, change: LotChange, batch: Batch, rows: slice
    ) -> Iterator[SeriesChange]:
        contract, parent = entry.contract, entry.contract.parent if batch.origins else None
        earlier = self._earlier(parent or contract, (batch.origins or batch.ids)[rows])
        for old, text, version in zip(
            earlier, batch.strikes[rows], batch.versions[rows], strict=True
        ):
            strike = None if text is None else Decimal(text)
            source = Held(parent or contract, old.strike, old.version, change.old_lot)
            made = SeriesChange(
                day=self.day,
                expiry=old.expiry,
                right=old.right,
                before=None if parent else source,
                after=Held(contract, strike, version, change.lot) if change.lot else None,
                origin=source if parent else None,
                count=change.contracts,
            )
            yield self._undone(made) if self.undoes else made

    def _undone(self, made: SeriesChange) -> SeriesChange:
        return replace(
            made, undoes=self.undoes, before=made.after, after=made.before, origin=None, count=None
        )

    def _earlier(self, contract: Contract, ids: Sequence[int]) -> list[SeriesTerms]:
        if not ids:
            return []
        span = Series.objects.filter(pk__in=ids).aggregate(first=Min("expiry"), last=Max("expiry"))
        series = self.was.every_series(contract, self.day, (span["first"], span["last"]))
        by_id = {each.id: each for each in series}
        return [by_id[pk] for pk in ids]
