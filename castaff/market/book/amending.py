"""Putting right the terms with which something was listed, as if they had always been so."""

from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.utils.text import capfirst

from castaff.audit.trail import Change, as_text
from castaff.errors import RefusedError
from castaff.market.book import codes
from castaff.market.book.reading import Book
from castaff.market.models import Contract, Listing, PackageComponent, Series, Share
from castaff.market.models.contracts import CONVENTIONS
from castaff.rules.expiries import nominal_day

Row = Share | Listing | Contract | Series | PackageComponent

_SPEC = ("listing", "market", "currency", "standard_lot", "tick", "exercise")
MENDABLE: dict[type[Row], tuple[str, ...]] = {
    Share: ("listed_isin", "listed_name"),
    Listing: ("market", "currency"),
    Contract: ("code", "kind", *_SPEC, "lot", *CONVENTIONS),
    Series: ("expiry", "right", "strike", "lot"),
    PackageComponent: ("weight",),
}
MODELS = {str(model._meta.model_name): model for model in MENDABLE}


@dataclass(frozen=True)
class Amendment:
    row: Row
    """As it is stored."""
    name: str
    value: Any

    @property
    def field(self) -> "models.Field[Any, Any]":
        return next(each for each in self.row._meta.fields if each.name == self.name)

    @property
    def change(self) -> Change:
        labels = dict(self.field.flatchoices)
        texts = (as_text(labels.get(v, v)) for v in (getattr(self.row, self.name), self.value))
        return Change(str(capfirst(self.field.verbose_name)), *texts)

    def __str__(self) -> str:
        label, before, after = self.change
        return f"{label} of {self.row}: {before or 'none'} → {after or 'none'}."


def contract_of(row: Row) -> Contract | None:
    if isinstance(row, Share | Listing):
        return None
    return row if isinstance(row, Contract) else row.contract


def share_of(row: Row) -> Share:
    if isinstance(row, Share):
        return row
    if isinstance(row, Listing):
        return row.share
    return (row if isinstance(row, Contract) else row.contract).listing.share


def plan(row: Row, values: Mapping[str, Any]) -> list[Amendment]:
    """The differences, with those that follow from them. Raises RefusedError."""
    if isinstance(row, Series) and "expiry" in values:
        schedule = Book().schedule(row.contract, nominal_day(values["expiry"]))
        values = {**values, "expiry": schedule.expiry_meant(values["expiry"])}
    changed = {
        n: values[n]
        for n in MENDABLE[type(row)]
        if values.get(n, ...) not in (..., getattr(row, n))
    }
    if isinstance(row, Contract) and row.lot == row.standard_lot and "lot" not in values:
        changed |= {"lot": changed["standard_lot"]} if "standard_lot" in changed else {}
    if not changed:
        raise RefusedError("Nothing is changed.")
    _require_valid(row, changed)
    own = [Amendment(row, name, value) for name, value in changed.items()]
    return [*own, *(each for amendment in own for each in _consequences(amendment))]


def _consequences(amendment: Amendment) -> Iterator[Amendment]:
    """What took the wrong value over from the row."""
    row, name, heirs = amendment.row, amendment.name, list[Row]()
    if isinstance(row, Contract) and name in _SPEC:
        heirs += row.o_classes.all()
    elif isinstance(row, Listing) and name == "currency":
        heirs += row.contracts.all()
    elif isinstance(row, Series) and name in ("expiry", "right"):
        heirs += Series.objects.filter(origin=row)
    alike = (each for each in heirs if getattr(each, name) == getattr(row, name))
    return (Amendment(each, name, amendment.value) for each in alike)


def _require_valid(row: Row, changed: Mapping[str, Any]) -> None:
    mended = copy(row)
    for name, value in changed.items():
        setattr(mended, name, value)
    if isinstance(mended, Contract):
        _require_valid_contract(mended, changed)
    elif isinstance(mended, Series):
        _require_valid_series(mended, changed)
    try:
        mended.clean_fields(exclude={each.name for each in row._meta.fields} - changed.keys())
        mended.clean()
        mended.validate_unique()
        mended.validate_constraints()
    except ValidationError as error:
        name, messages = next(iter(error.update_error_dict({}).items()))
        text = " ".join(ValidationError(messages).messages)
        raise RefusedError(text, field=None if name == NON_FIELD_ERRORS else name) from None


def _require_valid_contract(contract: Contract, changed: Mapping[str, Any]) -> None:
    if (
        "kind" in changed
        and contract.series.exclude(strike__isnull=not contract.is_option).exists()
    ):
        raise RefusedError("Its series would not fit that kind of contract.", field="kind")
    package = contract.package.values_list("share", flat=True)
    if "listing" in changed and package and contract.listing.share_id not in package:
        raise RefusedError("Its package does not hold that share.", field="listing")
    codes.require_own_code(contract)


def _require_valid_series(series: Series, changed: Mapping[str, Any]) -> None:
    if series.origin:
        raise RefusedError(f"A notice made this series from {series.origin}. Mend that one.")
    name = {each: getattr(series, each) for each in ("expiry", "right", "strike", "version")}
    if changed.keys() & name and series.contract.series.filter(origin=None, **name).exists():
        raise RefusedError(f"{series} is listed already.")


def carry_out(amendments: list[Amendment]) -> None:
    """The caller holds the locks under which it planned them."""
    for each in amendments:
        type(each.row).objects.filter(pk=each.row.pk).update(**{each.name: each.value})


def keep_lots(contract: Contract, old_standard: Decimal) -> None:
    """When a standard lot changes from now on, the series that have the old one keep it."""
    if first := next((each for each in Book().entries(contract) if each.ratio), None):
        since = contract.series.filter(lot=None, origin=None, listed_on__gte=first.valid_from)
        if not contract.parent_id:
            since.update(lot=old_standard)
