"""From an event's terms to its method and its ratio."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from castaff.rules.currencies import major_unit
from castaff.rules.errors import Finding, InputError
from castaff.rules.events.base import Event, Method, Symbols
from castaff.rules.formula import Formula, Named
from castaff.rules.money import Quote
from castaff.rules.numbers import Rounding, plain, rounds_to, show
from castaff.rules.policy import RULES_BY_EVENT, SIZE_DECIMALS, Policy, Rule
from castaff.rules.working import Step

REASON = "Method"
"""The label of the step that says why a method applies. Stored results have it."""


@dataclass(frozen=True)
class Scale:
    """A ratio, with the figure that its venue rounds first, if that is another."""

    ratio: Decimal
    divisor: Fraction | None = None
    size: Decimal | None = None
    """What the policy's `size_basis` becomes."""

    @property
    def on_prices(self) -> Decimal | Fraction:
        return 1 / self.divisor if self.divisor else self.ratio

    @property
    def times(self) -> str:
        """What is done to a price, as text."""
        return f"/ {show(self.divisor)}" if self.divisor else f"× {self.ratio:f}"


@dataclass(frozen=True)
class Derivation:
    """As much as the terms allow. While one is missing there is a formula but no ratio."""

    method: Method
    steps: tuple[Step, ...] = ()
    """From the formula to the ratio."""
    terms: tuple[Step, ...] = ()
    """The event in words, and its amounts in the quote unit."""
    reason: str = ""
    """Why this method applies, where there was a choice."""
    gaps: Sequence[InputError] = ()
    """What is still needed for a result under this policy."""
    formula: Formula | None = None
    scale: Scale | None = None
    deduction: Fraction | None = None
    warnings: tuple[Finding, ...] = ()

    @property
    def ratio(self) -> Decimal | None:
        return self.scale.ratio if self.scale else None

    @property
    def working(self) -> tuple[Step, ...]:
        choice = [Step(REASON, self.reason)] if self.reason else []
        return (*self.terms, *choice, *self.steps)


def derive(event: Event, quote: Quote, policy: Policy) -> Derivation:
    symbols = Symbols(event, quote, policy)
    derivation = _by_rule(_rule(event, policy), symbols, policy)
    terms = (Step(event.title, event.restate(symbols)), *symbols.conversions())
    return replace(derivation, terms=terms)


def _rule(event: Event, policy: Policy) -> Rule:
    """A policy that departs from the usual rules does not vouch for a type that it cannot name."""
    if policy.rules and event.venues_differ and event.kind not in RULES_BY_EVENT:
        return Rule.ASSUMED
    return policy.rule_for(event.kind)


def _by_rule(rule: Rule, t: Symbols, policy: Policy) -> Derivation:
    unknown = f"{policy.name} policy has no known rule for this event"
    match rule:
        case Rule.EXPIRE:
            reason = "The contracts expire on the last cum day."
            return Derivation(Method.EARLY_EXPIRY, reason=reason)
        case Rule.UNKNOWN:
            what = "a ratio or a deliverable" if policy.has_deliverables else "a ratio"
            gap = InputError("event", f"the {unknown}; enter {what}, as the venue publishes it")
            reason = f"The {unknown}, so the venue's own ratio is entered."
            return Derivation(Method.RATIO, reason=reason, gaps=[gap])
        case Rule.ASSUMED:
            warning = Finding("rule_assumed", f"The {unknown}. The usual one is applied: check it.")
            return replace(_usual(rule, t, policy), warnings=(warning,))
        case Rule.SUBTRACT:
            return _subtracted(t, policy)
        case Rule.DELIVER:
            return _delivered(t, policy)
    return _usual(rule, t, policy)


def _usual(rule: Rule, t: Symbols, policy: Policy) -> Derivation:
    method, reason = t.event.method_for(t, policy)
    derivation = Derivation(method, reason=reason, gaps=t.gaps())
    if method is not Method.RATIO:
        return derivation
    formula = t.event.formula(t)
    steps = (*map(_worked, formula.steps), Step("Formula", formula.text(numbers=False)))
    if derivation.gaps:
        return replace(derivation, formula=formula, steps=steps)
    t.event.check(t)
    # An entered ratio is the venue's own, and is rounded no further.
    scale, rounding = _scale(formula, rule, policy, is_given=not t.event.venues_differ)
    if not scale.ratio:
        raise InputError("event", f"the ratio rounds to zero at {policy.ratio_decimals} decimals")
    return replace(derivation, formula=formula, scale=scale, steps=(*steps, *rounding))


