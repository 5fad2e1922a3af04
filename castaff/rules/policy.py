"""A policy: the choices on which exchanges differ."""

import tomllib
from datetime import date
from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, StrictBool, StringConstraints, model_validator

from castaff.rules.errors import InputError
from castaff.rules.numbers import Halves, Rounding, to_decimal
from castaff.rules.schema import Day, Positive, Value


class LotTreatment(StrEnum):
    SPLIT = "split"
    MOVE = "move"
    IN_PLACE = "in_place"
    UNCHANGED = "unchanged"

    @property
    def label(self) -> str:
        return {
            LotTreatment.SPLIT: "Standard contracts, and the rest in an O-class",
            LotTreatment.MOVE: "The whole position moves to an O-class",
            LotTreatment.IN_PLACE: "The lot changes under the same code",
            LotTreatment.UNCHANGED: "The lot stays as it is",
        }[self]


class Rule(StrEnum):
    """How a venue treats one kind of event."""

    USUAL = "usual"
    FACTOR = "factor"
    SUBTRACT = "subtract"
    DELIVER = "deliver"
    EXPIRE = "expire"
    ASSUMED = "assumed"
    UNKNOWN = "unknown"

    @property
    def label(self) -> str:
        return {
            Rule.USUAL: "The usual formula or method",
            Rule.FACTOR: "Prices are divided by a rounded factor",
            Rule.SUBTRACT: "The dividend is taken off strikes and prices",
            Rule.DELIVER: "The deliverable changes",
            Rule.EXPIRE: "Contracts expire on the last cum day",
            Rule.ASSUMED: "Not known: the usual one, with a warning",
            Rule.UNKNOWN: "Not known: a ratio or deliverable is entered",
        }[self]


_ANY = (Rule.USUAL, Rule.EXPIRE, Rule.ASSUMED)
_BY_FORMULA = (*_ANY, Rule.FACTOR, Rule.UNKNOWN)
RULES_BY_EVENT = {
    "special_dividend": (*_BY_FORMULA, Rule.SUBTRACT, Rule.DELIVER),
    "split": (*_BY_FORMULA, Rule.DELIVER),
    "bonus_issue": (*_BY_FORMULA, Rule.DELIVER),
    "rights_issue": _BY_FORMULA,
    "capital_return": (*_BY_FORMULA, Rule.DELIVER),
    "demerger": (*_BY_FORMULA, Rule.DELIVER),
    "share_offer": (*_BY_FORMULA, Rule.DELIVER),
    "mixed_offer": (*_BY_FORMULA, Rule.DELIVER),
    "cash_offer": (*_ANY, Rule.DELIVER),
    "delisting": _ANY,
}
"""The kinds of event that a policy can name, each with the rules that it can have."""


class Equalisation(StrEnum):
    """The ways besides the usual one, which is the price × the shares gained by rounding."""

    NONE = "none"
    TWO_VALUES = "two_values"

    @property
    def label(self) -> str:
        if self is Equalisation.NONE:
            return "Nothing is paid"
        return "The value after less the value before, each rounded to the cent"


SIZE_DECIMALS = 4
Decimals = Annotated[int, BeforeValidator(to_decimal), Field(ge=0, le=12)]
Word = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=60)]


