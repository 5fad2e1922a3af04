"""From an event's terms to its method and its ratio."""

from dataclasses import dataclass
from decimal import Decimal

from castaff.rules.errors import InputError
from castaff.rules.events.base import Event, Method, Symbols
from castaff.rules.formula import Formula
from castaff.rules.money import Quote
from castaff.rules.numbers import Rounding, decimals_of
from castaff.rules.policy import Policy
from castaff.rules.working import Step


@dataclass(frozen=True)
class Derivation:
    """As much as the terms allow. While one is missing there is a formula but no ratio."""

    method: Method
    formula: Formula | None
    ratio: Decimal | None
    working: tuple[Step, ...]

    @property
    def reason(self) -> str:
        """Why this method applies, where there was a choice."""
        return next((step.detail for step in self.working if step.label == "Method"), "")


def derive(event: Event, quote: Quote, policy: Policy) -> Derivation:
    symbols = Symbols(event, quote)
    working = [Step(event.title, event.restate(symbols)), *symbols.conversions()]
    method, reason = event.method_for(symbols, policy)
    if reason:
        working.append(Step("Method", reason))
    if method is not Method.RATIO:
        return Derivation(method, None, None, tuple(working))
    formula = event.formula(symbols)
    working.append(Step("Formula", formula.text(numbers=False)))
    if symbols.gaps():
        return Derivation(method, formula, None, tuple(working))
    event.check(symbols)
    ratio = policy.ratio_rounding(formula.value())
    if not ratio:
        raise InputError("event", f"the ratio rounds to zero at {policy.ratio_decimals} decimals")
    rounded = f"rounded to {policy.ratio_decimals} decimals"
    working.append(Step("Ratio", f"{formula.text()} = {ratio:f}, {rounded}"))
    return Derivation(method, formula, ratio, tuple(working))


def agrees(stated: Decimal, ratio: Decimal) -> bool:
    """A notice may state the ratio with fewer decimals, though not with fewer than four."""
    return Rounding.to_decimals(max(decimals_of(stated), 4))(ratio) == stated
