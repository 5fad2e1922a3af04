"""A dividend: its record and history, and what a preparer can do with it."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods

from castaff.accounts.models import Role
from castaff.audit import trail
from castaff.errors import RefusedError
from castaff.market.data.dividends import Answer, question
from castaff.market.models import Dividend, Share
from castaff.notices.preparing import dividend_edits
from castaff.web.forms.dividends import (
    AmendForm,
    DividendActForm,
    DividendForm,
    OfferedDividendForm,
)
from castaff.web.request import Request


def add_from(
    request: Request, form: DividendForm, share: Share | None = None, back: str = ""
) -> HttpResponse | None:
    """Where to go once the form's dividend is on the list: to its page, if there is more to say."""
    results = []

    def save(data: dict[str, Any]) -> None:
        declared = form.declaration(share or data["share"])
        results.append(dividend_edits.declare(declared, user=request.user))

    if not form.attempt(save):
        return None
    taken = results[0]
    if taken.is_new and not taken.remark:
        messages.success(request, f"The dividend of {taken.dividend.share.name} is on the list.")
        return redirect(back or taken.dividend)
    if not taken.is_new:
        done = "is changed" if taken.changes else "stays as it is"
        lead = taken.remark or f"This dividend was on the list already, and {done}."
        messages.warning(request, f"{lead} If you meant a further part of it, add that here.")
    return redirect(taken.dividend)


@require_http_methods(["GET", "POST"])
def add(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.PREPARER)
    share, form = get_object_or_404(Share, pk=pk), DividendForm(request.POST or None)
    return _add_page(request, form, share, reverse("share", args=[pk]) + "#dividends")


@require_http_methods(["GET", "POST"])
def add_offered(request: Request) -> HttpResponse:
    """A message's dividend is not stored, so its receipt's address holds the initial values."""
    request.user.require(Role.PREPARER)
    form = OfferedDividendForm(request.POST or None, initial=request.GET.dict())
    return _add_page(request, form, None, reverse("new_notice"))


def _add_page(request: Request, form: DividendForm, share: Share | None, back: str) -> HttpResponse:
    context = {"share": share, "back": back, "form": form, "forms": [form]}
    return add_from(request, form, share, back) or render(request, "dividends/add.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def detail(request: Request, pk: int) -> HttpResponse:
    dividend = get_object_or_404(Dividend.objects.select_related("share", "twin"), pk=pk)
    posted = request.POST if request.method == "POST" else None
    acts = bool({"cancel", "answer"} & request.POST.keys())
    form = AmendForm(None if acts else posted, dividend=dividend)
    act = DividendActForm(posted if acts else None, dividend=dividend, auto_id="act_%s")
    if posted is not None:
        request.user.require(Role.PREPARER)
        if (act if acts else form).attempt(lambda data: _save(request, dividend, form, data)):
            messages.success(request, "Saved.")
            return redirect(reverse("share", args=[dividend.share_id]) + "#dividends")
    history = list(trail.history_of(dividend))
    context = {
        "dividend": dividend,
        "question": question(dividend) if dividend.twin else "",
        "history": history,
        "revision": len(history),
        "form": form,
        "act": act,
        "forms": [form, act],
    }
    return render(request, "dividends/detail.html", context)


def _save(request: Request, dividend: Dividend, form: AmendForm, data: dict[str, Any]) -> None:
    signed: dict[str, Any] = {"user": request.user, "revision": data["revision"]}
    if (given := request.POST.get("answer")) is not None:
        if given not in tuple(Answer):
            raise RefusedError("Choose one of the answers.")
        dividend_edits.answer(dividend, Answer(given), **signed)
    elif "cancel" in request.POST:
        dividend_edits.cancel(dividend, reason=data["reason"], **signed)
    else:
        declared = form.declaration(dividend.share)
        dividend_edits.amend(dividend, declared, reason=data["reason"], **signed)
