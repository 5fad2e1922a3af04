from django.core.paginator import Paginator
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from castaff.notices.models import Notice
from castaff.notices.reports import impact, impact_table
from castaff.notices.reports.rebooking import Difference, rebooking
from castaff.notices.reports.standing_calculation import StandingCalculation, standing_calculation
from castaff.web import downloads
from castaff.web.request import Request

PAGE_SIZE = 50
LINES_SHOWN = 200


def _load(pk: int) -> tuple[Notice, StandingCalculation, impact.Impact]:
    notice = get_object_or_404(Notice, pk=pk)
    if (standing := standing_calculation(notice)) is None:
        raise Http404
    return notice, standing, impact.impact_of(pk, standing.calculation.outcome, standing.number)


@require_safe
def show(request: Request, pk: int) -> HttpResponse:
    notice, standing, found = _load(pk)
    account = request.GET.get("account")
    lines = found.lines if account is None else found.lines.of(account)
    accounts = [(*key, total) for key, total in found.by_account().items()]
    context = {
        "notice": notice,
        "standing": standing,
        "outcome": standing.calculation.outcome,
        # Only its summary: a context lives until the next full collection of garbage.
        "impact": {
            "lines": len(found.lines),
            "left_out": found.left_out,
            "margin_is_elsewhere": found.margin_is_elsewhere,
            "unbalanced": found.unbalanced(),
            "by_currency": found.by_currency(),
        },
        "rebooking": rebooking(notice, standing, found),
        "page": Paginator(accounts, PAGE_SIZE).get_page(request.GET.get("page")),
        "account": account,
        "lines": lines.first(LINES_SHOWN),
        "more": max(len(lines) - LINES_SHOWN, 0),
    }
    return render(request, "notices/impact.html", context)


@require_safe
def download(request: Request, pk: int, extension: str) -> HttpResponseBase:
    _, standing, found = _load(pk)
    stem = f"impact-{standing.number if standing.status == 'issued' else standing.status}"
    stem += "-incomplete" * bool(found.left_out)
    heading = impact_table.heading(standing.calculation.outcome)
    if extension == "csv":
        return downloads.csv_download(stem, impact_table.csv_chunks(heading, found))
    return downloads.table_download(stem, extension, heading, impact_table.rows(found))


@require_safe
def download_differences(request: Request, pk: int, extension: str) -> HttpResponseBase:
    notice, standing, found = _load(pk)
    left = rebooking(notice, standing, found)
    if left is None or left.differences is None:
        raise Http404
    stem = f"differences-{standing.number}"
    return downloads.table_download(stem, extension, Difference._fields, left.differences)
