"""The approver's page."""

from dataclasses import asdict
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from castaff.accounts.models import Role
from castaff.documents.announcement import Announcement
from castaff.documents.content import ADJUSTING, ANNOUNCING
from castaff.documents.models import Issuer
from castaff.documents.pdf import render_pdf
from castaff.documents.pictures import first_pages
from castaff.documents.render import render_html
from castaff.documents.scaling import Scaling
from castaff.notices.approval import reentry, review
from castaff.notices.approval.matters import EventMatter, matter_of
from castaff.notices.checks.sender_figures import SenderFigures
from castaff.notices.checks.warnings import warnings_for, warnings_on_terms
from castaff.notices.desk import evening, expiries
from castaff.notices.inputs.current import Inputs
from castaff.notices.inputs.snapshot_changes import differences
from castaff.notices.inputs.stamps import remembered, stamp_of
from castaff.notices.models import Notice, State, Submission, Verdict
from castaff.notices.reports.provenance import provenance
from castaff.rules.errors import Finding
from castaff.web.forms.base import NoticeForm
from castaff.web.forms.reentry import ReentryForm
from castaff.web.forms.steps import ReasonForm
from castaff.web.request import Request
from castaff.web.views.actions import action
from castaff.web.views.notice import render_notice

PAGES_SHOWN = 6


@require_safe
def show(request: Request, pk: int) -> HttpResponse:
    return _render(request, pk, {})


def _render(request: Request, pk: int, bound: dict[str, NoticeForm]) -> HttpResponse:
    notice = get_object_or_404(Notice.objects.select_related("share", "listing"), pk=pk)
    if notice.state != State.IN_REVIEW:
        return render_notice(request, pk, bound) if bound else redirect(notice)
    submission, *earlier = notice.submissions.select_related("submitted_by", "decided_by")[:2]
    blind = ReentryForm(notice=notice, user=request.user, auto_id="reenter_%s")
    if blind.asked:
        return _render_blind(request, submission, bound.get("reenter", blind), bound)
    unbound = ReasonForm(notice=notice, user=request.user, auto_id="send_back_%s")
    matter = matter_of(submission, notice)
    stamp = stamp_of(notice) if notice.is_event else ""
    objection, authors = remembered(stamp, "objection", matter.objection), matter.authors()
    context = {
        "notice": notice,
        "submission": submission,
        "objection": objection,
        "issuer": Issuer.load(),
        "bar": authors.bar_to(request.user),
        "own_inputs": authors.are_excused and review.OWN_INPUTS.message,
        "send_back": bound.get("send_back", unbound),
        "forms": bound.values(),
    }
    if notice.is_settlement:
        return render(request, "settlements/review.html", context | _about_settlement(submission))
    if not isinstance(matter, EventMatter):
        return render(request, "repairs/review.html", context)
    context |= _about_event(submission, matter.inputs, earlier)
    context["new_warnings"] = remembered(
        stamp, "new_warnings", lambda: _new_warnings(submission, matter.inputs, objection)
    )
    return render(request, "notices/review.html", context)


def _render_blind(
    request: Request, submission: Submission, form: NoticeForm, bound: dict[str, NoticeForm]
) -> HttpResponse:
    """Nothing on it gives a figure away."""
    notice = submission.notice
    last = submission.reentries.filter(user=request.user).last()
    initial = {"reason": reentry.reason_for(last.mismatch)} if last else {}
    unbound = ReasonForm(notice=notice, user=request.user, auto_id="send_back_%s", initial=initial)
    context = {
        "notice": notice,
        "submission": submission,
        "facts": submission.brief_snapshot.facts,
        "form": form,
        "has_differed": last is not None,
        "send_back": bound.get("send_back", unbound),
        "forms": bound.values(),
    }
    return render(request, "notices/reentry.html", context)


def _about_settlement(submission: Submission) -> dict[str, Any]:
    """Each series with the warnings that name it, and those that have any first."""
    sheet, said = submission.sheet, [each["message"] for each in submission.acknowledged]
    rows = [
        (each, [text.removeprefix(lead) for text in said if text.startswith(lead)])
        for each in sheet.series
        for lead in [f"{each.name}: "]
    ]
    waiting = {code for each in expiries.between(sheet.day, sheet.day) for code in each.waiting}
    return {
        "left_out": sorted(waiting - {each.code for each in sheet.series}),
        "doubtful": [row for row in rows if row[1] or row[0].replaces],
        "others": [each for each, warnings in rows if not (warnings or each.replaces)],
    }


def _new_warnings(submission: Submission, inputs: Inputs, objection: str) -> list[Finding]:
    current = []
    if submission.kind in ADJUSTING and submission.calculation and not objection:
        current = warnings_for(inputs, submission.calculation)
    elif submission.kind in ANNOUNCING:
        current = warnings_on_terms(inputs)
    return [each for each in current if asdict(each) not in submission.acknowledged]


def _about_event(
    submission: Submission, inputs: Inputs, earlier: list[Submission]
) -> dict[str, Any]:
    snapshot = submission.brief_snapshot
    previous = next(
        (
            each
            for each in earlier
            if each.kind == submission.kind and each.verdict != Verdict.ISSUED
        ),
        None,
    )
    derivation = Announcement(snapshot).derivation
    computed = snapshot.case.model_copy(update={"ratio_override": None})
    return {
        "outcome": submission.calculation and submission.calculation.brief,
        "snapshot": snapshot,
        "derivation": derivation,
        "scaling": Scaling.of(computed, derivation),
        "provenance": list(provenance(inputs.notice, snapshot)),
        "comparisons": SenderFigures(inputs.notice).against(snapshot),
        "case": snapshot.case,
        "facts": snapshot.facts,
        "acknowledged": submission.acknowledged,
        "reentries": submission.reentries.select_related("user"),
        "previous": previous,
        "changes": previous and differences(previous.snapshot, submission.snapshot),
    }


@require_safe
def draft_pages(request: Request, pk: int) -> HttpResponse:
    """A part of the review page, fetched apart because the document takes a moment to render."""
    submission = Submission.objects.filter(notice=pk, verdict__in=Submission.LIVE).first()
    pdf = submission and render_pdf(render_html(submission.content, None))
    pictures = first_pages(pdf, PAGES_SHOWN) if pdf else None
    return render(request, "notices/parts/draft_pages.html", {"pictures": pictures})


def _back_to_review(request: Request, notice: Notice) -> HttpResponse:
    return redirect("review", notice.pk)


def _to_the_evenings_next(request: Request, notice: Notice) -> HttpResponse:
    following = evening.next_review(request.user, after=notice) if notice.is_event else None
    if following is None:
        return redirect(notice)
    done = "sent back" if notice.submissions.all()[0].verdict == Verdict.SENT_BACK else "approved"
    messages.success(request, f"{notice.company} is {done}. This is the next of that evening.")
    return redirect("review", following.pk)


@action("reenter", ReentryForm, roles=[Role.APPROVER], show=_render, then=_back_to_review)
def reenter(form: ReentryForm, data: dict[str, Any]) -> None:
    reentry.reenter(**form.signed, typed=data)


@action("approve", NoticeForm, roles=[Role.APPROVER], show=_render, then=_to_the_evenings_next)
def approve(form: NoticeForm, data: dict[str, Any]) -> None:
    review.approve(**form.signed)


@action("send_back", ReasonForm, roles=[Role.APPROVER], show=_render, then=_to_the_evenings_next)
def send_back(form: ReasonForm, data: dict[str, Any]) -> None:
    review.send_back(**form.signed, reason=data["reason"])
