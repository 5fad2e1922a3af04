"""Amounts and their units. Pence and pounds are one currency."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from castaff.rules.numbers import plain, to_decimal

# A quote unit that is a fraction of a currency: its currency, and how many make one.
_SUBUNITS = {"GBX": ("GBP", 100)}
_SPELLINGS = {"p": "GBX", "pence": "GBX", "£": "GBP", "€": "EUR"}
_AMOUNT = re.compile(r"([^\d\s.,+-]{1,5})? ?([\d.,+-][\d.,eE+-]*?) ?([^\d\s.,+-]{1,5})?")


def to_currency(text: str) -> str:
    """The code for a unit as people write it."""
    text = text.strip()
    if text == "GBp":
        return "GBX"
    if text.upper() == "GBP" and text != "GBP":
        raise ValueError(f"{text!r} could be pounds or pence; write GBP or GBX")
    code = _SPELLINGS.get(text.lower(), text.upper())
    if not re.fullmatch(r"[A-Z]{3}", code):
        raise ValueError(f"{text[:20]!r} is not a currency; use a code such as EUR or GBX")
    return code


def major_unit(unit: str) -> tuple[str, int]:
    """The currency behind a quote unit, and how many of the unit make one of it."""
    return _SUBUNITS.get(unit, (unit, 1))


def same_currency(first: str, second: str) -> bool:
    return major_unit(first)[0] == major_unit(second)[0]


def usual_tick(unit: str) -> Decimal:
    return Decimal("0.0001") * major_unit(unit)[1]


@dataclass(frozen=True)
class Money:
    """An amount. Without a currency it is in the quote unit of its case."""

    value: Decimal
    currency: str | None = None

    @classmethod
    def parse(cls, value: object) -> "Money":
        if isinstance(value, Money):
            return value
        match = _AMOUNT.fullmatch(" ".join(value.split())[:80]) if isinstance(value, str) else None
        if match is None or (match[1] and match[3]):
            return cls(to_decimal(value))
        unit = match[1] or match[3]
        return cls(to_decimal(match[2]), to_currency(unit) if unit else None)

    def __str__(self) -> str:
        return f"{self.currency} {plain(self.value)}" if self.currency else plain(self.value)


@dataclass(frozen=True)
class Quote:
    """The unit that a share is quoted in, with the rates that bring other currencies to it."""

    unit: str
    fx: Mapping[str, Decimal] = field(default_factory=dict)

    def convert(self, amount: Money) -> Fraction:
        source, per_source = major_unit(amount.currency or self.unit)
        target, per_target = major_unit(self.unit)
        return Fraction(amount.value) / per_source * self._rate(source, target) * per_target

    def is_foreign(self, amount: Money) -> bool:
        return major_unit(amount.currency or self.unit)[0] != major_unit(self.unit)[0]

    def pair_for(self, amount: Money) -> str:
        """The rate that a foreign amount needs, such as "EUR/USD"."""
        return f"{major_unit(self.unit)[0]}/{major_unit(amount.currency or self.unit)[0]}"

    def pairs_for(self, amounts: Iterable[Money]) -> list[str]:
        return [self.pair_for(each) for each in amounts if self.is_foreign(each)]

    def _rate(self, source: str, target: str) -> Fraction:
        if source == target:
            return Fraction(1)
        if rate := self.fx.get(f"{source}/{target}"):
            return Fraction(rate)
        if rate := self.fx.get(f"{target}/{source}"):
            return 1 / Fraction(rate)
        raise ValueError(f"is in {source}, and no fx rate for {target}/{source} is given")
