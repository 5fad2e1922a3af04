"""What every event type provides: its terms, its formula and a sentence that restates them."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from functools import cache, cached_property
from typing import Annotated, ClassVar, Literal, Self

from castaff.rules.dividends import DividendKind
from castaff.rules.errors import InputError
from castaff.rules.formula import ABSENT, Formula, Named, Symbol
from castaff.rules.money import Money, Quote
from castaff.rules.numbers import show, trimmed
from castaff.rules.padding import like_decimals
from castaff.rules.policy import Policy
from castaff.rules.schema import Cash, Positive, Price, Value
from castaff.rules.working import Step


class Method(StrEnum):
    RATIO = "ratio"
    PACKAGE = "package"
    FAIR_VALUE = "fair_value"
    NONE = "none"
    SUBTRACTION = "subtraction"
    DELIVERABLE = "deliverable"
    EARLY_EXPIRY = "early_expiry"

    @property
    def ends_contracts(self) -> bool:
        return self in (Method.FAIR_VALUE, Method.EARLY_EXPIRY)

    @property
    def label(self) -> str:
        if self is Method.NONE:
            return "No adjustment"
        if self is Method.EARLY_EXPIRY:
            return "Early expiry"
        return f"{self.replace('_', ' ').capitalize()} method"


@dataclass(frozen=True)
class Term:
    """How to ask for a term. Forms are built from these."""

    label: str
    kind: Literal["amount", "number", "isin", "text", "choice"] = "amount"
    hint: str = ""
    optional: bool = False
    at_close: bool = False
    """Known only after the close on the cum date."""
    near_price: bool = False
    """Usually of the order of the share's price, so that a far one suggests a wrong unit."""
    choices: tuple[tuple[str, str], ...] = ()
    pays: DividendKind | None = None
    """Set for cash that goes ex with the event, and so belongs on the dividend list."""

    @property
    def is_amount(self) -> bool:
        return self.kind == "amount"


_CLOSE = "The official close on the last session before the effective date."
CumPrice = Annotated[Price | None, Term("Cum price", hint=_CLOSE, at_close=True)]
OrdinaryDividend = Annotated[
    Cash | None,
    Term(
        "Ordinary dividend",
        hint="If one goes ex on the same day.",
        optional=True,
        pays=DividendKind.ORDINARY,
    ),
]
NewShares = Annotated[
    Positive | None, Term("New shares", "number", "The shares that replace the old ones.")
]
OldShares = Annotated[
    Positive | None, Term("Old shares", "number", "The shares given up for them.")
]
ExtraShares = Annotated[
    Positive | None, Term("Extra shares", "number", "Received on top of the shares held.")
]
HeldShares = Annotated[
    Positive | None, Term("Shares held", "number", "The shares that earn them, and are kept.")
]


@dataclass(frozen=True)
class Entitlement:
    """What one share turns into."""

    shares: Fraction = Fraction(1)
    """Of the same company, or of the bidder."""
    other: tuple[str, Fraction] | None = None
    """An ISIN that comes on top, and how many."""
    cash: Fraction = Fraction(0)


class Event(Value):
    """An event's terms. Any may be missing, because notices come before their figures."""

    label: ClassVar[str]
    other_company: ClassVar[str] = ""
    """What to call the second company, where the event has one."""
    moves_to_other_share: ClassVar[bool] = False
    """True where the new ISIN is another company's and not the same share's."""
    only_renames: ClassVar[bool] = False
    """True where a new name or ISIN is all there is to the event."""
    venues_differ: ClassVar[bool] = True
    """False where no venue can have a rule of its own, as for a figure that is entered."""

    type: str
    in_lieu_price: Positive | None = None
    """What a share is paid at, where a deliverable has a fraction of one. It is no term."""

    @property
    def kind(self) -> str:
        """As a policy's rules know it."""
        return self.type

    @classmethod
    def terms(cls) -> dict[str, Term]:
        return _terms_of(cls)

    @property
    def title(self) -> str:
        """The label, made more exact where the terms allow."""
        return self.label

    @property
    def renames_to(self) -> str | None:
        return None

    def required(self) -> list[str]:
        return [name for name, term in self.terms().items() if not term.optional]

    def missing(self) -> list[str]:
        return [name for name in self.required() if getattr(self, name) is None]

    def amounts(self) -> dict[str, Money]:
        return {name: value for name, value in self if isinstance(value, Money)}

    def dividends(self) -> dict[DividendKind, Money]:
        """What it pays for each share held before it."""
        kinds = {name: term.pays for name, term in self.terms().items()}
        given = self.amounts().items()
        return {kind: each for name, each in given if (kind := kinds[name]) and each.value}

    def in_unit(self, unit: str | None) -> Self:
        """With `unit` on each amount that names none."""
        named = {name: Money(m.value, m.currency or unit) for name, m in self.amounts().items()}
        return self.model_copy(update=named)

    def method_for(self, t: "Symbols", policy: Policy) -> tuple[Method, str]:
        """The method, with the reason for it where there is a choice."""
        return Method.RATIO, ""

    def formula(self, t: "Symbols") -> Formula:
        """The ratio. Every event that can take the ratio method defines it.

        A part that would put a fraction inside a fraction gets a name, through `t.step`.
        """
        raise NotImplementedError

    def check(self, t: "Symbols") -> None:
        """Raise InputError if complete terms cannot be true together."""

    def close_out_price(self, t: "Symbols") -> Formula:
        """Under the fair value method: what one share is worth."""
        raise NotImplementedError

    def share_value(self, t: "Symbols") -> Fraction | None:
        """What one share is worth under the terms on the last cum day, if they say."""
        return t.known("cum_price")

    def new_component(self, t: "Symbols") -> tuple[str, Fraction]:
        """Under the package method: the ISIN that joins, and how many per share."""
        raise NotImplementedError

    def entitlement(self, t: "Symbols") -> Entitlement:
        """Every event that can change a deliverable defines it."""
        raise NotImplementedError

    def required_for_delivery(self) -> list[str]:
        """No market price enters a deliverable."""
        return [name for name in self.required() if not self.terms()[name].at_close]

    def restate(self, t: "Symbols") -> str:
        """The terms in a plain sentence, in which a slip stands out."""
        raise NotImplementedError


