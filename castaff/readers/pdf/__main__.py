"""The confined process: a task in its arguments, a PDF on its input, the answer on its output."""

import io
import sys

from pypdfium2 import PdfDocument, PdfiumError, raw

from castaff.readers.errors import ReadError
from castaff.readers.limits import NOTICE_PAGES
from castaff.readers.pdf.confinement import REFUSED, watch_this_process
from castaff.readers.pdf.text import text_of

_DAMAGED = "This PDF is damaged or cut short. Download it again."
_IMAGE_WIDTH = 1100
_IMAGE_MOST_HEIGHT = 4400


def answer(content: bytes, task: str, *arguments: str) -> bytes:
    try:
        document = PdfDocument(content)
        if _is_cut_short(document, content):
            raise ReadError(_DAMAGED)
        if len(document) > NOTICE_PAGES:
            raise ReadError(f"This PDF has over {NOTICE_PAGES} pages, the limit for a notice.")
        if task == "text":
            return text_of(document).encode()
        if task == "count":
            return b"%d" % len(document)
        return _image(document, int(arguments[0]))
    except PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise ReadError(
                "This PDF is encrypted. Open it with its password and save a copy without one."
            ) from None
        raise ReadError(_DAMAGED) from None


def _is_cut_short(document: PdfDocument, content: bytes) -> bool:
    """PDFium pieces together what is left of such a file, and gives the lost pages as blank."""
    was_mended = not raw.FPDF_DocumentHasValidCrossReferenceTable(document)
    return was_mended and content.rfind(b"%%EOF") < content.rfind(b"endobj")


def _image(document: PdfDocument, number: int) -> bytes:
    if not 1 <= number <= len(document):
        raise ReadError(f"This PDF has no page {number}.")
    page = document[number - 1]
    width, height = page.get_size()
    if not (width and height):
        raise ReadError(f"Page {number} of this PDF is cropped to nothing.")
    # Half a pixel short, because the size is rounded up.
    scale = min((_IMAGE_WIDTH - 0.5) / width, (_IMAGE_MOST_HEIGHT - 0.5) / height)
    png = io.BytesIO()
    page.render(scale=scale).to_pil().save(png, "PNG", compress_level=3)
    return png.getvalue()


if __name__ == "__main__":
    watch_this_process()
    try:
        sys.stdout.buffer.write(answer(sys.stdin.buffer.read(), *sys.argv[1:]))
    except ReadError as refusal:
        sys.stdout.buffer.write(str(refusal).encode())
        sys.exit(REFUSED)
