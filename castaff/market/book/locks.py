"""Locks, held to the end of the transaction. Take them in this order: share, contracts, ledger."""

from collections.abc import Iterable

from django.db import connection

from castaff.market.models import Contract, Share

_LEDGER = 0x6C6564676572  # any number that no other lock uses


def lock_share(share_id: int | None) -> None:
    list(Share.objects.filter(pk=share_id or 0).select_for_update(no_key=True))


def lock_contracts(ids: Iterable[int]) -> None:
    """Always in one order, so that two writers cannot wait for each other."""
    locked = Contract.objects.filter(pk__in=ids).order_by("pk").select_for_update(no_key=True)
    list(locked.values_list("pk"))


def lock_ledger() -> None:
    """One writer at a time, so that postings commit in the order of their ids.

    SQLite has only one writer anyway.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_LEDGER])
