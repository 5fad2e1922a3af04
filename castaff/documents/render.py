"""The files of one document."""

from dataclasses import dataclass
from datetime import date

from django.template.loader import render_to_string

from castaff.documents import annex, spreadsheets
from castaff.documents.models import Issuer
from castaff.documents.outcome import Outcome
from castaff.documents.pdf import File, render_pdf


@dataclass(frozen=True)
class Imprint:
    """What a document has once it is issued. A draft has none."""

    number: str
    issue_date: date


@dataclass(frozen=True)
class Rendered:
    pdf: bytes
    xlsx: bytes
    csv: bytes


def render_final_notice(outcome: Outcome, imprint: Imprint | None) -> Rendered:
    """A preview and the issued document take this same path."""
    rows = list(annex.rows(outcome))
    xlsx = spreadsheets.to_xlsx("Series", annex.HEADING, rows)
    csv = spreadsheets.to_csv(annex.HEADING, rows)
    stem = f"{imprint.number if imprint else 'draft'}-annex"
    context = {
        "title": "Final Notice",
        "issuer": Issuer.load(),
        "imprint": imprint,
        "snapshot": outcome.snapshot,
        "facts": outcome.snapshot.facts,
        "case": outcome.snapshot.case,
        "outcome": outcome,
    }
    attachments = [
        File(f"{stem}.xlsx", spreadsheets.XLSX, xlsx),
        File(f"{stem}.csv", spreadsheets.CSV, csv),
    ]
    return Rendered(
        render_pdf(render_to_string("documents/final.html", context), attachments), xlsx, csv
    )
