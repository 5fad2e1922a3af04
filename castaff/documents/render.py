"""The files of one document."""

from django.template.loader import render_to_string

from castaff.documents import annex, spreadsheets
from castaff.documents.announcement import Announcement
from castaff.documents.content import Content, DocumentKind, Imprint, RepairContent
from castaff.documents.models import Issuer
from castaff.documents.pdf import File, render_pdf

_TEMPLATES = {
    DocumentKind.INITIAL: "announcement",
    DocumentKind.UPDATE: "announcement",
    DocumentKind.FINAL: "final",
    DocumentKind.CORRECTION: "final",
    DocumentKind.CANCELLATION: "cancellation",
    DocumentKind.REVERSAL: "reversal",
    DocumentKind.REPAIR: "repair",
}


def render_document(content: Content | RepairContent, imprint: Imprint | None) -> dict[str, bytes]:
    """The files by extension. A preview and the issued document take this same path."""
    files = {}
    context: dict[str, object] = {"content": content, "issuer": Issuer.load(), "imprint": imprint}
    if isinstance(content, RepairContent):
        context["facts"] = content.repair
    else:
        context |= {
            "snapshot": content.snapshot,
            "facts": content.snapshot.facts,
            "case": content.snapshot.case,
            "outcome": content.outcome,
            "announcement": Announcement(content.snapshot),
        }
        if content.outcome:
            rows = list(annex.rows(content.outcome))
            files["xlsx"] = spreadsheets.to_xlsx("Series", annex.HEADING, rows)
            files["csv"] = spreadsheets.to_csv(annex.HEADING, rows)
    html = render_to_string(f"documents/{_TEMPLATES[content.kind]}.html", context)
    stem = imprint.number if imprint else "draft"
    attachments = [File(file_name(stem, extension), data) for extension, data in files.items()]
    return files | {"pdf": render_pdf(html, attachments)}


def file_name(number: str, extension: str) -> str:
    return f"{number}.pdf" if extension == "pdf" else f"{number}-annex.{extension}"
