"""Offers paid wholly in cash."""

from castaff.readers.notice.events import names
from castaff.readers.notice.events.exchange import COUNT, exchanges
from castaff.readers.notice.events.wording import Story, Terms, Wording
from castaff.readers.notice.passage import agreed, phrase
from castaff.rules.events.base import Method

_IN_CASH = phrase(r"\b(?:cash|squeeze[- ]?out)\b")
# Shares in words that `exchanges` does not know must not leave a mixed offer as its cash alone.
_IN_SHARES = phrase(
    r"\b(?:mixed|exchange|share) offer\b|\bcash and (?:in )?(?:shares?|stock)\b|\bexchange ratio\b",
    rf"\b(?:and|plus|or|receives?|with) (?:{COUNT}|[0-9]/[0-9]{{1,3}}|half|an?|some|new) "
    r"(?:(?!per |for )[a-z]\S{0,20} ){0,5}shares?\b",
)
_NOT_THE_OFFER = phrase(
    r"\b(?:dividend|closing price|close|premium (?:to|over)) (?:\w{1,10} ){0,3}$"
)


def _read(story: Story) -> Terms | None:
    if Method.RATIO in story.methods or story.says(_IN_SHARES) or any(exchanges(story)):
        return None
    prices = [amount for amount in story.amounts if not _NOT_THE_OFFER.search(amount.before)]
    if not (prices or story.says(_IN_CASH)):
        return None
    return {"offer_price": agreed(amount.found() for amount in prices)}


WORDING = Wording("cash_offer", names.OFFER, _read)
