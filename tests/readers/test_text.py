import pytest

from castaff.readers.errors import ReadError
from castaff.readers.text import decode, find_encoding


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_usual_encoding_gives_the_same_text(encoding: str) -> None:
    assert decode("Société: € 1.50\r\n£ 2\r".encode(encoding)) == "Société: € 1.50\n£ 2\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \n", "empty"),
        (b"%PDF-1.7 ...", "a PDF"),
        (bytes(range(256)), "binary"),
        (bytes(100), "binary"),
        ("notice".encode("utf-16")[:-1], "cut short"),
    ],
)
def test_what_is_not_text_is_refused_with_the_cause(content: bytes, cause: str) -> None:
    with pytest.raises(ReadError, match=cause):
        decode(content)


def test_a_stated_encoding_is_checked_and_yields_to_a_mark() -> None:
    assert find_encoding("Łódź".encode("cp1250"), "cp1250") == "cp1250"
    assert find_encoding("Łódź".encode("utf-16"), "cp1250") == "utf-16"
    with pytest.raises(ReadError, match="not in the encoding utf-8"):
        find_encoding("Łódź".encode("cp1250"), "utf-8")
    with pytest.raises(ReadError, match="not an encoding"):
        find_encoding(b"text", "klingon")
