"""Settlement prices and open interest, typed in on a notice."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cache, partial
from typing import Literal

from castaff.accounts.models import User
from castaff.audit import trail
from castaff.audit.trail import Change, as_text
from castaff.errors import RefusedError
from castaff.market.book.locks import lock_contracts
from castaff.market.book.posting import issued_posting, note_trading
from castaff.market.book.standing import Standing
from castaff.market.book.terms import SeriesTerms
from castaff.market.data.typed_figures import market_data_label
from castaff.market.models import Contract, Series, SettlementPrice
from castaff.notices.approval.review import void_stale_submissions
from castaff.notices.checks import late_facts
from castaff.notices.inputs.current import Inputs
from castaff.notices.lifecycle.transitions import transition
from castaff.notices.models import Notice
from castaff.rules.conventions import which_day
from castaff.rules.expiries import maturity, series_name

Known = Callable[[Contract], list[SeriesTerms]]
"""Gives every series of a contract, but perhaps not those that these figures have listed."""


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
        names = {s.id: f"{e.contract} {s.name}" for e in inputs.contracts for s in e.listed}
        listed: dict[NewSeries, int] = {}
        known = cache(partial(inputs.book.every_series, day=inputs.day))
        changes, days, touched = [], set(), set()
        for figure in figures:
            key = figure.series
            held = _holder(key, contracts)
            days.add(day := _day_of(figure, held, inputs))
            if isinstance(key, int):
                pk, name = key, names[key]
            else:
                if held.schedule.lacks_day(key.expiry):
                    raise RefusedError(f"{which_day(key.contract.code, key.expiry)}.")
                key = replace(key, expiry=held.schedule.expiry_meant(key.expiry))
                name = f"{key.contract} {series_name(key.expiry, key.right, key.strike)}"
                if (pk := listed.get(key) or _find(key, held, known, notice)) == 0:
                    pk = listed[key] = _list(key, day, known)
                elif pk not in names:
                    known.cache_clear()  # it is about to get an earlier day of listing
                if pk not in names:  # new, or taken until now to be listed after the event
                    names[pk] = name
                    changes.append(Change(name, "", "listed"))
                note_trading({pk: day})
            if figure.column == "price" and pk in held.carried:
                raise RefusedError(f"The price of {name} is the one that {held.follows} left.")
            if figure.value is not None or isinstance(key, int):
                changes.append(change := _store(pk, name, day, figure))
                if change.before != change.after:
                    touched.add((held.contract.pk, day))
        if changes := [change for change in changes if change.before != change.after]:
            step.record_edit("prices_entered", "Entered market data", changes)
        # Other notices use these prices too, and look for their author under the contract.
        for pk, day in sorted(touched):
            contract, label = contracts[pk].contract, market_data_label(day)
            trail.record(actor=user, action="changed", subject=contract, summary=label)
    late_facts.on_contracts(contracts, since=min(days, default=date.max))
    void_stale_submissions(contracts)


def take_parent_prices(notice: Notice, *, user: User, revision: int) -> None:
    """Nothing is copied: an O-class's own price counts as soon as it has one."""
    with transition(notice, user=user, revision=revision) as step:
        step.notice.takes_parent_prices = True
        step.record_edit("parent_prices_taken", "Let O-classes take their parents' prices")


def _holder(series: int | NewSeries, contracts: Mapping[int, Standing]) -> Standing:
    for held in contracts.values():
        if (
            series in held.series_ids
            if isinstance(series, int)
            else series.contract == held.contract
        ):
            return held
    raise RefusedError("A figure is for a series that this notice does not adjust.")


def _day_of(figure: TypedFigure, held: Standing, inputs: Inputs) -> date:
    day = held.cum_date if figure.column == "price" else inputs.open_interest_date
    if day is None:
        raise RefusedError(f"This notice has no day for a figure on {held.contract}.")
    return day


def _find(key: NewSeries, held: Standing, known: Known, notice: Notice) -> int:
    """By the strike that the notice sees, or 0. It may be one whose first price is from later."""
    name = key.expiry, key.right, key.strike
    if pk := next((each.id for each in held.listed if each.key == name), 0):
        return pk
    # One that was listed under the issued strikes is another series, whatever it is called.
    issued = issued_posting(notice.pk) if key.strike else None
    eve = issued.effective_date - timedelta(1) if issued and issued.effective_date else date.max
    alike = (each for each in known(key.contract) if each.key == name)
    return next((each.id for each in alike if each.is_listed_by(eve)), 0)


def _list(key: NewSeries, day: date, known: Known) -> int:
    if key.strike is None and key.contract.series.filter(expiry=key.expiry).exists():
        raise RefusedError(f"{key.contract} {maturity(key.expiry)} is not listed on that day.")
    versions = (each.version for each in known(key.contract) if each.is_listed_by(day))
    version = max(versions, default=0)
    return Series.objects.create(**vars(key), version=version, listed_on=day).pk


def _store(series_id: int, name: str, day: date, figure: TypedFigure) -> Change:
    key = {"series_id": series_id, "date": day}
    row = SettlementPrice.objects.filter(**key).first() or SettlementPrice(**key)
    before = getattr(row, figure.column)
    setattr(row, figure.column, figure.value)
    row.save()
    label = f"{name}, {figure.column.replace('_', ' ')} on {day}"
    return Change(label, as_text(before), as_text(figure.value))
