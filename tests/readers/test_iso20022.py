"""The XML around a message."""

import pytest

from castaff.readers.errors import ReadError
from castaff.readers.limits import XML_DEPTH
from castaff.readers.messages.iso20022 import open_envelope
from tests.readers.any_file import read_source


def nested(depth: int) -> str:
    inside = "<Cd>" * (depth - 2) + "DVCA" + "</Cd>" * (depth - 2)
    return (
        '<Document xmlns="urn:iso:std:iso:20022:tech:xsd:seev.031.001.13">'
        f"<CorpActnNtfctn>{inside}</CorpActnNtfctn></Document>"
    )


def test_nesting_is_read_up_to_the_limit() -> None:
    assert open_envelope(nested(XML_DEPTH)).body.stated().value == "DVCA"


@pytest.mark.parametrize("depth", [XML_DEPTH + 1, 100_000])
def test_deeper_nesting_names_the_limit(depth: int) -> None:
    with pytest.raises(ReadError, match="over 255 levels deep, the limit"):
        read_source(nested(depth).encode())
