"""When a contract trades and expires, and what it settles on."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import StrEnum
from typing import Any, NamedTuple

from castaff.rules.calendars import Calendar
from castaff.rules.contracts import Kind
from castaff.rules.expiries import DividendCycle, expiry_on, is_monthly, nominal_day
from castaff.rules.markets import MARKETS


class ExpiryRule(StrEnum):
    THIRD_FRIDAY = "third_friday"
    DAY_BEFORE = "day_before"

    @property
    def label(self) -> str:
        early = self is ExpiryRule.DAY_BEFORE
        return "The session before the third Friday" if early else "The third Friday"


class SettlementBasis(StrEnum):
    CLOSE = "close"
    OPEN = "open"

    @property
    def label(self) -> str:
        return "Official close" if self is SettlementBasis.CLOSE else "Opening auction"


@dataclass(frozen=True)
class Conventions:
    expiry_rule: ExpiryRule = ExpiryRule.THIRD_FRIDAY
    settlement_basis: SettlementBasis = SettlementBasis.CLOSE
    dividend_cycle: DividendCycle = DividendCycle.DECEMBER
    keeps_share_holidays: bool = False
    """Whether the contract does not trade while its share's market is closed."""


class _Custom(NamedTuple):
    """None matches every kind, or every country."""

    operator: str
    kind: Kind | None
    share_country: str | None
    settings: dict[str, Any]


_CUSTOMS = (
    _Custom("euronext", Kind.FUTURE, "IT", {"expiry_rule": ExpiryRule.DAY_BEFORE}),
    _Custom("euronext", Kind.DIVIDEND_FUTURE, "US", {"dividend_cycle": DividendCycle.JANUARY}),
    _Custom("eurex", Kind.FUTURE, "IT", {"expiry_rule": ExpiryRule.DAY_BEFORE}),
    _Custom("eurex", Kind.FUTURE, "US", {"settlement_basis": SettlementBasis.OPEN}),
    _Custom("eurex", None, None, {"keeps_share_holidays": True}),
    _Custom("idem", Kind.FUTURE, None, {"settlement_basis": SettlementBasis.OPEN}),
)


def usual_conventions(kind: str, market: str, share_market: str) -> Conventions:
    conventions, country = Conventions(), MARKETS[share_market].country
    for custom in _CUSTOMS:
        fits = custom.kind in (None, kind) and custom.share_country in (None, country)
        if fits and custom.operator == MARKETS[market].operator:
            conventions = replace(conventions, **custom.settings)
    return conventions


@dataclass(frozen=True)
class Schedule:
    """A contract's days, from its conventions and the calendars of its two markets."""

    conventions: Conventions
    market: Calendar
    share_market: Calendar

    def cum_date(self, effective: date) -> date:
        """The last day on which the contract trades before an event."""
        if self.conventions.keeps_share_holidays:
            return self._joint_session_before(effective)
        return self.market.session_before(effective)

    def last_trading_day(self, expiry: str) -> date:
        day = nominal_day(expiry)
        if not is_monthly(expiry):
            return day
        early = self.conventions.expiry_rule is ExpiryRule.DAY_BEFORE
        return self._joint_session_before(day if early else day + timedelta(1))

    def expiry_meant(self, expiry: str) -> str:
        """A day means the monthly series if it is the third Friday or that series' last day."""
        if is_monthly(expiry):
            return expiry
        day, month = nominal_day(expiry), expiry[:7]
        return month if day == self.last_trading_day(month) else expiry_on(day)

    def _joint_session_before(self, day: date) -> date:
        day = self.market.session_before(day)
        while not self.share_market.is_open(day):
            day = self.market.session_before(day)
        return day
