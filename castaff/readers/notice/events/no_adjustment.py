"""Notices that leave the contracts alone, and the ordinary dividend that is the usual cause."""

from castaff.readers.dates import to_date
from castaff.readers.notice.events import names
from castaff.readers.notice.events.special_dividend import EX_DATE, Dividend, dividends
from castaff.readers.notice.events.wording import Story, Terms
from castaff.readers.notice.passage import Found, Passage, agreed, phrase
from castaff.readers.reading import OrdinaryDividend
from castaff.rules.events.base import Method

_ORDINARY_DIVIDEND = phrase(rf"\b{names.ORDINARY} {names.QUALIFIERS}dividend\b")
_WORTHLESS = phrase(r"\brights?\b.{0,60}?\b(?:no (?:\w{1,12} )?value|worthless|worth nothing)")
_BECAUSE = phrase(
    r"(?:\bbecause(?! of)|\bsince|\breason:|(?:^|: |, )as) "
    r"(?P<value>(?:the|this|it|all|no) (?:[^,;.]|[.,][0-9]){5,120})(?=[,;.]|$)"
)


def ordinary_dividend(story: Story) -> Found[OrdinaryDividend] | None:
    """A dividend that the notice calls ordinary, and for which it adjusts nothing."""
    name = story.first(_ORDINARY_DIVIDEND)
    by_kind = dividends(story)
    if name is None or by_kind[Dividend.SPECIAL] or story.methods.keys() - {Method.NONE}:
        return None
    amounts = by_kind[Dividend.ORDINARY] or by_kind[Dividend.UNQUALIFIED] or by_kind[None]
    amount = agreed(each.found() for each in amounts)
    written = story.first(EX_DATE)
    dividend = OrdinaryDividend(ex_date=to_date(written.text) if written else story.effective_date)
    if amount and amount.value:
        dividend.amount, dividend.currency = amount.value.value, amount.value.currency
    return Found(dividend, (amount or name).span)


def unadjusted(title: Passage | None, story: Story) -> tuple[Found[str], Terms] | None:
    """The event's type and its terms, if the notice says outright that nothing is adjusted."""
    if story.methods.keys() != {Method.NONE}:
        return None
    return story.methods[Method.NONE].found("no_adjustment"), {"reason": _reason(title, story)}


def _reason(title: Passage | None, story: Story) -> Found[str] | None:
    if words := story.first(_WORTHLESS):
        return words.found("the rights have no value")
    if dividend := ordinary_dividend(story):
        return Found("the dividend is ordinary", dividend.span)
    words = story.first(_BECAUSE) or title
    return words.found(words.text) if words else None
