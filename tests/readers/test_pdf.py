"""PDFs as text and as pictures, and those that are refused."""

import io
import sys
import zlib
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from weasyprint import HTML

from castaff.readers.errors import ReadError
from castaff.readers.html import html_text
from castaff.readers.pdf import confinement, page_count, page_image, pdf_text
from tests.readers.any_file import read_source, unconfined

ISIN = "NL0000000016"
SEEDED = settings(derandomize=True, max_examples=30, deadline=None, database=None)


@cache
def printed(body: str) -> bytes:
    content: bytes = HTML(string=body).write_pdf(uncompressed_pdf=True)
    return content


def written(*pages: bytes, page: bytes = b"", form: bytes = b"") -> bytes:
    """A PDF of these packed content streams, with Times as /R, its italic as /I and a form /X."""
    font = b"<</Type /Font /Subtype /Type1 /BaseFont /Times-%b>>"
    unmapped = (
        b"<</Type /Font /Subtype /Type0 /BaseFont /U /Encoding /Identity-H /DescendantFonts "
        b"[<</Type /Font /Subtype /CIDFontType2 /BaseFont /U>>]>>"
    )
    fonts = b"/Font <</R %b /I %b /U %b>>" % (font % b"Roman", font % b"Italic", unmapped)
    stream = b"<<%b /Filter /FlateDecode /Length %d>>\nstream\n%b\nendstream"
    kids = b" ".join(b"%d 0 R" % (4 + 2 * n) for n in range(len(pages)))
    form = zlib.compress(form)
    objects = [
        b"<</Type /Catalog /Pages 2 0 R>>",
        b"<</Type /Pages /Kids [%b] /Count %d /MediaBox [0 0 600 800] " % (kids, len(pages))
        + b"/Resources <<%b /XObject <</X 3 0 R>>>>>>" % fonts,
        stream % (b"/Subtype /Form /BBox [0 0 600 800]", len(form), form),
    ]
    for packed in pages:
        objects.append(
            b"<</Type /Page /Parent 2 0 R /Contents %d 0 R %b>>" % (len(objects) + 2, page)
        )
        objects.append(stream % (b"", len(packed), packed))
    body = b"".join(b"%d 0 obj\n%b\nendobj\n" % each for each in enumerate(objects, 1))
    return b"%PDF-1.7\ntrailer <</Root 1 0 R>>\n" + body + b"%%EOF\n"


def set_in_times(operators: bytes) -> bytes:
    return b"BT /R 10 Tf 100 500 Td %b ET " % operators


def page_of(operators: bytes) -> bytes:
    return zlib.compress(set_in_times(operators))


def at(left: int, top: int, text: str, style: str = "") -> str:
    return f'<div style="position: absolute; left: {left}px; top: {top}px; {style}">{text}</div>'


def test_a_pdf_is_read_as_it_looks_and_not_as_it_was_drawn() -> None:
    values = at(200, 40, ISIN) + at(200, 0, "Norvik Marine")
    labels = at(0, 41, "<b>ISIN:</b>") + at(0, 1, "<b>Company:</b>")
    assert pdf_text(printed(values + labels)) == f"Company:\tNorvik Marine\nISIN:\t{ISIN}"


@pytest.mark.parametrize("bar", ["border-top: 1px solid", "height: 1px; background: black"])
@unconfined
def test_a_fraction_comes_onto_one_line(bar: str) -> None:
    half = "width: 130px; text-align: center"
    page = at(0, 12, "Ratio =") + at(65, 0, "Cum price - 2", half) + at(65, 24, "Cum price", half)
    text = pdf_text(printed(page + at(65, 21, "", f"width: 130px; {bar}")))
    assert text.split() == ["Ratio", "=", "(Cum", "price", "-", "2)", "/", "(Cum", "price)"]


@unconfined
def test_an_underline_is_no_fraction_bar() -> None:
    assert pdf_text(printed("<u>Ratio method</u><br>Lots are split.")).count("\n") == 1


@unconfined
def test_headers_and_footers_do_not_part_a_sentence() -> None:
    margins = "@top-left {content: 'Bulletin'} @bottom-left {content: 'Page ' counter(page)}"
    pages = f"<style>@page {{{margins}}}</style>It pays<p style='break-before: page'>EUR 2."
    assert pdf_text(printed(pages)) == "Bulletin\nIt pays\nEUR 2."


@unconfined
def test_a_footnote_mark_is_no_decimal() -> None:
    page = "<p>It pays EUR 2.5<sup>1</sup> a share."
    assert pdf_text(printed(page)) == html_text(page.encode()) == "It pays EUR 2.5¹ a share."


