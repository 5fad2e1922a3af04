"""Settlement prices and open interest, typed in on a notice."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

from django.db.models import Max, QuerySet

from castaff.accounts.models import User
from castaff.audit.trail import Change, as_text
from castaff.errors import RefusedError
from castaff.market.book.posting import lock_contracts
from castaff.market.book.standing import Standing
from castaff.market.models import Contract, Series, SettlementPrice
from castaff.notices.approval.review import void_stale_submissions
from castaff.notices.inputs.current import Inputs
from castaff.notices.lifecycle.transitions import transition
from castaff.notices.models import Notice


@dataclass(frozen=True)
class NewSeries:
    contract: Contract
    expiry: str
    right: str = ""
    strike: Decimal | None = None


@dataclass(frozen=True)
class TypedFigure:
    series: int | NewSeries
    column: Literal["price", "open_interest"]
    value: Decimal | int | None


def enter_prices(
    notice: Notice, *, user: User, revision: int, figures: Sequence[TypedFigure]
) -> None:
    """Prices are for each contract's cum date, open interest for the day that decides."""
    with transition(notice, user=user, revision=revision) as step:
        inputs = Inputs(step.notice)
        contracts = {each.contract.pk: each for each in inputs.contracts}
        lock_contracts(contracts)
        listed: dict[NewSeries, Series] = {}
        changes = []
        for figure in figures:
            series: Series | None
            if isinstance(key := figure.series, int):
                series = Series.objects.select_related("contract").get(pk=key)
            elif (series := listed.get(key) or _find(key, contracts.get(key.contract.pk))) is None:
                series = listed[key] = _list(key)
                changes.append(Change(str(series), "", "listed"))
            day = _day_of(figure, series, contracts.get(series.contract_id), inputs)
            if figure.value is not None or isinstance(key, int):
                changes.append(_store(series, day, figure))
        if changes := [change for change in changes if change.before != change.after]:
            step.record_edit("prices_entered", "Entered market data", changes)
    void_stale_submissions(contracts)


def _day_of(figure: TypedFigure, series: Series, held: Standing | None, inputs: Inputs) -> date:
    cum_date = held.cum_date if held else None
    day = cum_date if figure.column == "price" else inputs.open_interest_date
    if held is None or day is None:
        raise RefusedError(f"This notice has no day for a figure on {series}.")
    if figure.column == "price" and series.pk in held.carried:
        raise RefusedError(f"The price of {series} is the one that {held.follows} left.")
    return day


def _find(key: NewSeries, held: Standing | None) -> Series | None:
    """By the strike that the notice sees, which during a correction is the one from before it."""
    seen = dict(zip(held.series_ids, held.series, strict=True)) if held else {}
    for pk, each in seen.items():
        if (each.expiry, each.right or "", each.strike) == (key.expiry, key.right, key.strike):
            return Series.objects.get(pk=pk)
    return next((each for each in _alike(key) if each.pk not in seen), None)


def _alike(key: NewSeries) -> QuerySet[Series]:
    return key.contract.series.filter(expiry=key.expiry, right=key.right, strike=key.strike)


def _list(key: NewSeries) -> Series:
    newest = key.contract.series.aggregate(version=Max("version", default=0))["version"]
    version = newest + _alike(key).filter(version=newest).exists()
    return Series.objects.create(**vars(key), version=version)


def _store(series: Series, day: date, figure: TypedFigure) -> Change:
    row, _ = SettlementPrice.objects.get_or_create(series=series, date=day)
    before = getattr(row, figure.column)
    setattr(row, figure.column, figure.value)
    row.save()
    label = f"{series}, {figure.column.replace('_', ' ')} on {day}"
    return Change(label, as_text(before), as_text(figure.value))
