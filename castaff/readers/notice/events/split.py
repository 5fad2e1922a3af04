"""Splits and consolidations."""

from dataclasses import replace

from castaff.readers.notice.events import names
from castaff.readers.notice.events.exchange import UNCLEAR, Exchange, exchanges, shorthands, the_one
from castaff.readers.notice.events.wording import Story, Terms, Wording
from castaff.readers.notice.passage import Found, phrase

_ON_TOP = phrase(r"\b(?:additional|extra|bonus|free)\b")
_REDEMPTION = phrase(r"\bredemption shares?\b|\b(?:mandatory|automatic|compulsory) redemption\b")


def share_terms(story: Story, stated: list[Exchange]) -> Terms:
    """The new and old shares, provided that they go the way that the event's name says."""
    more, fewer = story.says(names.SUBDIVISION), story.says(names.CONSOLIDATION)
    if not stated and more != fewer:
        stated = list(shorthands(story, more_shares=more))
    exchange = the_one([_with_shares_kept(each) for each in stated])
    if exchange is None:
        return UNCLEAR
    grows = (exchange.new.value or 0) > (exchange.old.value or 0)
    if grows and story.says(_REDEMPTION):
        # The shares that such a split adds are redeemed again, so it is only a way to pay cash.
        return UNCLEAR
    return UNCLEAR if more != fewer and grows != more else exchange.terms()


def _with_shares_kept(exchange: Exchange) -> Exchange:
    """Two additional shares for each one held are three in place of one."""
    new, old = exchange.new, exchange.old
    if exchange.written.says(_ON_TOP) and new.value and old.value:
        return replace(exchange, new=Found(new.value + old.value, new.span))
    return exchange


def _read(story: Story) -> Terms:
    return share_terms(story, list(exchanges(story)))


def _read_unnamed(story: Story) -> Terms | None:
    is_another = story.amounts or story.says(names.OFFER)
    replaced = [each for each in exchanges(story) if each.replaces]
    return share_terms(story, replaced) if replaced and not is_another else None


WORDING = Wording("split", names.SPLIT, _read)
UNNAMED = Wording("split", phrase(r"\bshares? (?:will )?becomes?\b"), _read_unnamed)
"""Shares that become other shares, with no cash and no bidder, are split whatever it is called."""
