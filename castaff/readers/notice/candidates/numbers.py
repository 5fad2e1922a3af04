"""Numbers in digits and in words."""

import re
from decimal import Decimal

_DIGITS = r"[0-9]{1,12}(?:[ '’][0-9]{3}(?![0-9])){0,3}(?:[.,][0-9]{1,12}){0,4}"
_NO_ZERO = r"(?<=[ $])(?<![0-9] )\.[0-9]{1,12}+"
# Half of a number that extraction has cut in two, as in "12 .50", is no number.
NUMBER = rf"(?:(?<![0-9])(?<![0-9 ][.,])(?>{_DIGITS})|{_NO_ZERO})(?![0-9]|[.,][0-9]| [.,][0-9])"

_UNITS = (
    "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen "
    "sixteen seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_VALUES = {word: n for n, word in enumerate(_UNITS.split(), 1)} | {
    word: 10 * n for n, word in enumerate(_TENS.split(), 2)
}
_SCALES = {"hundred": 100, "thousand": 1000}
_NUMERAL = rf"(?:{'|'.join(_VALUES | _SCALES)})\b"
_IN_WORDS = rf"{_NUMERAL}(?:(?:[ -]|(?<=hundred|housand) and ){_NUMERAL}){{0,6}}"
COUNT = rf"(?<!\w)(?>{NUMBER}|{_IN_WORDS})(?!\w|-(?:time|off))"

_PART = r"(?:half|(?:third|quarter|(?:four|fif|six|seven|eigh|nin|ten|hundred|thousand)th)s?)\b"
AND_A_FRACTION = r"(?: ?[¼-¾⅐-⅞]|[ -][1-9]/[1-9][0-9]?\b(?!/))"
FRACTION = (
    rf"(?:\b(?:{COUNT} and an?|(?:{COUNT} and )?{_IN_WORDS})[ -]{_PART}|\bhalf(?= of one\b)"
    rf"|{COUNT}{AND_A_FRACTION}|[¼-¾⅐-⅞]"
    r"|\b[0-9]{1,3}/[0-9]{1,3}(?:ths?)?(?=(?: (?!x )[a-z][\w.&-]{0,20}){0,5} shares?\b))"
)
"""A count such as "2 1/2" or "two thirds", none of whose numbers may pass for the whole."""

_COMMAS_GROUP = re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3}){1,3}(?:\.[0-9]+)?")
_POINTS_GROUP = re.compile(r"[1-9][0-9]{0,2}(?:\.[0-9]{3}){1,3},[0-9]+")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_UNGROUPED = re.compile(r"[0-9]{1,12}(?:[.,][0-9]+)?|\.[0-9]+")
_POINT_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}")
# Neither a date, a time nor the number of a clause shows how a writer marks decimals.
_DECIMAL_MARK = re.compile(
    r"(?<![\w.,])0([.,])[0-9]+\b(?![.,][0-9])"
    r"|(?:[€£$]|\b[A-Z]{3}) ?[0-9][0-9.,]{0,15}([.,])(?:[0-9]{1,2}|[0-9]{4,})\b(?![.,][0-9])"
)


class Notation:
    """How one text marks its decimals, which may settle whether "2.500" is 2500."""

    def __init__(self, text: str) -> None:
        self._marks = {"".join(marks) for marks in _DECIMAL_MARK.findall(text)}

    def doubts_amount(self, digits: str, *, is_whole: bool) -> bool:
        """Prices often have three decimals, so it takes a sign to doubt them."""
        return bool(_POINT_EITHER_WAY.fullmatch(digits)) and (is_whole or "," in self._marks)

    def doubts_count(self, digits: str) -> bool:
        """Counts seldom have, so it takes a sign to trust them. A round one is never trusted."""
        is_decimal = self._marks == {"."} and not digits.endswith("00")
        return bool(_POINT_EITHER_WAY.fullmatch(digits)) and not is_decimal


def to_number(text: str, *, may_be_thousands: bool = False) -> Decimal | None:
    """None for "1,250", which is 1.25 to a Dutch writer, unless thousands are to be expected."""
    if text[0].isalpha():
        return _spelled(text)
    text = re.sub(r"[ '’]", "", text)
    if _EITHER_WAY.fullmatch(text) and not may_be_thousands:
        return None
    if _COMMAS_GROUP.fullmatch(text):
        return Decimal(text.replace(",", ""))
    if _POINTS_GROUP.fullmatch(text):
        return Decimal(text.replace(".", "").replace(",", "."))
    return Decimal(text.replace(",", ".")) if _UNGROUPED.fullmatch(text) else None


def _spelled(text: str) -> Decimal | None:
    """None for two numbers that only stand side by side, as in "for every ten one new share"."""
    total, room = 0, 100
    for word in text.lower().replace(" and ", " ").replace("-", " ").split():
        if word in _SCALES:
            below = total % 1000
            total, room = total - below + max(below, 1) * _SCALES[word], 100
        elif (value := _VALUES[word]) < room:
            total, room = total + value, 10 if value >= 20 else 0
        else:
            return None
    return Decimal(total)
