"""Events are issued in the order of their dates, and taken back in the reverse of their issue."""

from collections.abc import Iterable, Iterator
from datetime import date

from django.db.models import Q

from castaff.market.book import codes
from castaff.market.book.posting import issued_posting
from castaff.market.book.reading import Book
from castaff.market.models import Contract, Share
from castaff.rules.events.base import Method

_REVERSE_FIRST = "Reverse that notice first, and enter it again afterwards."


def built_upon(notice_id: int) -> str:
    """Why a notice cannot be corrected or reversed, or nothing."""
    if (own := issued_posting(notice_id)) is None:
        return ""
    book = Book()
    changed = own.entries.values("contract")
    later = book.contract_entries.filter(contract__in=changed, posting__id__gt=own.pk)
    if entry := later.last():
        return (
            f"{entry.posting} has since adjusted {entry.contract}, starting from this notice's "
            f"results. {_REVERSE_FIRST}"
        )
    for ended in own.entries.filter(listed=False).select_related("contract"):
        others = [each for each in codes.holders(ended.contract.code) if each != ended.contract]
        if codes.free_from(book, others) > ended.valid_from:
            return (
                f"The code {ended.contract}, which this notice freed, is in use again. "
                "Give that contract another code first, on its own page."
            )
    for renamed in own.renamings.all():
        share = renamed.share
        names_it = Q(share=share) | Q(other_share=share) | Q(entries__package__share=share)
        if posting := book.postings.filter(names_it, pk__gt=own.pk).last():
            return f"{posting} has since been issued for {share}, under that name. {_REVERSE_FIRST}"
    return ""


def overtaken(
    book: Book, day: date, share: Share, other: Share | None, contracts: Iterable[Contract]
) -> Iterator[str]:
    """What was issued for a later day, and would have come out otherwise after this event."""
    for renamed in (each for each in book.renamings(share.pk) if each.valid_from > day):
        yield f"{renamed.posting} has renamed the share from a later date. {_REVERSE_FIRST}"
    for contract in contracts:
        if later := [each for each in book.entries(contract) if each.valid_from > day]:
            yield (
                f"{contract} was already adjusted for a later date, by {later[-1].posting}. "
                f"{_REVERSE_FIRST}"
            )
    if other:
        later_events = book.postings.filter(share=other, effective_date__gt=day)
        if posting := later_events.exclude(method=Method.NONE).last():
            yield (
                f"{posting} has adjusted the contracts on {other.name} for a later date, and these "
                f"would miss that. {_REVERSE_FIRST}"
            )
