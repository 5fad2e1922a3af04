"""The working of one contract's adjustment."""

from collections.abc import Iterator

from castaff.rules.case import Case
from castaff.rules.contracts import Contract
from castaff.rules.events.base import Method, Symbols
from castaff.rules.lots import theoretical_lot
from castaff.rules.numbers import show, trimmed
from castaff.rules.policy import Equalisation, LotTreatment
from castaff.rules.ratio import Derivation, Scale
from castaff.rules.result import ContractResult
from castaff.rules.treatments.by_subtraction import deduction_for
from castaff.rules.treatments.unscaled import expiry_price
from castaff.rules.working import Step


def explain(
    case: Case, contract: Contract, result: ContractResult, derivation: Derivation
) -> Iterator[Step]:
    code, method, ratio = case.name_of(contract), derivation.method, derivation.ratio
    decimals = Symbols(case.event, case.quote).decimals
    if result.method is Method.PACKAGE:
        parts = " + ".join(f"{show(part.weight)} × {part.isin}" for part in result.package or ())
        yield Step(f"{code} package", f"{parts}; the lot, strikes and prices stay")
    elif method is Method.PACKAGE:
        yield Step(f"{code} package", "none is made, because there is no open interest")
    elif ratio and result.method is Method.FAIR_VALUE:
        quotient = f"{show(contract.lot)} / {ratio:f}"
        yield Step(f"{code} lot", f"{quotient} rounds to nothing, so each series is closed out")
    elif result.method is Method.EARLY_EXPIRY:
        yield Step(f"{code} expiry", _at_expiry(case, contract, decimals))
    elif result.method is Method.SUBTRACTION and derivation.deduction:
        less = show(deduction_for(case, contract, derivation.deduction), decimals)
        yield _prices(case, contract, f"− {less}")
    elif result.method is Method.RATIO and derivation.scale:
        yield from _by_ratio(case, contract, result, derivation.scale)
    elif result.method is Method.DELIVERABLE and derivation.scale:
        yield Step(f"{code} strikes and prices", "stay, as it delivers more than its own shares")
    if result.deliverable and (case.policy.has_deliverables or result.method is Method.DELIVERABLE):
        unit = contract.currency or case.currency
        multiplier = f"the multiplier is {show(trimmed(result.multiplier or contract.lot))}"
        if price := case.event.in_lieu_price:
            multiplier += f"; a fraction is paid at {case.currency} {show(price, decimals)} a share"
        yield Step(f"{code} deliverable", f"{result.deliverable.in_words(unit)}; {multiplier}")


def _at_expiry(case: Case, contract: Contract, decimals: int) -> str:
    if not contract.is_on_one_share:
        return "each series ends at its last cum settlement price"
    close = "the share's last cum close"
    if price := expiry_price(case):
        close += f", {case.currency} {show(price, decimals)}"
    return f"each series ends at {'its exercise value against ' * contract.is_option}{close}"


def _by_ratio(
    case: Case, contract: Contract, result: ContractResult, scale: Scale
) -> Iterator[Step]:
    code, policy, lot = case.name_of(contract), case.policy, result.adjusted_lot
    if policy.lot_treatment is LotTreatment.UNCHANGED:
        yield Step(f"{code} lot", f"stays {show(contract.lot)}")
    else:
        size = theoretical_lot(contract.lot, scale, policy)
        exact = show(trimmed(size, 6 if lot >= 1 else 10))
        new = " under a new code" if policy.has_deliverables else " in an O-class"
        parts = " + ".join(
            f"{each.count} × {show(each.lot)}{new * (each.listing == 'o_class')}"
            for each in result.holdings
        )
        by = f"× {show(scale.divisor)}" if scale.divisor else f"/ {scale.ratio:f}"
        is_basis = scale.size and contract.lot == policy.size_basis
        sum_ = (
            f"the theoretical size is {exact}"
            if is_basis
            else f"{show(contract.lot)} {by} = {exact}"
        )
        rounded = "cut down" if policy.lots_cut_down else "rounded"
        if policy.size_stays_below and lot == policy.size_basis:
            rounded = f"under {show(policy.size_stays_below)}, and so set"
        yield Step(f"{code} lot", f"{sum_}, {rounded} to {show(lot)} and held as {parts}")
    yield _prices(case, contract, scale.times)
    if any(series.equalisation is not None for series in result.series):
        new_value, old = f"{show(lot)} × {scale.ratio:f}", show(contract.lot)
        sum_ = f"settlement price × ({new_value} − {old})"
        if policy.equalisation is Equalisation.TWO_VALUES:
            sum_ = (
                f"settlement price × {new_value}, less settlement price × {old}, each to the cent,"
            )
        yield Step(
            f"{code} equalisation", f"{sum_} per contract; buyers pay sellers when it is positive"
        )


def _prices(case: Case, contract: Contract, change: str) -> Step:
    code, rounded = case.name_of(contract), f"to the nearest {show(trimmed(case.step(contract)))}"
    if not contract.is_option:
        return Step(f"{code} prices", f"settlement price {change}, {rounded}")
    low = case.policy.low_exercise_price
    kept = f"; a strike of {low:f} or less stays" if low else ""
    return Step(f"{code} strikes", f"strike {change}, {rounded}{kept}")
