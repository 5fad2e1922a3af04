"""The contracts, series and shares that a notice reaches, as they are now."""

from datetime import date
from decimal import Decimal
from functools import cached_property

from castaff.market.book.posting import issued_posting, series_in
from castaff.market.book.standing import Occasion, Standing, standing
from castaff.market.models import Contract, Identity
from castaff.notices.inputs.o_classes import codes_for
from castaff.notices.inputs.ratio import RatioInputs
from castaff.notices.inputs.shares import announcing, other_isin
from castaff.notices.inputs.valuing import Valuing
from castaff.notices.models import Notice
from castaff.rules.contracts import Kind, SmallLot
from castaff.rules.events.base import Method
from castaff.rules.lots import vanishes
from castaff.rules.policy import LotTreatment


class Gathering(RatioInputs):
    @cached_property
    def open_interest_date(self) -> date | None:
        """The day whose open interest decides on a package, where it matters."""
        if self.notice.scenarios:
            return self.notice.open_interest_date
        if self.method is Method.PACKAGE:
            return self.notice.open_interest_date or self.cum_date_on(self.notice.market)
        return None

    @cached_property
    def eligible(self) -> dict[str, Contract]:
        return {each.code: each for each in self.book.contracts_on(self.share, self.day)}

    @cached_property
    def named(self) -> list[Contract]:
        return list(self.notice.contracts.all())

    @cached_property
    def contracts(self) -> list[Standing]:
        """Those that the notice names, and their O-classes, which always follow."""
        named = {contract.pk for contract in self.named}
        own = issued_posting(self.notice.pk) if self.notice.is_being_corrected else None
        occasion = Occasion(
            self.notice.effective_date,
            self.open_interest_date,
            series_in(own),
            self.notice.takes_parent_prices,
        )
        return [
            standing(self.book, contract, occasion)
            for _, contract in sorted(self.eligible.items())
            if named & {contract.pk, contract.parent_id}
        ]

    @cached_property
    def by_lot(self) -> list[Standing]:
        """What is adjusted: each contract once for every lot that its series have."""
        adjusted = (each for each in self.contracts if each.contract.code not in self.passed_over)
        return [each for held in adjusted for each in held.by_lot()]

    def needs_series(self, held: Standing) -> bool:
        """Whether the event does nothing to a contract but through its series."""
        makes_package = self.method is Method.PACKAGE and not held.terms.package
        if self.method in (Method.SUBTRACTION, Method.DELIVERABLE):
            return held.contract.kind != Kind.DIVIDEND_FUTURE
        return self.divides_lot(held) or makes_package or self.method.ends_contracts

    @cached_property
    def passed_over(self) -> dict[str, Standing]:
        """By code, those with no live series. While none has any, the work has yet to begin."""
        idle = (each for each in self.contracts if not each.series and self.needs_series(each))
        begun = any(each.series for each in self.contracts)
        return {each.contract.code: each for each in idle} if begun else {}

    @cached_property
    def identities(self) -> dict[int, Identity]:
        ids = {self.share.pk, self.notice.other_share_id or self.share.pk}
        ids.update(*(each.terms.share_ids for each in self.contracts))
        self.book.load_shares(ids)
        return {pk: self.book.identity(pk, self.day) for pk in ids} | self._announced_identity()

    def _announced_identity(self) -> dict[int, Identity]:
        """The other company's, if it was named by an ISIN that it will have by then."""
        other = self.notice.other_share
        coming = other and announcing(other_isin(self.notice))
        if not (other and coming and coming.share == other):
            return {}
        if (coming.effective_date or date.min) > self.day:
            return {}
        return {other.pk: Identity(coming.new_isin, coming.event.renames_to or other.name)}

    @property
    def identity(self) -> Identity:
        return self.identities[self.share.pk]

    @property
    def other_identity(self) -> Identity | None:
        return self.identities.get(self.notice.other_share_id or 0)

    @property
    def has_packages(self) -> bool:
        return any(each.terms.package for each in self.contracts)

    @property
    def supplies_package(self) -> bool:
        """The package of the chosen scenario was made outside castaff, so the notice gives it."""
        return bool(self.notice.in_package_scenario) and not self.has_packages

    def divides_lot(self, held: Standing) -> bool:
        is_plain = not (held.terms.package or held.terms.cash or self.supplies_package)
        return self.method is Method.RATIO and is_plain

    @cached_property
    def small_lots(self) -> dict[str, Decimal]:
        """By code, a lot that the policy would round to nothing if it were divided."""
        scale = self.confirmed_scaling.scale if self.ratio else None
        dividing = self.policy.model_copy(update={"lot_treatment": LotTreatment.IN_PLACE})
        return {
            each.contract.code: each.lot
            for each in filter(self.divides_lot, self.by_lot)
            if scale and vanishes(each.lot, scale, dividing, option=each.contract.is_option)
        }

    def small_lot_choice(self, code: str) -> SmallLot | None:
        choice = self.notice.small_lots.get(code) if code in self.small_lots else None
        return SmallLot(choice) if choice else None

    @cached_property
    def valuing(self) -> Valuing | None:
        if self.method is not Method.FAIR_VALUE or self.cum_date is None:
            return None
        valued = [each for each in self.contracts if each.contract.code not in self.passed_over]
        worthless = self.event.share_value(self.symbols) == 0
        return Valuing(self.notice, self.listing, self.cum_date, valued, self.book, worthless)

    @cached_property
    def neighbours(self) -> list[Notice]:
        return list(Notice.objects.beside(self.notice))

    @cached_property
    def o_class_codes(self) -> dict[str, str]:
        parents = (each.contract.code for each in self.contracts if not each.contract.parent_id)
        return codes_for(self.notice, self.book, parents, numbered=self.policy.has_deliverables)
