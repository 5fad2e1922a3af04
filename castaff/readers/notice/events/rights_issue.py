"""New shares that holders may buy, in proportion to what they hold."""

from castaff.readers.notice.amounts import Mention
from castaff.readers.notice.events import names
from castaff.readers.notice.events.exchange import COUNT, count, entitlement
from castaff.readers.notice.events.wording import Story, Terms, Wording
from castaff.readers.notice.passage import agreed, phrase

_PRICE = phrase(
    r"\b(?:subscription|issue|offer) price\b[^.;]{0,60}$",
    r"\b(?:at|for|against(?: payment of)?|at (?:a|the) price of|costs?|price:) $",
)
_OTHER_PRICE = phrase(r"\b(?:closing|market|theoretical|terp|discount|worth|valued?)\b[^,;]{0,60}$")
_DIVIDEND = phrase(r"\bdividend\b[^,;]{0,50}$")
_DIVIDEND_AFTER = phrase(r" (?:\w{1,10} )?dividend\b")
_MISSED = phrase(
    r"\b(?:not|no)\b.{0,30}?\b(?:entitle|rank|carry|qualify|eligible|receive|participate)"
    r".{0,60}?\bdividend",
    r"\bdividend disadvantage\b",
    r"\bmiss(?:es)?\b.{0,40}?\bdividend",
)
_RIGHTS = rf"(?P<value>{COUNT}) (?:[a-z-]{{1,14}} ){{0,3}}?rights?\b(?! issue| offer)"
_RIGHTS_PER_SHARE = (
    phrase(rf"{_RIGHTS} (?:\w{{1,10}} ){{0,3}}?(?:per|for each|for every) (?!{COUNT})"),
    phrase(rf"\b(?:each|every) (?:\w{{1,20}} ){{0,3}}?share (?:[a-z]{{1,10}} ){{1,5}}?{_RIGHTS}"),
)
_RIGHT_FOR_SEVERAL = phrase(rf"\brights? for (?:each|every) (?!1 |one ){COUNT}")


def _read(story: Story) -> Terms:
    dividends = [amount for amount in story.amounts if _is_dividend(amount)]
    prices = (a for a in story.amounts if _is_price(a) and not _is_dividend(a))
    terms = {**entitlement(story), "subscription_price": agreed(a.found() for a in prices)}
    if not _is_one_right_each(story):
        terms |= {"extra_shares": None, "held_shares": None}
    if story.says(_MISSED):
        terms["dividend_disadvantage"] = agreed(amount.found() for amount in dividends)
    return terms


def _is_dividend(amount: Mention) -> bool:
    return bool(_DIVIDEND.search(amount.before) or _DIVIDEND_AFTER.match(amount.after))


def _is_price(amount: Mention) -> bool:
    return bool(_PRICE.search(amount.before)) and not _OTHER_PRICE.search(amount.before)


def _is_one_right_each(story: Story) -> bool:
    """Only then is a number of rights also a number of shares held."""
    stated = (n for s in story.sentences for pattern in _RIGHTS_PER_SHARE for n in s.find(pattern))
    return all(count(n).value == 1 for n in stated) and not story.says(_RIGHT_FOR_SEVERAL)


WORDING = Wording(
    "rights_issue",
    names.RIGHTS_ISSUE,
    _read,
    (names.BONUS_ISSUE, names.DEMERGER, names.SPLIT, names.SPECIAL_DIVIDEND),
)
