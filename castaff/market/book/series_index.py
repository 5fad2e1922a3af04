"""Finding series by how they were known on a day, which for options an adjustment changes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal

from castaff.market.book.bulk import as_text, raw_rows, strike_of
from castaff.market.models import Contract

# By expiry and right, then by strike: the id of the one series, or the ids by version.
Chain = dict[Decimal | None, int | dict[int, int]]


def earlier_strikes(contract: Contract, day: date) -> dict[int, tuple[Decimal, int]]:
    """By series id, the strike and version on a day of each series that has been moved since."""
    earlier: dict[int, tuple[Decimal, int]] = {}
    for change in contract.changes.in_force().filter(effective_date__gt=day).order_by("-pk"):
        earlier |= change.strikes_before
    return earlier


def series_of(
    contract: Contract, earlier: Mapping[int, tuple[Decimal, int]]
) -> Iterator[tuple[int, str, str, Decimal | None, int]]:
    """Each series' id, expiry, right, strike and version."""
    rows = raw_rows(
        contract.series.values_list("pk", "expiry", "right", as_text("strike"), "version")
    )
    for pk, expiry, right, strike, version in rows:
        if pk in earlier:
            yield pk, expiry, right, *earlier[pk]
        else:
            yield pk, expiry, right, strike_of(strike), version


class SeriesIndex:
    """Compact, since an import may look into every contract of an exchange."""

    def __init__(self, contract: Contract, earlier: Mapping[int, tuple[Decimal, int]]) -> None:
        self.contract = contract
        self.newest_version = 0
        self.chains: defaultdict[tuple[str, str | None], Chain] = defaultdict(dict)
        self._version_of: dict[int, int] = {}
        for pk, expiry, right, strike, version in series_of(contract, earlier):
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