@cache
def _terms_of(event: type[Event]) -> dict[str, Term]:
    return {
        name: term
        for name, field in event.model_fields.items()
        for term in field.metadata
        if isinstance(term, Term)
    }


class Symbols:
    """An event's terms as parts of a formula, with every amount in the quote unit."""

    def __init__(self, event: Event, quote: Quote, policy: Policy | None = None) -> None:
        self.event = event
        self.quote = quote
        self.policy = policy
        """For its venue's words, where the venue is known."""

    @property
    def ratio_name(self) -> str:
        return (self.policy.ratio_name if self.policy else None) or "ratio"

    @cached_property
    def decimals(self) -> int:
        """Of every amount in the quote unit, so that 18 does not stand beside 24.00."""
        amounts = []
        for each in self.event.amounts().values():
            with suppress(ValueError):  # no rate yet
                amounts.append(self._in_quote_unit(each))
        return like_decimals(amounts)

    def _in_quote_unit(self, amount: Money) -> Decimal:
        as_given = amount.currency in (None, self.quote.unit)
        return amount.value if as_given else trimmed(self.quote.convert(amount))

    def __getitem__(self, name: str) -> Symbol:
        symbol = Symbol(self.event.terms()[name].label.lower())
        given: Money | Decimal | None = getattr(self.event, name)
        if given is None:
            return symbol if name in self.event.required() else ABSENT
        if isinstance(given, Decimal):
            return replace(symbol, number=Fraction(given), digits=show(given))
        try:
            number = self.quote.convert(given)
        except ValueError:  # no rate yet, which `gaps` reports
            return symbol
        digits = show(self._in_quote_unit(given), self.decimals)
        return replace(symbol, number=number, digits=digits)

    def step(self, name: str, amount: Formula) -> Named:
        """An amount that is worked out on the way to the ratio."""
        return Named(name, amount, self.decimals)

    def gaps(self, required: Iterable[str] | None = None) -> list[InputError]:
        """What stands between these terms and a result: missing terms, and missing rates."""
        names = self.event.required() if required is None else required
        missing = (name for name in names if getattr(self.event, name) is None)
        gaps = [InputError(f"event.{name}", "is required") for name in missing]
        for name, amount in self.event.amounts().items():
            try:
                self.quote.convert(amount)
            except ValueError as error:
                gaps.append(InputError(f"event.{name}", str(error)))
        return gaps

    def known(self, name: str) -> Fraction | None:
        return None if getattr(self.event, name, None) is None else self[name].number

    def or_zero(self, name: str) -> Fraction:
        return self.known(name) or Fraction(0)

    def amount(self, name: str) -> str:
        """An amount as it was declared, with its unit."""
        given: Money | None = getattr(self.event, name)
        if given is None:
            return "an amount to be announced"
        if given.currency in (None, self.quote.unit):
            return self.quoted(given.value)
        alike = (each for each in self.event.amounts().values() if each.currency == given.currency)
        return f"{given.currency} {show(given.value, like_decimals(e.value for e in alike))}"

    def quoted(self, amount: Decimal | Fraction) -> str:
        """Any amount in the quote unit, written as the terms are."""
        return f"{self.quote.unit} {show(amount, self.decimals)}".strip()

    def shares(self, name: str, adjective: str = "") -> str:
        """A number of shares in words: "4 new shares"."""
        given: Decimal | None = getattr(self.event, name)
        noun = f"{adjective} {'share' if given == 1 else 'shares'}".strip()
        return f"{show(given)} {noun}" if given else f"a number of {noun} to be announced"

    def of_a_hundred(self, per_share: Formula) -> str:
        """What a holder of 100 shares ends up with, or nothing while that is unknown."""
        try:
            return f" 100 shares become {show(trimmed(per_share.value() * 100, 4))}."
        except LookupError:
            return ""

    def conversions(self) -> list[Step]:
        steps = []
        for name, amount in self.event.amounts().items():
            if amount.currency not in (None, self.quote.unit) and self.known(name) is not None:
                detail = f"{self.amount(name)} = {self.quote.unit} {self[name].text()}"
                if rates := self.quote.rates_for(amount):
                    detail += f", at {rates}"
                steps.append(Step(self.event.terms()[name].label, detail))
        return steps

    def require_price_above(self, paid_out: Formula, what: str) -> None:
        """Without this, a cum price in pounds can turn both halves of a fraction negative."""
        if self["cum_price"].value() <= paid_out.value():
            raise InputError(
                "event.cum_price",
                f"{self.amount('cum_price')} does not exceed {what}, "
                f"{self.quoted(paid_out.value())}; are both in the right unit?",
            )
