"""Positions, carried through the events that follow the day for which they were imported."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from sys import intern

from castaff.market.book import bulk
from castaff.market.book.reading import Book
from castaff.market.models import Contract, Position

Holdings = dict[int, dict[str, int]]
"""By series id, then by account: the number of contracts."""


def holdings(book: Book, since: Mapping[int, date], day: date) -> Holdings:
    """`since` gives, by contract id, the day whose positions to start from."""
    held: Holdings = defaultdict(dict)
    for start in set(since.values()):
        contracts = [pk for pk, on in since.items() if on == start]
        found = Position.objects.filter(date=start, series__contract__in=contracts)
        rows = bulk.streamed(found.values_list("series", "account", "quantity"))
        for series, account, quantity in rows:
            held[series][intern(account)] = quantity
    o_classes = Contract.objects.filter(parent__in=since).values_list("pk", "parent")
    starts = {pk: since[parent] for pk, parent in o_classes if parent} | dict(since)
    entries = book.entries_of(starts, day)
    for entry in (each for each in entries if each.valid_from > starts[each.contract_id]):
        # An O-class is entered before its parent, so it copies the parent's old positions.
        for change, batch in entry.batches:
            for pk, origin in zip(batch.ids, batch.origins or batch.ids, strict=True):
                held[pk] = {account: n * change.contracts for account, n in held[origin].items()}
    return held
