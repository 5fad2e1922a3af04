"""CSV and its relatives, as a grid that is read afresh on each pass."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from castaff.readers.tables.cells import HEADING_ROWS, Cells

_DELIMITERS = ",;\t|"
_DECLARATION = re.compile(r'"?sep=([^\w"\r\n])"?[,;\s]*', re.IGNORECASE)


@dataclass(frozen=True)
class Delimited:
    content: bytes
    encoding: str
    delimiter: str

    @cached_property
    def height(self) -> int:
        return max(self.content.count(b"\n"), self.content.count(b"\r")) + 1

    def top(self) -> Sequence[Cells]:
        rows: list[Cells] = []
        with suppress(csv.Error):
            for row in islice(self._rows(self._lines(), strict=False), HEADING_ROWS):
                rows.append(row)
        return rows

    def below(self, number: int) -> Iterator[Cells]:
        # A title may misuse quotes at no cost. Among the data, one left open swallows rows.
        lines = self._lines()
        next(islice(self._rows(lines, strict=False), number, number), None)
        return self._rows(lines, strict=True)

    def _lines(self) -> io.TextIOWrapper:
        return _open(self.content, self.encoding)

    def _rows(self, lines: Iterator[str], *, strict: bool) -> Iterator[list[str]]:
        return csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True, strict=strict)


def splittings(content: bytes, encoding: str) -> list[Delimited]:
    """The file under the delimiter that it declares, or under each usual one."""
    declared = _DECLARATION.fullmatch(_open(content, encoding).readline(100))
    delimiters = declared[1] if declared else _DELIMITERS
    return [Delimited(content, encoding, delimiter) for delimiter in delimiters]


def _open(content: bytes, encoding: str) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(content), encoding, errors="replace", newline="")
