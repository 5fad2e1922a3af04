"""Mergers and offers paid in the bidder's shares, with or without cash."""

from decimal import Decimal
from fractions import Fraction

from castaff.readers.notice.amounts import Mention
from castaff.readers.notice.companies import is_parent
from castaff.readers.notice.events import names
from castaff.readers.notice.events.exchange import UNCLEAR, Exchange, exchanges, the_one
from castaff.readers.notice.events.wording import Story, Terms, Wording
from castaff.readers.notice.passage import Found, agreed, phrase
from castaff.readers.notice.vocabulary import NAME
from castaff.rules.events.base import Method
from castaff.rules.money import Money
from castaff.rules.numbers import trimmed

_CASH_BEFORE = phrase(
    r"\bcash (?:\w{1,15} ){0,2}$", r"\b(?:and|plus|together with|receive) (?:an amount of )?$"
)
_CASH_AFTER = phrase(r"(?: per share)? (?:in )?cash\b")
_ELECTION = phrase(r"\b(?:either|alternative(?:ly)?|elect)\b", r"\b(?:cash|shares?|held),? or\b")
_PER_SHARE = phrase(r"(?: in cash)? (?:per|for each|for every) (?:[a-z]\S{0,20} ){0,3}share\b")
_IN_CASH = phrase(r"\b(?:in cash|cash (?:payment|consideration|amount|component))\b")
_FIRST_NAMED = phrase(rf"^\S{{1,20}} (?P<value>{NAME}) shares?\b")
_NOT_A_TERM = phrase(r"\bfraction", r"\b(?:settled|closed out) in cash\b")


def cash_terms(story: Story) -> Terms:
    """The cash that comes with the shares, if any does."""
    cash = [a for a in story.amounts if _CASH_BEFORE.search(a.before) or _CASH_AFTER.match(a.after)]
    if not (cash or any(s.says(_IN_CASH) and not s.says(_NOT_A_TERM) for s in story.sentences)):
        return {}
    exchange = the_one(list(exchanges(story)))
    old = None if exchange is None or story.says(_ELECTION) else exchange.old.value
    return {"cash": agreed(_per_share(amount, old) for amount in cash) if old else None}


def _read(story: Story) -> Terms | None:
    stated = list(exchanges(story))
    if story.amounts and not stated and Method.RATIO not in story.methods:
        return None
    exchange = the_one(stated)
    if exchange is None or _gives_own_shares(exchange, story.company):
        return {**UNCLEAR, **dict.fromkeys(cash_terms(story))}
    return {**exchange.terms(), **cash_terms(story)}


def _gives_own_shares(exchange: Exchange, company: str | None) -> bool:
    """Nobody is offered the target's shares, so such a statement is the other way round."""
    is_new_first = exchange.new.span[0] == exchange.written.span[0]
    name = exchange.written.first(_FIRST_NAMED)
    return is_new_first and name is not None and is_parent(name.text, company)


def _per_share(cash: Mention, old: Decimal) -> Found[Money | None]:
    """In "2 shares and EUR 6 for every 3 shares", the cash too is for three."""
    if old == 1 or cash.money is None or _PER_SHARE.match(cash.after):
        return cash.found()
    each = Fraction(cash.money.value) / Fraction(old)
    is_exact = Fraction(trimmed(each)) == each
    return cash.written.found(Money(trimmed(each), cash.money.currency) if is_exact else None)


WORDING = Wording("share_offer", names.OFFER, _read)
