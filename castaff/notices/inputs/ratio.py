"""What a notice's method and ratio rest on: its terms, prices and policy, and no contract."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from castaff.documents.scaling import Scaling
from castaff.documents.snapshot import digest
from castaff.errors import RefusedError
from castaff.market.book.reading import Book
from castaff.market.calendars import Calendars
from castaff.market.models import PolicyVersion
from castaff.notices.models import ExtraPrice, Notice
from castaff.rules.case import Case
from castaff.rules.errors import InputError
from castaff.rules.events.base import Event, Method, Symbols
from castaff.rules.money import Quote
from castaff.rules.numbers import to_decimal
from castaff.rules.policy import LotTreatment, Policy, Rule
from castaff.rules.ratio import Derivation, derive


def missing_terms(event: Event, quote: Quote, policy: Policy) -> list[str]:
    """The names of those that the policy needs, and that the event lacks."""
    try:
        gaps = {each.field for each in derive(event, quote, policy).gaps}
    except InputError:  # the terms are complete, and contradict each other
        return []
    return [n for n in event.terms() if f"event.{n}" in gaps and getattr(event, n) is None]


class RatioInputs:
    """Each part is loaded once, when first asked for. Make a new one to see later changes."""

    def __init__(self, notice: Notice) -> None:
        notice.require_event()
        if notice.share is None or notice.listing is None:
            raise RefusedError("Confirm the terms first.")
        self.notice = notice
        self.share = notice.share
        self.listing = notice.listing
        self.event = notice.event
        self.quote = Quote(self.listing.currency, {p: to_decimal(r) for p, r in notice.fx.items()})

    @cached_property
    def book(self) -> Book:
        """A notice that is being corrected sees the book without its own earlier effect."""
        return Book(without=self.notice.pk)

    @cached_property
    def symbols(self) -> Symbols:
        """Without the venue's words where the policy is gone, so that the terms still show."""
        return Symbols(self.event, self.quote, self._policy_in_force)

    @property
    def calendars(self) -> Calendars:
        return self.book.calendars

    @property
    def day(self) -> date:
        """The day whose terms it starts from. While there is none, the newest terms."""
        return self.notice.effective_date or date.max

    @cached_property
    def _policy_in_force(self) -> Policy | None:
        return PolicyVersion.in_force(self.notice.policy, self.notice.effective_date)

    @property
    def base_policy(self) -> Policy:
        """The version in force, before the notice's own choice of lot treatment."""
        if (policy := self._policy_in_force) is None:
            raise RefusedError(
                f"The policy {self.notice.policy} has no version for this effective date."
            )
        return policy

    @property
    def policy(self) -> Policy:
        base = self.base_policy
        if base.has_deliverables or not self.notice.lot_treatment:
            return base
        return base.model_copy(update={"lot_treatment": LotTreatment(self.notice.lot_treatment)})

    @property
    def lot_question(self) -> str:
        """A policy without O-classes settles whatever a source leaves open about the lot."""
        return self.notice.lot_question if self.base_policy.has_o_classes else ""

    def uses(self, which: ExtraPrice) -> bool:
        policy = self.base_policy
        if which is ExtraPrice.ANNOUNCEMENT:
            subtracts = policy.rule_for(self.event.kind) is Rule.SUBTRACT
            return subtracts and bool(policy.least_dividend_percent)
        if which is ExtraPrice.EXPIRY:
            return self.method is Method.EARLY_EXPIRY
        return policy.has_deliverables and not self.method.ends_contracts

    def extra_price(self, which: ExtraPrice) -> Decimal | None:
        """One that was entered under another policy or method does not count."""
        price = self.notice.extra_price(which)
        return price if price and self.uses(which) else None

    def event_with(self, *prices: ExtraPrice) -> Event:
        given = {each.value: price for each in prices if (price := self.extra_price(each))}
        return self.event.model_copy(update=given)

    @property
    def bare_case(self) -> Case:
        """The event alone, without any contract."""
        return Case(
            policy=self.policy,
            currency=self.quote.unit,
            fx=dict(self.quote.fx),
            effective_date=self.notice.effective_date,
            event=self.event,
        )

    def cum_date_on(self, mic: str) -> date | None:
        day = self.notice.effective_date
        return day and self.calendars[mic].session_before(day)

    @property
    def cum_date(self) -> date | None:
        """On the share's own market. A contract's market may have another."""
        return self.cum_date_on(self.listing.market)

    @cached_property
    def derivation(self) -> Derivation:
        """Raises InputError for terms that cannot be true together."""
        return derive(self.event_with(ExtraPrice.ANNOUNCEMENT), self.quote, self.base_policy)

    @cached_property
    def contradiction(self) -> InputError | None:
        try:
            self.derivation  # noqa: B018
        except InputError as error:
            return error
        return None

    @property
    def method(self) -> Method:
        """Terms that contradict each other have none, and are taken to the form for a ratio."""
        return Method.RATIO if self.contradiction else self.derivation.method

    @cached_property
    def missing(self) -> list[str]:
        return missing_terms(self.event, self.quote, self.base_policy)

    @property
    def scaling(self) -> Scaling:
        """As the terms give it, whichever ratio is confirmed. Raises as `derivation` does."""
        return Scaling.of(self.bare_case, self.derivation)

    @property
    def confirmed_scaling(self) -> Scaling:
        case = self.bare_case.model_copy(update={"ratio_override": self.ratio})
        return Scaling.of(case, self.derivation)

    @property
    def ratio_basis(self) -> str:
        notice = self.notice
        rates = sorted(notice.fx.items())
        stated = notice.stated_ratio and Fraction(notice.stated_ratio)
        shares = self.share.pk, notice.other_share_id if self.event.other_company else None
        basis = self.event.to_text(), rates, notice.effective_date, self.cum_date, stated, shares
        return digest(f"{basis} {self.derivation.method} {self.derivation.ratio}")

    @cached_property
    def ratio_is_confirmed(self) -> bool:
        return not self.contradiction and self.notice.ratio_basis == self.ratio_basis

    @property
    def ratio(self) -> Decimal | None:
        """Once it is confirmed."""
        return self.notice.ratio if self.ratio_is_confirmed else None
