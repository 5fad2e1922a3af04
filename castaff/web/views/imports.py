"""Importing tables: upload, preview, commit. Templates and exports."""

import json
from dataclasses import replace
from itertools import islice

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from castaff.documents.snapshot import digest
from castaff.errors import RefusedError
from castaff.imports import bad_rows, exports, running, sources, uploads
from castaff.imports.models import SavedSource, Upload, UploadState
from castaff.imports.previewing import Trial
from castaff.readers.grids.excerpt import Excerpt
from castaff.readers.tables import KINDS, Options
from castaff.web.downloads import table_download
from castaff.web.forms.imports import ExportForm, SaveAsForm, UploadForm
from castaff.web.forms.mapping import MappingForm
from castaff.web.request import Request

BAD_ROWS_A_PAGE = 10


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
    context = {
        "form": form,
        "forms": [form],
        "kinds": KINDS.values(),
        "uploads": recent,
        "sources": SavedSource.objects.all(),
    }
    return render(request, "imports/index.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def detail(request: Request, pk: int) -> HttpResponse:
    upload = get_object_or_404(Upload, pk=pk)
    trial = _trial(upload)
    posted = request.POST if "kind" in request.POST else None
    form = MappingForm(posted, upload=upload, trial=trial) if trial else None
    name = sources.name_for(upload) if trial and upload.state == UploadState.READY else ""
    naming = SaveAsForm(request.POST or None, initial={"save_as": name})
    if request.method == "POST":
        uploads.require_importer(request.user)
        if (not (form and form.is_bound) or form.is_valid()) and naming.attempt(
            lambda data: _act(request, upload, form, data["save_as"])
        ):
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
        "form": form,
        "naming": naming,
        "forms": [each for each in (form, naming) if each],
        "trial": trial,
        "sample": report.get("first_rows") or (trial and trial.sample),
        "version": _version(upload),
        "page": page,
        "faults": list(faults),
    }
    return render(request, "imports/detail.html", context)


def _trial(upload: Upload) -> Trial | None:
    """While its mapping can be changed."""
    if upload.state not in uploads.WAITING or not (upload.kind and upload.excerpt):
        return None
    return Trial(Excerpt.from_json(upload.excerpt), upload.kind, upload.reader_options)


def _version(upload: Upload) -> str:
    return digest(f"{upload.kind} {json.dumps(upload.options, sort_keys=True)}")[:16]


def _act(request: Request, upload: Upload, form: MappingForm | None, save_as: str) -> None:
    post, user = request.POST, request.user
    if "retry" in post:
        uploads.retry(upload, user=user)
        return
    if post.get("version", _version(upload)) != _version(upload):
        raise RefusedError("Its mapping was changed after this page was loaded. Reload the page.")
    changed = form if form and form.is_bound and form.has_changed() else None
    kind = changed.cleaned_data["kind"] if changed else upload.kind
    options = changed.options if changed else upload.reader_options
    if "choice" in post and kind == upload.kind:
        uploads.answer(upload, user=user, choice=post["choice"], options=options)
    elif "pass_over" in post:
        uploads.remap(upload, user=user, kind=kind, options=replace(options, skip_unknown=True))
    elif changed or "check" in post:
        uploads.remap(upload, user=user, kind=kind, options=options)
        if "import" in post:
            messages.info(request, "The mapping has changed, so the file is checked again first.")
    else:
        uploads.commit(upload, user=user, save_as=save_as)


@require_POST
def preview(request: Request, pk: int) -> HttpResponse:
    """The file's first rows under the mapping that is being made."""
    uploads.require_importer(request.user)
    upload = get_object_or_404(Upload, pk=pk)
    if upload.state == UploadState.CHECKING:
        # The form was sent just after its last change, and a reload would cut off the answer.
        return HttpResponse(status=204)
    if (trial := _trial(upload)) is None:
        return HttpResponseClientRefresh()
    form = MappingForm(request.POST, upload=upload, trial=trial)
    if form.is_valid():
        trial = replace(trial, kind=form.cleaned_data["kind"], options=form.options)
    sample = trial.sample if form.is_valid() else {"cause": next(iter(form.errors.values()))[0]}
    if {"sheet", "encoding"}.intersection(form.changed_data):
        sample = {"cause": "Check the file again to see it that way."}
    return render(request, "imports/understood.html", {"trial": trial, "sample": sample})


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
