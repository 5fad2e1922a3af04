"""Settlement prices and open interest, typed in on a notice."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

from django.db.models import Max

from castaff.accounts.models import User
from castaff.audit.trail import Change, as_text
from castaff.errors import RefusedError
from castaff.market.adjusting import lock_contracts
from castaff.market.models import Contract, Series, SettlementPrice
from castaff.notices.inputs import Inputs
from castaff.notices.models import Notice
from castaff.notices.review import void_stale_submissions
from castaff.notices.transitions import transition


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
        cum_dates = {each.contract.pk: each.cum_date for each in inputs.contracts}
        lock_contracts(cum_dates)
        changes = []
        for figure in figures:
            series, created = _series(figure.series)
            if created:
                changes.append(Change(str(series), "", "listed"))
            day = cum_dates.get(series.contract_id)
            if figure.column == "open_interest":
                day = day and inputs.open_interest_date
            if day is None:
                raise RefusedError(f"This notice has no day for a figure on {series}.")
            if figure.value is not None or isinstance(figure.series, int):
                changes.append(_store(series, day, figure))
        if changes := [change for change in changes if change.before != change.after]:
            step.record_edit("prices_entered", "Entered market data", changes)
    void_stale_submissions(cum_dates)


def _series(key: int | NewSeries) -> tuple[Series, bool]:
    """The series, and whether it had to be listed."""
    if isinstance(key, int):
        return Series.objects.select_related("contract").get(pk=key), False
    listed = key.contract.series
    fields = {"expiry": key.expiry, "right": key.right, "strike": key.strike}
    if known := listed.filter(**fields).first():
        return known, False
    version = listed.aggregate(newest=Max("version", default=0))["newest"]
    return listed.create(**fields, version=version), True


def _store(series: Series, day: date, figure: TypedFigure) -> Change:
    row, _ = SettlementPrice.objects.get_or_create(series=series, date=day)
    before = getattr(row, figure.column)
    setattr(row, figure.column, figure.value)
    row.save()
    label = f"{series}, {figure.column.replace('_', ' ')} on {day}"
    return Change(label, as_text(before), as_text(figure.value))
