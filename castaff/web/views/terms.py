"""Confirming a notice's terms beside its source, or typing them in."""

from collections.abc import Callable, Iterator
from dataclasses import asdict
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from castaff.accounts.models import Role
from castaff.notices.models import ExtraPrice, Notice, Purpose, Source, State
from castaff.notices.preparing.confirming import NoticeTerms, confirm_terms, create_notice
from castaff.web.forms import pointing, proposals
from castaff.web.forms.guidance import Guidance
from castaff.web.forms.terms import TermsForms
from castaff.web.highlights import highlighted
from castaff.web.request import Request


@require_http_methods(["GET", "POST"])
def create(request: Request) -> HttpResponse:
    request.user.require(Role.PREPARER)

    def save(forms: TermsForms, terms: NoticeTerms) -> Notice:
        return create_notice(user=request.user, terms=terms)

    return _page(request, Notice(), proposals.blank(request.GET.get("event", "")), save)


@require_http_methods(["GET", "POST"])
def edit(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.PREPARER)
    notice = get_object_or_404(Notice.objects.exclude(purpose=Purpose.SETTLEMENT), pk=pk)
    if not notice.is_open and request.method == "GET":
        messages.error(request, f"The terms of a {notice.state} notice cannot be changed.")
        return redirect(notice)

    def save(forms: TermsForms, terms: NoticeTerms) -> Notice:
        return confirm_terms(**forms.main.signed, terms=terms)

    if notice.share:
        return _page(request, notice, proposals.from_notice(notice), save)
    return _page(request, notice, proposals.from_reading(notice.sources.all()[0].reading), save)


@require_POST
def preview(request: Request, pk: int | None = None) -> HttpResponse:
    """The parts of the form that follow what is typed."""
    request.user.require(Role.PREPARER)
    notice = Notice() if pk is None else get_object_or_404(Notice, pk=pk)
    forms = TermsForms.bound(request.POST, notice=notice, user=request.user)
    forms.hide_errors()
    context = _context(forms, Guidance(forms, _sources(notice)))
    part = "event" if request.htmx.target == "event-fields" else "live"
    return render(request, f"notices/terms/{part}.html", context | {"swapped": True})


def _page(
    request: Request,
    notice: Notice,
    initial: dict[str, Any],
    save: Callable[[TermsForms, NoticeTerms], Notice],
) -> HttpResponse:
    sources = _sources(notice)
    source = sources[-1] if sources else None
    redrawn = _redrawn(request.POST, source)
    if request.method == "GET":
        forms = TermsForms.proposing(initial, notice=notice, user=request.user)
    elif redrawn:
        forms = TermsForms.bound(redrawn, notice=notice, user=request.user)
        forms.hide_errors()
    else:
        forms = TermsForms.bound(request.POST, notice=notice, user=request.user)
        saved: list[Notice] = []
        if (terms := forms.terms()) and forms.main.attempt(
            lambda _: saved.append(save(forms, terms))
        ):
            _say_what_was_saved(request, notice, saved[0])
            return redirect(saved[0])
        if notice.share and request.POST.get("revision") != str(notice.revision):
            forms.show_what_would_be_lost(initial)
    guidance = Guidance(forms, sources)
    context = _context(forms, guidance) | {
        "notice": notice,
        # A redrawing checks nothing, so it must not let a stale form pass for a fresh one.
        "revision": redrawn.get("revision") if redrawn else notice.revision,
        "source": source,
        "stretches": source and highlighted(source.reading, guidance.offers),
        "offers": [asdict(each) for each in guidance.offers],
    }
    return render(request, "notices/terms/page.html", context)


def _sources(notice: Notice) -> list[Source]:
    return list(notice.sources.filter(settled=True)) if notice.pk else []


def _context(forms: TermsForms, guidance: Guidance) -> dict[str, object]:
    return {
        "forms": forms.all,
        "form": forms.main,
        "event": forms.event,
        "contracts": forms.contracts,
        "guided": guidance.attach(),
        "restatement": forms.restatement,
        "share": forms.main.known_share,
        "listed": forms.main.listed,
    }


def _redrawn(posted: QueryDict, source: Source | None) -> QueryDict | None:
    """The form's data after a button that changes it and saves nothing."""
    if "take" in posted:
        return pointing.with_offer_taken(posted, source)
    return _with_another_row(posted) if "add_row" in posted else None


def _with_another_row(posted: QueryDict) -> QueryDict:
    data = posted.copy()
    rows = sum(name.startswith("contracts-") and name.endswith("-code") for name in data)
    data["contracts-TOTAL_FORMS"] = str(rows + 1)
    return data


def _say_what_was_saved(request: Request, before: Notice, after: Notice) -> None:
    messages.success(request, "Terms confirmed." if before.state == State.DRAFT else "Terms saved.")
    if not request.POST.get("policy"):
        messages.info(request, f"The {after.policy} policy applies. Change the terms for another.")
    for label, price in _cleared(before, after):
        messages.warning(
            request,
            f"The {label.lower()} of {price} was cleared, because the date, share or event that "
            "it belonged to has changed.",
        )


def _cleared(before: Notice, after: Notice) -> Iterator[tuple[str, str]]:
    for which in ExtraPrice:
        if (price := before.extra_price(which)) and not after.extra_price(which):
            yield which.label, f"{price:f}"
    for name, term in before.event.terms().items() if before.share else ():
        if term.at_close and name in before.terms and name not in after.terms:
            yield term.label, before.terms[name]
