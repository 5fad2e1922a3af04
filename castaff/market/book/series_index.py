"""Finding series by how they were known on a day, which for options an adjustment changes."""

from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from operator import attrgetter

from castaff.market.book.reading import Book
from castaff.market.models import Contract, ContractEntry

# By expiry and right, then by strike: the id of the one series, or the ids by version.
Chain = dict[Decimal | None, int | dict[int, int]]


def turning_points(book: Book, contract: Contract) -> list[ContractEntry]:
    """The entries after which a name means another series, or none."""
    return [each for each in book.entries(contract) if each.moves_strikes or each.ends_series]


class SeriesIndex:
    """Compact, since an import may look into every contract of an exchange."""

    def __init__(self, book: Book, contract: Contract, day: date) -> None:
        self.contract = contract
        self.schedule = book.schedule(contract, day)
        self.newest_version = 0
        self.chains: defaultdict[tuple[str, str | None], Chain] = defaultdict(dict)
        self._book, self._version_of = book, dict[int, int]()
        entries = turning_points(book, contract)
        self.next_move = next((e for e in entries if e.valid_from > day and e.moves_strikes), None)
        self._ending = next((e for e in entries if e.valid_from <= day and e.ends_series), None)
        series = book.every_series(contract, day)
        if self.next_move:
            # What first traded after that entry did so under a strike that is already adjusted.
            eve = self.next_move.valid_from - timedelta(1)
            series = [each for each in series if each.is_listed_by(eve)]
        self.last_listed = max(filter(None, map(attrgetter("listed_on"), series)), default=date.min)
        for expiry, right, strike, version, pk, _, _, _, _, _ in series:
            # Nearly every series has no version and no namesake: that takes no call.
            if version or self.chains[expiry, right or None].setdefault(strike, pk) != pk:
                self.add(pk, expiry, right or None, strike, version)

    def add(
        self, pk: int, expiry: str, right: str | None, strike: Decimal | None, version: int
    ) -> None:
        chain = self.chains[expiry, right]
        if version:
            self._version_of[pk] = version
            self.newest_version = max(self.newest_version, version)
        if (held := chain.get(strike)) is None:
            chain[strike] = pk
        else:
            chain[strike] = self._by_version(held) | {version: pk}

    def _by_version(self, held: int | dict[int, int]) -> dict[int, int]:
        return held if isinstance(held, dict) else {self._version_of.get(held, 0): held}

    def find(
        self, expiry: str, right: str | None, strike: Decimal | None, version: int | None
    ) -> int | None:
        """Raises LookupError where several series fit."""
        held = self.chains[expiry, right].get(strike)
        if held is None or (isinstance(held, int) and (version is None or strike is None)):
            return held
        versions = self._by_version(held)
        if version is None:
            raise LookupError(" and ".join(map(str, sorted(versions))))
        return versions.get(version)

    @cached_property
    def listing_days(self) -> dict[int, date | None]:
        return dict(self.contract.series.values_list("pk", "listed_on"))

    @cached_property
    def gone(self) -> set[tuple[str, str, Decimal | None]]:
        """The names that mean no series in this index, and cannot list a new one either."""
        if not self.contract.is_option:
            return set(self.contract.series.values_list("expiry", "right", "strike"))
        if self._ending is None:
            return set()
        ended = {pk for change, b in self._ending.batches if not change.lot for pk in b.ids}
        before = self._book.every_series(self.contract, self._ending.valid_from - timedelta(1))
        return {each.key for each in before if each.id in ended}

    @cached_property
    def next_names(self) -> set[tuple[str, str, Decimal | None]]:
        """Those that the next move of the strikes gives."""
        if self.next_move is None:
            return set()
        moved = self._book.every_series(self.contract, self.next_move.valid_from)
        return {each.key for each in moved if each.entry == self.next_move}
