"""Reading a table: one pass that settles what is open, and then as many as the caller likes."""

import re
from collections import deque
from collections.abc import Callable, Collection, Iterator
from datetime import date
from functools import cached_property
from itertools import chain

from castaff.readers.dates import DATE, to_date
from castaff.readers.errors import ReadError
from castaff.readers.grids.cells import quoted
from castaff.readers.limits import TABLE_ROWS
from castaff.readers.tables import days
from castaff.readers.tables.batches import Batch, Batches
from castaff.readers.tables.conventions import Conventions
from castaff.readers.tables.date_columns import DateColumns
from castaff.readers.tables.doubts import Doubts
from castaff.readers.tables.layout import Layout
from castaff.readers.tables.options import Options
from castaff.readers.tables.repeats import KeyHashes, Repeats
from castaff.readers.tables.rows import BadRow, Row, RowReader, Rows, SoundRows
from castaff.readers.tables.sieve import PassedOver, Sieve

IsListed = Callable[[str], bool]

_A_UNIT = re.compile(r"[A-DF-Za-df-z€£$]")


class Table:
    """Gives its rows in the file's order. Whatever the file alone can raise has been by now."""

    def __init__(self, layout: Layout, options: Options, is_listed: IsListed | None) -> None:
        """With `is_listed`, rows for other shares or contracts are passed over unread."""
        header = self.header = layout.header
        header.check()
        if layout.grid.height - header.number > TABLE_ROWS:
            raise ReadError(f"This table has over {TABLE_ROWS:,} rows, the limit. Split it.")
        self.kind = header.kind
        self.options = options
        self.present = header.present
        self.ignored = tuple(header.unused.values())
        self.approximate_rows = 0
        self.passed_over = PassedOver()
        self._units: set[str] = set()
        self._read_ahead: deque[SoundRows] | None = deque()
        """Every row as `_settle` read it, for the next pass to use up, or else None."""
        self._cells, self._sieve = Batches(layout), Sieve(header, options, is_listed)
        self._suspects = self._settle(layout)
        self.assumptions = list(self._assumptions(layout))
        """What a person should know was taken for granted."""

    def _settle(self, layout: Layout) -> frozenset[int]:
        """Gives the hashes of the keys that repeat."""
        # Rows are read on the assumed conventions while the evidence is heard, which saves a
        # pass whenever the assumption holds.
        header, conventions, hashes = self.header, Conventions(layout, self.options), KeyHashes()
        reader = self._reader = RowReader(header, conventions.assumed, units=False)
        doubts = Doubts(header, layout.named_width, self.options, self._sieve, reader)
        dates = self._dates = DateColumns(header, self.options, reader.fixed.get("date"))
        price = header.heading_of(self.kind.price)
        for whole in map(self._sieve.translated, self._cells):
            conventions.hear(whole)
            if (batch := self._sieve.kept(whole, self.passed_over)).numbers:
                doubts.hear(batch)
                dates.hear(batch)
                hashes.add(reader.keys(batch))
                self._keep_if_sound(batch)
                self.approximate_rows += len(batch.numbers)
                if price:
                    self._units.update(
                        _A_UNIT.findall("".join(map(str, batch.columns[price.index])))
                    )
        doubts.settle()
        settled = self._settled = conventions.settle()
        dates.require_zone(settled, ())
        if dates.name_months(settled):
            settled["expiry"] = settled["expiry"]._replace(months=True)
        changed = {name for name in settled if settled[name] != conventions.assumed[name]}
        if changed or self._units:
            self._reader = RowReader(header, settled, units=bool(self._units))
            self._read_ahead = None
        if changed.intersection(self.kind.key):
            hashes = KeyHashes()
            for batch in self._batches():
                hashes.add(self._reader.keys(batch))
        return hashes.repeated()

    def _keep_if_sound(self, batch: Batch) -> None:
        """Bad rows share none of their parts, so two million would take too much room."""
        if self._read_ahead is not None and isinstance(rows := self._reader.rows(batch), SoundRows):
            self._read_ahead.append(rows)
        else:
            self._read_ahead = None

    def _assumptions(self, layout: Layout) -> Iterator[str]:
        header, options = self.header, self.options
        for each in header.headings:
            name = each.column.name
            if each.is_vague and name in ("settlement_price", "close", "ex_date"):
                yield f"The column {quoted(each.text)} is taken as the {name.replace('_', ' ')}."
            if options.values.get(name) or (name == "date" and options.day):
                yield f"The file's own {quoted(each.text)} is used, not the {name} that was given."
        day = self._reader.fixed.get("date")
        if (
            day
            and (above := set(map(to_date, re.findall(DATE, layout.title))) - {None})
            and day not in above
        ):
            yield f"The rows are dated {day}, but the text above the headings has {above.pop()}."

    @cached_property
    def in_dollars(self) -> bool:
        """Whether some price has a $, which does not say which dollar."""
        price = self.header.heading_of(self.kind.price)
        return "$" in self._units or bool(price and price.unit == "$")

    @cached_property
    def written_expiries(self) -> set[str | date]:
        """For a contract whose series are known by their days, which a row may give as a month."""
        return self._dates.written_expiries(self._settled)

    def reads_as_month(self, expiry: date) -> bool:
        return days.names_month(expiry, self._settled.get("expiry", days.Convention()))

    def require_zone(self, markets: Collection[str]) -> None:
        """Raises AmbiguityError where a time in UTC falls on another day in one of these."""
        self._dates.require_zone(self._settled, markets)

    def _batches(self) -> Iterator[Batch]:
        kept = (self._sieve.kept(self._sieve.translated(each)) for each in self._cells)
        return (each for each in kept if each.numbers)

    def rows_by_batch(self) -> Iterator[Rows]:
        ahead, self._read_ahead = self._read_ahead, None
        if ahead and not self._suspects:
            while ahead:
                yield ahead.popleft()
            return
        reader, repeats = self._reader, Repeats(self.header.kind, self._suspects)
        for batch in self._batches():
            rows = reader.rows(batch)
            yield list(repeats.sift(rows, reader.keys(batch))) if self._suspects else rows

    def __iter__(self) -> Iterator[Row | BadRow]:
        return chain.from_iterable(self.rows_by_batch())

    def unknown_words(self) -> list[tuple[str, str]]:
        """Each heading with a word that its column cannot read, once the rows have been."""
        return self._reader.unknown_words()
