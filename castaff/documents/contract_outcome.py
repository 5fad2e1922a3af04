"""One contract before and after an adjustment, paired up for reading."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import groupby

from castaff.documents.snapshot import ContractFacts, Snapshot
from castaff.rules import packages
from castaff.rules.contracts import Contract, Kind, Series
from castaff.rules.events.base import Method
from castaff.rules.expiries import reference_period, series_name
from castaff.rules.numbers import decimals_of, show, trimmed
from castaff.rules.result import ContractResult, Deliverable, SeriesResult
from castaff.rules.treatments.by_deliverable import by_multiplier
from castaff.rules.treatments.by_subtraction import deduction_for

SERIES_ON_A_PAGE = 12


def scaled_expiries(contract: Contract, effective: date | None) -> list[str]:
    """A dividend future's expiries whose reference period has begun by the effective date."""
    expiries = (each.expiry for each in contract.series if each.expiry)
    starts = ((each, reference_period(each, contract.dividend_cycle)[0]) for each in expiries)
    return [each for each, start in starts if effective and start <= effective]


@dataclass(frozen=True, slots=True)
class SeriesOutcome:
    id: int
    version: int
    before: Series
    after: SeriesResult

    @property
    def name(self) -> str:
        return series_name(self.before.expiry, self.before.right, self.before.strike)


@dataclass(frozen=True)
class Position:
    """Part of what one old contract becomes, under its code."""

    code: str
    lot: Decimal
    count: int
    is_o_class: bool
    """Under a new code. Where a policy has deliverables, that is a numbered one."""

    def __str__(self) -> str:
        return f"{self.count} × {self.code} of {show(self.lot)}"


