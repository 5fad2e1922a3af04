"""Prices and strikes times the ratio, and the lot divided by it."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import repeat
from operator import attrgetter

from castaff.rules import lots
from castaff.rules.case import Case
from castaff.rules.contracts import Contract
from castaff.rules.events.base import Method
from castaff.rules.numbers import Rounding
from castaff.rules.policy import Equalisation, LotTreatment, Policy
from castaff.rules.ratio import Scale
from castaff.rules.result import ContractResult, Holding, SeriesResult
from castaff.rules.treatments.values import value_check

_CENT = Decimal("0.01")


def by_ratio(case: Case, contract: Contract, scale: Scale) -> ContractResult:
    policy = case.policy
    lot = lots.adjusted_lot(contract, scale, policy)
    to_tick = Rounding(case.step(contract), policy.halves)
    rounding = lots.lot_rounding(contract, scale, policy)
    lot_step = Decimal(0) if policy.lot_treatment is LotTreatment.UNCHANGED else rounding.step
    if contract.is_option:
        payments = _equalisation(contract, lot, lot_step, scale, policy)
        series = _options(contract, scale, policy, to_tick, payments)
    else:
        prices = [each.settlement_price for each in contract.series]
        series = tuple(map(SeriesResult, to_tick.products(prices, scale.on_prices)))
    # The check allows half a step, while a cut takes up to a whole one, and a band its width.
    band = (
        policy.size_stays_below - policy.size_basis
        if policy.size_stays_below and policy.size_basis
        else 0
    )
    allowed = max(lot_step * (1 + rounding.cuts), 2 * Decimal(band))
    return ContractResult(
        code=contract.code,
        method=Method.RATIO,
        adjusted_lot=lot,
        holdings=_holdings(contract, lot, scale, policy),
        value_check=value_check(contract, lot, series, allowed, to_tick.step, policy),
        series=series,
    )


def lot_under_own_code(contract: Contract, scale: Scale, policy: Policy) -> Decimal | None:
    """That of its open series afterwards. None where no position would stay under its code."""
    if lots.vanishes(contract.lot, scale, policy, option=contract.is_option):
        return None
    holdings = _holdings(contract, lots.adjusted_lot(contract, scale, policy), scale, policy)
    return next((each.lot for each in holdings if each.listing == "same"), None)


def _holdings(
    contract: Contract, lot: Decimal, scale: Scale, policy: Policy
) -> tuple[Holding, ...]:
    count, treatment = scale.divisor or Fraction(0), policy.lot_treatment
    if not policy.has_deliverables or treatment is LotTreatment.UNCHANGED:
        return lots.holdings(contract, lot, treatment)
    if count and count.denominator == 1:
        return (Holding(listing="same", lot=contract.lot, count=int(count)),)
    is_new = lot != contract.lot and not contract.o_class and treatment is not LotTreatment.IN_PLACE
    return (Holding(listing="o_class" if is_new else "same", lot=lot),)


def _equalisation(
    contract: Contract, lot: Decimal, lot_step: Decimal, scale: Scale, policy: Policy
) -> Iterable[Decimal | None]:
    """It makes good the rounding to whole shares, and nothing else."""
    if lot_step != 1 or policy.equalisation is Equalisation.NONE:
        return repeat(None)
    cents = Rounding(_CENT, policy.halves)
    prices = [each.settlement_price for each in contract.series]
    if policy.equalisation is None:
        return cents.products(prices, lot * scale.ratio - contract.lot)
    values = cents.products(prices, lot * scale.ratio), cents.products(prices, contract.lot)
    return (None if a is None or b is None else a - b for a, b in zip(*values, strict=True))


def _options(
    contract: Contract,
    scale: Scale,
    policy: Policy,
    to_tick: Rounding,
    payments: Iterable[Decimal | None],
) -> tuple[SeriesResult, ...]:
    old_strikes = list(map(attrgetter("strike"), contract.series))
    distinct = list(set(old_strikes))
    strikes = dict(zip(distinct, to_tick.products(distinct, scale.on_prices), strict=True))
    strikes |= {each: each for each in distinct if policy.keeps_strike(each)}
    return tuple(map(SeriesResult, repeat(None), map(strikes.get, old_strikes), payments))
