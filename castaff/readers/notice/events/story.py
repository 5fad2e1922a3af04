"""The sentences and amounts from which an event's terms are read."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from castaff.readers.notice.amounts import Mention, mentions
from castaff.readers.notice.events.closes import STATES_A_CLOSE
from castaff.readers.notice.events.methods import stated_methods
from castaff.readers.notice.events.wording import Story
from castaff.readers.notice.layout import Layout
from castaff.readers.notice.passage import Passage, phrase

_ABOUT_CONTRACTS = phrase(
    r"\b(?:lot size|edsp|variation margin|settlement prices?|exercise prices?|strike|orders)\b",
    STATES_A_CLOSE.pattern,
)
_SUPERSEDED = phrase(
    r"\b(?:instead of|rather than|previously|formerly|(?:up|down) from|and not|, not) $",
    r"\(was $",
)
_FROM = phrase(r"\b(?:raised|increased|reduced|lowered|changed|revised|corrected)\b.{0,60}from $")
_NOMINAL = phrase(r"\b(?:nominal|par) (?:value|amount) (?:(?!by )\w{1,10} ){0,4}$")
_NOMINAL_AFTER = phrase(r" (?:nominal|par)\b")
_EQUALS = phrase(
    r"(?: per (?:ordinary )?share)?,? ?"
    r"(?:\(|\(?(?:or|i\.e\.|being|(?:which is )?(?:equivalent|equal) to) )(?:approximately )?"
)
_TO = phrase(r"(?: per share)? to ")


def story_of(layout: Layout, currencies: set[str | None], effective_date: date | None) -> Story:
    """Of an amount given in two currencies, the story keeps the one among `currencies`."""
    sentences = [sentence for sentence in layout.story if not sentence.says(_ABOUT_CONTRACTS)]
    amounts = [amount for each in sentences for amount in _amounts(each, currencies)]
    return Story(sentences, amounts, effective_date, stated_methods(layout))


def _amounts(sentence: Passage, currencies: set[str | None]) -> Iterator[Mention]:
    amounts: list[Mention] = []
    for amount in mentions(sentence):
        if amounts and _is_equivalent(amounts[-1], amount):
            first = amounts.pop()
            kept = amount if amount.money and amount.money.currency in currencies else first
            amount = replace(kept, before=first.before, after=amount.after.removeprefix(")"))
        elif amounts and _FROM.search(amounts[-1].before) and _TO.fullmatch(amount.before):
            amount = replace(amount, before=amounts.pop().before)
        elif amounts and _SUPERSEDED.search(amount.before):
            continue
        amounts.append(amount)
    is_nominal = False
    for amount in amounts:
        is_nominal = bool(
            _NOMINAL.search(amount.before)
            or _NOMINAL_AFTER.match(amount.after)
            or (is_nominal and _TO.fullmatch(amount.before))
        )
        if not is_nominal:
            yield amount


def _is_equivalent(first: Mention, second: Mention) -> bool:
    if not (first.money and second.money and _EQUALS.fullmatch(second.before)):
        return False
    return first.money.currency != second.money.currency
