"""Apply an event to its contracts."""

from dataclasses import replace
from decimal import Decimal, localcontext
from fractions import Fraction

from castaff.rules import lots, packages
from castaff.rules.case import Case
from castaff.rules.checks.days import check_days
from castaff.rules.checks.figures import check_figures
from castaff.rules.checks.results import (
    check_codes_kept,
    check_contract,
    check_delivery,
    check_small_lot,
)
from castaff.rules.contracts import Contract, SmallLot
from castaff.rules.errors import Finding, InputError
from castaff.rules.events.base import Entitlement, Method, Symbols
from castaff.rules.explain import explain
from castaff.rules.numbers import EXACT, trimmed
from castaff.rules.ratio import Derivation, Scale, derive
from castaff.rules.result import ContractResult, Result
from castaff.rules.treatments.by_deliverable import by_deliverable, by_multiplier, with_deliverable
from castaff.rules.treatments.by_ratio import by_ratio
from castaff.rules.treatments.by_subtraction import by_subtraction, leaves_nothing
from castaff.rules.treatments.unscaled import as_it_was, ended, expired
from castaff.rules.working import Step


def adjust(case: Case) -> Result:
    """The result with its working, or InputError."""
    derivation = _derivation(case)
    warnings = [*check_figures(case), *check_days(case), *derivation.warnings]
    contracts = tuple(by_multiplier(case, each) for each in case.contracts)
    case = case.model_copy(update={"contracts": contracts})
    derivation = _as_the_series_allow(case, derivation)
    method, working = derivation.method, list(derivation.working)

    if method is Method.FAIR_VALUE and case.valuation:
        # Imported here, because numpy would double the start-up time of every other event.
        from castaff.rules.fair_value.close_out import close_out

        closed = close_out(case, case.valuation)
        results = closed.contracts
        working += closed.working
        warnings += closed.warnings
    else:
        with localcontext(EXACT):
            treated = _treat_all(case, derivation)
            results = [
                with_deliverable(case, *pair) for pair in zip(contracts, treated, strict=True)
            ]
        _require_one_deliverable(results)
        for contract, result in zip(contracts, results, strict=True):
            working += explain(case, contract, result, derivation)
            warnings += check_small_lot(case, contract, derivation.scale)
            warnings += check_contract(contract, result, contract.currency or case.currency)
            warnings += check_delivery(case, contract, result)
        warnings += check_codes_kept(case, results)
        if method is Method.FAIR_VALUE and case.contracts:
            warnings.append(Finding("valuation_missing", "Add `valuation` to get the fair values."))
    scale, deduction = derivation.scale, derivation.deduction
    return Result(
        method=method,
        ratio=derivation.ratio,
        divisor=trimmed(scale.divisor) if scale and scale.divisor else None,
        deduction=trimmed(deduction) if deduction and method is Method.SUBTRACTION else None,
        policy=case.policy,
        working=tuple(working),
        warnings=tuple(warnings),
        contracts=tuple(results),
    )


def _derivation(case: Case) -> Derivation:
    """With the entered ratio, where there is one."""
    derivation = derive(case.event, case.quote, case.policy)
    _check_fit(case, derivation.method)
    if case.ratio_override is None:
        if derivation.gaps:
            raise derivation.gaps[0]
        return derivation
    ratio = _override(case, case.ratio_override, derivation.method)
    steps = (*derivation.steps, Step("Ratio used", f"{ratio:f}, as entered"))
    if derivation.ratio == ratio:
        return replace(derivation, steps=steps)
    warnings = list(derivation.warnings)
    if derivation.ratio:
        message = f"The ratio used, {ratio:f}, is not the computed {derivation.ratio:f}."
        warnings.append(Finding("ratio_overridden", message))
    return replace(derivation, scale=Scale(ratio), steps=steps, warnings=tuple(warnings))


