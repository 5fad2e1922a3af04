"""Splits and consolidations."""

from dataclasses import replace

from castaff.readers.notice.events.exchange import UNCLEAR, Exchange, exchanges, shorthands, the_one
from castaff.readers.notice.events.wording import Story, Terms, Wording
from castaff.readers.notice.passage import Found, phrase

_FEWER = phrase(
    r"\breverse (?:stock |share )?split\b",
    r"\bconsolidat(?:ion|e|ing)\b",
    r"\b(?:be|are) consolidated\b",
)
_MORE = phrase(
    r"(?<!reverse )(?<!reverse stock )(?<!reverse share )\bsplit\b(?![- ](?:off|up)\b)",
    r"\bsub-?divi(?:sion|ded?)\b",
)
NAMES = phrase(_FEWER.pattern, _MORE.pattern)
_ON_TOP = phrase(r"\b(?:additional|extra|bonus|free)\b")


def share_terms(story: Story, stated: list[Exchange]) -> Terms:
    """The new and old shares, provided that they go the way that the event's name says."""
    more, fewer = story.says(_MORE), story.says(_FEWER)
    if not stated and more != fewer:
        stated = list(shorthands(story, more_shares=more))
    exchange = the_one([_with_shares_kept(each) for each in stated])
    if exchange is None:
        return UNCLEAR
    grows = (exchange.new.value or 0) > (exchange.old.value or 0)
    return UNCLEAR if more != fewer and grows != more else exchange.terms()


def _with_shares_kept(exchange: Exchange) -> Exchange:
    """Two additional shares for each one held are three in place of one."""
    new, old = exchange.new, exchange.old
    if exchange.written.says(_ON_TOP) and new.value and old.value:
        return replace(exchange, new=Found(new.value + old.value, new.span))
    return exchange


def _read(story: Story) -> Terms:
    return share_terms(story, list(exchanges(story)))


WORDING = Wording("split", NAMES, _read)