@dataclass(frozen=True)
class ContractOutcome:
    snapshot: Snapshot
    facts: ContractFacts
    before: Contract
    after: ContractResult
    series_count: int

    @property
    def code(self) -> str:
        return self.before.code

    @property
    def name(self) -> str:
        return self.snapshot.case.name_of(self.before)

    @property
    def currency(self) -> str:
        return self.before.currency or self.snapshot.case.currency

    @property
    def by_ratio(self) -> bool:
        return self.after.method is Method.RATIO

    @property
    def is_repriced(self) -> bool:
        """Its strikes or prices change."""
        return self.after.method in (Method.RATIO, Method.SUBTRACTION)

    @property
    def step(self) -> Decimal:
        """What its adjusted prices, or an option's adjusted strikes, are rounded to."""
        return trimmed(self.snapshot.case.step(self.before))

    @property
    def decimals(self) -> int:
        """How many decimals its prices, or an option's strikes, are shown with."""
        return decimals_of(self.step if self.is_repriced else self.before.step(self.currency))

    def deduction(self, dividend: Decimal | Fraction) -> Decimal:
        """What a dividend takes off its strikes or prices, in its own unit."""
        return trimmed(deduction_for(self.snapshot.case, self._as_held, Fraction(dividend)))

    @cached_property
    def positions(self) -> list[Position]:
        return [
            Position(self.facts.o_class_code or "", each.lot, each.count, is_o_class=True)
            if each.listing == "o_class"
            else Position(self.code, each.lot, each.count, is_o_class=False)
            for each in self.after.holdings
        ]

    @property
    def o_class(self) -> Position | None:
        return next((each for each in self.positions if each.is_o_class), None)

    @property
    def moves_out(self) -> bool:
        """Every position goes to the new code, and the standard series stay as they are."""
        return self.o_class is not None and len(self.positions) == 1

    @property
    def becomes(self) -> str:
        if not (self.states_deliverable and self.deliverable):
            return " + ".join(map(str, self.positions)) or "Cash"
        terms = f"multiplier {show(self.multiplier)}, delivering {self.deliverable}"
        return f"{self.held_as} ({terms})"

    @property
    def held_as(self) -> str:
        return " + ".join(f"{each.count} × {each.code}" for each in self.positions)

    @cached_property
    def series(self) -> list[SeriesOutcome]:
        return self._series(slice(None))

    @property
    def first_series(self) -> list[SeriesOutcome]:
        return self._series(slice(SERIES_ON_A_PAGE))

    @property
    def more_series(self) -> int:
        return max(self.series_count - SERIES_ON_A_PAGE, 0)

    def _series(self, part: slice) -> list[SeriesOutcome]:
        ids, versions = self.facts.series_ids[part], self.facts.versions[part]
        before, after = self.before.series[part], self.after.series[part]
        return list(map(SeriesOutcome, ids, versions, before, after))

    @property
    def checked_series(self) -> SeriesOutcome | None:
        check = self.after.value_check
        return self._series(slice(check.series, check.series + 1))[0] if check else None

    @cached_property
    def strikes(self) -> list[tuple[Decimal, Decimal]]:
        """Each distinct strike once, with what it becomes."""
        pairs = zip(self.before.series, self.after.series, strict=True)
        moves = {old.strike: new.adjusted_strike for old, new in pairs}
        return sorted((old, new) for old, new in moves.items() if old and new is not None)

    @property
    def has_collisions(self) -> bool:
        return len({new for _, new in self.strikes}) < len(self.strikes)

    @property
    def states_deliverable(self) -> bool:
        """It is described by a multiplier and a deliverable, and not by a lot."""
        has_them = self.snapshot.case.policy.has_deliverables
        return bool(self.positions) and (has_them or self.after.method is Method.DELIVERABLE)

    @cached_property
    def _as_held(self) -> Contract:
        return by_multiplier(self.snapshot.case, self.before)

    @property
    def old_multiplier(self) -> Decimal:
        return trimmed(self._as_held.lot)

    @property
    def multiplier(self) -> Decimal:
        """That of the first position, or the old one where the contract ends."""
        return trimmed(self.positions[0].lot) if self.positions else self.old_multiplier

    @property
    def old_deliverable(self) -> str:
        """What one contract delivered before the event. A dividend future delivers nothing."""
        if self.before.kind is Kind.DIVIDEND_FUTURE:
            return ""
        held = self._as_held
        weights, _ = packages.weights_of(held, self.snapshot.case.isin)
        shares = {isin: weight * Fraction(held.lot) for isin, weight in weights.items()}
        return self._in_words(Deliverable.of(shares, held.cash))

    @cached_property
    def delivered(self) -> Deliverable | None:
        """By one contract of the first position. An older result has only its package."""
        after = self.after
        if after.multiplier or not after.package or self.before.kind is Kind.DIVIDEND_FUTURE:
            return after.deliverable
        lot = Fraction(self.before.lot)
        return Deliverable.of({part.isin: lot * part.exact_weight for part in after.package}, None)

    @property
    def ends_at_own_price(self) -> bool:
        """In an early expiry, the share's close does not say what it is worth."""
        return not self._as_held.is_on_one_share

    @property
    def deliverable(self) -> str:
        return self._in_words(self.delivered) if self.delivered else ""

    def _in_words(self, deliverable: Deliverable) -> str:
        return deliverable.in_words(self.currency, self.snapshot.facts.names)

    @property
    def fair_values(self) -> list[tuple[str, list[tuple[Decimal | None, Decimal | None]]]]:
        """Strikes with their fair values, under headings such as "Dec27 calls"."""
        groups = groupby(self.series, lambda s: series_name(s.before.expiry, s.before.right, None))
        return [
            (f"{title}s", [(each.before.strike, each.after.fair_value) for each in series])
            for title, series in groups
        ]

    @property
    def scaled_expiries(self) -> list[str]:
        scaled = self.before.kind is Kind.DIVIDEND_FUTURE and self.by_ratio
        return scaled_expiries(self.before, self.snapshot.case.effective_date) if scaled else []

    @property
    def restored_strikes(self) -> list[tuple[Decimal, Decimal]]:
        return [(new, old) for old, new in self.strikes]

    @property
    def package(self) -> list[tuple[str, str, Decimal]]:
        """The name, ISIN and weight of each component after the event."""
        names = self.snapshot.facts.names
        parts = self.after.package or ()
        return [(names.get(part.isin, part.isin), part.isin, part.weight) for part in parts]

    @property
    def basket(self) -> str:
        return " + ".join(f"{show(weight)} × {name}" for name, _, weight in self.package)
