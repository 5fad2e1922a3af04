"""The kinds of table that leave more open than how their cells are written."""

import re
from collections.abc import Iterator

from castaff.readers.errors import ReadError
from castaff.readers.grids.cells import quoted, text_of
from castaff.readers.grids.files import Grids, TableFile
from castaff.readers.tables.kinds import KINDS
from castaff.readers.tables.layout import Layout, find_layout
from castaff.readers.tables.options import AmbiguityError, Options
from castaff.readers.tables.rates_by_column import as_pairs, find_columns
from castaff.readers.tables.rows import BadRow, Row, Rows
from castaff.readers.tables.table import IsListed, Table
from castaff.rules.fair_value.inputs import HIGHEST_FRACTION, look_like_fractions
from castaff.rules.numbers import trimmed

_NO_OPTIONS = Options()


class Dividends(Table):
    """Rows for one day and kind are parts of one dividend if each says which part it is."""

    def __init__(self, layout: Layout, options: Options, is_listed: IsListed | None) -> None:
        super().__init__(layout, options, is_listed)
        if options.repeats == "parts":
            self._suspects = frozenset()
        elif self._suspects and not options.repeats and (rows := self._first_repeat()):
            raise AmbiguityError(
                "repeats",
                f"Rows {rows[0]} and {rows[1]} are for the same dividend, and nothing tells them "
                "apart as its parts.",
                [("parts", "they are parts, and add up"), ("once", "one repeats the other")],
            )

    def _first_repeat(self) -> tuple[int, int] | None:
        seen: dict[object, int] = {}
        for batch in self._batches():
            for row, key in zip(self._reader.rows(batch), self._reader.keys(batch), strict=True):
                if not isinstance(row, BadRow) and seen.setdefault(key, row[0]) != row[0]:
                    return seen[key], row[0]
        return None


class InterestRates(Table):
    """Bare figures that are all tiny may be fractions, unless their heading says percent."""

    def __init__(self, layout: Layout, options: Options, is_listed: IsListed | None) -> None:
        super().__init__(layout, options, is_listed)
        if (heading := layout.header.heading_of("percent")) is None:
            return
        cells = (cell for batch in self._batches() for cell in batch.columns[heading.index])
        has_signs = any("%" in text_of(cell) for cell in cells)
        if options.rates == "fraction" and has_signs:
            raise ReadError("These rates have a percent sign, so they are no fractions.")
        rows = () if options.rates or has_signs else self
        if not look_like_fractions([row[1][3] for row in rows if not isinstance(row, BadRow)]):
            return
        doubt = f"No rate under {quoted(heading.text)} is over {HIGHEST_FRACTION}"
        if not re.search(r"%|percent|pct|prozent", heading.text, re.IGNORECASE):
            choices = [("percent", "0.025 is 0.025%"), ("fraction", "0.025 is 2.5%")]
            raise AmbiguityError("rates", f"{doubt}. Are they in percent, or fractions?", choices)
        self.assumptions.append(f"{doubt}. They are taken as percent, and not as fractions.")

    def rows_by_batch(self) -> Iterator[Rows]:
        for rows in super().rows_by_batch():
            yield list(map(_in_percent, rows)) if self.options.rates == "fraction" else rows


def _in_percent(row: Row | BadRow) -> Row | BadRow:
    if isinstance(row, BadRow):
        return row
    number, (*key, fraction) = row
    return number, (*key, trimmed(fraction.scaleb(2)))


class RatesByColumn(Table):
    def __init__(self, layout: Layout, options: Options, base: str) -> None:
        super().__init__(layout, options, None)
        self.approximate_rows *= len(self.kind.columns) - 1
        self.kind, self._base = KINDS["fx"], base
        if "base" not in options.values:
            self.assumptions.append(
                "Each rate is taken as the price of one euro, as the ECB gives it."
            )

    def rows_by_batch(self) -> Iterator[Rows]:
        for rows in super().rows_by_batch():
            yield list(as_pairs(rows, self.header.kind, self._base))


def read_table(
    file: bytes | Grids,
    kind: str,
    options: Options = _NO_OPTIONS,
    is_listed: IsListed | None = None,
) -> Table:
    """Raises ReadError, which is an AmbiguityError where an answer would settle it."""
    if kind not in KINDS:
        raise ReadError(f"{kind!r} is not a kind of table; use {', '.join(KINDS)}.")
    grids = TableFile(file) if isinstance(file, bytes) else file
    layout = find_layout(grids, KINDS[kind], options)
    if (
        kind == "fx"
        and "rate" not in layout.header.names
        and (by_column := find_columns(grids, options))
    ):
        return RatesByColumn(by_column[0], options, by_column[1])
    return {"dividends": Dividends, "rates": InterestRates}.get(kind, Table)(
        layout, options, is_listed
    )
