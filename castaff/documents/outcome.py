"""A snapshot and its result, paired up for reading. Pages, the PDF and the annex share it."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import groupby

from castaff.documents import roundings
from castaff.documents.contract_outcome import ContractOutcome
from castaff.documents.scaling import Scaling
from castaff.documents.snapshot import Snapshot
from castaff.rules import lots
from castaff.rules.contracts import SmallLot
from castaff.rules.events.base import Entitlement, Method
from castaff.rules.numbers import Rounding
from castaff.rules.policy import SIZE_DECIMALS
from castaff.rules.ratio import REASON, Derivation, Scale, derive
from castaff.rules.result import Result
from castaff.rules.treatments.unscaled import expiry_price
from castaff.rules.working import Step


@dataclass(frozen=True)
class Outcome:
    snapshot: Snapshot
    result: Result
    counts: tuple[int, ...] = ()
    """For an excerpt, how many series each contract really has."""

    @cached_property
    def contracts(self) -> list[ContractOutcome]:
        columns = self.snapshot.facts.contracts, self.snapshot.case.contracts, self.result.contracts
        counts = self.counts or [len(each.series) for each in self.result.contracts]
        return [
            ContractOutcome(self.snapshot, *each) for each in zip(*columns, counts, strict=True)
        ]

    def __iter__(self) -> Iterator[ContractOutcome]:
        return iter(self.contracts)

    @cached_property
    def by_contract(self) -> dict[int, list[ContractOutcome]]:
        """By id. A contract comes once for each lot that its series have."""
        return {pk: list(lots) for pk, lots in groupby(self, lambda each: each.facts.id)}

    @cached_property
    def entitlement(self) -> Entitlement | None:
        """What one share becomes, where that went into deliverables."""
        if self.result.method is not Method.DELIVERABLE:
            return None
        return self.snapshot.case.event.entitlement(self.snapshot.symbols)

    @property
    def ends_the_share(self) -> bool:
        """So that nothing is left for new standard series to deliver."""
        each, event = self.entitlement, self.snapshot.case.event
        return each is not None and (event.moves_to_other_share or not each.shares)

    @cached_property
    def derivation(self) -> Derivation:
        case = self.snapshot.case
        return derive(case.event, case.quote, case.policy)

    @property
    def ratio_is_computed(self) -> bool:
        return self.derivation.ratio == self.result.ratio

    @property
    def scale(self) -> Scale | None:
        """The one that was applied, with its exact divisor."""
        if self.result.ratio is None:
            return None
        return self.derivation.scale if self.ratio_is_computed else Scale(self.result.ratio)

    @property
    def scaling(self) -> Scaling | None:
        return Scaling.of(self.snapshot.case, self.derivation) if self.result.ratio else None

    @property
    def heading(self) -> str:
        return self.scaling.heading if self.scaling else self.result.method.label

    @property
    def reason(self) -> str:
        """Why this method applies. The series can overrule what the terms alone would give."""
        reasons = [step.detail for step in self.result.working if step.label == REASON]
        return reasons[-1] if reasons else ""

    @property
    def by_ratio(self) -> list[ContractOutcome]:
        return [each for each in self if each.by_ratio]

    @property
    def repriced(self) -> list[ContractOutcome]:
        return [each for each in self if each.is_repriced]

    @property
    def with_deliverables(self) -> list[ContractOutcome]:
        return [each for each in self if each.states_deliverable]

    @property
    def with_new_lots(self) -> list[ContractOutcome]:
        return [each for each in self.by_ratio if not each.states_deliverable]

    @property
    def left_alone(self) -> list[ContractOutcome]:
        """Dividend futures, where only cash is taken off or delivered."""
        applies = self.result.method in (Method.SUBTRACTION, Method.DELIVERABLE)
        return [each for each in self if applies and each.after.method is Method.NONE]

    @property
    def own_deductions(self) -> list[tuple[ContractOutcome, Decimal]]:
        """Where it is not the dividend itself: in a package, or in another unit."""
        if (dividend := self.result.deduction) is None:
            return []
        pairs = ((each, each.deduction(dividend)) for each in self.repriced)
        return [(each, amount) for each, amount in pairs if amount != dividend]

    @property
    def expiry_price(self) -> Fraction | None:
        return expiry_price(self.snapshot.case)

    @property
    def lot_rounding(self) -> str:
        return roundings.of_lots(self.result.policy, (each.before for each in self.by_ratio))

    @property
    def price_rounding(self) -> str:
        return roundings.of_prices(self.snapshot.case, (each.before for each in self.futures))

    @property
    def strike_rounding(self) -> str:
        return roundings.of_prices(self.snapshot.case, (each.before for each in self.options))

    def theoretical_size(self, contract: ContractOutcome) -> Decimal | None:
        """Its lot before the band and the last rounding, under a policy that has such a size."""
        policy = self.result.policy
        if not (policy.size_basis and self.scale and contract.by_ratio):
            return None
        size = lots.theoretical_lot(contract.old_multiplier, self.scale, policy)
        return Rounding.to_decimals(SIZE_DECIMALS)(size)

    @property
    def sizes(self) -> list[tuple[ContractOutcome, Decimal | None]]:
        return [(each, self.theoretical_size(each)) for each in self.with_new_lots]

    @property
    def futures(self) -> list[ContractOutcome]:
        return [each for each in self.repriced if not each.before.is_option]

    @property
    def options(self) -> list[ContractOutcome]:
        return [each for each in self.repriced if each.before.is_option]

    @property
    def equalised(self) -> list[ContractOutcome]:
        return [each for each in self.options if each.after.has_equalisation]

    @property
    def o_classes(self) -> dict[str, str]:
        """The parent of each new code, be it an O-class or a numbered one."""
        return {each.o_class.code: each.code for each in self if each.o_class}

    @property
    def has_several_lots(self) -> bool:
        return len(self.snapshot.kinds) < len(self.contracts)

    @property
    def with_scaled_dividends(self) -> list[ContractOutcome]:
        return [each for each in self if each.scaled_expiries]

    @property
    def packages(self) -> list[ContractOutcome]:
        """Those whose figures stay, and whose underlying is described by its weights."""
        kept = (each for each in self if not (each.states_deliverable or each.is_repriced))
        return [each for each in kept if each.after.package]

    @property
    def without_package(self) -> list[ContractOutcome]:
        """Under the package method, those that had no open interest."""
        made = self.result.method is Method.PACKAGE
        return [each for each in self if made and not each.after.package]

    @property
    def closed_out(self) -> list[ContractOutcome]:
        return self.contracts if self.result.method.ends_contracts else []

    @property
    def cashed_out(self) -> list[ContractOutcome]:
        """Under the ratio method, those whose lot would have rounded to nothing."""
        return [] if self.closed_out else [each for each in self if not each.positions]

    @property
    def with_odd_lots(self) -> list[str]:
        """The standard contracts whose open series are left with another lot than a new one."""
        kept = ((each, each.after.holding("same")) for each in self.by_ratio)
        odd = (c for c, same in kept if same and same.lot != c.before.standard)
        return list(dict.fromkeys(each.code for each in odd if not each.before.o_class))

    @property
    def has_fractions(self) -> bool:
        kept = (each for each in self.by_ratio if each.before.small_lot is SmallLot.FRACTION)
        return any(each.after.adjusted_lot < 1 for each in kept)

    @property
    def cancels_orders(self) -> bool:
        """Before trading goes on, that is. A close-out says so in its own words."""
        if self.result.method is Method.NONE:
            return self.snapshot.case.new_isin is not None
        return not self.closed_out

    @property
    def closed_futures(self) -> list[ContractOutcome]:
        return [each for each in self.closed_out if not each.before.is_option]

    @property
    def valuation_inputs(self) -> list[Step]:
        shown = ("Share value", "Interest", "Dividends to come", "Other component", " package")
        return [step for step in self.result.working if step.label.endswith(shown)]
