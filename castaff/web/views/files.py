"""Documents, drafts and sources to download."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from castaff.documents.render import render_final_notice
from castaff.notices.models import Document, Notice, Source
from castaff.web.downloads import download
from castaff.web.notice_page import NoticePage
from castaff.web.request import Request


@require_safe
def document(request: Request, number: str, extension: str) -> HttpResponse:
    issued = get_object_or_404(Document, number=number)
    if extension not in issued.hashes:
        raise Http404
    suffix = "" if extension == "pdf" else "-annex"
    return download(getattr(issued, extension), f"{number}{suffix}.{extension}")


@require_safe
def draft(request: Request, pk: int) -> HttpResponse:
    page = NoticePage(get_object_or_404(Notice, pk=pk), request.user, {})
    if page.outcome is None or not page.in_progress:
        raise Http404
    return download(render_final_notice(page.outcome, None).pdf, "draft.pdf", inline=True)


@require_safe
def source(request: Request, pk: int) -> HttpResponse:
    """Never under its own media type: an HTML notice must not run as one of our pages."""
    original = get_object_or_404(Source, pk=pk)
    name = original.name if "." in original.name else f"{original.name}.txt"
    return download(original.content, name, media_type="application/octet-stream")
