from collections.abc import Sequence

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header

from castaff.documents import spreadsheets

MEDIA_TYPES = {"pdf": "application/pdf", "xlsx": spreadsheets.XLSX, "csv": spreadsheets.CSV}


def download(
    content: bytes | memoryview, name: str, *, media_type: str = "", inline: bool = False
) -> HttpResponse:
    """A file whose name may be anything that a user typed."""
    name = "".join(each if each.isprintable() and each not in '/\\"' else "_" for each in name)
    media_type = media_type or MEDIA_TYPES[name.rpartition(".")[2]]
    disposition = str(content_disposition_header(not inline, name))
    return HttpResponse(
        bytes(content), content_type=media_type, headers={"Content-Disposition": disposition}
    )


def table_download(
    stem: str, extension: str, heading: Sequence[str], rows: spreadsheets.Rows
) -> HttpResponse:
    if extension not in ("csv", "xlsx"):
        raise Http404
    if extension == "csv":
        return download(spreadsheets.to_csv(heading, rows), f"{stem}.csv")
    return download(spreadsheets.to_xlsx(stem[:31], heading, rows), f"{stem}.xlsx")
