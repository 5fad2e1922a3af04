"""The dates, amounts, ISINs and numbers of a sentence, found in one pass so that none overlap."""

from collections.abc import Iterator

from castaff.readers.notice.candidates.amounts import AMOUNT, Purse
from castaff.readers.notice.candidates.days import DAY, Diary
from castaff.readers.notice.candidates.mention import Mention
from castaff.readers.notice.candidates.numbers import (
    AND_A_FRACTION,
    COUNT,
    FRACTION,
    NUMBER,
    Notation,
    to_number,
)
from castaff.readers.notice.passage import Passage, phrase
from castaff.readers.notice.phrasebook import word
from castaff.readers.notice.vocabulary import NOTICE_NUMBER

_LARGE = r" ?(?:thousand|million|billion|crores?|lakhs?|mln|bln|mio|mn|mm|bn|m)\b"
_OF_ONE = r" of one\b(?: \(1\))?"
_FIGURE = phrase(
    rf"(?P<other>\b(?:https?:|www\.)\S{{1,200}}|{NOTICE_NUMBER})",
    rf"(?P<date>{DAY})",
    rf"(?P<later>\b{word('later')})",
    r"(?P<time>\b[0-9]{1,2}(?:[:.][0-9]{2}){0,2} ?(?:[ap]\.m\.?|(?:[ap]m|ces?t|gmt|bst|uhr)\b)"
    r"|\b(?:[0-9]{1,2}:[0-9]{2}:|0[0-9]:|(?<=[0-9]{2} )[0-9]{2}:)[0-9]{2}\b|\b[0-9]{1,2}:0[0-9]\b)",
    # An ISIN that has lost or gained a character is still read, so that it can be pointed out.
    r"(?P<isin>\b(?-i:[A-Z]{2}(?=[A-Z]{0,8}[0-9])[A-Z0-9]{9,11})\b)",
    rf"(?P<total>(?:{AMOUNT}|\b{NUMBER}){_LARGE}|(?:{AMOUNT})[kb]\b)",
    rf"(?P<amount>{AMOUNT})",
    rf"(?P<percent>(?P<rate>{COUNT}) ?(?:%|per ?cent\b)(?: \([0-9.]{{1,6}} ?%\))?)",
    rf"(?P<fraction>{FRACTION}(?: \([0-9/.]{{3,8}}\))?(?:{_OF_ONE})?)",
    rf"(?P<portion>(?P<decimals>\b0[.,][0-9]{{1,12}}){_OF_ONE})",
    rf"(?P<number>(?P<count>{COUNT})(?: ?\((?P<again>{COUNT})\))?)",
)
# "EUR 12. 50" has been cut at its point, and "USD 1 1/2" is not USD 1.
_GOES_ON = phrase(r"\. [0-9]{2}\b", AND_A_FRACTION)
_LARGEST_PRICE = 100_000


def find_figures(
    sentence: Passage, purse: Purse, diary: Diary, notation: Notation
) -> Iterator[Mention]:
    for match in _FIGURE.finditer(sentence.text):
        figure = Mention.at(str(match.lastgroup), None, sentence, match.span())
        match figure.kind:
            case "date":
                figure.value = diary.day(match[0])
            case "later":
                figure.kind = "date"
            case "isin":
                figure.value = match[0]
            case "amount" if "." in match[0] or not _GOES_ON.match(match.string, match.end()):
                figure.value = purse.money(match[0])
                if figure.value and figure.value.value > _LARGEST_PRICE:
                    figure.kind = "total"
            case "percent":
                figure.value = to_number(match["rate"])
            case "fraction":
                figure.kind = "number"
            case "portion":
                figure.kind, figure.value = "number", to_number(match["decimals"])
            case "number":
                # "1,000 shares" is a thousand, while "1,250 shares" could be one and a quarter.
                spellings = filter(None, (match["count"], match["again"]))
                values = {to_number(n, may_be_thousands=n.endswith("00")) for n in spellings}
                figure.value = values.pop() if len(values) == 1 else None
                figure.may_be_thousands = notation.doubts_count(match[0])
        yield figure
