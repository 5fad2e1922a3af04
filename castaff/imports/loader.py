"""What each kind of table provides to be checked and imported."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache
from itertools import groupby
from operator import itemgetter
from typing import Any, ClassVar

from castaff.accounts.models import User
from castaff.audit.trail import Change, as_text
from castaff.imports.staging import Stage, Target
from castaff.notices.approval.review import void_stale_submissions
from castaff.notices.models import LateFact
from castaff.readers.tables import BadRow, Rows, Table
from castaff.rules.calendars import Calendar, unknown_holidays
from castaff.rules.currencies import is_dollar
from castaff.rules.markets import MARKETS
from castaff.rules.money import Money, Quote
from castaff.rules.numbers import MAX_DECIMALS, plain, trimmed
from castaff.rules.schema import FIRST_YEAR

CHANGES_KEPT = 200

Values = tuple[Any, ...]


class RowError(Exception):
    def __init__(self, column: str, cause: str, *, unlisted: str = "") -> None:
        """`unlisted` names what the row is for, if its only fault is that this is not listed."""
        super().__init__(column, cause)
        self.unlisted = unlisted
        self.column = column
        self.cause = cause


@dataclass
class Effect:
    new: int = 0
    changed: int = 0
    same: int = 0
    new_series: int = 0
    changes: list[Change] = field(default_factory=list)
    """The first stored values that are overwritten."""
    warnings: list[str] = field(default_factory=list)


class Loader(ABC):
    """Rows go to `add`, which writes nothing. `commit` then runs inside one transaction."""

    def __init__(self, table: Table, user: User | None, source: str) -> None:
        self.table = table
        self.user = user
        self.source = source

    @abstractmethod
    def add(self, number: int, values: Values) -> None:
        """Raises RowError."""

    def add_at_once(self, rows: Rows) -> Rows:
        """Take those of a batch that need no `add`, and give back the rest."""
        return rows

    def require_dollars(self, unit: str, subject: object) -> None:
        if self.table.in_dollars and not is_dollar(unit):
            raise RowError("currency", f"the prices are in $, but {subject} is quoted in {unit}")

    def flush(self) -> None:  # noqa: B027
        """Called after each batch of rows."""

    def late_faults(self) -> Iterator[BadRow]:
        """Those that show only once every row is in."""
        return iter(())

    @abstractmethod
    def effect(self) -> Effect: ...

    @abstractmethod
    def commit(self) -> None: ...

    def follow_up(self) -> None:
        """Called after the commit."""
        void_stale_submissions()

    def late_facts(self) -> list[LateFact]:
        """Called after the commit: what the file shows about notices that are issued."""
        return []

    def close(self) -> None:  # noqa: B027
        """Called last, whatever happened."""


class StagedLoader(Loader):
    target: ClassVar[Target]

    def __init__(self, table: Table, user: User | None, source: str) -> None:
        super().__init__(table, user, source)
        self.stage = Stage(self.target)
        self._stored = 0

    def flush(self) -> None:
        self.stage.flush()

    def late_faults(self) -> Iterator[BadRow]:
        # The reader finds repeats as written. Two spellings, such as two ISINs, show only here.
        for first, last in self.stage.repeats():
            yield BadRow(last, "", f"means the same as row {first}")

    def effect(self) -> Effect:
        self._stored, changed = self.stage.compare() if self.may_be_stored() else (0, 0)
        overwrites = self.stage.overwrites(CHANGES_KEPT) if changed else []
        names = self.names([each.key for each in overwrites])
        changes = [
            Change(f"Row {line}: {name}, {column.replace('_', ' ')}", as_text(old), as_text(new))
            for name, (line, _, column, old, new) in zip(names, overwrites, strict=True)
        ]
        new, same = len(self.stage) - self._stored, self._stored - changed
        return Effect(new, changed, same, changes=changes)

    def may_be_stored(self) -> bool:
        """False where it is sure, without comparing them, that every row is new."""
        return True

    @abstractmethod
    def names(self, keys: list[Values]) -> list[str]:
        """What a person calls the row with each key."""

    def commit(self) -> None:
        if self._stored:
            self.stage.merge()
        else:
            self.stage.insert()

    def close(self) -> None:
        self.stage.close()


@lru_cache(maxsize=65_536)
def stored(number: Decimal | None) -> str | None:
    """As ExactDecimalField writes it."""
    return None if number is None else plain(trimmed(number))


def in_unit(price: Money, unit: str) -> Decimal:
    """Of its own currency, such as pence for pounds."""
    return trimmed(Quote(unit).convert(price), MAX_DECIMALS)


def closed_days(dated: Iterable[tuple[Calendar, date]]) -> Iterator[str]:
    """A warning for each market that was closed on a day for which it has a price, or may be."""
    priced = {(each, day) for each, day in dated if day.year >= FIRST_YEAR}
    yield from unknown_holidays(priced)
    closed = sorted((each.mic, day) for each, day in priced if not each.is_open(day))
    for mic, group in groupby(closed, itemgetter(0)):
        first, *others = (day for _, day in group)
        more = f" and {len(others):,} more days" if others else ""
        yield f"{MARKETS[mic].name} was closed on {first}{more}, for which this file has prices."
