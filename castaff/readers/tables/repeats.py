"""Rows that repeat a key, found exactly at eight bytes a row.

A first pass keeps only the hash of each key. The second remembers in full just the rows whose
hash came up twice, which in a sound file is none.
"""

from array import array
from collections.abc import Hashable, Iterable, Iterator

import numpy as np

from castaff.readers.tables.kinds import TableKind
from castaff.readers.tables.rows import BadRow, Row


class KeyHashes:
    def __init__(self) -> None:
        self._hashes = array("q")

    def add(self, keys: Iterable[Hashable]) -> None:
        self._hashes.fromlist(list(map(hash, keys)))

    def repeated(self) -> frozenset[int]:
        hashes = np.frombuffer(self._hashes, dtype=np.int64)
        hashes.sort()
        return frozenset(hashes[1:][hashes[1:] == hashes[:-1]].tolist())


class Repeats:
    def __init__(self, kind: TableKind, suspects: frozenset[int]) -> None:
        self._kind = kind
        self._suspects = suspects
        self._first: dict[Hashable, Row] = {}

    def sift(
        self, rows: Iterable[Row | BadRow], keys: Iterable[Hashable]
    ) -> Iterator[Row | BadRow]:
        for row, key in zip(rows, keys, strict=True):
            if isinstance(row, BadRow) or hash(key) not in self._suspects:
                yield row
                continue
            earlier = self._first.setdefault(key, row)
            if earlier is row:
                yield row
            elif earlier[1] != row[1] or not self._kind.drops_repeats:
                yield self._refusal(row, earlier)

    def _refusal(self, row: Row, earlier: Row) -> BadRow:
        number, values = row
        key = " ".join(
            column.name
            if value is True
            else f"v{value}"
            if column.name == "version"
            else str(value)
            for column, value in zip(self._kind.columns, values, strict=True)
            if column.name in self._kind.key and value
        )
        advice = ", with other values" if self._kind.drops_repeats else "; give one net quantity"
        return BadRow(number, None, f"{key} is already in row {earlier[0]}{advice}")
