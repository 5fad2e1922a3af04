"""The adjusted lot, and how open positions are carried into it."""

import itertools
import math
import string
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from castaff.rules.contracts import Contract, SmallLot
from castaff.rules.errors import InputError
from castaff.rules.numbers import EXACT, Rounding, show, trimmed
from castaff.rules.policy import SIZE_DECIMALS, LotTreatment, Policy
from castaff.rules.ratio import Scale
from castaff.rules.result import Holding

FRACTIONAL = Rounding.to_decimals(8)
LONGEST_CODE = 12


def vanishes(lot: Decimal, scale: Scale, policy: Policy, *, option: bool) -> bool:
    """Whether the policy's rounding would leave nothing of a lot."""
    changes = policy.lot_treatment is not LotTreatment.UNCHANGED
    size = theoretical_lot(lot, scale, policy)
    return changes and not policy.lot_rounding(option=option)(size)


def way_out(contract: Contract, scale: Scale, policy: Policy) -> SmallLot | None:
    """The contract's choice for a lot that vanishes, if its lot does."""
    needed = contract.small_lot and vanishes(contract.lot, scale, policy, option=contract.is_option)
    return contract.small_lot if needed else None


def lot_rounding(contract: Contract, scale: Scale, policy: Policy) -> Rounding:
    if way_out(contract, scale, policy) is SmallLot.FRACTION:
        return FRACTIONAL
    return policy.lot_rounding(option=contract.is_option)


def theoretical_lot(lot: Decimal, scale: Scale, policy: Policy) -> Fraction:
    exact = Fraction(lot) / Fraction(scale.on_prices)
    if policy.size_basis is None:
        return exact
    if scale.size and lot == policy.size_basis:
        return Fraction(scale.size)
    # 100 / 0.666667 is 150, and is not to lose a share to the rounding of that ratio.
    if policy.ratio_rounding(Fraction(lot) / math.ceil(exact)) == scale.ratio:
        return Fraction(math.ceil(exact))
    return Fraction(Rounding.to_decimals(SIZE_DECIMALS, policy.halves)(exact))


def adjusted_lot(contract: Contract, scale: Scale, policy: Policy) -> Decimal:
    if policy.lot_treatment is LotTreatment.UNCHANGED:
        return contract.lot
    size = theoretical_lot(contract.lot, scale, policy)
    if policy.size_basis and policy.size_basis <= size < (policy.size_stays_below or 0):
        return policy.size_basis
    rounding = lot_rounding(contract, scale, policy)
    if not (lot := rounding(size)):
        raise InputError(
            "lot",
            f"the lot of {contract.code}, {show(contract.lot)}, rounds to nothing at the ratio "
            f"{scale.ratio:f}; check the terms, or give it a `small_lot` of cash or fraction",
        )
    return trimmed(lot) if rounding is FRACTIONAL else lot


def holdings(contract: Contract, lot: Decimal, treatment: LotTreatment) -> tuple[Holding, ...]:
    """What one old contract becomes. The parts always add up to `lot`."""
    standard = contract.standard
    keeps_code = treatment in (LotTreatment.IN_PLACE, LotTreatment.UNCHANGED)
    if keeps_code or contract.o_class or lot == standard:
        return (Holding(listing="same", lot=lot),)
    if treatment is LotTreatment.MOVE:
        return (Holding(listing="o_class", lot=lot),)
    if lot < standard:
        return (Holding(listing="o_class" if contract.is_option else "same", lot=lot),)
    count, rest = EXACT.divmod(lot, standard)
    whole = Holding(listing="same", lot=standard, count=int(count))
    return (whole, Holding(listing="o_class", lot=rest)) if rest else (whole,)


def o_class_codes(code: str) -> Iterator[str]:
    """In the order in which to try them: the parent's with O, X, another letter, or a number."""
    endings = itertools.chain("OXYZ", string.ascii_uppercase, (f"O{n}" for n in itertools.count(2)))
    # A long code loses its last letters to the ending.
    codes = (code[: LONGEST_CODE - len(ending)] + ending for ending in endings)
    return (each for each in codes if each != code)


def numbered_codes(code: str) -> Iterator[str]:
    """The same for a contract whose deliverable changes."""
    return (code[: LONGEST_CODE - len(str(n))] + str(n) for n in itertools.count(1))
