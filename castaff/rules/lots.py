"""The adjusted lot, and how open positions are carried into it."""

import itertools
import string
from collections.abc import Container
from decimal import Decimal
from fractions import Fraction

from castaff.rules.contracts import Contract
from castaff.rules.errors import InputError
from castaff.rules.numbers import EXACT, show
from castaff.rules.policy import LotTreatment, Policy
from castaff.rules.result import Holding


def adjusted_lot(contract: Contract, ratio: Decimal, policy: Policy) -> Decimal:
    if policy.lot_treatment is LotTreatment.UNCHANGED:
        return contract.lot
    lot = policy.lot_rounding(option=contract.is_option)(Fraction(contract.lot) / Fraction(ratio))
    if not lot:
        raise InputError(
            "lot",
            f"the lot of {contract.code}, {show(contract.lot)}, rounds to nothing at the ratio "
            f"{ratio:f}; check the terms",
        )
    return lot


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


def propose_o_class_code(code: str, taken: Container[str]) -> str:
    """The first free code: the parent's with O, then X, then another letter or a number."""
    endings = itertools.chain("OXYZ", string.ascii_uppercase, (f"O{n}" for n in itertools.count(2)))
    return next(code + ending for ending in endings if code + ending not in taken)