@pytest.mark.parametrize(
    ("operators", "text"),
    [
        (b"/I 10 Tf (half of five) Tj", "half of five"),
        (b"(NL00) Tj /I 10 Tf (12) Tj", "NL0012"),
        (b"(an ex-) Tj 0 -12 Td (date) Tj", "an ex-\ndate"),
        (b"(EUR 1100) Tj 0.2 0 Td (EUR 1100) Tj", "EUR 1100"),
        (b"(Lot ) Tj 80 Tc (12) Tj", "Lot 1\t2"),
        (b"(EUR 2.5) Tj /R 6 Tf 4 Ts (1) Tj (2) Tj", "EUR 2.5¹²"),
        (b"(It pays) Tj 1 1 -1 1 140 500 Tm (DRAFT) Tj", "It pays"),
        (b"(It pays EUR 2) Tj 0 1 -1 0 20 500 Tm (Copy) Tj", "It pays EUR 2"),
        (b"(It pays ) Tj /U 10 Tf <0031> Tj /R 10 Tf (2) Tj", "It pays \ufffd2"),
    ],
    ids=["italic", "fonts", "hyphen", "bold", "spaced", "mark", "watermark", "margin", "unmapped"],
)
@unconfined
def test_the_ways_in_which_programs_set_type(operators: bytes, text: str) -> None:
    assert pdf_text(written(page_of(operators))) == text


@unconfined
def test_a_fonts_own_raised_digit_is_no_decimal() -> None:
    page = "<p style='font-family: DejaVu Sans'>EUR 2.5¹"
    content = printed(page).replace(b"<00b9>", b"<0031>")
    assert content != printed(page)
    assert pdf_text(content) == "EUR 2.5¹"


FORMULA = (
    set_in_times(b"(Ratio =) Tj 40 6 Td (P - 2) Tj 7 -13 Td (P) Tj") + b"139 503 m 160 503 l S "
)
TURNS = [b"1 0 0 1 0 0", b"0 1 -1 0 700 0", b"-1 0 0 -1 600 800", b"0 -1 1 0 0 800"]


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
@pytest.mark.parametrize("turn", TURNS)
@unconfined
def test_a_page_is_read_whichever_way_it_lies(turn: bytes, rotation: int) -> None:
    drawn = FORMULA + set_in_times(b"0 -60 Td (EUR 2.5) Tj /R 6 Tf 4 Ts (1) Tj")
    content = written(zlib.compress(turn + b" cm " + drawn), page=b"/Rotate %d" % rotation)
    assert pdf_text(content) == "Ratio = (P - 2) / P\nEUR 2.5¹"


@unconfined
def test_a_page_that_was_shrunk_onto_another_is_read() -> None:
    ligature = (
        b"0 -60 Td (E) Tj /Span <</ActualText (ff)>> BDC 6 0 Td (n) Tj EMC 5 0 Td (ective) Tj"
    )
    shrunk = zlib.compress(b"0.7 0 0 0.7 30 30 cm /X Do")
    content = written(shrunk, form=FORMULA + set_in_times(ligature))
    assert pdf_text(content) == "Ratio = (P - 2) / P\nEffective"


@unconfined
def test_glyphs_that_name_no_letters_are_refused() -> None:
    with pytest.raises(ReadError, match="no text that can be read"):
        pdf_text(written(page_of(b"/U 10 Tf <004100420043> Tj")))


def test_a_scan_is_refused() -> None:
    with pytest.raises(ReadError, match="scan"):
        read_source(printed("<div style='height: 9cm; background: grey'></div>"))


def test_a_damaged_pdf_is_refused() -> None:
    with pytest.raises(ReadError, match="damaged"):
        read_source(printed(ISIN)[:300])


@unconfined
def test_a_pdf_that_lost_its_last_page_is_refused() -> None:
    content = written(page_of(b"(It pays EUR 2) Tj"), page_of(b"(and EUR 3 more) Tj"))
    with pytest.raises(ReadError, match="cut short"):
        pdf_text(content[: content.index(b"7 0 obj")])


@unconfined
def test_bytes_around_a_pdf_are_no_damage() -> None:
    assert pdf_text(b"Scanned\n" + written(page_of(b"(It pays) Tj")) + bytes(5000)) == "It pays"


