"""Series that were listed under one view of an event, and double another once that view changes."""

from collections import defaultdict
from datetime import date

from castaff.market.book.reading import Book
from castaff.market.book.terms import SeriesTerms
from castaff.market.models import Contract, Posting, Series


def options_of(*postings: Posting | None) -> list[Contract]:
    """The contracts whose strikes these moved."""
    moved = {"entries__posting__in": list(filter(None, postings)), "entries__moves_strikes": True}
    return list(Contract.objects.filter(**moved).distinct())


def tell_apart(book: Book, contract: Contract) -> None:
    """Where two series have come to share a strike and a version, the newcomer makes way."""
    series = book.every_series(contract, date.max)
    alike: defaultdict[object, list[SeriesTerms]] = defaultdict(list)
    for each in sorted(series, key=lambda each: (each.entry is None, each.id)):
        alike[each.key, each.version].append(each)
    highest = max((each.version for each in series), default=0)
    for _, *newcomers in alike.values():
        for step, newcomer in enumerate(newcomers, start=1):
            Series.objects.filter(pk=newcomer.id).update(version=highest + step)
