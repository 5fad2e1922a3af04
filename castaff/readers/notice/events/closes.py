"""The closing prices on the cum date, which only a notice written after that close can give."""

from collections import defaultdict
from datetime import date, timedelta

from castaff.readers.dates import DATE, to_date
from castaff.readers.notice.amounts import NUMBER, mentions
from castaff.readers.notice.companies import is_parent, same_company
from castaff.readers.notice.events.wording import Terms
from castaff.readers.notice.layout import Layout
from castaff.readers.notice.passage import Found, Passage, agreed, phrase
from castaff.readers.notice.vocabulary import CUM_PRICE, NAME
from castaff.readers.reading import Reading
from castaff.rules.events import EVENT_TYPES
from castaff.rules.money import Money

_OWN_TERM = {"delisting": "last_price"}
_OTHER_TERM = {"demerger": "demerged_price", "share_offer": "offeror_price"}

_CLOSE = r"(?:(?:last |official ){0,2}(?:closing price|close\b(?! of))|last price)"
_VALUED = phrase(rf"^(?:value|price) of (?:an?|one|the) {NAME} share ?:")
STATES_A_CLOSE = phrase(
    CUM_PRICE, rf"^(?:details: )?(?:the )?(?:{NAME} )?{_CLOSE}", _VALUED.pattern
)
_CUM_PRICE = phrase(CUM_PRICE)
_LEADS_TO_PRICE = phrase(r"(?:[:=(,]|\b(?:is|was|of|at|being|i\.e\.)) ?$")
_NOT_A_PRICE = phrase(r"\b(?:dividend|subscription|cash|less|minus|exceeds?|below|above)\b")
_OWNER = (
    phrase(rf"\b(?:price|close|value|that) of (?:the |an? |one )?(?P<value>{NAME})"),
    phrase(rf"^(?!the |last |official |cum)(?P<value>{NAME}) (?:{_CLOSE}|{CUM_PRICE})"),
)
_WITHOUT_UNIT = phrase(rf"{CUM_PRICE}(?: ?[:=]| is| was) {NUMBER}\.?$")
_DATE = phrase(DATE)
_LONGEST_HOLIDAY = timedelta(days=5)


def closing_prices(layout: Layout, event_type: str, reading: Reading) -> Terms:
    stated: dict[str | None, list[Found[Money | None]]] = defaultdict(list)
    own = _OWN_TERM.get(event_type, "cum_price")
    for sentence in layout.story:
        if not (sentence.says(STATES_A_CLOSE) and _is_cum_day(sentence, reading.effective_date)):
            continue
        if figure := sentence.first(_WITHOUT_UNIT):
            stated[own].append(figure.found(None))
        for amount in mentions(sentence):
            if _LEADS_TO_PRICE.search(amount.before) and not _NOT_A_PRICE.search(amount.before):
                is_own = _is_own(amount.before, reading.company, event_type)
                if is_own and sentence.says(_VALUED):
                    continue  # It may be the value after the event.
                stated[own if is_own else _OTHER_TERM.get(event_type)].append(amount.found())
    terms = EVENT_TYPES[event_type].terms()
    return {name: agreed(prices) for name, prices in stated.items() if name and name in terms}


def _is_cum_day(sentence: Passage, effective: date | None) -> bool:
    """A notice may also quote the close before the announcement."""
    if sentence.says(_CUM_PRICE):
        return True
    days = [to_date(day.text) for day in sentence.find(_DATE)]
    return all(d and effective and effective - _LONGEST_HOLIDAY <= d <= effective for d in days)


def _is_own(lead: str, company: str | None, event_type: str) -> bool:
    owner = next((match["value"] for pattern in _OWNER if (match := pattern.search(lead))), None)
    is_same = is_parent if event_type == "demerger" else same_company
    return owner is None or is_same(owner, company)
