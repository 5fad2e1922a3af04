"""Mending reference data, and retiring a contract."""

from contextlib import suppress
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods

from castaff.accounts.models import Role
from castaff.documents.content import DocumentKind
from castaff.errors import RefusedError
from castaff.market.book import amending
from castaff.market.book.amending import Row
from castaff.market.models import Contract
from castaff.notices.approval import repairs
from castaff.notices.inputs.resting import documents_on
from castaff.notices.models import Notice, Submission
from castaff.notices.preparing import mending
from castaff.web.forms.mending import MendForm, RetireForm
from castaff.web.request import Request


def page_of(row: Row) -> str:
    if contract := amending.contract_of(row):
        return contract.get_absolute_url()
    return reverse("share", args=[amending.share_of(row).pk])


@require_http_methods(["GET", "POST"])
def mend(request: Request, model: str, pk: int) -> HttpResponse:
    request.user.require(Role.PREPARER)
    if model not in amending.MODELS:
        raise Http404
    row: Row = get_object_or_404(amending.MODELS[model], pk=pk)  # type: ignore[assignment]
    documents = list(documents_on([row]))
    form = MendForm(request.POST or None, row=row)
    repairs_made: list[Notice | None] = []

    def save(data: dict[str, Any]) -> None:
        values, reason = form.values, data["reason"]
        repairs_made.append(mending.mend(row, user=request.user, values=values, reason=reason))

    if request.method == "GET":
        _start_again(form, request.GET.get("again", ""))
    elif form.attempt(save):
        messages.success(request, "Submitted for approval." if repairs_made[0] else "Mended.")
        row.refresh_from_db()
        return redirect(repairs_made[0] or page_of(row))
    context = {"row": row, "back": page_of(row), "documents": documents}
    return render(request, "repairs/mend.html", context | {"form": form, "forms": [form]})


def _start_again(form: MendForm, notice_id: str) -> None:
    """From a repair that was not made, so that nothing has to be typed twice."""
    earlier = Submission.objects.filter(kind=DocumentKind.REPAIR)
    if notice_id.isdecimal() and (submission := earlier.filter(notice=int(notice_id[:18])).first()):
        with suppress(RefusedError):
            form.propose(repairs.planned(submission.repair.request), submission.reason)


@require_http_methods(["GET", "POST"])
def retire(request: Request, code: str, pk: int) -> HttpResponse:
    request.user.require(Role.PREPARER)
    contract = get_object_or_404(Contract, pk=pk)
    form = RetireForm(request.POST or None, initial={"retired_on": contract.retired_on})
    if form.attempt(
        lambda data: mending.retire(contract, user=request.user, day=data["retired_on"])
    ):
        messages.success(request, "Saved.")
        return redirect(contract)
    context = {"contract": contract, "form": form, "forms": [form]}
    return render(request, "contracts/retire.html", context)
