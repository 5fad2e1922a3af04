"""Contracts as they stood on a day."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db.models import F, Q, QuerySet

from castaff.market.book.terms import Identity, Terms, identity_on, terms_on
from castaff.market.models import Contract, ContractChange, Share

HEADING = (
    "contract",
    "kind",
    "company",
    "isin",
    "standard_lot",
    "lot",
    "o_class_of",
    "since",
    "notice",
)


@dataclass(frozen=True)
class Listing:
    contract: Contract
    lot: Decimal
    listed: bool
    share: Identity
    package: list[tuple[Identity, Fraction]]
    last_change: ContractChange | None

    @property
    def is_standard(self) -> bool:
        return bool(self.lot == self.contract.standard_lot)

    @property
    def row(self) -> tuple[str | Decimal | date | None, ...]:
        contract, change = self.contract, self.last_change
        return (
            contract.code,
            contract.kind,
            self.share.name,
            self.share.isin,
            contract.standard_lot,
            self.lot,
            contract.parent.code if contract.parent else None,
            change.effective_date if change else None,
            change.document_number if change else None,
        )


def search(words: str) -> QuerySet[Contract]:
    contracts = Contract.objects.all()
    for word in words.split()[:6]:
        shares = Share.objects.filter(
            Q(name__icontains=word)
            | Q(isin__icontains=word)
            | Q(former_identities__isin__iexact=word)
        )
        contracts = contracts.filter(Q(code__istartswith=word) | Q(listing__share__in=shares))
    return contracts


def non_standard(contracts: QuerySet[Contract], day: date) -> list[Listing]:
    adjusted_since = ContractChange.objects.in_force().filter(effective_date__gt=day)
    candidates = contracts.filter(
        ~Q(lot=F("standard_lot")) | Q(pk__in=adjusted_since.values("contract"))
    )
    return [each for each in listings(candidates, day) if each.listed and not each.is_standard]


def listings(contracts: QuerySet[Contract], day: date) -> Iterator[Listing]:
    """In a fixed number of queries, however many contracts there are."""
    found = list(contracts.select_related("parent", "listing").prefetch_related("package"))
    changes = defaultdict(list)
    for change in ContractChange.objects.in_force().filter(contract__in=found).defer("series"):
        changes[change.contract_id].append(change)
    terms = {each.pk: terms_on(day, each, changes[each.pk]) for each in found}
    shares = shares_in(terms.values())
    for contract in found:
        held = terms[contract.pk]
        past = [each for each in changes[contract.pk] if each.effective_date <= day]
        yield Listing(
            contract,
            held.lot,
            held.listed,
            identity_on(day, shares[held.share_id]),
            [(identity_on(day, shares[part.share_id]), part.weight) for part in held.package],
            past[-1] if past else None,
        )


def shares_in(terms: Iterable[Terms]) -> dict[int, Share]:
    ids = {pk for each in terms for pk in each.share_ids}
    return Share.objects.prefetch_related("former_identities").in_bulk(ids)
