from django.core.paginator import Paginator
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from castaff.audit import export
from castaff.web.downloads import table_download
from castaff.web.forms.trail import TrailFilter
from castaff.web.request import Request

PAGE_SIZE = 50


@require_safe
def search(request: Request) -> HttpResponse:
    form = TrailFilter(request.GET)
    page = Paginator(form.entries(), PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "desk/trail.html", {"filter": form, "page": page})


@require_safe
def download(request: Request, extension: str) -> HttpResponseBase:
    rows = export.rows(TrailFilter(request.GET).entries())
    return table_download("audit-trail", extension, export.HEADING, rows)
