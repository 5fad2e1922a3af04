"""Documents as PDF/A and PDF/UA: by veraPDF's rules, and as a screen reader meets them."""

import ctypes
import io
import json
import os
import subprocess

import pypdfium2
import pypdfium2.raw as pdfium
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.forms import modelform_factory
from PIL import Image

from castaff.audit.trail import Change
from castaff.documents.content import Content, DocumentKind, RepairContent, SettlementContent
from castaff.documents.models import Issuer
from castaff.documents.render import render_document
from castaff.documents.repair import Cited, Line, Repair, Request
from castaff.documents.settlement import Earlier, SettledSeries, SettlementSheet
from castaff.rules.edsp import EdspCase, settle
from castaff.web.admin.settings import IssuerForm
from tests.documents.venue_notices import EARLIER, content, future, option, snapshot
from tests.machine import program
from tests.rules.events import OWN, rights, split

pytestmark = [pytest.mark.django_db, pytest.mark.laid_out]

RIGHTS = snapshot("euronext", rights(cum_price=50))
LOGOS = [("RGBA", "PNG"), ("P", "PNG"), ("CMYK", "JPEG")]


def upload_logo(mode, file_format):
    image = Image.new("RGBA", (60, 20))
    image.paste((13, 107, 117, 200), (5, 5, 55, 15))
    image.convert(mode).save(file := io.BytesIO(), file_format)
    form = modelform_factory(Issuer, IssuerForm, fields=["name"])(
        {"name": "Test Exchange"},
        {"logo": SimpleUploadedFile(f"logo.{file_format}", file.getvalue())},
        instance=Issuer.load(),
    )
    assert form.is_valid(), form.errors
    form.save()


def settlement(kind, **more):
    paid = [{"ex_date": "2040-05-02", "amount": "1.5", "special": each} for each in (False, True)]
    terms = {"kind": "dividend_future", "expiry": "2040-12", "currency": "EUR"}
    case = EdspCase.parse(terms | {"components": [{"name": "Acme", "dividends": paid}]})
    listed = {"series_id": 1, "contract_id": 1, "code": "AC8", "market": "XAMS", "basis": "close"}
    series = SettledSeries(
        last_trading_day="2040-12-21",
        shares={OWN: "Acme"},
        case=case,
        result=settle(case),
        **listed | more,
    )
    return SettlementContent(kind, SettlementSheet(day="2040-12-21", series=[series]))


def every_kind():
    sequel = {"snapshot": RIGHTS, "previous": EARLIER, "reason": "As announced."}
    changes = [Change("Cum price", "EUR 51.00", "EUR 50.00")]
    repair = Repair(
        request=Request(model="contract", id=1, values={}),
        company="Acme",
        isin=OWN,
        market="XAMS",
        lines=[Line(subject="AC", term="Lot", before="1,000", after="100")],
        documents=[Cited(notice_id=1, title="Final Notice", has_figures_in_force=True)],
    )
    futures = [future(code=f"F{number}") for number in range(25)]
    valuation = {"date": "2040-06-11", "rates": [{"days": 90, "percent": 2}]}
    offer = {"type": "cash_offer", "offer_price": 55}
    return [
        content("initial", snapshot("euronext", rights())),
        content("final", snapshot("euronext", rights(cum_price=50), option(), *futures)),
        content("final", snapshot("euronext", offer, future(), valuation=valuation)),
        content("correction", snapshot("occ", split(4, 3)), changes=changes),
        content("reversal", RIGHTS),
        Content(kind=DocumentKind.UPDATE, changes=changes, paragraph="One.\n\nTwo.", **sequel),
        Content(kind=DocumentKind.CANCELLATION, **sequel),
        RepairContent(repair, "A slip."),
        settlement(DocumentKind.SETTLEMENT),
        settlement(DocumentKind.RESETTLEMENT, replaces=Earlier(number=EARLIER.number, edsp="1.4")),
    ]


def test_verapdf_accepts_every_kind_of_document_and_of_logo(tmp_path):
    verapdf, documents = program("verapdf"), every_kind()
    assert {each.kind for each in documents} == set(DocumentKind)
    for number, document in enumerate(documents):
        # The first is a draft, and has no logo.
        files = render_document(document, EARLIER if number else None)
        (tmp_path / f"{number}-{document.kind}.pdf").write_bytes(files["pdf"])
        upload_logo(*LOGOS[number % len(LOGOS)])

    # Given no profile, it checks each file against all that the file claims.
    command = [verapdf, "--format", "json", tmp_path]
    quick_start = os.environ | {"JAVA_OPTS": "-XX:TieredStopAtLevel=1"}
    ran = subprocess.run(command, env=quick_start, capture_output=True, check=False)
    jobs = json.loads(ran.stdout)["report"]["jobs"]
    assert len(jobs) == len(documents)
    for job in jobs:
        broken = {
            result["profileName"].split()[0]: [
                rule["description"] for rule in result["details"]["ruleSummaries"]
            ]
            for result in job["validationResult"]
        }
        assert broken == {"PDF/A-3a": [], "PDF/UA-1": []}, job["itemDetails"]["name"]


@pytest.mark.parametrize("logo", LOGOS)
def test_a_logo_is_never_interpolated(logo):
    upload_logo(*logo)
    pdf = render_document(Content(kind=DocumentKind.INITIAL, snapshot=RIGHTS), EARLIER)["pdf"]
    assert b"/Interpolate false" in pdf
    assert b"/Interpolate true" not in pdf


def text_from(getter, element):
    buffer = ctypes.create_string_buffer(1000)
    getter(element, buffer, len(buffer))
    return buffer.raw.decode("utf-16-le").rstrip("\0")


def tags_on(page):
    """The type and alternative text of each element, in reading order."""

    def walk(element):
        getters = pdfium.FPDF_StructElement_GetType, pdfium.FPDF_StructElement_GetAltText
        yield tuple(text_from(getter, element) for getter in getters)
        for index in range(pdfium.FPDF_StructElement_CountChildren(element)):
            if child := pdfium.FPDF_StructElement_GetChildAtIndex(element, index):
                yield from walk(child)

    tree = pdfium.FPDF_StructTree_GetForPage(page)
    tags = list(walk(pdfium.FPDF_StructTree_GetChildAtIndex(tree, 0)))
    pdfium.FPDF_StructTree_Close(tree)
    return tags


def unread_on(page):
    """The text that belongs to no element."""
    text = page.get_textpage()
    pieces = page.get_objects([pdfium.FPDF_PAGEOBJ_TEXT], textpage=text)
    unread = (each for each in pieces if pdfium.FPDFPageObj_GetMarkedContentID(each) < 0)
    return {each.extract().strip() for each in unread}


def test_a_screen_reader_gets_the_content_and_not_the_furniture():
    upload_logo(*LOGOS[0])
    pdf = pypdfium2.PdfDocument(render_document(content("final", RIGHTS), None)["pdf"])
    assert pdf.get_metadata_value("Title") == "Final Notice (draft): Acme"
    tags = tags_on(pdf[0])
    assert ("Figure", "Logo of Test Exchange") in tags
    assert [alt for tag, alt in tags if tag == "Formula"][2:] == [
        "the fraction cum price minus value of the right, over cum price, end of fraction",
        "the fraction 50.00 minus 2.00, over 50.00, end of fraction",
    ]
    assert {"H1", "H2", "P", "Table", "TH", "TD"} <= {tag for tag, _ in tags}
    furniture = {"DRAFT", "Test Exchange · Draft, not yet numbered", f"Page 1 of {len(pdf)}"}
    assert unread_on(pdf[0]) == furniture
