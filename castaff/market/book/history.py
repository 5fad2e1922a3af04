"""A contract's changes, in words."""

from dataclasses import dataclass
from datetime import date, timedelta

from castaff.audit.trail import Change, changes_between
from castaff.market.book.catalogue import shares_in
from castaff.market.book.terms import Terms, identity_on
from castaff.market.models import Contract, ContractChange, Share
from castaff.rules.numbers import show


@dataclass(frozen=True)
class Episode:
    change: ContractChange
    effects: list[Change]
    o_class: ContractChange | None
    """The O-class that the same notice listed."""


def history(contract: Contract) -> list[Episode]:
    """Newest first, including those that were undone."""
    changes = list(contract.changes.defer("series").order_by("-pk"))
    pairs = [(Terms.parse(each.before), Terms.parse(each.after)) for each in changes]
    shares = shares_in(terms for pair in pairs for terms in pair)
    listings = ContractChange.objects.filter(contract__parent=contract, before__listed=False)
    listed = {
        each.document_number: each for each in listings.select_related("contract").defer("series")
    }
    return [
        Episode(
            change,
            changes_between(
                _describe(before, shares, change.effective_date - timedelta(1)),
                _describe(after, shares, change.effective_date),
            ),
            listed.get(change.document_number),
        )
        for change, (before, after) in zip(changes, pairs, strict=True)
    ]


def _describe(terms: Terms, shares: dict[int, Share], day: date) -> dict[str, str]:
    if not terms.listed:
        return {"Listed": "no"}
    share = identity_on(day, shares[terms.share_id])
    parts = (
        f"{show(p.weight)} × {identity_on(day, shares[p.share_id]).name}" for p in terms.package
    )
    return {
        "Listed": "yes",
        "Share": f"{share.name} ({share.isin})",
        "Lot": show(terms.lot),
        "Package": " + ".join(parts),
    }
