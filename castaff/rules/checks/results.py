"""Results that follow the rules, and that a person should still look at twice."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from castaff.rules.case import Case
from castaff.rules.contracts import Contract, Kind
from castaff.rules.errors import Finding
from castaff.rules.events.base import Method
from castaff.rules.lots import way_out
from castaff.rules.numbers import show, trimmed
from castaff.rules.policy import LotTreatment
from castaff.rules.ratio import Scale
from castaff.rules.result import ContractResult, SeriesResult

# Rounding a lot of 100 moves a contract's value by half a percent at most.
LARGE_ROUNDING_PERCENT = 1


def check_small_lot(case: Case, contract: Contract, scale: Scale | None) -> Iterator[Finding]:
    if scale and not contract.package and (choice := way_out(contract, scale, case.policy)):
        yield Finding(
            "small_lot",
            f"The lot of {contract.code}, {show(contract.lot)}, would round to nothing. "
            f"It is {choice.label.lower()}.",
        )


def check_contract(contract: Contract, result: ContractResult, unit: str) -> Iterator[Finding]:
    if contract.is_option and result.method in (Method.RATIO, Method.SUBTRACTION):
        yield from _check_strikes(contract, result.series)
    if (check := result.value_check) and not check.explained:
        yield Finding(
            "value_not_preserved",
            f"The value of one {contract.code} contract changes by {unit} "
            f"{show(trimmed(check.residue), 2)} ({show(check.percent)}%), which is more than "
            "rounding explains.",
        )
    elif check and abs(check.percent) > LARGE_ROUNDING_PERCENT and not result.has_equalisation:
        yield Finding(
            "large_rounding",
            f"Rounding changes the value of one {contract.code} contract by "
            f"{show(check.percent)}%, and no payment makes that good.",
        )
    if contract.kind is Kind.DIVIDEND_FUTURE and result.package and _reweighed(contract, result):
        yield Finding(
            "package_scales_past_dividends",
            f"In {contract.code} the new weight applies to all of the share's dividends in the "
            "reference period, including those that went ex before this event.",
        )


def check_delivery(case: Case, contract: Contract, result: ContractResult) -> Iterator[Finding]:
    if result.method is Method.EARLY_EXPIRY and any(s.fair_value is None for s in result.series):
        yield Finding(
            "expiry_price_missing",
            f"{contract.code} has series without a final value. That needs the share's close on "
            "the last cum day, and each option's right and strike.",
        )
    weights = [each.weight for each in contract.package or ()] or [Fraction(1)]
    is_pending = any(weight * Fraction(contract.lot) % 1 for weight in weights)
    if case.policy.has_deliverables and is_pending and result.method is not Method.NONE:
        yield Finding(
            "fraction_not_fixed",
            f"{contract.code} still has a fraction of a share from an earlier event, which this "
            "one treats as a share. Fix its cash first.",
        )


def check_codes_kept(case: Case, results: Iterable[ContractResult]) -> Iterator[Finding]:
    """The old code goes on for standard series, so no lot treatment can keep positions in it."""
    delivering = (each for each in results if each.method is Method.DELIVERABLE)
    moved = dict.fromkeys(each.code for each in delivering if each.holding("o_class"))
    if moved and case.policy.lot_treatment is LotTreatment.IN_PLACE:
        yield Finding(
            "code_not_kept",
            f"The {case.policy.name} policy adjusts under the same code, but a code has one "
            f"deliverable. Positions in {', '.join(moved)} move to a new code.",
        )


def _reweighed(contract: Contract, result: ContractResult) -> bool:
    before = [component.weight for component in contract.package or ()]
    after = [component.exact_weight for component in result.package or ()]
    return before != after[: len(before)]


def _check_strikes(contract: Contract, results: Sequence[SeriesResult]) -> Iterator[Finding]:
    moves = {
        old.strike: new.adjusted_strike for old, new in zip(contract.series, results, strict=True)
    }
    if len(set(moves.values())) == len(moves) and all(moves.values()):
        return
    first_strike: dict[tuple[object, ...], Decimal] = {}
    collisions: defaultdict[Decimal, set[Decimal]] = defaultdict(set)
    for series, result in zip(contract.series, results, strict=True):
        old, new = series.strike, result.adjusted_strike
        if old is not None and new is not None:
            first = first_strike.setdefault((series.expiry, series.right, new), old)
            if first != old or not new:
                collisions[new] |= {first, old}
    if vanished := collisions.get(Decimal(0)):
        yield Finding(
            "strike_vanishes",
            f"In {contract.code} the strike {_listed(vanished)} rounds to zero.",
        )
    if pairs := [
        f"{_listed(old)} become {show(new)}" for new, old in collisions.items() if len(old) > 1
    ]:
        more = f", and {len(pairs) - 5:,} more" if len(pairs) > 5 else ""
        yield Finding(
            "strike_collision",
            f"In {contract.code} strikes collide: {'; '.join(pairs[:5])}{more}. "
            "Each series stays listed on its own.",
        )


def _listed(strikes: set[Decimal]) -> str:
    return " and ".join(show(strike) for strike in sorted(strikes)[:4])
