"""What can be said of an adjustment before it is calculated."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from castaff.documents import roundings
from castaff.documents.contract_outcome import scaled_expiries
from castaff.documents.outcome import Outcome
from castaff.documents.scaling import Scaling
from castaff.documents.snapshot import Snapshot
from castaff.rules.adjust import adjust
from castaff.rules.contracts import Contract, Kind
from castaff.rules.errors import InputError
from castaff.rules.events.base import Method
from castaff.rules.numbers import show
from castaff.rules.ratio import Derivation, derive


@dataclass(frozen=True)
class Announcement:
    snapshot: Snapshot

    @cached_property
    def derivation(self) -> Derivation:
        case = self.snapshot.case
        try:
            return derive(case.event, case.quote, case.policy)
        except InputError:
            return Derivation(Method.RATIO, formula=case.event.formula(self.snapshot.symbols))

    @property
    def scaling(self) -> Scaling | None:
        """None too where it is open whether the venue will give a ratio or a deliverable."""
        if self.derivation.method is not Method.RATIO:
            return None
        case = self.snapshot.case
        scaling = Scaling.of(case, self.derivation)
        is_open = case.policy.has_deliverables and not (self.derivation.formula or scaling.scale)
        return None if is_open else scaling

    @property
    def is_undecided(self) -> bool:
        """Not even the method is known: a split's depends on its terms."""
        method = self.derivation.method
        if method is Method.DELIVERABLE:
            return bool(self.derivation.gaps)
        return method is Method.RATIO and not self.scaling

    @property
    def heading(self) -> str:
        if self.is_undecided:
            return "Adjustment"
        return self.scaling.heading if self.scaling else self.derivation.method.label

    @cached_property
    def expected(self) -> Outcome | None:
        """No market price enters a deliverable, so it is known as soon as the terms are."""
        case, method = self.snapshot.case, self.derivation.method
        if method is Method.DELIVERABLE or (
            method is Method.RATIO and case.policy.has_deliverables
        ):
            with suppress(InputError):
                return Outcome(self.snapshot, adjust(case))
        return None

    @property
    def lot_rounding(self) -> str:
        return roundings.of_lots(self.snapshot.case.policy, self.snapshot.case.contracts)

    @property
    def open_prices(self) -> list[str]:
        """The closing prices that the ratio still waits for."""
        event = self.snapshot.case.event
        terms = (event.terms()[name] for name in event.missing())
        return [term.label for term in terms if term.at_close]

    @property
    def variants(self) -> list[tuple[int | None, bool]]:
        """Each scenario's number and whether it has a package. Without a choice, no number."""
        facts, case = self.snapshot.facts, self.snapshot.case
        if facts.scenarios:
            return list(enumerate(facts.scenarios, start=1))
        if case.policy.has_deliverables:
            # A contract on a package is stated by its deliverable.
            return [(None, False)] * any(not (c.package or c.cash) for c in case.contracts)
        return [(None, each) for each in sorted({bool(c.package) for c in case.contracts})]

    def _of_kind(self, *kinds: Kind) -> list[Contract]:
        return [each for each in self.snapshot.case.contracts if each.kind in kinds]

    @property
    def has_futures(self) -> bool:
        return bool(self._of_kind(Kind.FUTURE, Kind.DIVIDEND_FUTURE))

    @property
    def has_options(self) -> bool:
        return bool(self._of_kind(Kind.OPTION))

    @property
    def dividend_futures(self) -> list[tuple[str, list[str]]]:
        day = self.snapshot.case.effective_date
        return [
            (each.code, scaled_expiries(each, day)) for each in self._of_kind(Kind.DIVIDEND_FUTURE)
        ]

    @property
    def basket(self) -> str:
        """The package scenario's EDSP, with the ratio left open."""
        facts, case = self.snapshot.facts, self.snapshot.case
        if package := next((each.package for each in case.contracts if each.package), None):
            parts = [(facts.names[c.isin], show(c.weight), c.isin == case.isin) for c in package]
        else:
            weight = show(facts.package_weight) if facts.package_weight else "its weight"
            parts = [
                (facts.company, "1", True),
                (facts.other_company or "the other share", weight, False),
            ]
        scaling = Scaling.of(case, self.derivation)
        scaled = f"{'×' if scaling.divides else '/'} {scaling.name}"
        return " + ".join(
            f"({weight} {scaled}) × {name}" if affected else f"{weight} × {name}"
            for name, weight, affected in parts
        )
