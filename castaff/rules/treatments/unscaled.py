"""A contract that ends, or whose figures stay."""

from decimal import Decimal
from fractions import Fraction

from castaff.rules.case import Case
from castaff.rules.contracts import Contract, Series
from castaff.rules.events.base import Method, Symbols
from castaff.rules.numbers import trimmed
from castaff.rules.result import ContractResult, Holding, SeriesResult, Weighting
from castaff.rules.treatments.values import value_check


def ended(
    contract: Contract, values: list[Decimal | None], method: Method = Method.FAIR_VALUE
) -> ContractResult:
    """Nothing is left to hold: each series is paid out at its value."""
    return ContractResult(
        code=contract.code,
        method=method,
        adjusted_lot=contract.lot,
        holdings=(),
        series=tuple(SeriesResult(fair_value=each) for each in values),
    )


def as_it_was(
    contract: Contract, method: Method, package: tuple[Weighting, ...] | None = None
) -> ContractResult:
    """Lots, strikes and prices stay; at most the package changes."""
    series = tuple(
        SeriesResult(adjusted_strike=each.strike)
        if contract.is_option
        else SeriesResult(reference_price=each.settlement_price)
        for each in contract.series
    )
    return ContractResult(
        code=contract.code,
        method=method,
        adjusted_lot=contract.lot,
        holdings=(Holding(listing="same", lot=contract.lot),),
        package=package,
        value_check=value_check(contract, contract.lot, series, Decimal(0), Decimal(0)),
        series=series,
    )


def expired(case: Case, contract: Contract) -> ContractResult:
    """A future settles at the share's close, and an option at what exercise would give."""
    values: list[Decimal | None] = [None] * len(contract.series)
    if not contract.is_on_one_share:
        values = [each.settlement_price for each in contract.series]
    elif (close := expiry_price(case)) is not None:
        price = trimmed(case.in_unit_of(contract, close))
        values = [
            _at_expiry(each, price) if contract.is_option else price for each in contract.series
        ]
    return ended(contract, values, Method.EARLY_EXPIRY)


def expiry_price(case: Case) -> Fraction | None:
    given = case.expiry_price
    return Fraction(given) if given else Symbols(case.event, case.quote).known("cum_price")


def _at_expiry(option: Series, price: Decimal) -> Decimal | None:
    if option.strike is None or option.right is None:
        return None
    gain = price - option.strike if option.right == "call" else option.strike - price
    return max(gain, Decimal(0))
