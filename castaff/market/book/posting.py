"""Applying an issued adjustment to the reference data. The caller holds the transaction."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Max

from castaff.market.book.terms import Identity, Terms
from castaff.market.models import Contract, ContractChange, FormerIdentity, Series, Share
from castaff.rules.numbers import plain


@dataclass(frozen=True)
class Cause:
    notice_id: int
    document_number: str
    effective_date: date


@dataclass(frozen=True, slots=True)
class SeriesMove:
    """What becomes of one series: its new strike, and the price it carries past the event."""

    series_id: int
    strike: Decimal | None
    price: Decimal | None

    @property
    def record(self) -> dict[str, object]:
        return {} if self.price is None else {"price": plain(self.price)}


def lock_share(share_id: int | None) -> None:
    list(Share.objects.filter(pk=share_id or 0).select_for_update(no_key=True))


def lock_contracts(ids: Iterable[int]) -> None:
    """Always in one order, so that two writers cannot wait for each other."""
    locked = Contract.objects.filter(pk__in=ids).order_by("pk").select_for_update(no_key=True)
    list(locked.values_list("pk"))


def rename_share(share: Share, identity: Identity, cause: Cause) -> None:
    if identity == Identity(share.isin, share.name):
        return
    FormerIdentity.objects.create(
        share=share,
        isin=share.isin,
        name=share.name,
        replaced_on=cause.effective_date,
        notice_id=cause.notice_id,
    )
    share.isin, share.name = identity.isin, identity.name
    share.save()


def change_contract(
    contract: Contract,
    terms: Terms,
    cause: Cause,
    *,
    ratio: Decimal | None,
    moves: Sequence[SeriesMove],
    multiple: int = 1,
) -> None:
    record = {move.series_id: move.record for move in moves}
    strikes = {move.series_id: move.strike for move in moves if move.strike is not None}
    if strikes:
        moved = [each for each in contract.series.all() if each.pk in strikes]
        # Where strikes collide, the lower old strike takes the lower version, as documents say.
        moved.sort(key=lambda series: (series.strike, series.version))
        versions = Versions(contract)
        for series in moved:
            before = {"strike": plain(series.strike), "version": series.version}
            record[series.pk] |= before
            series.strike = strikes[series.pk]
            series.version = versions.next_for(series)
        save_strikes(moved)
    _write(contract, terms, cause, ratio, record, multiple)


def list_o_class(
    code: str,
    parent: Contract,
    terms: Terms,
    cause: Cause,
    *,
    ratio: Decimal | None,
    moves: Sequence[SeriesMove],
) -> None:
    """List an O-class with a copy of each series. Call it before the parent's strikes move."""
    specification = {
        name: getattr(parent, name)
        for name in ("kind", "market", "currency", "standard_lot", "tick", "exercise")
    }
    # A correction lists again the O-class that it has just withdrawn, with the same series.
    contract, _ = Contract.objects.update_or_create(
        code=code,
        parent=parent,
        listed=False,
        defaults=specification | {"listing": parent.listing, "lot": terms.lot},
    )
    copies = {
        moved["copy_of"]: int(pk)
        for earlier in contract.changes.all()
        for pk, moved in earlier.series.items()
        if "copy_of" in moved
    }
    futures = dict(contract.series.filter(strike=None).values_list("expiry", "pk"))
    originals = {series.pk: series for series in parent.series.all()}
    versions = Versions(contract)
    series = []
    for move in moves:
        original = originals[move.series_id]
        copy = Series(
            pk=copies.get(original.pk) or futures.get(original.expiry),
            contract=contract,
            expiry=original.expiry,
            right=original.right,
            strike=move.strike,
        )
        copy.version = versions.next_for(copy) if contract.is_option else 0
        series.append(copy)
    save_strikes([each for each in series if each.pk])
    Series.objects.bulk_create([each for each in series if not each.pk], batch_size=2000)
    record = {
        copy.pk: move.record | {"copy_of": move.series_id}
        for copy, move in zip(series, moves, strict=True)
    }
    _write(contract, terms, cause, ratio, record)


def save_strikes(series: list[Series]) -> None:
    # An upsert on the key is many times faster than bulk_update's CASE expressions.
    Series.objects.bulk_create(
        series,
        batch_size=2000,
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=["strike", "version"],
    )


class Versions:
    """Versions above all that a contract has, so that a new 40 is never taken for the old 40."""

    def __init__(self, contract: Contract) -> None:
        self._highest = contract.series.aggregate(version=Max("version", default=0))["version"]
        self._taken: Counter[tuple[object, ...]] = Counter()

    def next_for(self, series: Series) -> int:
        key = (series.expiry, series.right, series.strike)
        self._taken[key] += 1
        return int(self._highest + self._taken[key])


def _write(
    contract: Contract,
    terms: Terms,
    cause: Cause,
    ratio: Decimal | None,
    series: object,
    multiple: int = 1,
) -> None:
    ContractChange.objects.create(
        contract=contract,
        notice_id=cause.notice_id,
        document_number=cause.document_number,
        effective_date=cause.effective_date,
        ratio=ratio,
        before=Terms.of(contract).to_json(),
        after=terms.to_json(),
        series=series,
        multiple=multiple,
    )
    terms.write_to(contract)
