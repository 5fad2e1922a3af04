"""The dated terms of contracts and shares: what they are, were, or would be without a notice."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from castaff.market.models import Contract, ContractChange, PackageComponent, Share
from castaff.rules.schema import Positive, Value, Weight


class Part(Value):
    share_id: int
    weight: Weight


class Terms(Value):
    """The part of a contract that an event can change. ContractChange stores it as JSON."""

    share_id: int
    lot: Positive
    package: tuple[Part, ...] = ()
    listed: bool = True

    @classmethod
    def of(cls, contract: Contract) -> "Terms":
        parts = (Part(share_id=p.share_id, weight=p.weight) for p in contract.package.all())
        return cls(
            share_id=contract.listing.share_id,
            lot=contract.lot,
            package=tuple(parts),
            listed=contract.listed,
        )

    @property
    def share_ids(self) -> set[int]:
        return {self.share_id, *(part.share_id for part in self.package)}

    def write_to(self, contract: Contract) -> None:
        if self.share_id != contract.listing.share_id:
            share = Share.objects.get(pk=self.share_id)
            contract.listing = share.listing_nearest(contract.listing.market, contract.currency)
        contract.lot, contract.listed = self.lot, self.listed
        contract.save()
        contract.package.all().delete()
        PackageComponent.objects.bulk_create(
            PackageComponent(contract=contract, share_id=part.share_id, weight=part.weight)
            for part in self.package
        )


def terms_on(day: date, contract: Contract, changes: Iterable[ContractChange]) -> Terms:
    """The terms on a day. `changes` are the contract's changes in force, oldest first."""
    later = next((change for change in changes if change.effective_date > day), None)
    return Terms.parse(later.before) if later else Terms.of(contract)


@dataclass(frozen=True)
class Identity:
    isin: str
    name: str


def identity_on(day: date, share: Share) -> Identity:
    former = next((each for each in share.former_identities.all() if each.replaced_on > day), share)
    return Identity(former.isin, former.name)


def identity_without(notice_id: int, share: Share) -> Identity:
    """The newest identity, or the one that this very notice replaced."""
    own = (each for each in share.former_identities.all() if each.notice_id == notice_id)
    former = next(own, share)
    return Identity(former.isin, former.name)