class Policy(Value):
    name: str
    valid_from: Day | None = None
    ratio_decimals: Decimals
    lot_decimals: Decimals
    option_lot_decimals: Decimals
    lot_treatment: LotTreatment
    cash_threshold: Annotated[Positive, Field(le=1)] = Decimal("0.67")
    halves: Halves = Halves.UP
    low_exercise_price: Positive | None = None
    """A strike up to this is left alone. Such an option stands in for the share itself."""
    rules: dict[str, Rule] | None = None
    """By a key of RULES_BY_EVENT. An event that is left out has the usual rule."""
    size_basis: Positive | None = None
    """If set, the new size of this lot is rounded first, and the ratio follows from that."""
    size_stays_below: Positive | None = None
    """A new size from `size_basis` to under this is `size_basis`."""
    lots_cut_down: StrictBool | None = None
    adjusts_standard_lot: StrictBool | None = None
    """Series that are listed afterwards have the adjusted lot too."""
    price_decimals: Decimals | None = None
    """Of adjusted strikes and prices, in place of each contract's tick."""
    equalisation: Equalisation | None = None
    subtracts_ordinary: StrictBool | None = None
    least_dividend: Positive | None = None
    """A smaller one is not subtracted. In whole units of the share's currency."""
    least_dividend_percent: Positive | None = None
    """The same, as a part of the price before the announcement."""
    ratio_name: Word | None = None
    divisor_name: Word | None = None
    cum_price_name: Word | None = None
    """What documents call each, where the venue has a word of its own."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for event, rule in (self.rules or {}).items():
            if event not in RULES_BY_EVENT:
                raise InputError(f"rules.{event[:40]}", f"use {', '.join(RULES_BY_EVENT)}")
            if rule not in RULES_BY_EVENT[event]:
                raise InputError(f"rules.{event}", f"use {', '.join(RULES_BY_EVENT[event])}")
        if self.size_stays_below and not 0 < (self.size_basis or 0) < self.size_stays_below:
            raise InputError("size_stays_below", "needs a size basis that is smaller")
        return self

    def require_workable(self) -> None:
        """For new settings only, as an issued calculation may rest on ones that fail this."""
        if self.has_deliverables and self.lot_treatment is LotTreatment.IN_PLACE:
            raise InputError(
                "lot_treatment",
                "cannot keep the same code while a rule changes the deliverable, because a code "
                "has one deliverable; let the whole position move (`move`)",
            )

    def rule_for(self, kind: str) -> Rule:
        return (self.rules or {}).get(kind, Rule.USUAL)

    @property
    def has_deliverables(self) -> bool:
        """A contract's multiplier can then differ from what it delivers."""
        return Rule.DELIVER in (self.rules or {}).values()

    @property
    def has_o_classes(self) -> bool:
        moves = self.lot_treatment in (LotTreatment.SPLIT, LotTreatment.MOVE)
        return moves and not self.has_deliverables

    @property
    def ratio_rounding(self) -> Rounding:
        return Rounding.to_decimals(self.ratio_decimals, self.halves)

    def keeps_strike(self, strike: Decimal | None) -> bool:
        return bool(strike and self.low_exercise_price and strike <= self.low_exercise_price)

    def lot_rounding(self, *, option: bool) -> Rounding:
        decimals = self.option_lot_decimals if option else self.lot_decimals
        return Rounding(Decimal(1).scaleb(-decimals), self.halves, bool(self.lots_cut_down))


_DATA = tomllib.loads(Path(__file__).with_name("policies.toml").read_text(encoding="utf-8"))
BUILT_IN = tuple(Policy(**settings) for settings in _DATA["policy"])
DEFAULT_POLICY = "euronext"


def built_in(name: object, on: date | None = None) -> Policy:
    """The version of a built-in policy in force on a day, or its newest."""
    for policy in reversed(BUILT_IN):
        if policy.name == name and (on or date.max) >= (policy.valid_from or date.min):
            return policy
    names = ", ".join(dict.fromkeys(policy.name for policy in BUILT_IN))
    raise InputError("policy", f"{str(name)[:40]!r} is not a built-in policy; use one of {names}")


def expand_policy(choice: object, on: date | None) -> object:
    """The full settings for a name, or for an object of `base` and the settings that differ."""
    if isinstance(choice, Policy):
        return choice
    if not isinstance(choice, dict):
        return built_in(choice, on)
    changes: dict[str, Any] = dict(choice)
    base = built_in(changes.pop("base", DEFAULT_POLICY), on)
    if "lot_decimals" in changes:
        changes.setdefault("option_lot_decimals", changes["lot_decimals"])
    settings = base.to_json() | changes
    if not _is_a_copy(choice):
        try:
            Policy.parse(settings).require_workable()
        except InputError as error:
            raise InputError(f"policy.{error.field}", error.cause) from None
    return settings


def _is_a_copy(settings: dict[str, Any]) -> bool:
    """A whole policy, as a snapshot holds it."""
    required = {name for name, field in Policy.model_fields.items() if field.is_required()}
    return "base" not in settings and required <= settings.keys()
