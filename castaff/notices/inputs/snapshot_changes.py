"""What differs between two snapshots, in the desk's words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from castaff.audit.trail import Change, as_text
from castaff.documents.content import Content
from castaff.documents.contract_outcome import ContractOutcome, Position
from castaff.documents.days_and_places import city, day
from castaff.documents.outcome import Outcome
from castaff.documents.snapshot import Snapshot
from castaff.notices.models import ExtraPrice
from castaff.rules.expiries import series_name
from castaff.rules.money import Money
from castaff.rules.numbers import show, trimmed
from castaff.rules.padding import like_decimals

_INTERNAL = (
    "Entered ratio",
    "O-class code",
    "new code",
    "Reason for the ratio",
    "Reason for the scenario",
    "Source of the prices",
    "open interest",
)


@dataclass(frozen=True)
class _Becoming:
    """What one contract becomes: compared by its figures, and written in words."""

    positions: list[Position]
    deliverable: str
    words: str = field(compare=False)

    @classmethod
    def of(cls, contract: ContractOutcome) -> "_Becoming":
        deliverable = contract.deliverable if contract.states_deliverable else ""
        return cls(contract.positions, deliverable, contract.becomes)

    def __str__(self) -> str:
        return self.words


def differences(before: Snapshot, after: Snapshot) -> list[Change]:
    return _changes(_describe(before), _describe(after))


def public_changes(before: Content, after: Content) -> list[Change]:
    """For members: the results first, and none of the desk's own notes."""
    found = _changes(_results(before.outcome), _results(after.outcome))
    inputs = differences(before.snapshot, after.snapshot)
    # An entered ratio is a term and the result at once, and the result has the venue's name for it.
    found += [each for each in inputs if not (after.outcome and each.field == "Ratio")]
    return [each for each in found if not each.field.endswith(_INTERNAL)]


def changed_terms(before: Snapshot, after: Snapshot) -> list[Change]:
    """In the event itself, leaving aside the prices that were always going to come later."""

    def terms(snapshot: Snapshot) -> dict[str, object]:
        case = snapshot.case
        early = {n: term for n, term in case.event.terms().items() if not term.at_close}
        event = case.event.in_unit(case.currency)
        values: dict[str, object] = {term.label: getattr(event, n) for n, term in early.items()}
        return values | {"Event": case.event.label, "Effective date": day(case.effective_date)}

    return _changes(terms(before), terms(after))


def extra_price_in(snapshot: Snapshot, which: ExtraPrice) -> str:
    """With its unit, or empty."""
    return _written(_extra_price(snapshot, which), snapshot.symbols.decimals)


def _extra_price(snapshot: Snapshot, which: ExtraPrice) -> Money | None:
    case = snapshot.case
    price = getattr(case if which is ExtraPrice.EXPIRY else case.event, which, None)
    return Money(price, case.currency) if price else None


def _changes(before: Mapping[str, object], after: Mapping[str, object]) -> list[Change]:
    """Values are compared and not their text, because 18 and 18.00 are the same amount."""
    found = []
    for label in {**before, **after}:
        pair = before.get(label), after.get(label)
        if pair[0] != pair[1]:
            decimals = like_decimals(each.value for each in pair if isinstance(each, Money))
            found.append(Change(label, *(_written(each, decimals) for each in pair)))
    return [each for each in found if each.before != each.after]


def _written(value: object, decimals: int) -> str:
    if isinstance(value, Money):
        return f"{value.currency or ''} {show(value.value, decimals)}".strip()
    return show(value) if isinstance(value, Decimal) else as_text(value)


def _results(outcome: Outcome | None) -> dict[str, object]:
    if outcome is None:
        return {}
    values: dict[str, object] = {"Method": outcome.result.method.label}
    if (scaling := outcome.scaling) and scaling.value:
        values[scaling.title] = scaling.value
    if deduction := outcome.result.deduction:
        values["Deduction"] = Money(deduction, outcome.snapshot.case.currency)
    return values | {f"One {each.name} becomes": _Becoming.of(each) for each in outcome}


