"""The settlement prices on which issued adjustments rest."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from castaff.market.calendars import Calendars
from castaff.market.models import ContractChange


def prices_used(
    contract_ids: Collection[int], days: Collection[date]
) -> dict[str, set[tuple[int, str]]]:
    """By document number: each series id with its cum date as text, where that is among `days`."""
    changes = ContractChange.objects.in_force().filter(
        contract__in=contract_ids, effective_date__gt=min(days)
    )
    calendars = Calendars()
    used: defaultdict[str, set[tuple[int, str]]] = defaultdict(set)
    for change in changes.select_related("contract").defer("series"):
        cum_date = calendars[change.contract.market].session_before(change.effective_date)
        if cum_date in days:
            used[change.document_number] |= {(pk, str(cum_date)) for pk in change.carried_prices}
    return dict(used)
