"""Where rows wait until a whole file is checked, and how they are then merged into a real table.

The ORM would need a model instance for each of two million rows, so they are kept by column. Only
to be compared, with each other or with what is stored, are they copied to a temporary table.
Reading a file thus holds no lock. Names in the SQL come from models alone.
"""

from array import array
from collections.abc import Iterable, Mapping, MutableSequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from django.db import connection
from django.db.models import Model

BATCH = 20_000


@dataclass(frozen=True)
class Target:
    model: type[Model]
    keys: tuple[str, ...]
    values: tuple[str, ...]
    """An empty one keeps what is stored."""


class Overwrite(NamedTuple):
    line: int
    key: tuple[Any, ...]
    column: str
    before: object
    after: object


def _run(sql: str) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(sql)
        return list(cursor.fetchall()) if cursor.description else []


def _fill(table: str, columns: Mapping[str, Iterable[Any]]) -> None:
    # Days repeat, and either driver would spell each one out anew.
    cells = (map(cache(str), each) if name == "date" else each for name, each in columns.items())
    rows = zip(*cells, strict=True)
    into = f"{table} ({', '.join(columns)})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {into} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
            return
        # A bare savepoint batches the writes without taking the main database's write lock.
        cursor.execute("SAVEPOINT staging")
        try:
            marks = ", ".join(["%s"] * len(columns))
            while batch := list(islice(rows, BATCH)):
                cursor.executemany(f"INSERT INTO {into} VALUES ({marks})", batch)
        finally:
            cursor.execute("RELEASE staging")


class Stage:
    """Rows are (row number, *keys, *values), with decimals as their stored text."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self.table = target.model._meta.db_table
        self.rows: list[tuple[Any, ...]] = []
        """Those that came one by one since the last `flush`."""
        fields = {field.column: field for field in target.model._meta.concrete_fields}
        self._fields = {name: fields[name] for name in target.keys + target.values}
        # Row numbers and ids seldom repeat, and as objects they would take five times the room.
        self._columns: dict[str, MutableSequence[Any]] = {"line": array("q")} | {
            name: array("q") if field.is_relation else [] for name, field in self._fields.items()
        }
        self._is_copied = False
        self._same_key = " AND ".join(f"s.{key} = t.{key}" for key in target.keys)

    def __len__(self) -> int:
        return len(self._columns["line"])

    def extend(self, columns: Iterable[Iterable[Any]]) -> None:
        for kept, more in zip(self._columns.values(), columns, strict=True):
            # An array takes another at once, and anything else item by item.
            kept.extend(array("q", list(more)) if isinstance(kept, array) else more)

    def flush(self) -> None:
        if self.rows:
            self.extend(zip(*self.rows, strict=True))
            self.rows.clear()

    def distinct(self, column: str) -> set[Any]:
        return set(self._columns[column])

    def _query(self, sql: str) -> list[Any]:
        """With the rows in the table `staged`."""
        if not self._is_copied:
            types = (f"{name} {field.db_type(connection)}" for name, field in self._fields.items())
            _run("DROP TABLE IF EXISTS staged")
            _run(f"CREATE TEMPORARY TABLE staged (line integer, {', '.join(types)})")
            _fill("staged", self._columns)
            if connection.vendor == "postgresql":
                _run("ANALYZE staged")  # autovacuum cannot see a temporary table
            self._is_copied = True
        return _run(sql)

    def _differs(self, new: str, old: str) -> str:
        return " OR ".join(
            f"({new}.{name} IS NOT NULL AND ({old}.{name} IS NULL OR {new}.{name} <> {old}.{name}))"
            for name in self.target.values
        )

    def compare(self) -> tuple[int, int]:
        """How many staged rows are stored already, and how many of those differ."""
        ((stored, changed),) = self._query(
            f"SELECT COUNT(*), COUNT(*) FILTER (WHERE {self._differs('s', 't')}) "
            f"FROM staged s JOIN {self.table} t ON {self._same_key}"
        )
        return stored, changed

    def least_changed(self, key: str) -> object:
        """The lowest value of a key among the rows that are new or differ."""
        join = f"staged s LEFT JOIN {self.table} t ON {self._same_key}"
        ((least,),) = self._query(
            f"SELECT MIN(s.{key}) FROM {join} WHERE {self._differs('s', 't')}"
        )
        return least

    def overwrites(self, limit: int) -> list[Overwrite]:
        """The stored values that the first rows with a difference would change."""
        keys, names = self.target.keys, self.target.values
        rows = self._query(
            f"SELECT s.line, {', '.join(f's.{key}' for key in keys)}, "
            f"{', '.join(f't.{name}, s.{name}' for name in names)} "
            f"FROM staged s JOIN {self.table} t ON {self._same_key} "
            f"WHERE {self._differs('s', 't')} ORDER BY s.line LIMIT {limit:d}"
        )
        first = 1 + len(keys)
        return [
            Overwrite(row[0], tuple(row[1:first]), name, before, after)
            for row in rows
            for name, before, after in zip(names, row[first::2], row[first + 1 :: 2], strict=True)
            if after not in (None, before)
        ]

    def repeats(self) -> list[tuple[int, int]]:
        """The first and last row number of each key that was staged more than once."""
        keys = ", ".join(self.target.keys)
        return self._query(
            f"SELECT MIN(line), MAX(line) FROM staged GROUP BY {keys} HAVING COUNT(*) > 1"
        )

    def replace(self, column: str, ids: Mapping[int, int]) -> None:
        """Swap placeholders for the ids that they turned out to stand for."""
        self._columns[column] = array("q", (ids.get(pk, pk) for pk in self._columns[column]))
        self._is_copied = False

    def insert(self) -> None:
        """For rows that are all new. One that has been stored meanwhile raises IntegrityError."""
        # In the order of the unique index, so that each of its pages is visited once.
        order = np.argsort(self._columns[self.target.keys[0]], kind="stable").data
        _fill(self.table, {n: map(self._columns[n].__getitem__, order) for n in self._fields})

    def merge(self) -> None:
        keys, values, table = self.target.keys, self.target.values, self.table
        columns = ", ".join(keys + values)
        updates = ", ".join(
            f"{name} = COALESCE(excluded.{name}, {table}.{name})" for name in values
        )
        self._query(
            f"INSERT INTO {table} ({columns}) SELECT {columns} FROM staged WHERE TRUE "
            f"ORDER BY {', '.join(keys)} ON CONFLICT ({', '.join(keys)}) "
            f"DO UPDATE SET {updates} WHERE {self._differs('excluded', table)}"
        )

    def close(self) -> None:
        _run("DROP TABLE IF EXISTS staged")