def _check_fit(case: Case, method: Method) -> None:
    delivers = method is Method.DELIVERABLE
    if case.event.in_lieu_price and not (delivers or case.policy.has_deliverables):
        raise InputError("event.in_lieu_price", f"has no use under the {case.policy.name} policy")
    if delivers and case.event.moves_to_other_share and case.contracts and not case.new_isin:
        raise InputError("new_isin", "is needed, as the bidder's shares are delivered")
    for index, contract in enumerate(case.contracts):
        if contract.package == () and contract.cash:
            raise InputError(f"contracts[{index}]", "delivers only cash, so no event bears on it")


def _override(case: Case, entered: Decimal, method: Method) -> Decimal:
    if method is not Method.RATIO:
        raise InputError("ratio_override", "this event is not adjusted by a ratio")
    if not (ratio := case.policy.ratio_rounding(entered)):
        raise InputError("ratio_override", "rounds to zero")
    return ratio


def _as_the_series_allow(case: Case, derivation: Derivation) -> Derivation:
    """The terms alone cannot tell whether a dividend fits under every strike and price."""
    if (dividend := derivation.deduction) is None:
        return derivation
    spent = next((each for each in case.contracts if leaves_nothing(case, each, dividend)), None)
    if spent is None:
        return derivation
    if not case.policy.has_deliverables:
        raise InputError(
            "event.special_dividend",
            f"leaves nothing of a strike or price of {spent.code}; check the amount and its "
            "unit, or enter the event with a ratio",
        )
    reason = "A strike or price would not stay positive, so the cash is delivered."
    return replace(derivation, method=Method.DELIVERABLE, reason=reason)


def _require_one_deliverable(results: list[ContractResult]) -> None:
    """One code has one deliverable for each unit of the multiplier, whatever lots it has."""
    first: dict[str, object] = {}
    for each in (each for each in results if each.deliverable):
        cash = Fraction(each.deliverable.cash if each.deliverable else 0)
        per_unit = each.package, cash / Fraction(each.holdings[0].lot)
        if first.setdefault(each.code, per_unit) != per_unit:
            raise InputError(
                "lot",
                f"the series of {each.code} have different lots, which would need different "
                "deliverables under one code; check their lots, or list each lot as a contract",
            )


def _treat_all(case: Case, derivation: Derivation) -> list[ContractResult]:
    dividend = derivation.deduction
    if derivation.method is Method.DELIVERABLE:
        symbols = Symbols(case.event, case.quote)
        gets = Entitlement(cash=dividend) if dividend else case.event.entitlement(symbols)
        return [by_deliverable(case, each, gets) for each in case.contracts]
    if dividend:
        return [by_subtraction(case, each, dividend) for each in case.contracts]
    return [_treat(case, each, derivation) for each in case.contracts]


def _treat(case: Case, contract: Contract, derivation: Derivation) -> ContractResult:
    method, scale = derivation.method, derivation.scale
    if method is Method.FAIR_VALUE:
        return ended(contract, [None] * len(contract.series))
    if method is Method.EARLY_EXPIRY:
        return expired(case, contract)
    if scale and (contract.cash or (contract.package and case.policy.has_deliverables)):
        return by_deliverable(case, contract, Entitlement(1 / Fraction(scale.on_prices)))
    if method is Method.PACKAGE:
        # A package is the underlying of a whole contract, whatever lots its series have.
        lots_of_it = (each for each in case.contracts if each.code == contract.code)
        if not contract.package and all(map(packages.lacks_open_interest, lots_of_it)):
            return as_it_was(contract, Method.NONE)
        demerged, per_share = case.event.new_component(Symbols(case.event, case.quote))
        package = packages.add_component(contract, case.isin, case.new_isin, demerged, per_share)
        return as_it_was(contract, Method.PACKAGE, package)
    if contract.package:
        package = packages.reweigh(
            contract, case.isin, case.new_isin, Fraction(scale.on_prices if scale else 1)
        )
        return as_it_was(contract, Method.PACKAGE if scale else method, package)
    if scale and lots.way_out(contract, scale, case.policy) is SmallLot.CASH:
        return ended(contract, [each.settlement_price for each in contract.series])
    return by_ratio(case, contract, scale) if scale else as_it_was(contract, method)
