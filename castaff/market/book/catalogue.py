"""Contracts as they stood on a day, for lists and searches."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db.models import F, Q, QuerySet

from castaff.market.book.reading import Book
from castaff.market.book.terms import Terms
from castaff.market.models import Contract, Identity, Posting, Series, Share
from castaff.rules.contracts import Kind
from castaff.rules.result import Deliverable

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
    "deliverable",
)


@dataclass(frozen=True)
class Profile:
    contract: Contract
    terms: Terms
    lots: list[Decimal]
    """Those of its live series, the last adjusted one first."""
    share: Identity
    package: list[tuple[Identity, Fraction]]

    @classmethod
    def of(
        cls, book: Book, contract: Contract, terms: Terms, lots: list[Decimal], day: date
    ) -> "Profile":
        package = [(book.identity(pk, day), weight) for pk, weight in terms.package]
        return cls(contract, terms, lots, book.identity(terms.share_id, day), package)

    @property
    def lot(self) -> Decimal:
        return self.lots[0]

    @property
    def odd_lots(self) -> list[Decimal]:
        """Also a standard multiplier, if it has a deliverable of its own."""
        standard = None if self.terms.has_own_deliverable else self.contract.standard_lot
        return [each for each in self.lots if each != standard]

    @property
    def has_multiplier(self) -> bool:
        """Its lot then says what prices are multiplied by, and not what is delivered."""
        return self.contract.numbered or self.terms.has_own_deliverable

    @property
    def deliverable(self) -> Deliverable | None:
        """Of one contract of its first lot. A dividend future delivers nothing."""
        return self._deliverable(self.lot)

    @property
    def delivers(self) -> str:
        """In words, where that is more than its lot of its share."""
        return self._in_words(self.lot)

    def _deliverable(self, lot: Decimal) -> Deliverable | None:
        if self.contract.kind == Kind.DIVIDEND_FUTURE:
            return None
        shares = zip(self.terms.weights, self._shares, strict=False)
        return self.terms.deliverable(lot, {pk: each.isin for pk, each in shares})

    def _in_words(self, lot: Decimal) -> str:
        deliverable = self._deliverable(lot) if self.has_multiplier or self.package else None
        return (
            deliverable.in_words(self.contract.currency, dict(self._shares)) if deliverable else ""
        )

    @property
    def _shares(self) -> list[Identity]:
        return [share for share, _ in self.package] or [self.share]

    @property
    def last_posting(self) -> Posting | None:
        return self.terms.entry.posting if self.terms.entry else None

    def rows(self) -> Iterator[tuple[str | Decimal | date | None, ...]]:
        """One for each lot that is not standard."""
        contract, posting = self.contract, self.last_posting
        named = contract.code, contract.kind, self.share.name, self.share.isin
        parent = contract.parent.code if contract.parent else None
        cause = (posting.effective_date, posting.document_number) if posting else (None, None)
        for lot in self.odd_lots:
            yield *named, contract.standard_lot, lot, parent, *cause, self._in_words(lot) or None


def search(words: str) -> QuerySet[Contract]:
    contracts, book = Contract.objects.all(), Book()
    for word in words.split()[:6]:
        renamed = book.share_entries.filter(Q(name__icontains=word) | Q(isin__icontains=word))
        shares = Share.objects.filter(
            Q(listed_name__icontains=word)
            | Q(listed_isin__icontains=word)
            | Q(pk__in=renamed.values("share"))
        )
        moved = book.contract_entries.filter(listing__share__in=shares).values("contract")
        on_them = Q(listing__share__in=shares) | Q(pk__in=moved)
        contracts = contracts.filter(Q(code__istartswith=word) | on_them)
    return contracts


def non_standard(contracts: QuerySet[Contract], day: date) -> list[Profile]:
    adjusted = Q(pk__in=Book().contract_entries.values("contract"))
    own_lots = Q(pk__in=Series.objects.filter(lot__isnull=False).values("contract"))
    candidates = contracts.filter(~Q(lot=F("standard_lot")) | adjusted | own_lots)
    return [each for each in profiles(candidates, day) if each.terms.listed and each.odd_lots]


def profiles(contracts: Iterable[Contract], day: date, book: Book | None = None) -> list[Profile]:
    """In a fixed number of queries, and one more for each contract whose lots may differ."""
    if isinstance(contracts, QuerySet):
        contracts = contracts.select_related("parent", "listing")
    found, book = list(contracts), book or Book()
    book.load(found)
    terms = [book.terms(each, day) for each in found]
    book.load_shares(pk for each in terms for pk in each.share_ids)
    return [
        Profile.of(book, contract, held, _lots(book, contract, held, day), day)
        for contract, held in zip(found, terms, strict=True)
    ]


def _lots(book: Book, contract: Contract, terms: Terms, day: date) -> list[Decimal]:
    possible = {book.lot_of_new_series(contract, day), terms.lot, *book.own_lots(contract).values()}
    for entry in book.entries(contract, day):
        possible.update(each.lot for each in entry.lot_changes if each.lot)
    live = {each.lot for each in book.series(contract, day)} if len(possible) > 1 else ()
    return sorted(live, key=lambda lot: (lot != terms.lot, lot)) or [terms.lot]
