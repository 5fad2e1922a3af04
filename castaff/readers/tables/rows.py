"""From a batch of cells to rows of values, and the rows that are at fault."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from operator import itemgetter
from typing import Any

from castaff.readers.errors import ReadError
from castaff.readers.grids.cells import Cell, Cells, quoted, text_of
from castaff.readers.tables import fields
from castaff.readers.tables.batches import Batch
from castaff.readers.tables.combining import Fault, Values, combine
from castaff.readers.tables.days import Convention
from castaff.readers.tables.headings import Header, Heading
from castaff.readers.tables.kinds import Column

Row = tuple[int, tuple[Any, ...]]
"""The number that a person sees beside a row, and its values in the order of the columns."""

_REMEMBERED = 50_000
_WORDS_KEPT = 20
_OVERLONG = "has more cells than there are headings; is a comma or a separator not in quotes?"


@dataclass(frozen=True, slots=True)
class BadRow:
    number: int
    column: str | None
    """None where the fault is the row's as a whole."""
    cause: str

    def __str__(self) -> str:
        return f"row {self.number}{f', {self.column}' if self.column else ''}: {self.cause}"


@dataclass(frozen=True)
class SoundRows:
    """Rows of which none is at fault, for a caller that can take them column by column."""

    numbers: Sequence[int]
    columns: Sequence[Sequence[Any]]

    def __len__(self) -> int:
        return len(self.numbers)

    def __iter__(self) -> Iterator[Row]:
        return zip(self.numbers, zip(*self.columns, strict=True), strict=True)


Rows = SoundRows | list[Row | BadRow]


class _Memo:
    """A column's values by cell. Most cells repeat, and a look-up costs a fraction of a parse."""

    def __init__(self, heading: Heading, convention: Convention, *, required: bool) -> None:
        self.heading = heading
        self.has_faults = False
        self.unread: set[str] = set()
        """Its first few cells that are at fault."""
        self._convention = convention
        self._required = required
        self._values: dict[Cell, Any] = {}
        self._last: tuple[Cells, Sequence[Any]] = (), ()

    def read(self, cells: Cells) -> Sequence[Any]:
        # A batch is asked for its keys and its rows, and may have the same dates as the last.
        last, values = self._last
        if cells != last:
            values = self._read(cells)
        self._last = cells, values
        return values

    def _read(self, cells: Cells) -> Sequence[Any]:
        try:
            return self._look_up(cells)
        except KeyError:
            if len(self._values) > _REMEMBERED:
                self._values.clear()
            for cell in set(cells).difference(self._values):
                self._values[cell] = self._parse(cell)
            return self._look_up(cells)

    def _look_up(self, cells: Cells) -> Sequence[Any]:
        # Dates, and codes in a sorted file, run unchanged for long. Comparing beats hashing.
        if cells[0] == cells[-1] and cells.count(cells[0]) == len(cells):
            return [self._values[cells[0]]] * len(cells)
        values: Sequence[Any] = itemgetter(*cells)(self._values)
        return values

    def _parse(self, cell: Cell) -> Any:
        try:
            value = self.heading.column.field.read(cell, self._convention)
            if value is None and self._required:
                raise ValueError("is empty")
        except ValueError as error:
            if self.heading.column.advisory:
                return None
            self.has_faults = True
            if len(self.unread) < _WORDS_KEPT:
                self.unread.add(text_of(cell)[:80])
            return Fault(str(error))
        return value


class RowReader:
    def __init__(
        self, header: Header, conventions: Mapping[str, Convention], *, units: bool
    ) -> None:
        """`units` says that some prices name their currency in the cell."""
        self._header = header
        self.fixed = {name: _fixed(header, name, text) for name, text in header.fixed.items()}
        # Batches that are kept share these.
        self._padding = lru_cache(64)(lambda name, count: (self.fixed.get(name),) * count)
        netted = "quantity" if header.names >= {"long", "short"} else None
        self._memos = {
            (name := each.column.name): _Memo(
                each, conventions[name], required=each.column.required and name != netted
            )
            for each in header.parsed
        }
        if units and (price := header.heading_of(header.kind.price)):
            unit = replace(price, column=Column("unit", fields.UNIT, "", advisory=True))
            self._memos["unit"] = _Memo(unit, conventions[header.kind.price], required=False)

    def unknown_words(self) -> list[tuple[str, str]]:
        return [
            (memo.heading.text, word)
            for memo in self._memos.values()
            if memo.heading.column.field.meanings or memo.heading.column.field is fields.CURRENCY
            for word in sorted(memo.unread)
            if word and memo.heading.index >= 0
        ]

    def stated(self, batch: Batch, name: str) -> list[bool]:
        """For each row, whether a column says if it is special, a capital return or a forecast."""
        values = self._every_column(batch)
        own = values[name]
        combine(values, self._header, ())
        if name == "forecast":  # which a type such as Final does not rule out
            return [a is not None or b is True for a, b in zip(own, values[name], strict=True)]
        return [a is not None or b is not None for a, b in zip(own, values["special"], strict=True)]

    def keys(self, batch: Batch) -> Iterator[tuple[Any, ...]]:
        """What tells each row from the others. An empty version is 0, an empty flag is no."""
        kind = self._header.kind
        if kind.name == "dividends":
            values = self._every_column(batch)
            combine(values, self._header, batch.marks)
        else:
            values = self._parse(batch, kind.key)
        columns = [
            [value or 0 for value in values[name]]
            if name in ("version", "special", "capital_return")
            else values[name]
            for name in kind.key
            if name in values
        ]
        return zip(*columns or [[None] * len(batch.numbers)], strict=True)

    def rows(self, batch: Batch) -> Rows:
        """One item for each row of the batch."""
        values = self._every_column(batch)
        doubtful = [name for name, memo in self._memos.items() if memo.has_faults]
        if combine(values, self._header, batch.marks):
            doubtful = list(values)
        rows = SoundRows(batch.numbers, [values[each.name] for each in self._header.kind.columns])
        bad = {number: BadRow(number, None, _OVERLONG) for number in batch.overlong}
        for name in doubtful:
            if Fault in map(type, values[name]):
                for number, value in zip(batch.numbers, values[name], strict=True):
                    if isinstance(value, Fault):
                        bad.setdefault(number, BadRow(number, name, value.cause))
        return [bad.get(row[0], row) for row in rows] if bad else rows

    def _parse(self, batch: Batch, names: Iterable[str]) -> Values:
        memos = {name: self._memos[name] for name in names if name in self._memos}
        return {name: each.read(batch.columns[each.heading.index]) for name, each in memos.items()}

    def _every_column(self, batch: Batch) -> Values:
        """One that the file lacks has the value that was given for it, or none."""
        values = self._parse(batch, self._memos)
        for name in (*(each.name for each in self._header.kind.columns), *self.fixed):
            if name not in values:
                values[name] = self._padding(name, len(batch.numbers))
        return values


def _fixed(header: Header, name: str, text: str) -> Any:
    """A date or a figure that a person gives must be clear by itself."""
    field, readings = header.kind.assignable[name].field, []
    try:
        readings.append(field.read(text, Convention()))
        with suppress(ValueError):
            readings.append(field.read(text, Convention(order="mdy")))
        if readings[0] != readings[-1]:
            raise ValueError(f"{quoted(text)} is ambiguous; write it as 2022-12-16")
        if readings[0] is None and header.kind.assignable[name].required:
            raise ValueError("it is empty")
    except ValueError as error:
        raise ReadError(f"The value given for {name}: {error}.") from None
    return readings[0]
