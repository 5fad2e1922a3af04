"""Receiving sources, and comparing a second one with its notice."""

from collections.abc import Iterable
from typing import Any

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from castaff.accounts.models import Role
from castaff.notices.checks.against_sources import discrepancies
from castaff.notices.intake import second_sources
from castaff.notices.intake.receipts import Receipt
from castaff.notices.intake.receiving import PASTED, receive
from castaff.notices.models import Source
from castaff.web.forms.base import EVENT_CHOICES
from castaff.web.forms.intake import SourceForm, named_files
from castaff.web.forms.steps import SettleSourceForm
from castaff.web.highlights import highlighted
from castaff.web.request import Request


@require_http_methods(["GET", "POST"])
def start(request: Request) -> HttpResponse:
    request.user.require(Role.PREPARER)
    form = SourceForm(request.POST, request.FILES) if request.method == "POST" else SourceForm()
    receipts = []
    if form.is_valid():
        data = form.cleaned_data
        files = named_files(data["text"], data["uploads"] or ())
        receipts = receive(user=request.user, files=files, always_draft=data["always_draft"])
        is_pasted = bool(data["text"].strip())
        if len(receipts) == 1:
            only = receipts.pop()
            if only.url and only.outcome != "draft":
                messages.info(request, only.message)
            if only.url:
                return redirect(only.url)
            form.add_error("text" if is_pasted else "uploads", _cause(only, data["uploads"] or ()))
        elif not is_pasted or receipts[0].outcome != "refused":
            form = SourceForm()
    # The focus would scroll the page past what became of each.
    form.fields["text"].widget.attrs["autofocus"] = not receipts
    context = {"form": form, "forms": [form], "events": EVENT_CHOICES, "receipts": receipts}
    return render(request, "notices/new.html", context)


def _cause(refusal: Receipt, uploads: Iterable[UploadedFile]) -> str:
    """It needs a name only if it is about a member of what was sent."""
    is_whole = refusal.name in (PASTED, *(each.name for each in uploads))
    return refusal.message if is_whole else f"{refusal.name}: {refusal.message}"


@require_http_methods(["GET", "HEAD", "POST"])
def compare(request: Request, pk: int) -> HttpResponse:
    source = get_object_or_404(Source, pk=pk)
    notice = source.notice
    if request.method == "POST":
        request.user.require(Role.PREPARER)
    if notice.share is None:
        messages.info(request, "Confirm the terms first. The second source is compared with them.")
        return redirect(notice)
    form = SettleSourceForm(request.POST or None, notice=notice, user=request.user)

    def settle(data: dict[str, Any]) -> None:
        if "separate" in request.POST:
            second_sources.separate_source(notice, user=request.user, source_id=pk)
        else:
            accepted = [] if "keep" in request.POST else data["accepted"]
            second_sources.settle_source(**form.signed, source_id=pk, accepted=accepted)

    if form.attempt(settle):
        return redirect(Source.objects.get(pk=pk).notice)
    context = {
        "notice": notice,
        "source": source,
        "stretches": highlighted(source.reading),
        "discrepancies": discrepancies(notice, source.reading),
        "form": form,
        "forms": [form],
    }
    return render(request, "notices/compare.html", context)
