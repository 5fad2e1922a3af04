"""Where the share trades, and when trading in the contracts stops and resumes."""

import re
from collections.abc import Iterator
from datetime import date

from castaff.readers.dates import DATE, to_date
from castaff.readers.notice.layout import Layout
from castaff.readers.notice.passage import Found, agreed, phrase
from castaff.readers.notice.proposal import Proposal
from castaff.readers.notice.vocabulary import CUM_PRICE
from castaff.rules.markets import MARKETS

# Most exchanges are named after their city. These are the names that are not.
_OTHER_NAMES = {
    "XETR": "Xetra|Deutsche B(?:ö|oe?)rse",
    "XDUB": "Irish Stock Exchange",
    "XLON": "LSE",
    "XMAD": "BME|Mercado Continuo",
    "XMIL": "Borsa Italiana|Milano",
    "XNYS": "NYSE(?! Euronext)",
    "XSWX": "(?-i:SIX)|Swiss Exchange",
    "XWBO": "Wiener B(?:ö|oe?)rse",
}
_EXCHANGES = {
    mic: phrase(
        r"\b(?:on|at) (?:the )?(?P<value>(?:(?:euronext|nasdaq|omx|nyse|bolsa de) ){0,2}"
        rf"(?:{market.city}|{_OTHER_NAMES.get(mic, mic)}))\b"
    )
    for mic, market in MARKETS.items()
    if market.country
}
_CUM_PRICE = phrase(CUM_PRICE)
_CLOSING_PRICE = phrase(r"\b(?:closing (?:auction )?price|official close)\b")

_DAY = rf"(?:the )?(?:\w{{3,6}}day,? )?(?P<value>{DATE}|effective date)"
_SUSPENDED = phrase(
    rf"(?<!not be )(?<!was )(?<!were )\b(?:suspended|halted)\b.{{0,40}}?\b(?:on|from|as of) {_DAY}",
)
_ORDERS = phrase(
    r"(?<!no )\b(?:new orders|orders (?:can|may|will) be (?:re-?)?(?:submitted|entered|accepted)"
    r"|order entry (?:will )?(?:resume|reopen)s?)\b"
    rf"(?:(?!not\b).){{0,50}}?\b(?:from|as of|on) {_DAY}"
)


def read_share_market(layout: Layout, proposal: Proposal) -> None:
    sentences = [sentence for sentence in layout.sentences if sentence.says(_CLOSING_PRICE)]
    named = (
        name.found(mic)
        for sentence in [s for s in sentences if s.says(_CUM_PRICE)] or sentences
        for mic, pattern in _EXCHANGES.items()
        for name in sentence.find(pattern)
    )
    proposal.reading.share_market = proposal.take("share_market", agreed(named))


def read_trading_dates(layout: Layout, proposal: Proposal) -> None:
    reading = proposal.reading
    suspended = agreed(_days(_SUSPENDED, "the day of the suspension", layout, proposal))
    reading.suspended_on = proposal.take("suspended_on", suspended)
    resumed = agreed(_days(_ORDERS, "the day from which orders are accepted", layout, proposal))
    reading.orders_from = proposal.take("orders_from", resumed)


def _days(
    pattern: re.Pattern[str], what: str, layout: Layout, proposal: Proposal
) -> Iterator[Found[date]]:
    seen = set()
    for written in layout.find(pattern):
        is_relative = written.text.lower() == "effective date"
        day = proposal.reading.effective_date if is_relative else to_date(written.text)
        if day:
            seen.add(day)
            yield written.found(day)
        if len(seen) > 1 or not (day or is_relative):
            proposal.not_read(what)
