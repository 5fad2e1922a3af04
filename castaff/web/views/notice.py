"""The notice page and its live parts."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseStopPolling, reswap, trigger_client_event

from castaff.accounts.models import Role
from castaff.jobs.models import Job
from castaff.notices.models import Notice
from castaff.web.event_page import EventPage
from castaff.web.forms.base import NoticeForm
from castaff.web.forms.ratio import RatioForm
from castaff.web.live_ratio import LiveRatio
from castaff.web.notice_page import NoticePage
from castaff.web.request import Request
from castaff.web.views.settlements import render_day


@require_safe
def detail(request: Request, pk: int) -> HttpResponse:
    return render_notice(request, pk, {})


def render_notice(request: Request, pk: int, bound: dict[str, NoticeForm]) -> HttpResponse:
    notice = get_object_or_404(Notice.objects.select_related("share", "listing"), pk=pk)
    if notice.is_settlement and notice.effective_date:
        return render_day(request, notice.effective_date, bound)
    page = (EventPage if notice.is_event else NoticePage)(notice, request.user, bound)
    context = {"notice": notice, "page": page, "forms": bound.values()}
    return render(request, "notices/notice.html", context)


@require_POST
def ratio_preview(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.PREPARER)
    notice = get_object_or_404(Notice.objects.exclude(share=None), pk=pk)
    form = RatioForm(request.POST, notice=notice, user=request.user)
    live = LiveRatio.typed_in(form)
    return render(request, "notices/parts/live_ratio.html", {"live": live, "swapped": True})


@require_safe
def progress(request: Request, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    if job.is_active:
        return render(request, "parts/progress_bar.html", {"job": job})
    return trigger_client_event(reswap(HttpResponseStopPolling(), "none"), "job-finished")
