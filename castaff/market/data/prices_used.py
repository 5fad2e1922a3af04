"""The settlement prices on which issued adjustments rest."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from castaff.market.book.reading import Book


def prices_used(
    contract_ids: Collection[int], days: Collection[date]
) -> dict[str, set[tuple[int, str]]]:
    """By document number: each series id with its cum date as text, where that is among `days`."""
    book = Book()
    used: defaultdict[str, set[tuple[int, str]]] = defaultdict(set)
    for entry in book.contract_entries.filter(contract__in=contract_ids):
        if (cum_date := book.schedule(entry.contract).cum_date(entry.valid_from)) in days:
            ids = (pk for _, batch in entry.batches for pk in batch.ids)
            used[str(entry.posting)] |= {(pk, str(cum_date)) for pk in ids}
    return dict(used)
