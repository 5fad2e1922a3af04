"""What the columns that are not read may say about those that are. Each doubt is a question."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date

from castaff.readers.grids.cells import Cell, folded, quoted, text_of
from castaff.readers.tables import days, words
from castaff.readers.tables.batches import Batch
from castaff.readers.tables.conventions import Witness
from castaff.readers.tables.days import Convention
from castaff.readers.tables.headings import Header, spelt_out
from castaff.readers.tables.options import CHOICES, KEEP, SKIP, AmbiguityError, Options
from castaff.readers.tables.rows import RowReader
from castaff.readers.tables.sieve import MEANINGS, Sieve

_NEGATIVE = re.compile(r"[-−–‑(]")
_ITS_DAY = re.compile(r"date|time|day|datum|tag|as ?of")
_ANOTHER_DAY = re.compile(
    r"expir|xpry|matur|list|first|trading|deliv|pay|rec|decl|creat|print|gener|export|load|pre?v|next|open"
)
_NOT_A_DIVIDENDS_TYPE = re.compile(r"security|asset|instrument|class|exchange|name")


def _whole_cell(alternatives: str) -> re.Pattern[str]:
    return re.compile(rf"^\W*(?:{alternatives})\W*$", re.IGNORECASE | re.MULTILINE)


def _phrase(alternatives: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{alternatives})\b", re.IGNORECASE)


_VOID = "cancell?ed|deleted|void(?:ed)?|withdrawn|rescinded|geannuleerd|annul[ée]e?|storniert"
_IN_SHARES = "scrip|in kind|in specie|(?:stock|share) (?:dividend|split)|bonus (?:issue|shares)"
_YES = _whole_cell("y|yes|true|x|1|1\\.0|ja|oui")
_UNOFFICIAL = _whole_cell(f"{_VOID}|indicative|preliminary|provisional|estimated?|intraday|stale")
_SPECIAL = "|".join(words.dividend_type.words_for("special"))
_FORECAST = "|".join(words.dividend_type.words_for("forecast"))
# By kind: a pattern, and the column that would say the same. None: the row may not belong at all.
_TELLING: dict[str, list[tuple[re.Pattern[str], str | None]]] = {
    "dividends": [
        (_phrase(f"{_VOID}|{_IN_SHARES}"), None),
        (_whole_cell("stock|shares|split|bonus|rights"), None),
        (_phrase("capital (?:return|repayment)|return of capital"), "capital_return"),
        (_phrase(f"{_SPECIAL}|one-off"), "special"),
        (_phrase(f"{_FORECAST}|projected|proposed"), "forecast"),
    ],
    "prices": [(_UNOFFICIAL, None)],
    "closes": [(_UNOFFICIAL, None)],
    "opens": [(_UNOFFICIAL, None)],
    "contracts": [(_whole_cell(f"{_VOID}|delisted|inactive"), None)],
}


class Doubts:
    """Hears every batch of the rows that are kept. Raises AmbiguityError."""

    def __init__(
        self, header: Header, width: int, options: Options, sieve: Sieve, reader: RowReader
    ) -> None:
        self._header, self._sieve, self._reader = header, sieve, reader
        self._unused = {index: text for index, text in header.unused.items() if index < width}
        part, quantity = header.heading_of("part"), header.heading_of("quantity")
        self._texts = self._unused | ({part.index: part.text} if part else {})
        if header.kind.name == "dividends":
            self._texts = {
                n: t for n, t in self._texts.items() if not _NOT_A_DIVIDENDS_TYPE.search(t.lower())
            }
        self._telling = _TELLING.get(header.kind.name, [(_whole_cell(_VOID), None)])
        signed = {*header.names, *header.fixed, *options.columns} & {"side", "long"}
        self._quantity = None if signed else quantity
        self._sides: dict[int, dict[int, Witness]] = {index: {} for index in self._unused}
        """The columns that have held nothing but sides so far, with the first cell of each side."""
        self._day = None if "date" in options.columns else reader.fixed.get("date")

    def hear(self, batch: Batch) -> None:
        for rival in self._header.rivals:
            self._hear_rival(batch, rival.column.name, rival.index)
        for index in self._texts:
            self._hear_words(batch, index)
        if self._quantity and self._sides:
            self._hear_sides(batch, self._quantity.index)
        if self._day:
            self._hear_days(batch, self._day)

    def _hear_rival(self, batch: Batch, name: str, index: int) -> None:
        """One that is empty, or has the very same cells, makes no difference."""
        own = self._header.heading_of(name)
        if own is None or (ours := batch.columns[own.index]) == (theirs := batch.columns[index]):
            return
        if any(text_of(b) not in ("", text_of(a)) for a, b in zip(ours, theirs, strict=True)):
            texts = [own.text, *(e.text for e in self._header.rivals if e.column.name == name)]
            raise AmbiguityError(
                "column",
                f"{' and '.join(map(quoted, texts))} could each be the {name.replace('_', ' ')}, "
                "which is ambiguous. Which is meant?",
                [(f"{name}={text}", f"the column {text}") for text in texts],
            )

    def _hear_words(self, batch: Batch, index: int) -> None:
        cells, heading = batch.columns[index], self._texts[index]
        everything = "\n".join(map(str, set(cells)))
        for pattern, mark in self._telling:
            # Under a heading such as Cancelled, it is a yes that tells.
            telling = _YES if pattern.search(spelt_out(heading).removeprefix("is ")) else pattern
            if not telling.search(everything):
                continue
            stated = self._reader.stated(batch, mark) if mark else [False] * len(cells)
            for number, cell, is_stated in zip(batch.numbers, cells, stated, strict=True):
                explained = is_stated or self._sieve.meaning(index, cell)
                if not explained and telling.search(str(cell)):
                    raise _word_question(heading, Witness(number, cell), mark)

    def _hear_sides(self, batch: Batch, quantity: int) -> None:
        if any(_NEGATIVE.search(str(cell)) for cell in set(batch.columns[quantity])):
            self._sides.clear()
        for index, sides in list(self._sides.items()):
            for cell, witness in _distinct(batch, index).items():
                text = text_of(cell)
                if side := words.side.meanings.get(folded(text) or text):
                    sides.setdefault(side, witness)
                elif text:
                    del self._sides[index]
                    break

    def _hear_days(self, batch: Batch, given: date) -> None:
        for index, heading in self._unused.items():
            if _ITS_DAY.search(name := spelt_out(heading)) and not _ANOTHER_DAY.search(name):
                for cell, witness in _distinct(batch, index).items():
                    if (meant := set(_days_in(cell))) and given not in meant:
                        raise AmbiguityError(
                            "column",
                            f"The date is given as {given}, but the column {quoted(heading)} has "
                            f"{witness}. Is that the row's own date?",
                            [
                                (f"date={heading}", "yes, use it"),
                                ("date=", f"no, all are of {given}"),
                            ],
                        )

    def settle(self) -> None:
        for index, sides in self._sides.items() if self._quantity else ():
            # An S on every row could stand for anything.
            if (short := sides.get(-1)) and (1 in sides or len(text_of(short.cell)) > 1):
                heading = self._unused[index]
                raise AmbiguityError(
                    "column",
                    f"The column {quoted(heading)} seems to mark shorts ({short}). Does it?",
                    [(f"side={heading}", "yes, it is the side"), ("side=", "no, all are long")],
                )


def _word_question(heading: str, witness: Witness, mark: str | None) -> AmbiguityError:
    meanings = [*([mark] if mark else ()), SKIP, KEEP]
    return AmbiguityError(
        "word",
        f"The column {quoted(heading)} has {witness}, which may change what that row means.",
        [(f"{heading}:{text_of(witness.cell)}={each}", MEANINGS[each]) for each in meanings],
    )


def _days_in(cell: Cell) -> Iterator[date]:
    for order in CHOICES["dates"]:
        with suppress(ValueError):
            yield days.day(cell, Convention(order=order, zone="XLON"))


def _distinct(batch: Batch, index: int) -> Mapping[Cell, Witness]:
    """Each value of a column where it first occurs."""
    pairs = zip(reversed(batch.columns[index]), reversed(batch.numbers), strict=True)
    return {cell: Witness(number, cell) for cell, number in reversed(dict(pairs).items())}
