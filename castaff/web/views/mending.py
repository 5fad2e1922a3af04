"""Mending reference data, and retiring a contract."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods

from castaff.accounts.models import Role
from castaff.market.book import amending
from castaff.market.book.amending import Row
from castaff.market.models import Contract
from castaff.notices.inputs.resting import documents_on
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
    if form.attempt(lambda _: mending.mend(row, user=request.user, values=form.values)):
        messages.success(request, "Mended.")
        row.refresh_from_db()
        return redirect(page_of(row))
    context = {"row": row, "back": page_of(row), "documents": documents}
    return render(request, "repairs/mend.html", context | {"form": form, "forms": [form]})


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
