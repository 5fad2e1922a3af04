"""Contracts and their series, as they stand before an event."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from typing import Annotated, Literal, Self

from pydantic import ConfigDict, StrictBool, StringConstraints, model_validator

from castaff.rules.currencies import usual_tick
from castaff.rules.errors import InputError
from castaff.rules.expiries import DividendCycle
from castaff.rules.schema import (
    Currency,
    Day,
    Expiry,
    Isin,
    Positive,
    Strike,
    Unsigned,
    Value,
    Weight,
)

USUAL_STRIKE_TICK = Decimal("0.01")


class Kind(StrEnum):
    FUTURE = "future"
    DIVIDEND_FUTURE = "dividend_future"
    OPTION = "option"

    @property
    def label(self) -> str:
        return "Stock future" if self is Kind.FUTURE else self.replace("_", " ").capitalize()


Right = Literal["call", "put"]


class Exercise(StrEnum):
    AMERICAN = "american"
    EUROPEAN = "european"


class SmallLot(StrEnum):
    """What becomes of a lot that would round to nothing."""

    CASH = "cash"
    FRACTION = "fraction"

    @property
    def label(self) -> str:
        if self is SmallLot.CASH:
            return "Closed out in cash, at the last cum settlement price"
        return "Kept as a fraction of a share"


class Component(Value):
    """One share of a package, with its weight per original share."""

    isin: Isin
    weight: Weight = Fraction(1)


@dataclass(slots=True)
class Series:
    """Never changed, but not frozen: that would triple the time to make a hundred thousand."""

    __pydantic_config__ = ConfigDict(extra="forbid")

    expiry: Expiry | None = None
    right: Right | None = None
    strike: Strike | None = None
    settlement_price: Unsigned | None = None
    open_interest: Unsigned | None = None
    volatility: Positive | None = None
    """In percent. For a fair value it is used as given, or else implied from `history`."""
    history: dict[Day, Unsigned] | None = None


class Contract(Value):
    code: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=40)]
    kind: Kind
    lot: Positive
    standard_lot: Positive | None = None
    o_class: StrictBool = False
    currency: Currency | None = None
    tick: Positive | None = None
    strike_tick: Positive = USUAL_STRIKE_TICK
    exercise: Exercise | None = None
    package: tuple[Component, ...] | None = None
    multiplier: Positive | None = None
    """For premiums and strikes, where it is not the lot."""
    cash: Positive | None = None
    """What one contract delivers besides its shares, in its currency."""
    small_lot: SmallLot | None = None
    dividend_cycle: DividendCycle | None = None
    """Of a dividend future. Without it, December."""
    last_trading_days: dict[Expiry, Day] | None = None
    """For a fair value, where they are not those of the valuation."""
    series: tuple[Series, ...] = ()

    @property
    def standard(self) -> Decimal:
        return self.standard_lot or self.lot

    @property
    def is_option(self) -> bool:
        return self.kind is Kind.OPTION

    @property
    def is_on_one_share(self) -> bool:
        """Whether the share's price alone says what its underlying is worth."""
        return not (self.kind is Kind.DIVIDEND_FUTURE or self.package or self.cash)

    def step(self, unit: str) -> Decimal:
        """What an adjusted price, or an option's adjusted strike, is rounded to."""
        if self.is_option:
            return self.strike_tick
        return self.tick or usual_tick(self.currency or unit)

    @model_validator(mode="after")
    def _check(self) -> Self:
        isins = [component.isin for component in self.package or ()]
        if len(set(isins)) < len(isins):
            raise InputError("package", "lists a component twice")
        if not self.is_option:
            for index, series in enumerate(self.series):
                if series.strike is not None or series.right is not None:
                    raise InputError(
                        f"series[{index}]", f"has a strike or a right, but {self.code} is no option"
                    )
        return self
