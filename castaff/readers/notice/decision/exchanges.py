"""So many shares for so many: which count is which, and what that means for each event."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from castaff.readers.notice.candidates.mention import Mention
from castaff.readers.notice.evidence import Evidence, says
from castaff.readers.notice.passage import Found

_ROUNDING = Fraction(1, 10_000)
"""One for 30 is also written as 0.033333."""


@dataclass(frozen=True)
class Exchange:
    received: Found[Decimal]
    held: Found[Decimal]
    mention: Mention
    replaces: bool | None = None
    """Whether the shares held are given up, if the words say."""

    @property
    def proportion(self) -> Fraction:
        return Fraction(self.received.value) / Fraction(self.held.value)

    @cached_property
    def is_redeemed(self) -> bool:
        """The shares received are only a way to pay cash."""
        return says(self.mention, "redeemable")

    def turned(self) -> "Exchange":
        return replace(self, received=self.held, held=self.received)

    def towards(self, *, fewer: bool) -> "Exchange":
        return self if (self.proportion < 1) == fewer else self.turned()

    def in_all(self) -> "Exchange":
        """Two more for each one held are three in place of one."""
        return self._plus(self.held.value, replaces=True) if self.replaces is False else self

    def on_top(self) -> "Exchange":
        """Ten that become eleven get one on top."""
        return self._plus(-self.held.value, replaces=False) if self.replaces else self

    def _plus(self, more: Decimal, *, replaces: bool) -> "Exchange":
        received = replace(self.received, value=self.received.value + more)
        return replace(self, received=received, replaces=replaces)


class Exchanges:
    """Those of one text."""

    def __init__(self, evidence: Evidence) -> None:
        self.stated = sorted(_stated(evidence), key=lambda each: each.mention.span)
        """Their words say which count is received."""
        self.so_many_for = list(_shorthands(evidence, "so_many_for"))
        self.either_way = list(_shorthands(evidence, "either_way"))
        self._has_rights = bool(evidence.having("rights_given"))
        self._rights = [
            exchange if says(pair, "rights_first") else exchange.turned()
            for pair in evidence.having("rights_given")
            if (exchange := _as_written(pair))
        ]

    def through_rights(self, exchange: Exchange) -> Exchange | None:
        """Shares for so many rights, as shares for shares. None if the rights are unclear."""
        if not (self._has_rights and says(exchange.mention, "for_rights")):
            return exchange
        given = the_one(self._rights)
        if given is None or given.proportion == 1:
            return given and exchange
        ground = "Worked out through the number of rights"
        received, held = (
            Found(count.value * rights.value, count.span, ground)
            for count, rights in ((exchange.received, given.received), (exchange.held, given.held))
        )
        return replace(exchange, received=received, held=held)


def _stated(evidence: Evidence) -> Iterator[Exchange]:
    becoming = set(evidence.having("become"))
    held_first = becoming.union(evidence.having("earn"))
    for pair in held_first.union(evidence.having("received_for")):
        if says(pair, "not_shares") or "rights_given" in pair.weights:
            continue
        if exchange := _as_written(pair):
            replaces = None
            if pair in becoming or says(pair, "in_all"):
                replaces = True
            elif says(pair, "on_top"):
                replaces = False
            yield replace(exchange.turned() if pair in held_first else exchange, replaces=replaces)
    for each in evidence.having("stock_dividend"):
        if each.value:
            yield Exchange(each.found(), each.found(Decimal(100)), each, replaces=False)
    for each in evidence.having("exchange_ratio"):
        if each.value:
            yield Exchange(each.found(), each.found(Decimal(1)), each)


def _shorthands(evidence: Evidence, role: str) -> Iterator[Exchange]:
    """Each "3-for-1" or "1:10" near the name of an event, with the first count as received."""
    return filter(
        None,
        (
            _as_written(p)
            for p in evidence.having(role)
            if says(p, "of_an_event") and not says(p, "a_bound")
        ),
    )


def _as_written(pair: Mention) -> Exchange | None:
    first, second = pair.value
    return Exchange(first.found(), second.found(), pair) if first.count and second.count else None


def the_one(exchanges: list[Exchange]) -> Exchange | None:
    """If all come to the same proportion, the first in whole numbers."""
    if not exchanges or any(each.received.value <= 0 for each in exchanges):
        return None
    best = min(exchanges, key=lambda each: bool(each.received.value % 1 or each.held.value % 1))
    is_agreed = all(abs(each.proportion / best.proportion - 1) < _ROUNDING for each in exchanges)
    return best if is_agreed else None
