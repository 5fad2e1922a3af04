"""Mergers and offers paid in the bidder's shares, with or without cash."""

from decimal import Decimal
from fractions import Fraction

from castaff.readers.notice.amounts import Mention
from castaff.readers.notice.events.exchange import UNCLEAR, exchanges, the_one
from castaff.readers.notice.events.wording import Story, Terms, Wording
from castaff.readers.notice.passage import Found, agreed, phrase
from castaff.rules.money import Money
from castaff.rules.numbers import trimmed

_NAMES = phrase(
    r"(?<!de-)\bmerger\b",
    r"\b(?:(?:share|exchange|mixed|public|tender|cash and share) )?offer\b",
    r"\b(?:take-?over|acquisition|scheme of arrangement|share exchange)\b",
)
_CASH_BEFORE = phrase(
    r"\bcash (?:\w{1,15} ){0,2}$", r"\b(?:and|plus|together with|receive) (?:an amount of )?$"
)
_CASH_AFTER = phrase(r"(?: per share)? (?:in )?cash\b")
_ELECTION = phrase(r"\b(?:either|alternative(?:ly)?|elect)\b", r"\b(?:cash|shares?|held),? or\b")
_PER_SHARE = phrase(r"(?: in cash)? (?:per|for each|for every) (?:[a-z]\S{0,20} ){0,3}share\b")
_IN_CASH = phrase(r"\b(?:in cash|cash (?:payment|consideration|amount|component))\b")
_FRACTIONS = phrase(r"\bfraction")


def _read(story: Story) -> Terms | None:
    stated = list(exchanges(story))
    cash = [a for a in story.amounts if _CASH_BEFORE.search(a.before) or _CASH_AFTER.match(a.after)]
    if story.amounts and not stated:
        return None
    exchange = the_one(stated)
    terms = dict(exchange.terms() if exchange else UNCLEAR)
    if cash or any(s.says(_IN_CASH) and not s.says(_FRACTIONS) for s in story.sentences):
        old = None if exchange is None or story.says(_ELECTION) else exchange.old.value
        terms["cash"] = agreed(_per_share(amount, old) for amount in cash) if old else None
    return terms


def _per_share(cash: Mention, old: Decimal) -> Found[Money | None]:
    """In "2 shares and EUR 6 for every 3 shares", the cash too is for three."""
    if old == 1 or cash.money is None or _PER_SHARE.match(cash.after):
        return cash.found()
    each = Fraction(cash.money.value) / Fraction(old)
    is_exact = Fraction(trimmed(each)) == each
    return cash.written.found(Money(trimmed(each), cash.money.currency) if is_exact else None)


WORDING = Wording("share_offer", _NAMES, _read)