def _describe(snapshot: Snapshot) -> dict[str, object]:
    case, facts, policy = snapshot.case, snapshot.facts, snapshot.case.policy
    event = case.event.in_unit(case.currency)
    values: dict[str, object] = {
        "Company": facts.company,
        "New company": facts.new_company,
        "ISIN": case.isin,
        "New ISIN": case.new_isin,
        "Market": city(facts.market),
        "Event": case.event.label,
        **{term.label: getattr(event, name) for name, term in event.terms().items()},
        **{f"Rate {pair}": rate for pair, rate in case.fx.items()},
        **{which.label: _extra_price(snapshot, which) for which in ExtraPrice},
        "Source of the prices": facts.price_source,
        "Stated ratio": facts.stated_ratio,
        "Entered ratio": case.ratio_override,
        "Reason for the ratio": facts.ratio_reason,
        "Effective date": day(case.effective_date),
        "Cum date": day(facts.cum_date),
        "Suspended on": day(facts.suspended_on),
        "Orders from": day(facts.orders_from),
        "Earlier notice": facts.source_number,
        "Reference": facts.reference,
        "Conditions": " ".join(facts.conditions),
        "Other company": facts.other_company,
        "Its weight in the package": as_text(facts.package_weight),
        "Number of scenarios": len(facts.scenarios) or 1,
        "Scenario": facts.scenario,
        "Reason for the scenario": facts.scenario_reason,
        "Passed over": ", ".join(facts.passed_over or ()),
        "Lot treatment": policy.lot_treatment.label,
        "Policy": policy.name,
        "Decimals of the ratio": policy.ratio_decimals,
        "Decimals of lots": f"futures {policy.lot_decimals}, options {policy.option_lot_decimals}",
        "Halves round": policy.halves,
        "Low exercise price": policy.low_exercise_price,
        "Cash threshold": policy.cash_threshold,
    }
    if valuation := case.valuation:
        values |= {f"Rate for {each.days} days": each.percent for each in valuation.rates}
        values |= {f"Close on {day(on)}": close for on, close in valuation.closes.items()}
        for isin, other in (valuation.components or {}).items():
            values[f"Close of {isin}"] = other.price
            values |= {f"Close of {isin} on {day(on)}": each for on, each in other.closes.items()}
            values |= {f"Dividend of {isin} ex {day(d.ex_date)}": d.amount for d in other.dividends}
        for each in valuation.dividends:
            values[
                f"{'Special' if each.special else 'Ordinary'} dividend ex {day(each.ex_date)}"
            ] = each.amount
    new_code = "O-class code" if policy.has_o_classes else "new code"
    for contract, extra in zip(case.contracts, facts.contracts, strict=True):
        code = contract.code
        values |= {
            f"{case.name_of(contract)} lot": contract.lot,
            f"{code} standard lot": contract.standard,
            f"{code} tick": contract.tick or contract.strike_tick,
            f"{code} quote unit": contract.currency,
            f"{code} exercise": contract.exercise,
            f"{code} takes the prices of": extra.prices_of,
            f"{code} small lot": contract.small_lot and contract.small_lot.label,
            f"{code} dividend cycle": contract.dividend_cycle,
            f"{code} cum date": day(extra.cum_date if extra.cum_date != facts.cum_date else None),
            f"{code} cash delivered": contract.cash,
            f"{code} {new_code}": extra.o_class_code,
            f"{code} package": " + ".join(
                f"{as_text(part.weight)} × {part.isin}" for part in contract.package or ()
            ),
        }
        # An announcement has no versions, and so lists no series.
        for series, version in zip(contract.series, extra.versions, strict=False):
            strike = series.strike and trimmed(series.strike)
            name = f"{code} {series_name(series.expiry, series.right, strike)}"
            name += f" v{version}" if version else ""
            price = series.settlement_price
            values[f"{name} settlement price"] = "none" if price is None else Money(price)
            values[f"{name} open interest"] = series.open_interest
            values[f"{name} volatility"] = series.volatility
            for on, earlier in (series.history or {}).items():
                values[f"{name} price on {day(on)}"] = earlier
    return values
