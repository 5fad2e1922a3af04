"""What the ledger holds on a contract or a share, in words. Superseded entries are there too."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby

from django.db.models import Q, QuerySet

from castaff.audit.trail import changes_between
from castaff.market.book.reading import Book
from castaff.market.book.terms import Terms
from castaff.market.models import Contract, ContractEntry, Posting, RepairEntry, Share
from castaff.rules.contracts import Kind
from castaff.rules.events.base import Method
from castaff.rules.numbers import show

_ENDINGS: dict[str, str] = {Method.EARLY_EXPIRY: "Expired early", Method.DELIVERABLE: "Delisted"}


@dataclass(frozen=True)
class Episode:
    posting: Posting
    effects: list[str]
    ratio: Decimal | None = None

    @property
    def superseded_by(self) -> Posting | None:
        return getattr(self.posting, "superseded_by", None)


def of_contract(contract: Contract) -> list[Episode]:
    """Newest first."""
    family = _entries().filter(Q(contract=contract) | Q(contract__parent=contract, listed=True))
    entries = list(family.order_by("-pk"))
    o_classes = {each.posting_id: each for each in entries if each.contract != contract}
    episodes = [
        Episode(
            each.posting, list(_effects(each, o_classes.get(each.posting_id))), each.stated_ratio
        )
        for each in entries
        if each.contract == contract
    ]
    return _with_repairs(episodes, Q(contract=contract))


def _with_repairs(episodes: list[Episode], condition: Q) -> list[Episode]:
    repairs = RepairEntry.objects.filter(condition).select_related("posting__superseded_by")
    for posting, entries in groupby(repairs, lambda each: each.posting):
        episodes.append(Episode(posting, [each.summary for each in entries]))
    return sorted(episodes, key=lambda each: -each.posting.pk)


def of_share(share: Share) -> list[Episode]:
    """Newest first: its own events, and those that brought contracts to it."""
    postings = Posting.objects.filter(Q(share=share) | Q(other_share=share)).exclude(method="")
    entries = list(_entries().filter(posting__in=postings))
    episodes = []
    for posting in postings.select_related("superseded_by").prefetch_related("renamings"):
        own = [each for each in entries if each.posting_id == posting.pk]
        effects = [f"Became {each.change}." for each in posting.renamings.all()]
        if posting.share_id != share.pk:
            effects = [f"An event of {posting.share.name}."]
        ended = _ENDINGS.get(posting.method, "Closed out")
        for verb, listed in (("Adjusted", None), ("Listed", True), (ended, False)):
            if codes := [each.contract.code for each in own if each.listed is listed]:
                effects.append(f"{verb} {', '.join(sorted(codes))}.")
        ratio = next((each.stated_ratio for each in own if each.stated_ratio), None)
        episodes.append(Episode(posting, effects or ["No contract was adjusted."], ratio))
    return _with_repairs(episodes, Q(posting__share=share))


def _entries() -> QuerySet[ContractEntry]:
    related = "posting__superseded_by", "listing", "contract__listing"
    entries = ContractEntry.objects.select_related(*related).defer("series")
    return entries.prefetch_related("package", "contract__package")


def _effects(entry: ContractEntry, o_class: ContractEntry | None) -> Iterator[str]:
    if entry.listed is False:
        yield f"{_ENDINGS.get(entry.posting.method, 'Closed out')}."
        if not o_class:
            return
    if entry.cash is not None:
        yield from _new_deliverable(entry)
    elif entry.listing or entry.package.all():
        yield from _new_underlying(entry)
    if entry.ratio and not entry.lots:
        yield "Passed over: it had no live series."
    elif not entry.listed and (entry.moves_strikes or not entry.contract.is_option):
        yield from _new_figures(entry)
    left_over = {each.old_lot: each.lot for each in o_class.lot_changes} if o_class else {}
    for old, lot, count in entry.lot_changes:
        parts = [f"{count} × {entry.contract} of {show(lot)}"] if lot and count else []
        if o_class and (rest := left_over.get(old)):
            parts.append(f"1 × {o_class.contract} of {show(rest)}")
        verb = f"{entry.contract.parent} of {show(old)} gave" if entry.listed else ""
        yield f"One {verb or f'contract of {show(old)} became'} {' + '.join(parts) or 'cash'}."


def _new_figures(entry: ContractEntry) -> Iterator[str]:
    figures = "Strikes" if entry.moves_strikes else "Prices"
    if entry.deduction:
        yield f"{figures} were lowered by {entry.contract.currency} {show(entry.deduction, 2)}."
    elif entry.divisor:
        yield f"{figures} were divided by {show(entry.divisor)}."
    elif entry.stated_ratio:
        yield f"{figures} were multiplied by the ratio."


def _new_deliverable(entry: ContractEntry) -> Iterator[str]:
    book, day = Book.seen_by(entry.posting), entry.valid_from
    terms = book.terms(entry.contract, day).after(entry)
    renamed = {each.share_id: each.name for each in entry.posting.renamings.all()}
    names = {pk: renamed.get(pk) or book.identity(pk, day).name for pk in terms.weights}
    delivered = terms.deliverable(terms.lot, names)
    if words := delivered.in_words(entry.contract.currency):
        on_dividends = entry.contract.kind == Kind.DIVIDEND_FUTURE
        yield f"{'Underlying' if on_dividends else 'Deliverable'}: {words}."


def _new_underlying(entry: ContractEntry) -> Iterator[str]:
    book = Book.seen_by(entry.posting)
    before = book.terms(entry.contract, entry.valid_from)
    old, new = (_underlying(book, each, entry.valid_from) for each in (before, before.after(entry)))
    for name, was, now in changes_between(old, new):
        yield f"{name}: {f'{was} → ' if was else ''}{now}"


def _underlying(book: Book, terms: Terms, day: date) -> dict[str, str]:
    parts = (f"{show(weight)} × {book.identity(pk, day).name}" for pk, weight in terms.package)
    return {"Share": str(book.identity(terms.share_id, day)), "Package": " + ".join(parts)}
