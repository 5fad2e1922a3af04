"""Bytes to text, for files saved by whatever program the desk had at hand."""

import codecs
import re

from castaff.readers.errors import ReadError

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SIGNATURES = {
    b"%PDF-": "a PDF",
    b"PK\x03\x04": "an Office document or a ZIP archive",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"{\\rtf": "an RTF document",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
# PDF extractors leave the odd control character in sound text; random bytes are a tenth.
_MOST_CONTROL = 0.02


def decode(content: bytes) -> str:
    """The text of a file, with every line ending as a line feed, or ReadError."""
    for signature, what in _SIGNATURES.items():
        if content.startswith(signature):
            raise ReadError(f"This file is {what}, not plain text. Copy its text and use that.")
    text = _characters(content)
    if len(_CONTROL.findall(text)) > len(text) * _MOST_CONTROL:
        raise ReadError("This file holds binary data, not text.")
    if not text.strip():
        raise ReadError("The file is empty.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _characters(content: bytes) -> str:
    if encoding := _unicode_encoding(content):
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            raise ReadError("This file is cut short or damaged. Save it again as UTF-8.") from None
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        # Windows code pages agree on digits, ASCII letters and the euro sign, so taking the
        # Western one can misspell a name but cannot change a figure.
        return content.decode("cp1252", errors="replace")


def _unicode_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # In Latin text saved as UTF-16 without a mark, every other byte is zero.
    even, odd = content[::2].count(0), content[1::2].count(0)
    if max(even, odd) > len(content) / 3 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
