"""Corporate action notifications: SWIFT MT564, and ISO 20022 seev.031 with its cancellation.

`batches` cuts a file into messages, and `fin` and `iso20022` open their envelopes. `mt564` and
`seev031` copy what they find into one `Message`, unchecked, and `proposal` turns that into a
reading in the same way for both.
"""

import re
from itertools import chain, islice

from castaff.readers.messages import batches, mt564, seev031
from castaff.readers.messages.proposal import propose
from castaff.readers.reading import Reading
from castaff.readers.text import decode, find_encoding

__all__ = ["is_message", "read_message", "split_messages"]

_HEAD_BYTES = 64 * 1024
_BEFORE_CONTENT = b"\xef\xbb\xbf\xfe\xff\x01 \t\r\n"
_FIN = re.compile(rb"\A(?:\{[1-4]:|:\d\d[A-Z]?:)|[\r\n](?:\{1:F\d\d|:16R:GENL\s+:\d\d)")
_HTML = re.compile(rb"<(?:!doctype\s+|\w+:)?html[\s>]", re.IGNORECASE)
_ISO_20022 = re.compile(
    rb"<[^<>]*=\s*[\"']urn:(?:iso:std:iso:20022|swift:xsd):"
    rb"|<(?:[\w.-]+:)?CorpActn(?:Ntfctn|CxlAdvc)[\s>]"
)


def is_message(content: bytes) -> bool:
    """Whether a SWIFT MT or ISO 20022 message, readable here or not, starts near the top.

    Either may follow a covering note, or lie in another system's XML.
    """
    head = _head(content)
    if head.startswith(b"<") and _HTML.search(head):
        return False
    return bool(_ISO_20022.search(head) or _FIN.search(head))


def _head(content: bytes) -> bytes:
    # Every marker is ASCII, so dropping zero bytes serves for UTF-16 and UTF-32.
    return content[:_HEAD_BYTES].replace(b"\0", b"").lstrip(_BEFORE_CONTENT)


def split_messages(content: bytes, most: int) -> list[tuple[str, bytes]]:
    """A file name and the text of each message, stopping at `most`. Raises ReadError."""
    text = content.decode(find_encoding(content), errors="replace")
    messages = chain(
        (("xml", each) for each in batches.xml_messages(text)),
        (("fin", each) for each in batches.fin_messages(batches.without_xml(text))),
    )
    numbered = enumerate(islice(messages, most), start=1)
    return [(f"message-{number}.{kind}", each.encode()) for number, (kind, each) in numbered]


def read_message(content: bytes) -> Reading:
    """Raises ReadError, and nothing else."""
    parse = seev031.parse if _ISO_20022.search(_head(content)) else mt564.parse
    return propose(parse(decode(content).strip()))
