"""Mending a share, a contract or a series, and retiring a contract."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.db import transaction

from castaff.accounts.models import Role, User
from castaff.audit import trail
from castaff.audit.trail import Change, as_text
from castaff.errors import RefusedError
from castaff.market.book import amending, codes
from castaff.market.book.amending import Row
from castaff.market.book.locks import lock_contracts, lock_share
from castaff.market.models import Contract
from castaff.notices.approval import repairs
from castaff.notices.approval.review import void_stale_submissions
from castaff.notices.inputs.resting import documents_on


def mend(row: Row, *, user: User, values: Mapping[str, Any]) -> None:
    """At once, while no issued document rests on it."""
    user.require(Role.PREPARER)
    with transaction.atomic():
        lock_share(amending.share_of(row).pk)
        lock_contracts(repairs.contracts_reached(row))
        row = type(row).objects.get(pk=row.pk)
        amendments = amending.plan(row, values)
        if document := documents_on(each.row for each in amendments).first():
            raise RefusedError(f"{document.title} rests on this, so it takes an approved repair.")
        repairs.carry_out(amendments, user=user, summary="Mended")
    void_stale_submissions()


def retire(contract: Contract, *, user: User, day: date | None) -> None:
    """From that day its code is free. No day takes a retirement back."""
    user.require(Role.PREPARER)
    with transaction.atomic():
        lock_contracts([contract.pk])
        contract = Contract.objects.get(pk=contract.pk)
        change = Change("Retired on", as_text(contract.retired_on), as_text(day))
        contract.retired_on = day
        if day:
            codes.require_idle(contract, day)
        codes.require_own_code(contract)
        contract.save(update_fields=["retired_on"])
        summary = f"Retired from {day}" if day else "Listed again"
        trail.record(
            actor=user, action="changed", subject=contract, summary=summary, changes=[change]
        )
    void_stale_submissions([contract.pk])
