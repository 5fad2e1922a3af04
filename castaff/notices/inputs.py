"""Gathering a notice's inputs, as they are now, into a snapshot."""

from datetime import date
from fractions import Fraction
from functools import cached_property

from castaff.documents.snapshot import ContractFacts, Facts, Snapshot, digest
from castaff.errors import RefusedError
from castaff.market.calendars import Calendars
from castaff.market.models import Contract, ContractChange, PolicyVersion, Share
from castaff.market.standing import Occasion, Standing, standing
from castaff.market.terms import Identity, identity_without
from castaff.notices.confirming import contracts_on
from castaff.notices.models import Notice
from castaff.notices.neighbours import neighbours
from castaff.notices.valuing import Valuing
from castaff.rules import contracts as rules
from castaff.rules.case import Case
from castaff.rules.errors import InputError
from castaff.rules.events.base import Method, Symbols
from castaff.rules.lots import propose_o_class_code
from castaff.rules.money import Quote
from castaff.rules.numbers import to_decimal
from castaff.rules.policy import LotTreatment, Policy
from castaff.rules.ratio import Derivation, derive


class Inputs:
    """Each part is loaded once, when first asked for. Make a new one to see later changes."""

    def __init__(self, notice: Notice) -> None:
        if notice.share is None:
            raise RefusedError("Confirm the terms first.")
        self.notice = notice
        self.share = notice.share
        self.event = notice.event
        self.quote = Quote(self.share.currency, {p: to_decimal(r) for p, r in notice.fx.items()})
        self.symbols = Symbols(self.event, self.quote)

    @cached_property
    def calendars(self) -> Calendars:
        return Calendars()

    @cached_property
    def base_policy(self) -> Policy:
        """The version in force, before the notice's own choice of lot treatment."""
        policy = PolicyVersion.in_force(self.notice.policy, self.notice.effective_date)
        if policy is None:
            raise RefusedError(
                f"The policy {self.notice.policy} has no version for this effective date."
            )
        return policy

    @property
    def policy(self) -> Policy:
        treatment = LotTreatment(self.notice.lot_treatment or self.base_policy.lot_treatment)
        return self.base_policy.model_copy(update={"lot_treatment": treatment})

    def cum_date_on(self, mic: str) -> date | None:
        day = self.notice.effective_date
        return day and self.calendars[mic].session_before(day)

    @property
    def cum_date(self) -> date | None:
        """On the share's own market. A contract's market may have another."""
        return self.cum_date_on(self.share.market)

    @cached_property
    def derivation(self) -> Derivation:
        """Raises InputError for terms that cannot be true together."""
        return derive(self.event, self.quote, self.base_policy)

    @cached_property
    def method(self) -> Method:
        return self.event.method_for(self.symbols, self.base_policy)[0]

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
        try:
            return self.notice.ratio_basis == self.ratio_basis
        except InputError:
            return False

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
        return contracts_on(self.share, self.notice)

    @cached_property
    def named(self) -> list[Contract]:
        return list(self.notice.contracts.all())

    @cached_property
    def contracts(self) -> list[Standing]:
        """Those that the notice names, and their O-classes, which always follow."""
        named = {contract.pk for contract in self.named}
        occasion = Occasion(self.notice.pk, self.notice.effective_date, self.open_interest_date)
        return [
            standing(contract, occasion, self.cum_date_on(contract.market))
            for _, contract in sorted(self.eligible.items())
            if named & {contract.pk, contract.parent_id}
        ]

    @cached_property
    def identities(self) -> dict[int, Identity]:
        ids = {self.share.pk, self.notice.other_share_id or self.share.pk}
        ids.update(*(each.terms.share_ids for each in self.contracts))
        shares = Share.objects.filter(pk__in=ids).prefetch_related("former_identities")
        return {share.pk: identity_without(self.notice.pk, share) for share in shares}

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
        return self.method is Method.RATIO and not (held.terms.package or self.supplies_package)

    @cached_property
    def valuing(self) -> Valuing | None:
        if self.method is not Method.FAIR_VALUE or self.cum_date is None:
            return None
        return Valuing(self.notice, self.share, self.cum_date, self.contracts, self.calendars)

    @cached_property
    def neighbours(self) -> list[Notice]:
        return neighbours(self.notice)

    def taken_codes(self, parent: str, start: str) -> set[str]:
        """The codes with a start that an O-class of `parent` cannot take."""
        own = ContractChange.objects.filter(notice_id=self.notice.pk, before__listed=False)
        reusable = own.filter(contract__parent__code=parent).values("contract")
        alike = Contract.objects.filter(code__startswith=start).exclude(pk__in=reusable)
        return set(alike.values_list("code", flat=True))

    @cached_property
    def o_class_codes(self) -> dict[str, str]:
        chosen = self.notice.o_class_codes
        codes: dict[str, str] = {}
        for code in (each.contract.code for each in self.contracts if not each.contract.parent_id):
            taken: set[str] = {*self.taken_codes(code, code), *chosen.values(), *codes.values()}
            codes[code] = chosen.get(code) or propose_o_class_code(code, taken)
        return codes

    @cached_property
    def snapshot(self) -> Snapshot:
        return self.snapshot_for(package=bool(self.notice.in_package_scenario))

    @cached_property
    def snapshot_text(self) -> str:
        return self.snapshot.to_text()

    @cached_property
    def fingerprint(self) -> str:
        return digest(self.snapshot_text)

    @cached_property
    def announcement(self) -> Snapshot:
        """The snapshot without market data and choices, which an announcement does not state."""
        snapshot = self.snapshot_for(package=False)
        contracts = tuple(
            each.model_copy(update={"series": _maturities(each)})
            for each in snapshot.case.contracts
        )
        bare = {"series_ids": (), "versions": ()}
        facts = {
            "contracts": tuple(each.model_copy(update=bare) for each in snapshot.facts.contracts)
        }
        return Snapshot(
            facts=snapshot.facts.model_copy(
                update=facts | {"scenario": None, "scenario_reason": ""}
            ),
            case=snapshot.case.model_copy(update={"contracts": contracts, "valuation": None}),
        )

    def snapshot_for(self, *, package: bool) -> Snapshot:
        notice = self.notice
        overridden = self.ratio_is_confirmed and notice.ratio != self.derivation.ratio
        case = Case(
            policy=self.policy,
            currency=self.quote.unit,
            fx=dict(sorted(self.quote.fx.items())),
            effective_date=notice.effective_date,
            isin=self.identity.isin,
            new_isin=self._new_identity.isin
            if self._new_identity.isin != self.identity.isin
            else None,
            event=self.event,
            ratio_override=notice.ratio if overridden else None,
            valuation=self.valuing.valuation if self.valuing else None,
            contracts=tuple(self._contract(each, package) for each in self.contracts),
        )
        return Snapshot(facts=self._facts(), case=case)

    @property
    def _new_identity(self) -> Identity:
        if self.method is Method.FAIR_VALUE:
            return self.identity
        if self.event.moves_to_other_share:
            return self.other_identity or Identity(self.identity.isin, "")
        name = self.event.renames_to or self.identity.name
        return Identity(self.notice.new_isin or self.identity.isin, name)

    def _contract(self, held: Standing, package: bool) -> rules.Contract:
        contract = held.contract
        parts = [(self.identities[part.share_id].isin, part.weight) for part in held.terms.package]
        other, weight = self.other_identity, self.notice.package_weight
        if package and not self.has_packages and other and weight:
            parts = [(self.identity.isin, Fraction(1)), (other.isin, weight)]
        return rules.Contract(
            code=contract.code,
            kind=rules.Kind(contract.kind),
            lot=held.terms.lot,
            standard_lot=contract.standard_lot,
            o_class=contract.parent_id is not None,
            currency=contract.currency,
            package=tuple(rules.Component(isin=i, weight=w) for i, w in parts) or None,
            exercise=rules.Exercise(contract.exercise) if contract.exercise else None,
            series=self.valuing.series_of(held) if self.valuing else held.series,
            **{"strike_tick" if contract.is_option else "tick": contract.tick},
        )

    def _facts(self) -> Facts:
        notice, new = self.notice, self._new_identity
        names = {each.isin: each.name for each in [*self.identities.values(), new] if each.name}
        return Facts(
            company=self.identity.name,
            new_company=new.name if new.name not in ("", self.identity.name) else None,
            names=dict(sorted(names.items())),
            share_market=self.share.market,
            market=notice.market,
            source_number=notice.number,
            reference=notice.reference,
            cum_date=self.cum_date,
            suspended_on=notice.suspended_on,
            orders_from=notice.orders_from or self._first_session_for_orders(),
            conditions=tuple(condition.text for condition in notice.conditions.all()),
            scenarios=tuple(notice.scenarios),
            scenario=notice.scenario,
            scenario_reason=notice.scenario_reason,
            other_company=notice.other_name,
            package_weight=notice.package_weight,
            open_interest_date=self.open_interest_date,
            stated_ratio=notice.stated_ratio,
            ratio_reason=notice.ratio_reason,
            price_source=notice.price_source,
            contracts=tuple(
                ContractFacts(
                    id=each.contract.pk,
                    market=each.contract.market,
                    cum_date=each.cum_date,
                    o_class_code=self.o_class_codes.get(each.contract.code),
                    follows=each.follows,
                    package_notice=self._package_notice(each),
                    series_ids=each.series_ids,
                    versions=each.versions,
                )
                for each in self.contracts
            ),
        )

    def _package_notice(self, held: Standing) -> str | None:
        if not held.terms.package:
            return None
        changes = held.contract.changes.in_force().exclude(notice_id=self.notice.pk).defer("series")
        made = (each for each in changes if each.after["package"] and not each.before["package"])
        return next((each.document_number for each in made), None)

    def _first_session_for_orders(self) -> date | None:
        if suspended_on := self.notice.suspended_on:
            return self.calendars[self.notice.market].session_after(suspended_on)
        return self.notice.effective_date


def _maturities(contract: rules.Contract) -> tuple[rules.Series, ...]:
    """An announcement names those of a dividend future."""
    named = contract.series if contract.kind is rules.Kind.DIVIDEND_FUTURE else ()
    return tuple(rules.Series(expiry=each.expiry) for each in named)
