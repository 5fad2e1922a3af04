"""Putting right the terms with which something was listed, as if they had always been so."""

from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby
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
from castaff.rules.conventions import which_day
from castaff.rules.expiries import nominal_day

Row = Share | Listing | Contract | Series | PackageComponent

_SPEC = ("listing", "market", "currency", "standard_lot", "tick", "exercise")
_OF_A_NOTICE = ("kind", "listing", "market", "currency", "standard_lot", "lot")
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
        if schedule.lacks_day(values["expiry"]):
            raise RefusedError(f"{which_day(row.contract.code, values['expiry'])}.", field="expiry")
        values = {**values, "expiry": schedule.expiry_meant(values["expiry"])}
    if isinstance(row, Contract) and row.lot == row.standard_lot and "standard_lot" in values:
        values = {"lot": values["standard_lot"], **values}
    given = (name for name in MENDABLE[type(row)] if name in values)
    changed = {name: values[name] for name in given if values[name] != getattr(row, name)}
    if not changed:
        raise RefusedError("Nothing is changed.")
    if isinstance(row, Contract) and "code" in changed:
        changed |= _first_day_under(row, changed["code"])
    _require_valid(row, changed)
    own = [Amendment(row, name, value) for name, value in changed.items()]
    return [*own, *(each for amendment in own for each in _consequences(amendment))]


def _first_day_under(contract: Contract, code: str) -> dict[str, date]:
    """A code that another contract had before is this one's from the day on which it came free."""
    book = Book()
    free = codes.free_from(book, codes.holders(code))
    if not contract.listed or not (contract.listed_on or date.min) < free < date.max:
        return {}
    earlier = book.entries(contract, free) or contract.series.filter(listed_on__lt=free).exists()
    return {} if earlier else {"listed_on": free}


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
    made = contract.entries.filter(listed=True).last()
    if made and (name := next((each for each in changed if each in _OF_A_NOTICE), None)):
        raise RefusedError(
            f"{made.posting} took this from {contract.parent}. Mend that contract, or correct "
            "the notice.",
            field=name,
        )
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
    if changed.keys() & {"expiry", "right", "strike"}:
        require_own_name(series)


def require_own_name(series: Series) -> None:
    """Before a series is saved: a file could tell it from every other."""
    book, first = Book(), series.listed_on or date.min
    name = series.expiry, series.right, series.strike, series.version
    moves = (each.valid_from for each in book.entries(series.contract) if each.moves_strikes)
    # What is listed after the next adjustment may take the strike that this one had before it.
    eve = min((day for day in moves if day > first), default=date.max) - timedelta(1)
    alike = book.every_series(series.contract, eve, (series.expiry, series.expiry))
    if any(s[:4] == name and s.id != series.pk and s.is_listed_by(eve) for s in alike):
        raise RefusedError(f"{series} is listed already.")


def carry_out(amendments: list[Amendment]) -> None:
    """The caller holds the locks under which it planned them."""
    for row, own in groupby(amendments, lambda each: each.row):
        type(row).objects.filter(pk=row.pk).update(**{each.name: each.value for each in own})


def revise_standard_lot(contract: Contract, old_standard: Decimal) -> None:
    """The new one, which `contract` has, is for later series. Those that are listed keep theirs."""
    book, before = Book(), copy(contract)
    before.standard_lot = old_standard
    contract.revised_after = [each.posting.notice_id for each in book.entries(contract)]
    contract.save(update_fields=["revised_after"])
    series = contract.series.filter(lot=None)
    for day in set(series.values_list("listed_on", flat=True)):
        if (lot := book.lot_of_new_series(before, day)) != book.lot_of_new_series(contract, day):
            series.filter(listed_on=day).update(lot=lot)
