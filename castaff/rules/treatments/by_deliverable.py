"""What a contract delivers changes, while its multiplier, strikes and prices stay.

A deliverable is kept as a package, whose weights are shares for each unit of the multiplier, and
cash. A fraction of a share stays in its weight until a price for it is given.
"""

from collections import defaultdict
from decimal import Decimal
from fractions import Fraction

from castaff.rules import packages
from castaff.rules.case import Case
from castaff.rules.contracts import Component, Contract, Kind
from castaff.rules.errors import InputError
from castaff.rules.events.base import Entitlement, Method
from castaff.rules.margin import bookable
from castaff.rules.result import ContractResult, Deliverable, Holding, Weighting
from castaff.rules.treatments.unscaled import as_it_was

Weights = dict[str | None, Fraction]


def by_multiplier(case: Case, contract: Contract) -> Contract:
    """With the multiplier as its lot. A lot below the standard one has kept that multiplier."""
    keeps = case.policy.has_deliverables and contract.lot < contract.standard
    multiplier = contract.multiplier or (contract.standard if keeps else contract.lot)
    if multiplier == contract.lot:
        return contract
    part = Fraction(contract.lot) / Fraction(multiplier)
    weights, _ = packages.weights_of(contract, case.isin)
    package = tuple(
        Component(isin=_named(i, contract), weight=w * part) for i, w in weights.items()
    )
    return contract.model_copy(update={"lot": multiplier, "package": package})


def by_deliverable(case: Case, contract: Contract, each: Entitlement) -> ContractResult:
    if contract.kind is Kind.DIVIDEND_FUTURE and each.shares == 1 and not each.other:
        return as_it_was(contract, Method.NONE)
    before, own = packages.weights_of(contract, case.isin)
    held, new = before[own], case.new_isin or own
    weights: Weights = defaultdict(Fraction)
    for isin, weight in before.items():
        weights[new if isin == own else isin] += weight * each.shares if isin == own else weight
    if each.other:
        if each.other[0] in (own, new):
            raise InputError("event", "the other ISIN is that of the share itself")
        weights[each.other[0]] += held * each.other[1]
    cash = each.cash * held * Fraction(contract.lot)
    # Its dividends are what a dividend future settles on, so cash is none of its business.
    cash = Fraction(0) if contract.kind is Kind.DIVIDEND_FUTURE else cash
    listing = "same" if contract.o_class else "o_class"
    holding = Holding.model_validate({"listing": listing, "lot": contract.lot})
    result = as_it_was(contract, Method.DELIVERABLE).model_copy(update={"holdings": (holding,)})
    has_fraction = each.other and weights[each.other[0]] * Fraction(contract.lot) % 1
    received = each.other[0] if each.other and (has_fraction or each.shares == 1) else new
    return _delivering(case, contract, result, weights, cash, received)


def with_deliverable(case: Case, contract: Contract, result: ContractResult) -> ContractResult:
    """The result of any other treatment, with what it delivers."""
    if result.multiplier or not result.holdings:
        return result
    own = case.new_isin or case.isin
    weights: Weights = {each.isin: each.exact_weight for each in result.package or ()}
    if not weights:
        held, old = packages.weights_of(contract, case.isin)
        weights = {own if isin == old else isin: weight for isin, weight in held.items()}
    return _delivering(case, contract, result, weights, Fraction(0), own)


def _delivering(
    case: Case,
    contract: Contract,
    result: ContractResult,
    weights: Weights,
    cash: Fraction,
    received: str | None,
) -> ContractResult:
    """`received` is the share whose fraction the event's `in_lieu_price` is for."""
    multiplier = Fraction(result.holdings[0].lot)
    update: dict[str, object] = {"multiplier": result.holdings[0].lot}
    fraction = weights[received] * multiplier % 1
    price = case.event.in_lieu_price if contract.kind is not Kind.DIVIDEND_FUTURE else None
    if price and fraction:
        weights[received] -= fraction / multiplier
        cash += fraction * Fraction(price)
    weights = {isin: weight for isin, weight in weights.items() if weight}
    is_plain = list(weights.values()) == [1] and not contract.package
    if not is_plain and (result.package is None or (price and fraction)):
        update["package"] = tuple(Weighting.of(_named(i, contract), w) for i, w in weights.items())
    if contract.kind is not Kind.DIVIDEND_FUTURE:
        paid = contract.cash or Decimal(0)
        if cash:
            paid += bookable(contract.currency or case.currency)(case.in_unit_of(contract, cash))
        quantities = {isin: weight * multiplier for isin, weight in weights.items()}
        update["deliverable"] = Deliverable.of(quantities, paid)
    return result.model_copy(update=update)


def _named(isin: str | None, contract: Contract) -> str:
    if isin is None:
        raise InputError("isin", f"is needed to say what {contract.code} delivers")
    return isin
