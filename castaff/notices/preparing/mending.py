"""Mending a share, a contract or a series, and retiring a contract."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.db import transaction

from castaff.accounts.models import Role, User
from castaff.audit import trail
from castaff.audit.trail import Change, as_text
from castaff.documents.content import DocumentKind
from castaff.documents.repair import Repair
from castaff.errors import RefusedError
from castaff.market.book import amending, codes
from castaff.market.book.amending import Row
from castaff.market.book.locks import lock_contracts, lock_share
from castaff.market.models import Contract
from castaff.notices.approval import repairs
from castaff.notices.approval.review import send_for_review, void_stale_submissions
from castaff.notices.checks import late_facts
from castaff.notices.lifecycle.transitions import Transition
from castaff.notices.models import Notice, Purpose, Submission


def mend(row: Row, *, user: User, values: Mapping[str, Any], reason: str = "") -> Notice | None:
    """At once, while no issued document rests on it. After that, by the repair that this gives."""
    user.require(Role.PREPARER)
    with transaction.atomic():
        lock_share(amending.share_of(row).pk)
        lock_contracts(repairs.contracts_reached(row))
        request = repairs.request_for(row, values)
        amendments = repairs.planned(request)
        if (repair := repairs.snapshot_of(request, amendments)).documents:
            return _submit(repair, row, user, reason)
        repairs.carry_out(amendments, user=user, summary=f"Mended. {reason}".strip().rstrip("."))
    late_facts.on_contracts(repairs.contracts_reached(amendments[0].row))
    void_stale_submissions()
    return None


def _submit(repair: Repair, row: Row, user: User, reason: str) -> Notice:
    if not reason.strip():
        rests = f"{repair.documents[0].title} rests on this, so it takes an approved repair."
        raise RefusedError(f"{rests} Give members the reason.", field="reason")
    notice = Notice.objects.create(
        purpose=Purpose.REPAIR,
        owner=user,
        share=amending.share_of(row),
        company=repair.company,
        isin=repair.isin,
        market=repair.market,
    )
    notice.contracts.set(repairs.contracts_reached(row))
    submission = Submission(
        notice=notice, kind=DocumentKind.REPAIR, announced=repair.to_text(), reason=reason
    )
    return send_for_review(Transition(notice.pk, user), submission, user).notice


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
