"""Market calendars, with the closure days from the admin console."""

import gc

from django.db import connection
from django.utils import timezone

from castaff.market.models import ClosureDay, Contract, Listing
from castaff.rules.calendars import Calendar
from castaff.rules.markets import MARKETS


class Calendars:
    """All markets' calendars, for the price of one query."""

    def __init__(self) -> None:
        closures = list(ClosureDay.objects.values_list("market", "date"))
        self._by_mic = {
            mic: Calendar(mic, frozenset(day for market, day in closures if market == mic))
            for mic in MARKETS
        }

    def __getitem__(self, mic: str) -> Calendar:
        return self._by_mic[mic]


def markets_in_use() -> set[str]:
    shares, contracts = (
        model.objects.order_by().values_list("market", flat=True) for model in (Listing, Contract)
    )
    return set(shares.union(contracts))


def warm_up() -> None:
    """Build the calendars in use, which takes seconds, before anyone waits for them."""
    markets = {"XAMS", *markets_in_use()}
    connection.close()
    for mic in markets:
        Calendar(mic).is_open(timezone.localdate())
    # All that is loaded by now stays for good, so the collector need not walk it again.
    gc.freeze()
