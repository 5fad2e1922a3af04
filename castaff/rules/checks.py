"""Checks on an adjustment. Each returns warnings and changes nothing."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from castaff.rules.case import Case
from castaff.rules.contracts import Contract, Kind
from castaff.rules.errors import Finding
from castaff.rules.events.base import Method, Symbols
from castaff.rules.lots import way_out
from castaff.rules.money import Money
from castaff.rules.numbers import show, trimmed
from castaff.rules.result import ContractResult, SeriesResult

# A slip between pounds and pence is a factor of 100, far beyond either bound.
MISMATCH_FACTOR = 3
TINY_SHARE_OF_PRICE = Fraction(1, 1000)
SMALL_SHARE = Fraction(1, 30)

_SHARE_PRICES = ("cum_price", "offer_price", "last_price")
_UNITS = "Are both in the right unit?"


def check_units(case: Case) -> Iterator[Finding]:
    """Catch pounds typed for pence, or pence for pounds."""
    symbols = Symbols(case.event, case.quote)
    terms = case.event.terms()
    # Whichever of these the event has stands for the price of the share.
    yardstick = next((name for name in _SHARE_PRICES if symbols.known(name)), None)
    if yardstick is None:
        return
    share_price = symbols[yardstick].value()
    shown = f"{terms[yardstick].label.lower()} of {case.currency} {show(share_price, 2)}"
    for name in case.event.amounts():
        amount = symbols.known(name)
        stated = f"The {terms[name].label.lower()} of {symbols.amount(name)}"
        if amount and amount < share_price * TINY_SHARE_OF_PRICE:
            code = "tiny_dividend" if name == "special_dividend" else "tiny_amount"
            yield Finding(code, f"{stated} is under 0.1% of the {shown}. {_UNITS}")
        elif (
            amount
            and not SMALL_SHARE < amount / share_price < 1 / SMALL_SHARE
            and terms[name].near_price
        ):
            yield Finding("amount_mismatch", f"{stated} is far from the {shown}. {_UNITS}")
    for contract in case.contracts:
        if price := _price_far_from(share_price, contract, case):
            yield Finding(
                "price_mismatch",
                f"The {shown} is far from a settlement price of {contract.code}, "
                f"{contract.currency or case.currency} {show(price, 2)}. {_UNITS}",
            )


def _price_far_from(cum_price: Fraction, contract: Contract, case: Case) -> Decimal | None:
    unit = Money(Decimal(1), contract.currency)
    if contract.kind is not Kind.FUTURE or case.quote.is_foreign(unit):
        return None
    expected = cum_price / case.quote.convert(unit)
    expected *= next((c.weight for c in contract.package or () if c.isin == case.isin), 1)
    for series in contract.series:
        if price := series.settlement_price:
            times = Fraction(price) / expected
            # A package is worth more than any one component, by a factor that is not known.
            if times * MISMATCH_FACTOR < 1 or (times > MISMATCH_FACTOR and not contract.package):
                return price
    return None


def check_small_lot(case: Case, contract: Contract, ratio: Decimal | None) -> Iterator[Finding]:
    if ratio and not contract.package and (choice := way_out(contract, ratio, case.policy)):
        yield Finding(
            "small_lot",
            f"The lot of {contract.code}, {show(contract.lot)}, would round to nothing. "
            f"It is {choice.label.lower()}.",
        )


def check_contract(contract: Contract, result: ContractResult, unit: str) -> Iterator[Finding]:
    if contract.is_option and result.method is Method.RATIO:
        yield from _check_strikes(contract, result.series)
    if (check := result.value_check) and not check.explained:
        yield Finding(
            "value_not_preserved",
            f"The value of one {contract.code} contract changes by {unit} "
            f"{show(trimmed(check.residue), 2)} ({show(check.percent)}%), which is more than "
            "rounding explains.",
        )
    if contract.kind is Kind.DIVIDEND_FUTURE and contract.package and _reweighed(contract, result):
        yield Finding(
            "package_scales_past_dividends",
            f"In {contract.code} the new weight applies to all of the share's dividends in the "
            "reference period, including those that went ex before this event.",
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
