"""Importing tables: upload, preview, commit. Templates and exports."""

from itertools import islice

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from castaff.errors import RefusedError
from castaff.imports import bad_rows, exports, running, uploads
from castaff.imports.models import Upload
from castaff.readers.tables import KINDS, Options
from castaff.web.downloads import table_download
from castaff.web.forms.imports import ExportForm, UploadForm
from castaff.web.request import Request

BAD_ROWS_A_PAGE = 200


@require_http_methods(["GET", "HEAD", "POST"])
def index(request: Request) -> HttpResponse:
    form = UploadForm(initial={"kind": request.GET.get("kind")})
    if request.method == "POST":
        uploads.require_importer(request.user)
        form = UploadForm(request.POST, request.FILES)
    if form.is_valid():
        data = form.cleaned_data
        upload = uploads.preview(
            user=request.user,
            kind=data["kind"],
            name=data["file"].name,
            content=data["file"].read(),
            options=Options(day=data["day"]),
        )
        return redirect(upload)
    recent = Upload.objects.select_related("uploaded_by").defer("report")[:15]
    context = {"form": form, "forms": [form], "kinds": KINDS.values(), "uploads": recent}
    return render(request, "imports/index.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def detail(request: Request, pk: int) -> HttpResponse:
    upload = get_object_or_404(Upload, pk=pk)
    if request.method == "POST":
        try:
            if "choice" in request.POST:
                uploads.answer(upload, user=request.user, choice=request.POST["choice"])
            elif "retry" in request.POST:
                uploads.retry(upload, user=request.user)
            else:
                uploads.commit(upload, user=request.user)
        except RefusedError as refusal:
            messages.error(request, refusal.message)
        return redirect(upload)
    report = upload.report
    page = Paginator(range(report.get("bad", 0)), BAD_ROWS_A_PAGE).get_page(request.GET.get("page"))
    faults = (
        islice(bad_rows.unpack(upload.bad_rows), page.start_index() - 1, page.end_index())
        if page
        else ()
    )
    context = {
        "upload": upload,
        "report": report,
        "summary": running.summarise(upload) if "new" in report else "",
        "job": uploads.job_of(upload),
        "heading": exports.heading(upload.kind),
        "page": page,
        "faults": list(faults),
    }
    return render(request, "imports/detail.html", context)


@require_safe
def faults(request: Request, pk: int) -> HttpResponseBase:
    rows = bad_rows.unpack(get_object_or_404(Upload, pk=pk).bad_rows)
    return table_download("bad-rows", "csv", ("row", "column", "cause"), rows)


@require_safe
def template(request: Request, kind: str, extension: str) -> HttpResponseBase:
    if kind not in KINDS:
        raise Http404
    return table_download(f"{kind}-template", extension, exports.heading(kind), ())


@require_safe
def export(request: Request, kind: str, extension: str) -> HttpResponseBase:
    form = ExportForm(request.GET)
    if kind not in KINDS or not form.is_valid():
        raise Http404
    rows = exports.rows(kind, form.cleaned_data["day"])
    return table_download(kind, extension, exports.heading(kind), rows)
