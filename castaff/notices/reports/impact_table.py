"""The position impact as a table to export: a row for each position, by account."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import repeat
from typing import TypeVar

from castaff.documents.outcome import Outcome
from castaff.documents.spreadsheets import Cell, csv_records, to_csv
from castaff.notices.reports.impact import HeldSeries, Impact
from castaff.rules.numbers import plain

RESIDUE = "Rounding residue"
HEADING = (
    "account",
    "contract",
    "expiry",
    "right",
    "strike",
    "position",
    "adjusted_strike",
    "same_code_position",
    "same_code_lot",
    "o_class",
    "o_class_position",
    "o_class_lot",
    "currency",
    "equalisation",
    "variation_margin",
    "close_out",
)

T = TypeVar("T")
Column = Cell | list[int] | list[Decimal]
"""A cell that all the positions in a series share, or a number for each."""


def heading(outcome: Outcome) -> tuple[str, ...]:
    """In the words of its venue."""
    word = "new_code" if outcome.result.policy.has_deliverables else "o_class"
    return tuple(each.replace("o_class", word) for each in HEADING)


def rows(impact: Impact) -> Iterator[tuple[Cell, ...]]:
    for account, cells in _by_account(impact, _cells):
        yield from ((account, *each) for each in cells)
    yield from _residues(impact)


def csv_chunks(names: Sequence[str], impact: Impact) -> Iterator[bytes]:
    """What `to_csv` makes of the rows, with each account and each series quoted only once."""
    yield to_csv(names, [])
    for account, lines in _by_account(impact, _text):
        start = csv_records([(account, None)]).removesuffix("\r\n")
        yield (start + start.join(lines)).encode()
    yield csv_records(_residues(impact)).encode()


def _by_account(
    impact: Impact, form: Callable[[list[Column]], Iterable[T]]
) -> Iterator[tuple[str, list[T]]]:
    found: defaultdict[str, list[T]] = defaultdict(list)
    for each in impact.held:
        for account, row in zip(each.positions, form(_columns(each)), strict=True):
            found[account].append(row)
    return ((account, found.pop(account)) for account in sorted(found))


def _columns(held: HeldSeries) -> list[Column]:
    """Those that follow the account."""
    contract, before, positions = held.contract, held.series.before, list(held.positions.values())
    same, o_class = contract.after.holding("same"), contract.o_class
    return [
        *(contract.code, before.expiry, before.right, before.strike),
        *(positions, held.series.after.adjusted_strike),
        *(([n * same.count for n in positions], same.lot) if same else (None, None)),
        *((o_class.code, positions, o_class.lot) if o_class else (None, None, None)),
        *(contract.currency, *(each or None for each in held.amounts)),
    ]


def _cells(columns: list[Column]) -> Iterable[tuple[Cell, ...]]:
    return zip(
        *(each if isinstance(each, list) else repeat(each) for each in columns), strict=False
    )


def _text(columns: list[Column]) -> Iterable[str]:
    """Numbers need no quoting, so they can be put into a record that has the rest."""
    pattern = csv_records([list(map(_in_pattern, columns))])
    numbers = (_printable(each) for each in columns if isinstance(each, list))
    return map(pattern.__mod__, zip(*numbers, strict=True))


def _printable(numbers: list[int] | list[Decimal]) -> Iterable[object]:
    """Amounts are rounded to one step, so the first says whether `str` would give an exponent."""
    first = numbers[0]
    if isinstance(first, int) or -6 <= int(first.as_tuple().exponent) <= 0:
        return numbers
    return map(plain, map(Decimal, numbers))


def _in_pattern(column: Column) -> Cell:
    if isinstance(column, list):
        return "%s"
    return column.replace("%", "%%") if isinstance(column, str) else column


def _residues(impact: Impact) -> Iterator[tuple[Cell, ...]]:
    for currency, (_, residue) in impact.by_currency().items():
        if residue:
            yield RESIDUE, *[None] * (HEADING.index("currency") - 1), currency, *residue.amounts
