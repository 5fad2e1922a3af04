"""Invented notices, each beside a file of what it gives. Models wrote and labelled them all.

Those in `corpus/blind` were written without sight of the reader.
"""

import json
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

import pytest
from weasyprint import HTML

from tests.readers.any_file import read_source, unconfined

CORPUS = Path(__file__).parent / "corpus"
NOTICES = sorted(
    path
    for path in CORPUS.glob("*/*")
    if path.suffix in (".txt", ".md", ".html") and path.with_suffix(".json").exists()
)


def name(path: Path) -> str:
    return f"{path.parent.name}/{path.name}"


def same(expected: Any, read: Any) -> bool:
    try:
        return Decimal(str(expected)) == Decimal(str(read))
    except InvalidOperation:
        return bool(expected == read)


def differences(expected: Any, read: Any, at: str = "") -> Iterator[str]:
    if isinstance(expected, dict) and isinstance(read, dict):
        for key, value in expected.items():
            yield from differences(value, read.get(key), f"{at}.{key}")
    elif isinstance(expected, list) and isinstance(read, list) and len(expected) == len(read):
        for index, pair in enumerate(zip(expected, read, strict=True)):
            yield from differences(*pair, f"{at}[{index}]")
    elif not same(expected, read):
        yield f"{at}: expected {expected!r}, read {read!r}"


def faults(notice: Path, content: bytes) -> list[str]:
    case = json.loads(notice.with_suffix(".json").read_text(encoding="utf-8"))
    read = read_source(content).to_json()
    warned = {warning["code"]: warning["message"] for warning in read["warnings"]}
    due = case["expect"].pop("warnings", [])
    return [
        *differences(case["expect"], read),
        *(f"no {code} warning" for code in due if code not in warned),
        *(f"{code}: {warned[code]}" for code in case.get("never_warn", []) if code in warned),
    ]


@pytest.mark.parametrize("notice", NOTICES, ids=name)
def test_as_written(notice: Path) -> None:
    assert faults(notice, notice.read_bytes()) == []


@pytest.mark.parametrize("notice", [path for path in NOTICES if path.suffix == ".html"], ids=name)
@unconfined
def test_as_printed(notice: Path) -> None:
    assert faults(notice, HTML(filename=notice).write_pdf()) == []