def test_an_encrypted_pdf_is_refused() -> None:
    key = b"<" + b"00" * 32 + b">"
    lock = b"/Encrypt <</Filter /Standard /V 1 /R 2 /P -4 /O %b /U %b>> /ID [<00> <00>]"
    with pytest.raises(ReadError, match="encrypted"):
        read_source(printed(ISIN).replace(b"/Root", lock % (key, key) + b" /Root"))


def test_200_full_pages_are_read_and_no_more() -> None:
    line = "The ratio is applied to each exercise price and lot in the class"
    pages = [page_of(b"0 170 Td 12 TL " + b"(%b) ' " % line.encode() * 45)] * 200
    assert pdf_text(written(*pages)).splitlines() == [line] * 45 * 200
    with pytest.raises(ReadError, match="over 200 pages"):
        pdf_text(written(*pages, pages[0]))


def test_too_much_text_is_refused() -> None:
    page = page_of(b"/R 1 Tf 2 TL " + b"(%b) ' " % (b"abcdefghi" * 100) * 100)
    with pytest.raises(ReadError, match="over 600,000 characters"):
        pdf_text(written(*[page] * 7))


def test_a_small_pdf_that_unpacks_to_500_mb_is_refused() -> None:
    packer, blanks = zlib.compressobj(), b" " * 2**20
    # After a full flush a block stands alone, so it can be repeated without packing it again.
    first = packer.compress(set_in_times(b"(It pays) Tj")) + packer.flush(zlib.Z_FULL_FLUSH)
    block = packer.compress(blanks) + packer.flush(zlib.Z_FULL_FLUSH)
    content = written(first + block * 500 + packer.flush())
    assert len(content) < 600_000
    with pytest.raises(ReadError, match="unpacks to over 400 MB"):
        read_source(content)
    with pytest.raises(ReadError, match="unpacks to over 400 MB"):
        page_image(content, 1)


def test_a_pdf_that_takes_too_long_is_refused(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(confinement, "PDF_SECONDS", 0.001)
    with pytest.raises(ReadError, match=r"over 0\.001 seconds"):
        pdf_text(printed(ISIN))


@pytest.mark.parametrize(
    ("program", "cause"), [("false", "stopped"), ("/absent", "not be started")]
)
def test_a_reader_that_fails_does_not_blame_the_file(
    monkeypatch: pytest.MonkeyPatch, program: str, cause: str
) -> None:
    monkeypatch.setattr(sys, "executable", program)
    with pytest.raises(ReadError, match=cause):
        pdf_text(printed(ISIN))


def picture(content: bytes, number: int = 1) -> Image.Image:
    return Image.open(io.BytesIO(page_image(content, number)), formats=["PNG"])


def test_pages_are_drawn_in_many_threads_at_once() -> None:
    greys = [0, 51, 102, 153]
    content = written(*(zlib.compress(b"%f g 0 0 600 800 re f" % (grey / 255)) for grey in greys))
    with ThreadPoolExecutor(4) as threads:
        pictures = list(threads.map(picture, [content] * 4, range(1, page_count(content) + 1)))
    assert [each.getpixel((9, 9)) for each in pictures] == [(grey,) * 3 for grey in greys]


@pytest.mark.parametrize(
    ("page", "size"),
    [(b"", (1100, 1466)), (b"/Rotate 90", (1100, 825)), (b"/MediaBox [0 0 10 14000]", (4, 4400))],
)
@unconfined
def test_a_picture_has_a_fixed_width_and_a_greatest_height(
    page: bytes, size: tuple[int, int]
) -> None:
    assert picture(written(page_of(b""), page=page)).size == size


@pytest.mark.parametrize("number", [-1, 0, 2])
@unconfined
def test_a_page_that_is_not_there_is_refused(number: int) -> None:
    with pytest.raises(ReadError, match=f"no page {number}"):
        page_image(printed(ISIN), number)


@unconfined
def test_a_page_with_no_area_has_no_picture() -> None:
    with pytest.raises(ReadError, match="cropped to nothing"):
        page_image(written(page_of(b""), page=b"/CropBox [900 900 950 950]"), 1)


@SEEDED
@given(st.lists(st.tuples(st.floats(0, 1), st.binary(min_size=1, max_size=8)), max_size=6))
def test_no_damage_to_a_pdf_stops_the_reader(damage: list[tuple[float, bytes]]) -> None:
    content = bytearray(printed(f"ISIN: {ISIN}"))
    for place, noise in damage:
        start = int(place * len(content))
        content[start : start + len(noise)] = noise
    try:
        outcome = pdf_text(bytes(content))
    except ReadError as refusal:
        outcome = str(refusal)
    assert "The PDF reader" not in outcome
