"""The positions that an event finds."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from castaff.market.models import ContractChange, Position

Book = dict[int, dict[str, int]]
"""By series id, then by account: the number of contracts."""


def book_before(
    notice_id: int, cum_dates: dict[int, date], effective: date, parents: Collection[int]
) -> Book:
    """The last cum day's positions, carried through any event issued earlier for the same day."""
    book: Book = defaultdict(dict)
    for day in set(cum_dates.values()):
        contracts = [*(pk for pk, on in cum_dates.items() if on == day), *parents]
        held = Position.objects.filter(date=day, series__contract__in=contracts)
        for series, account, quantity in held.values_list("series", "account", "quantity"):
            book[series][account] = quantity
    same_day = same_day_changes([*cum_dates, *parents], effective)
    for change in same_day:
        if change.notice_id == notice_id:
            break
        # An O-class is listed before its parent changes, so it copies the parent's old positions.
        for pk, moved in change.series.items():
            before = book[moved.get("copy_of", int(pk))]
            book[int(pk)] = {account: n * change.multiple for account, n in before.items()}
    return book


def same_day_changes(contract_ids: Collection[int], effective: date) -> list[ContractChange]:
    changes = ContractChange.objects.in_force()
    return list(changes.filter(contract__in=contract_ids, effective_date=effective))