def _worked(part: Named) -> Step:
    sides = [part.formula.text(numbers=False)]
    if part.is_known:
        sides += [part.formula.text(), part.text()]
    return Step(part.title, " = ".join(sides))


def _scale(
    formula: Formula, rule: Rule, policy: Policy, *, is_given: bool
) -> tuple[Scale, list[Step]]:
    exact, rounded = formula.value(), f"rounded to {policy.ratio_decimals} decimals"
    ratio, name = policy.ratio_rounding(exact), (policy.ratio_name or "ratio").capitalize()
    if ratio and rule in (Rule.FACTOR, Rule.DELIVER):
        name, inverse = (policy.divisor_name or "factor").capitalize(), f"1 / ({formula.text()})"
        if rule is Rule.DELIVER:
            return Scale(ratio, 1 / exact), [Step(name, f"{inverse} = {show(1 / exact)}")]
        if not (factor := policy.ratio_rounding(1 / exact)):
            raise InputError("event", f"the factor rounds to zero, when {rounded}")
        return Scale(ratio, Fraction(factor)), [Step(name, f"{inverse} = {factor:f}, {rounded}")]
    if ratio and (basis := policy.size_basis) and not is_given:
        size = Rounding.to_decimals(SIZE_DECIMALS, policy.halves)(Fraction(basis) / exact)
        if not size:
            raise InputError("event", f"the size rounds to zero at {SIZE_DECIMALS} decimals")
        ratio = policy.ratio_rounding(Fraction(basis) / Fraction(size))
        return Scale(ratio, size=size), [
            Step("Theoretical size", f"{show(basis)} / ({formula.text()}) = {size:f}"),
            Step(name, f"{show(basis)} / {size:f} = {ratio:f}, {rounded}"),
        ]
    return Scale(ratio), [Step(name, f"{formula.text()} = {ratio:f}, {rounded}")]


def _delivered(t: Symbols, policy: Policy) -> Derivation:
    """More of the same share moves the strikes. Anything else changes what is delivered."""
    if gaps := t.gaps(t.event.required_for_delivery()):
        return Derivation(Method.DELIVERABLE, gaps=gaps)
    each = t.event.entitlement(t)
    if each.shares > 1 and not (each.other or each.cash or t.event.moves_to_other_share):
        return _usual(Rule.DELIVER, t, policy)
    reason = "Strikes and prices stay, and what is delivered changes."
    return Derivation(Method.DELIVERABLE, reason=reason)


def _subtracted(t: Symbols, policy: Policy) -> Derivation:
    if gaps := t.gaps(["special_dividend"]):
        return Derivation(Method.SUBTRACTION, gaps=gaps)
    amount, unit = t.or_zero("special_dividend"), t.quote.unit
    amount += t.or_zero("ordinary_dividend") if policy.subtracts_ordinary else 0
    if t.known("cum_price") is not None:
        t.event.check(t)
    dividend = f"The dividend of {t.quoted(amount)}"
    least = Fraction(policy.least_dividend or 0) * major_unit(unit)[1]
    limit, warnings = t.quoted(least), []
    if percent := policy.least_dividend_percent:
        part = f"{show(percent)}% of the price before its announcement"
        if price := getattr(t.event, "announcement_price", None):
            if amount >= price:
                raise InputError("event.announcement_price", "does not exceed the dividend")
            least = max(least, Fraction(price) * Fraction(percent) / 100)
            limit = f"{t.quoted(least)}, which is {part}"
        else:
            message = f"{dividend} is adjusted for only if it is at least {part}. Confirm that."
            warnings.append(Finding("threshold_unconfirmed", message))
    if not amount or amount < least:
        reason = f"{dividend} is under {limit}." if least else "Nothing is paid."
        return Derivation(Method.NONE, reason=reason)
    reason = f"{dividend} is at least {limit}, so it is" if least else f"{dividend} is"
    reason += " taken off strikes and prices."
    return Derivation(Method.SUBTRACTION, reason=reason, deduction=amount, warnings=tuple(warnings))


def agrees(stated: Decimal, ratio: Decimal | Fraction) -> bool:
    """At the sender's decimals. A short one such as 1 or 0.5 is meant exactly, not as rounded."""
    is_short = len(plain(stated).partition(".")[2]) < 2
    return rounds_to(ratio, Rounding.to_decimals(4)(stated) if is_short else stated)


def is_inverse(stated: Decimal, ratio: Decimal) -> bool:
    """Some senders state what prices are divided by: 2 for a 1-for-1 bonus issue."""
    return agrees(stated, 1 / Fraction(ratio)) or agrees(ratio, 1 / Fraction(stated))
