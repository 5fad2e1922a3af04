"""The issued documents that rest on a row of the reference data."""

from collections.abc import Iterable

from django.db.models import Q, QuerySet

from castaff.market.book.amending import Row
from castaff.market.models import Contract, Listing, Posting, Series, Share
from castaff.notices.models import Document, Notice


def documents_on(rows: Iterable[Row]) -> QuerySet[Document]:
    """Oldest first, with those that are superseded: members have read them all."""
    notices = Q(pk__in=[])
    for row in rows:
        notices |= _notices_on(row)
    return Document.objects.filter(notice__in=Notice.objects.events().filter(notices)).order_by(
        "pk"
    )


def _notices_on(row: Row) -> Q:
    if isinstance(row, Share):
        involving = Q(other_share=row) | Q(entries__package__share=row)
        return Q(share=row) | Q(other_share=row) | _posted(involving)
    if isinstance(row, Listing):
        moved_here = _posted(Q(entries__listing=row))
        return Q(listing=row) | Q(contracts__listing=row) | moved_here
    contract = row if isinstance(row, Contract) else row.contract
    named = Q(contracts=contract) | _posted(Q(entries__contract=contract))
    if not isinstance(row, Series):
        return named
    # Only a calculation lists series, and only those that were there before its event.
    return named & _posted(Q(effective_date__gt=row.listed_on) if row.listed_on else Q())


def _posted(condition: Q) -> Q:
    return Q(pk__in=Posting.objects.filter(condition).values("notice_id"))
