"""The series of contracts that no notice has touched, found for a whole column of rows at once.

Most of an exchange's contracts are such, and their series still go by the names that they were
listed with. So the database can hand them over a chain at a time, in half the time and a tenth of
the memory that a `SeriesIndex` takes. Whatever is not found here is left to that.
"""

import json
from array import array
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache

from django.db import connection

from castaff.market.book import codes
from castaff.market.book.reading import Book
from castaff.market.models import Contract

NOT_FOUND = 0

_CHAINS = """
    SELECT expiry, "right", CAST(MAX(listed_on) AS text),
        {joined}(COALESCE(CAST(strike AS text), ''), ','), {joined}(CAST(id AS text), ',')
    FROM market_series WHERE contract_id = %s
    GROUP BY expiry, "right" HAVING MAX(version) = 0
"""
_REMEMBERED = 65_536


@dataclass(frozen=True, slots=True)
class Chain:
    """A contract's series of one expiry and right."""

    places: Mapping[Decimal | None, int]
    """By strike, where its id is. Chains with the same strikes share this."""
    ids: Sequence[int]
    """They end with `NOT_FOUND`."""
    last_listed: date


Name = tuple[str, str, str | None, int | None, date | None]
Chains = Mapping[tuple[str, str | None], Chain]

_NO_CHAIN = Chain({}, [NOT_FOUND], date.min)


class UnadjustedSeries:
    def __init__(self, book: Book, holders: Mapping[str, Sequence[Contract]]) -> None:
        self._book, self._holders = book, holders
        self.by_contract: dict[int, Chains] = {}
        self._found: dict[Name, Chain] = {}
        self._chains = lru_cache(_REMEMBERED)(self._find_chains)
        self._places = lru_cache(1024)(_places)

    def ids(
        self,
        contracts: Iterable[str],
        expiries: Iterable[str],
        rights: Iterable[str | None],
        strikes: Iterable[Decimal | None],
        versions: Iterable[int | None],
        days: Iterable[date | None],
    ) -> list[int]:
        """One for each row, which may be `NOT_FOUND`."""
        found, names = self._found, zip(contracts, expiries, rights, versions, days, strict=True)
        return [
            chain.ids[chain.places.get(strike, -1)]
            for name, strike in zip(names, strikes, strict=True)
            for chain in [found.get(name) or self._remember(name)]
        ]

    def _remember(self, name: Name) -> Chain:
        if len(self._found) > _REMEMBERED:
            self._found.clear()
        return self._found.setdefault(name, self._find_chain(*name))

    def _find_chain(
        self, code: str, expiry: str, right: str | None, version: int | None, day: date | None
    ) -> Chain:
        if version or day is None:
            return _NO_CHAIN
        chain = self._chains(code, day).get((expiry, right), _NO_CHAIN)
        # An earlier row may show that a series traded before it was known to, which must be noted.
        return chain if chain.last_listed <= day else _NO_CHAIN

    def _find_chains(self, code: str, day: date) -> Chains:
        book = self._book
        contract = codes.nearest(book, self._holders.get(code, ()), day)
        if contract is None or contract.parent_id or book.entries(contract):
            return {}
        if not book.terms(contract, day).listed:
            return {}
        if contract.pk not in self.by_contract:
            self.by_contract[contract.pk] = self._read(contract)
        return self.by_contract[contract.pk]

    def _read(self, contract: Contract) -> Chains:
        """Without the chains in which it takes a version to tell series apart."""
        joined = "STRING_AGG" if connection.vendor == "postgresql" else "GROUP_CONCAT"
        chains = {}
        with connection.cursor() as cursor:
            cursor.execute(_CHAINS.format(joined=joined), [contract.pk])
            for expiry, right, last_listed, strikes, ids in cursor.fetchall():
                chain = Chain(
                    self._places(strikes),
                    array("q", json.loads(f"[{ids},{NOT_FOUND}]")),
                    date.fromisoformat(last_listed) if last_listed else date.min,
                )
                if len(chain.places) == len(chain.ids) - 1:
                    chains[expiry, right or None] = chain
        return chains


def _places(strikes: str) -> dict[Decimal | None, int]:
    return {_strike(each): place for place, each in enumerate(strikes.split(","))}


@lru_cache(_REMEMBERED)
def _strike(text: str) -> Decimal | None:
    """Equal ones share an object, since a Decimal is large and slow to hash."""
    return Decimal(text) if text else None
