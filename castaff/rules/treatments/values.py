"""One contract's value before and after."""

from decimal import Decimal

from castaff.rules.contracts import Contract
from castaff.rules.numbers import trimmed
from castaff.rules.policy import Policy
from castaff.rules.result import SeriesResult, ValueCheck


def value_check(
    contract: Contract,
    lot: Decimal,
    results: tuple[SeriesResult, ...],
    lot_step: Decimal,
    tick: Decimal,
    policy: Policy | None = None,
) -> ValueCheck | None:
    """Lot × price, or lot × strike, on the first series that has one."""
    for index, (series, result) in enumerate(zip(contract.series, results, strict=True)):
        old = series.strike if contract.is_option else series.settlement_price
        new = result.adjusted_strike if contract.is_option else result.reference_price
        if old and new is not None and not (policy and policy.keeps_strike(series.strike)):
            before, after = contract.lot * old, lot * new
            # The most that half a step on the lot and half a tick on the price can add up to.
            tolerance = lot_step / 2 * new + tick / 2 * lot + lot_step * tick / 4
            return ValueCheck(
                series=index,
                before=trimmed(before),
                after=trimmed(after),
                residue=trimmed(after - before),
                tolerance=trimmed(tolerance),
            )
    return None
