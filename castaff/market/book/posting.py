"""Writing entries. The caller holds the transaction and the locks."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from castaff.market.book.amending import Amendment, contract_of
from castaff.market.book.reading import Book
from castaff.market.book.terms import Part
from castaff.market.models import (
    Contract,
    ContractEntry,
    EntryComponent,
    Identity,
    Listing,
    Posting,
    RatioEntry,
    RepairEntry,
    Series,
    Share,
    ShareEntry,
)
from castaff.market.models.ledger import Batch, LotChange
from castaff.rules.numbers import plain, trimmed

BATCH = 2000
_INHERITED = ("kind", "market", "currency", "standard_lot", "tick", "exercise")


class Move(NamedTuple):
    """One series as an event leaves it."""

    id: int
    expiry: str
    right: str
    strike: Decimal | None
    version: int
    price: Decimal | None
    origin: int | None = None


@dataclass(frozen=True)
class Adjustment:
    """What becomes of the series that had one lot."""

    change: LotChange
    moves: Sequence[Move]
    moves_strikes: bool = False


@dataclass(frozen=True)
class Effect:
    """What an event does to a contract as a whole. What is None stays as it was."""

    listing: Listing | None = None
    ratio: Decimal | None = None
    divisor: Fraction | None = None
    deduction: Fraction | None = None
    package: Sequence[Part] | None = None
    """Empty where only cash is left."""
    cash: Fraction | None = None
    new_series_lot: Decimal | None = None


def issued_posting(notice_id: int) -> Posting | None:
    """The notice's adjustment in force."""
    return Book().postings.filter(notice_id=notice_id).first()


def series_in(posting: Posting | None) -> set[int]:
    entries = posting.entries.all() if posting else ()
    return {pk for entry in entries for _, batch in entry.batches for pk in batch.ids}


def post_reversal(notice_id: int, document_number: str) -> Posting:
    """No inverse ratio is ever applied: the entries simply stop counting."""
    issued = Book().postings.get(notice_id=notice_id)
    return Posting.objects.create(
        notice_id=notice_id, document_number=document_number, share=issued.share, supersedes=issued
    )


def post_repair(posting: Posting, amendments: Sequence[Amendment]) -> None:
    posting.save()
    RepairEntry.objects.bulk_create(
        RepairEntry(
            posting=posting,
            contract=contract_of(each.row),
            model=str(each.row._meta.model_name),
            row_id=each.row.pk,
            field=each.name,
            summary=str(each),
        )
        for each in amendments
    )


class Poster:
    """Writes the entries of a Final Notice, or of a correction, which supersedes its own."""

    def __init__(self, posting: Posting, effective: date) -> None:
        posting.effective_date, posting.supersedes = effective, issued_posting(posting.notice_id)
        posting.save()
        self.posting, self.day, self.book = posting, effective, Book.seen_by(posting)

    def rename(self, share: Share, identity: Identity) -> None:
        old = self.book.identity(share.pk, self.day)._asdict()
        if new := {name: each for name, each in identity._asdict().items() if each != old[name]}:
            ShareEntry.objects.create(posting=self.posting, share=share, **new)

    def note_ratio(self, ratio: Decimal) -> None:
        RatioEntry.objects.create(posting=self.posting, ratio=ratio)

    def delist(self, contract: Contract) -> None:
        ContractEntry.objects.create(posting=self.posting, contract=contract, listed=False)

    def adjust(self, contract: Contract, adjustments: Sequence[Adjustment], effect: Effect) -> None:
        entry = ContractEntry(contract=contract)
        if adjustments and not any(each.change.lot for each in adjustments):
            entry.listed = False
        self._enter(entry, adjustments, effect)

    def list_o_class(
        self,
        code: str,
        parent: Contract,
        adjustments: Sequence[Adjustment],
        effect: Effect,
        *,
        numbered: bool,
    ) -> None:
        """The moves are those of the parent's series, each of which gets a copy."""
        # One that was withdrawn is listed again, so that its prices and positions stay with it.
        earlier = parent.o_classes.filter(code=code, listed=False, retired_on=None)
        withdrawn = (each for each in earlier if not self.book.entries(each))
        contract = next(withdrawn, Contract(code=code, parent=parent, listed=False))
        for name in _INHERITED:
            setattr(contract, name, getattr(parent, name))
        contract.listing = self.book.terms(parent, self.day).listing
        contract.lot, contract.numbered = adjustments[0].change.lot, numbered
        contract.save()
        copied = [_copied(contract, each) for each in adjustments]
        self._enter(ContractEntry(contract=contract, listed=True), copied, effect)

    def _enter(
        self, entry: ContractEntry, adjustments: Sequence[Adjustment], effect: Effect
    ) -> None:
        changes = [each.change for each in adjustments]
        old_lot = self.book.terms(entry.contract).lot
        kept = sorted((each for each in changes if each.lot), key=lambda c: c.old_lot != old_lot)
        entry.posting, entry.lot = self.posting, kept[0].lot if kept else None
        entry.moves_strikes = any(each.moves_strikes for each in adjustments)
        entry.lots = [[_text(old), _text(new), count] for old, new, count in changes]
        batches = [vars(_batch(each.moves)) for each in adjustments]
        entry.series = json.dumps(batches, separators=(",", ":"))
        for name in ("listing", "ratio", "divisor", "deduction", "cash", "new_series_lot"):
            setattr(entry, name, getattr(effect, name))
        entry.cash_only = None if effect.package is None else not effect.package
        entry.save()
        EntryComponent.objects.bulk_create(
            EntryComponent(entry=entry, **part._asdict()) for part in effect.package or ()
        )
        # What an event adjusts was there before it, even if its first price is from later.
        late = entry.contract.series.filter(listed_on__gte=self.day).values_list("pk", flat=True)
        if ids := set(late).intersection(pk for each in batches for pk in each["ids"]):
            note_trading(dict.fromkeys(ids, self.day - timedelta(1)))


def note_trading(days: dict[int, date]) -> None:
    """By series id, a day on which it is now known to have traded."""
    for day in set(days.values()):
        ids = [pk for pk, on in days.items() if on == day]
        for start in range(0, len(ids), BATCH):
            later = Series.objects.filter(pk__in=ids[start : start + BATCH], listed_on__gt=day)
            later.update(listed_on=day)


def _copied(o_class: Contract, adjustment: Adjustment) -> Adjustment:
    copies = dict(o_class.series.exclude(origin=None).values_list("origin", "pk"))
    futures = dict(o_class.series.filter(strike=None).values_list("expiry", "pk"))
    new = []
    for move in (each for each in adjustment.moves if each.id not in copies):
        terms = {name: getattr(move, name) for name in ("expiry", "right", "strike", "version")}
        copy = Series(pk=futures.get(move.expiry), contract=o_class, origin_id=move.id, **terms)
        if copy.pk:
            copy.save()
            copies[move.id] = copy.pk
        else:
            new.append(copy)
    copies |= {each.origin_id: each.pk for each in Series.objects.bulk_create(new, BATCH)}
    moves = [move._replace(id=copies[move.id], origin=move.id) for move in adjustment.moves]
    return replace(adjustment, moves=moves)


def _batch(moves: Sequence[Move]) -> Batch:
    return Batch(
        ids=[each.id for each in moves],
        strikes=[_text(each.strike) for each in moves],
        versions=[each.version for each in moves],
        prices=[None if each.price is None else plain(each.price) for each in moves],
        origins=[each.origin for each in moves if each.origin],
    )


def _text(number: Decimal | None) -> str | None:
    return None if number is None else plain(trimmed(number))
