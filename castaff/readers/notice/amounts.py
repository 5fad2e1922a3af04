"""Numbers and amounts of money, as notices write them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from castaff.readers.notice.passage import Found, Passage, phrase
from castaff.rules.markets import MARKETS
from castaff.rules.money import Money

_DIGITS = r"[0-9]{1,12}(?:[ '’][0-9]{3}(?![0-9])){0,3}(?:[.,][0-9]{1,12}){0,4}"
# Half of a number that extraction has cut in two, as in "12 .50", is no number.
NUMBER = rf"(?<![0-9.,])(?>{_DIGITS})(?![0-9]|[.,][0-9]| [.,][0-9])"

_CODES = {market.currency for market in MARKETS.values()} | {
    *("AUD", "CAD", "CZK", "GBP", "HKD", "HUF", "JPY", "ZAR")
}
_SIGNS = {"€": "EUR", "£": "GBP", "US$": "USD", "$": "USD", "GBp": "GBX", "GBx": "GBX"}
_WORDS = {
    r"euro[ -]?cents?|eur cents?": ("EUR", -2),
    r"(?:us|us dollar|dollar) cents?": ("USD", -2),
    r"pence|p": ("GBX", 0),
    r"euros?|eur": ("EUR", 0),
    r"pounds?(?: sterling)?": ("GBP", 0),
    r"us dollars?": ("USD", 0),
    r"swiss francs?": ("CHF", 0),
    r"swedish kronor": ("SEK", 0),
    r"norwegian kroner": ("NOK", 0),
    r"danish kroner": ("DKK", 0),
}
_SYMBOL = rf"(?-i:{'|'.join(map(re.escape, [*sorted(_CODES), *_SIGNS]))})"
_UNIT = rf"(?:{'|'.join(_WORDS)}|{_SYMBOL})"
_UNIT_FIRST = rf"(?<![A-Z])(?:{_SYMBOL}|euros?|eur) ?{NUMBER}(?! ?(?:cents?|pence)\b)"
_UNIT_LAST = rf"(?<![A-Z]){NUMBER} ?{_UNIT}(?![A-Z]| ?[0-9])"
AMOUNT = phrase(_UNIT_FIRST, _UNIT_LAST)
PER = r"(?: in cash| of capital)? (?:per|(?:for|on) (?:each|every)) "
"""Leads from an amount to the shares that it is paid on."""

_PER_SEVERAL = phrase(rf"{PER}(?:[2-9]|1[0-9]|two|three|four|five|ten)")
_NUMBER = phrase(NUMBER)
_TOTAL = phrase(r" ?(?:million|billion|mln|bln|mn|bn|m)\b")
_CUT_AT_THE_POINT = phrase(r"\. [0-9]")
_COMMAS_GROUP = re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3}){1,3}(?:\.[0-9]+)?")
_POINTS_GROUP = re.compile(r"[1-9][0-9]{0,2}(?:\.[0-9]{3}){1,3},[0-9]+")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_UNGROUPED = re.compile(r"[0-9]{1,12}(?:[.,][0-9]+)?")


def to_number(text: str, *, may_be_thousands: bool = False) -> Decimal | None:
    """None for "1,250", which is 1.25 to a Dutch writer, unless thousands are to be expected."""
    text = re.sub(r"[ '’]", "", text)
    if _EITHER_WAY.fullmatch(text) and not may_be_thousands:
        return None
    if _COMMAS_GROUP.fullmatch(text):
        return Decimal(text.replace(",", ""))
    if _POINTS_GROUP.fullmatch(text):
        return Decimal(text.replace(".", "").replace(",", "."))
    return Decimal(text.replace(",", ".")) if _UNGROUPED.fullmatch(text) else None


def to_money(text: str) -> Money | None:
    """Read a match of AMOUNT."""
    (digits,) = _NUMBER.findall(text)
    currency, scale = _unit(text.replace(digits, "").strip())
    number = to_number(digits, may_be_thousands=currency == "GBX")
    return None if number is None else Money(number.scaleb(scale), currency)


def _unit(written: str) -> tuple[str, int]:
    for words, unit in _WORDS.items():
        if phrase(words).fullmatch(written):
            return unit
    return _SIGNS.get(written, written), 0


@dataclass(frozen=True)
class Mention:
    """An amount in a sentence, with the words on either side as far as the next amount."""

    written: Passage
    money: Money | None
    before: str
    after: str

    @property
    def is_for_several(self) -> bool:
        return _PER_SEVERAL.match(self.after) is not None

    def found(self) -> Found[Money | None]:
        return self.written.found(self.money)


def mentions(sentence: Passage) -> Iterator[Mention]:
    """The amounts that could be per share, which leaves out totals in millions."""
    matches = list(AMOUNT.finditer(sentence.text))
    ends = [0, *(match.end() for match in matches)]
    starts = [*(match.start() for match in matches), len(sentence.text)]
    for index, match in enumerate(matches):
        before = sentence.before(match.start(), min(match.start() - ends[index], 160))
        after = sentence.after(match.end(), min(starts[index + 1] - match.end(), 160))
        if not _TOTAL.match(after):
            is_cut = "." not in match[0] and _CUT_AT_THE_POINT.match(after)
            money = None if is_cut else to_money(match[0])
            yield Mention(sentence.part(match), money, before, after)
