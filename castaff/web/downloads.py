"""Responses that a browser saves as files."""

from collections.abc import Iterable, Sequence

from django.http import Http404, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header

from castaff.documents import spreadsheets

MEDIA_TYPES = {"pdf": "application/pdf", "xlsx": spreadsheets.XLSX, "csv": spreadsheets.CSV}


def _headers(name: str, media_type: str = "", *, inline: bool = False) -> dict[str, str]:
    """The name may be anything that a user typed."""
    name = "".join(each if each.isprintable() and each not in '/\\"' else "_" for each in name)
    return {
        "Content-Type": media_type or MEDIA_TYPES[name.rpartition(".")[2]],
        "Content-Disposition": str(content_disposition_header(not inline, name)),
    }


def download(
    content: bytes | memoryview, name: str, *, media_type: str = "", inline: bool = False
) -> HttpResponse:
    return HttpResponse(bytes(content), headers=_headers(name, media_type, inline=inline))


def csv_download(stem: str, chunks: Iterable[bytes]) -> HttpResponseBase:
    return StreamingHttpResponse(chunks, headers=_headers(f"{stem}.csv"))


def table_download(
    stem: str, extension: str, heading: Sequence[str], rows: spreadsheets.Rows
) -> HttpResponseBase:
    if extension == "csv":
        return csv_download(stem, spreadsheets.csv_chunks(heading, rows))
    if extension == "xlsx":
        return download(spreadsheets.to_xlsx(stem[:31], heading, rows), f"{stem}.xlsx")
    raise Http404
