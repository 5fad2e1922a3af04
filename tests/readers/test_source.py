"""The formats that a notice comes in, and the files that are refused."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from castaff.readers.errors import ReadError
from castaff.readers.html import html_text
from castaff.readers.limits import NOTICE_BYTES, NOTICE_CHARACTERS
from tests.readers.any_file import read_source, unconfined

ISIN = "NL0000000016"
SEEDED = settings(derandomize=True, max_examples=100, deadline=None, database=None)


def test_a_message_goes_to_its_own_reader() -> None:
    with pytest.raises(ReadError, match=r"MT ?103"):
        read_source(b"{1:F01BANKNL2AAXXX0000000000}{2:I103BANKNL2AXXXXN}{4:\n:20:A\n-}")


def test_limits() -> None:
    with pytest.raises(ReadError, match="20 MB"):
        read_source(b"a" * (NOTICE_BYTES + 1))
    with pytest.raises(ReadError, match="characters"):
        read_source(b"a" * (NOTICE_CHARACTERS + 1))


@pytest.mark.parametrize(
    ("declared", "saved"),
    [("iso-8859-2", "iso-8859-2"), ("iso-8859-2", "utf-8"), ("utf-8", "utf-16"), ("hex", "utf-8")],
)
def test_a_page_is_read_in_the_encoding_that_it_has(declared: str, saved: str) -> None:
    page = f'<html><meta charset="{declared}"><p>Company: Łódź Stal<p>ISIN: {ISIN}'
    assert read_source(page.encode(saved)).company == "Łódź Stal"


def test_what_a_browser_hides_or_strikes_out_is_dropped() -> None:
    page = b"<p>EUR <del>1</del> 2<script>3</script><span hidden>4</span><!-- 5 --></p>"
    assert html_text(page) == "EUR 2"


def test_deep_nesting_loses_nothing() -> None:
    assert html_text(b"<div>" * 3000 + b"deep" + b"</div>" * 3000 + b"end") == "deep\nend"


TAGS = ["<table>", "<td>", "</tr>", "<sup>", "<mfrac>", "<!--", "<pre>", "&#xD800;", "&#0;", ISIN]


@SEEDED
@given(st.lists(st.sampled_from(TAGS).map(str.encode) | st.binary(max_size=6)))
def test_no_page_raises_another_error(parts: list[bytes]) -> None:
    with contextlib.suppress(ReadError):
        read_source(b"<html>" + b"".join(parts))


@SEEDED
@given(st.sampled_from([b"", b"%PDF-1.7\n", b"\xff\xfe"]), st.binary())
def test_no_bytes_raise_another_error(opening: bytes, rest: bytes) -> None:
    with unconfined, contextlib.suppress(ReadError):
        read_source(opening + rest)
