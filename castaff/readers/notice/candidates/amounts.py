"""Amounts of money, and what "$" and "cents" stand for in the text at hand."""

import re
from collections.abc import Collection

from castaff.readers.notice.candidates.numbers import NUMBER, Notation, to_number
from castaff.readers.notice.passage import phrase
from castaff.readers.notice.phrasebook import compiled, table
from castaff.rules.currencies import is_dollar
from castaff.rules.money import Money

_UNITS = table("units")
_CODE = f"(?-i:{'|'.join(_UNITS['codes'].split())})"
_FIRST = "|".join([*_UNITS["signs"], _CODE])
_LAST = "|".join([*_UNITS["hundredths"], *_UNITS["words"], "€", _CODE])
_HUNDREDTHS = "|".join([*_UNITS["hundredths"], "pence"])
_WHICH_DOLLAR = r"(?-i:AUD|CAD|HKD|NZD|SGD|USD)|cdn"
AMOUNT = (
    rf"(?<![a-z])\$ ?{NUMBER} (?:\((?:{_WHICH_DOLLAR})\)|(?:{_WHICH_DOLLAR})\b(?! ?[$0-9]))|"
    rf"(?<![a-z])(?:{_FIRST}) ?{NUMBER}(?! ?(?:{_HUNDREDTHS})\b)"
    rf"|(?<![a-z]){NUMBER}(?:\[[0-9]\])?[ -]?(?:{_LAST})(?![a-z0-9]|(?<=[^p]) [0-9])"
)
_AMOUNT = phrase(AMOUNT)
_NUMBER = phrase(NUMBER)
_FOOTNOTE = re.compile(r"\[[0-9]\]")
_DOLLAR, _CENT = "$", "¢"
_COUNTED_IN_THOUSANDS = ("GBX", "INR", "JPY")
_SELDOM_DIVIDED = ("HUF", "ISK", "JPY")


class Purse:
    """The units of one text."""

    def __init__(self, text: str, quoted_in: Collection[str], notation: Notation) -> None:
        self._notation = notation
        dollars = set(filter(is_dollar, quoted_in)) or _hinted("dollars", text)
        named = {_unit(amount)[0] for amount in set(_AMOUNT.findall(text))} - {_CENT}
        others = set(filter(is_dollar, named)) or _hinted("dollar_countries", text)
        # Where no country's dollar is pointed to, writers mean that of the United States.
        dollar = _only(dollars or others or {"USD"})
        majors = {dollar if unit == _DOLLAR else unit for unit in named} or dollars
        cent = _only(majors or _hinted("cents", text))
        self._meanings = {
            _DOLLAR: dollar,
            _CENT: cent if cent and (is_dollar(cent) or cent in ("EUR", "ZAR")) else None,
        }

    def money(self, written: str) -> Money | None:
        """Read a match of AMOUNT. None if its digits or its unit have two meanings."""
        unit, scale = _unit(written)
        currency = self._meanings.get(unit, unit)
        digits = _NUMBER.findall(written)[0]
        if self._notation.doubts_amount(digits, is_whole=currency in _SELDOM_DIVIDED):
            return None
        number = to_number(digits, may_be_thousands=currency in _COUNTED_IN_THOUSANDS)
        return Money(number.scaleb(scale), currency) if currency and number is not None else None


def _hinted(signs: str, text: str) -> set[str]:
    return {code for code, rows in table(signs).items() if compiled(rows).search(text)}


def _only(units: Collection[str | None]) -> str | None:
    return next(iter(units)) if len(units) == 1 else None


def _unit(amount: str) -> tuple[str, int]:
    written = _NUMBER.sub("", _FOOTNOTE.sub("", amount), count=1).strip(" -")
    written = written.removeprefix("$ ").strip(" ()")
    if written in _UNITS["codes"].split():
        return written, 0
    for group, scale in (("signs", 0), ("words", 0), ("hundredths", -2)):
        for spelling, unit in _UNITS[group].items():
            if phrase(spelling).fullmatch(written):
                return unit, scale
    return written, 0
