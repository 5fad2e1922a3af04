"""The settlement prices on which issued adjustments rest."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta

from castaff.market.book.reading import Book
from castaff.market.models import Contract


def prices_used(
    contract_ids: Collection[int], days: Collection[date]
) -> dict[str, set[tuple[int, str]]]:
    """By document number: each series id with its cum date as text, where that is among `days`."""
    book = Book()
    contracts = list(
        Contract.objects.filter(pk__in=contract_ids)
        .filter(pk__in=book.contract_entries.values("contract"))
        .select_related("listing", "parent")
    )
    book.load(contracts)
    used: defaultdict[str, set[tuple[int, str]]] = defaultdict(set)
    for contract in contracts:
        for entry in book.entries(contract):
            # A merger may move the contract to a listing with other holidays.
            schedule = book.schedule(contract, entry.valid_from - timedelta(1))
            if (cum_date := schedule.cum_date(entry.valid_from)) in days:
                ids = (pk for _, batch in entry.batches for pk in batch.ids)
                used[str(entry.posting)] |= {(pk, str(cum_date)) for pk in ids}
    return dict(used)
