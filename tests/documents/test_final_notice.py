import csv
import io

import pytest

from castaff.documents.models import Issuer
from castaff.documents.pdf import render_pdf
from castaff.documents.render import render_document
from castaff.market.book.adding import ShareSpec
from castaff.notices.approval import submissions
from castaff.notices.models import Document
from tests.examples import ACME, in_review, pdf_text, ready
from tests.layout import opened

MARKUP = '<b>{{ 7|add:7 }}</b> & "Co"'


def test_the_issued_notice_states_the_adjustment(preparer, approver):
    Issuer.objects.create(pk=1, name="Test Exchange", contacts="Desk 1", legal_text="Small print.")
    in_review(preparer, number="CA400501DE").approve(approver)
    document = Document.objects.get()
    text = pdf_text(document.pdf)
    for phrase in [
        f"No. {document.number}",
        "Test Exchange",
        "Earlier notice CA400501DE",
        "Cum price: EUR 51.00, the official close in Amsterdam on 11 June 2040",
        "51.00 − 1.00 − 2.00 51.00 − 1.00 = 0.96000000",
        "AC6 100 104 1 × AC6 of 100 + 1 × AC6O of 4",
        "EUR 50.1000 EUR 48.0960",
        "of the Dec40 maturity in AC8 and AC8O",
        "New orders are accepted from 12 June 2040",
        "Desk 1 Small print.",
        "Page 1 of",
    ]:
        assert phrase in text
    for phrase in ["DRAFT", "Package", "Strikes", "suspended", "Euronext", "New ISIN"]:
        assert phrase not in text


@pytest.mark.laid_out
def test_the_annex_is_inside_the_pdf_and_lists_every_series(preparer, approver):
    in_review(preparer).approve(approver)
    document = Document.objects.get()
    pdf = opened(document.pdf)
    attached = {bytes(pdf.get_attachment(n).get_data()) for n in range(pdf.count_attachments())}
    assert attached == {bytes(document.xlsx), bytes(document.csv)}
    rows = list(csv.DictReader(io.StringIO(bytes(document.csv).decode("utf-8-sig"))))
    assert [row["reference_price"] for row in rows] == ["48.0960", "1.4400", "1.5360"]


def test_a_draft_is_watermarked_and_has_no_number(preparer):
    notice = ready(preparer).calculate().notice
    content = submissions.adjustment(notice, notice.calculations.get()).content
    text = pdf_text(render_document(content, None)["pdf"])
    assert "DRAFT" in text
    assert "No. CA" not in text


def test_markup_in_a_name_is_printed_as_typed(preparer, approver):
    in_review(preparer, company=ShareSpec(ACME.isin, MARKUP, "XAMS", "EUR")).approve(approver)
    assert MARKUP in pdf_text(Document.objects.get().pdf)


def test_a_document_cannot_pull_in_a_file(tmp_path):
    (tmp_path / "style.css").write_text("body::after { content: 'leaked' }")
    html = f'<link rel="stylesheet" href="{(tmp_path / "style.css").as_uri()}"><p>Notice</p>'
    assert "leaked" not in pdf_text(render_pdf(html))
