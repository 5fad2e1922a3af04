"""Laying out a PDF takes longer than most tests, so it is put off until a test reads the PDF."""

import pypdfium2

from castaff.documents.pdf import render_pdf

_PUT_OFF = b"%PDF, not laid out yet\n"


def put_off(html, attachments=()):
    """In place of `render_pdf`."""
    return _PUT_OFF + html.encode()


def opened(content):
    content = bytes(content)
    if content.startswith(_PUT_OFF):
        content = render_pdf(content.removeprefix(_PUT_OFF).decode())
    return pypdfium2.PdfDocument(content)
