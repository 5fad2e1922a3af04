"""The top of a notice: its number, markets and reference."""

from collections.abc import Iterator

from castaff.readers.dates import DATE
from castaff.readers.notice.decision.proposal import Proposal
from castaff.readers.notice.layout import Label, Layout
from castaff.readers.notice.passage import Found, Passage, agreed, phrase
from castaff.readers.notice.phrasebook import sign, table, word
from castaff.readers.notice.vocabulary import NOTICE_NUMBER
from castaff.rules.markets import MARKETS

_NUMBER = phrase(NOTICE_NUMBER)
_OTHER_NUMBER = phrase(
    rf"(?:{word('numbered')}):?[ \t]?#?"
    rf"(?!{DATE})(?P<value>(?-i:[A-Z]{{0,4}})[/-]?[0-9][0-9./-]{{2,20}}[0-9])(?=$| [A-Z])"
)
_CITED = phrase(r"\b(?:in|to|see|of|replaces|supersedes|reference:) (?:\w{1,12} ){0,4}(?:no\. )?$")
_NAMES = {market.name.lower(): market.name for market in MARKETS.values()}
_CITY = "|".join(_NAMES.values())
_MARKET = phrase(rf"\b(?P<value>{_CITY}) (?:derivatives )?(?-i:Market|MARKET)\b")
_MARKET_LABEL = phrase(rf"\b(?:market|location): (?:euronext )?(?P<value>{_CITY})\b")
_MARKET_LINE = phrase(rf"market\t(?:euronext )?(?:{_CITY})|(?:{_CITY}) market")
_ANY_CITY = phrase(_CITY)
_PRESS_RELEASE = phrase(
    rf"\b(?:press release|announcement|circular)s? (?:\w{{1,20}} ){{0,3}}{DATE}"
)
_DATE = phrase(DATE)
_TOP_LINES = 20
# Most exchanges are named after their city. Each has a group, which is named after its MIC.
_EXCHANGES = "|".join(
    f"(?P<{mic}>{market.name}|{table('exchanges').get(mic, mic)})"
    for mic, market in MARKETS.items()
    if market.country
)
_EXCHANGE = phrase(rf"\b(?:{word('operator')} ){{0,2}}(?:{_EXCHANGES})\b")


def read_heading(proposal: Proposal) -> None:
    layout, reading = proposal.layout, proposal.reading
    _read_numbers(layout, proposal)
    market = _market(layout)
    found = market.found(_NAMES[market.text.lower()]) if market else None
    reading.market = proposal.take("market", found)
    reading.reference = proposal.quote("reference", _reference(layout))
    reading.share_market = proposal.take("share_market", agreed(_share_markets(layout)))


def _share_markets(layout: Layout) -> Iterator[Found[str]]:
    """Those whose close the text speaks of, and for the cum price if it says so."""
    closes = [each for each in layout.sentences if each.says(sign("official_close"))]
    for sentence in [each for each in closes if each.says(sign("cum_price"))] or closes:
        for match in _EXCHANGE.finditer(sentence.text):
            mic = str(match.lastgroup)
            context = f"{sentence.before(match.start(mic))}@{sentence.after(match.end())}"
            if sign("share_market").search(context):
                yield sentence.part(match).found(mic)


def _market(layout: Layout) -> Passage | None:
    lines = (line for line in layout.loose_lines() if _MARKET_LINE.fullmatch(line.text))
    alone = (line.first(_ANY_CITY) for line in lines)
    return layout.first(_MARKET) or layout.first(_MARKET_LABEL) or next(alone, None)


def _read_numbers(layout: Layout, proposal: Proposal) -> None:
    own: list[Passage] = []
    cited: list[Passage] = []
    for sentence in layout.sentences:
        for match in _NUMBER.finditer(sentence.text):
            number = sentence.part(match).without(phrase(" "))
            is_cited = _CITED.search(sentence.before(match.start()))
            (own if layout.is_particular(number) and not is_cited else cited).append(number)
    top = layout.loose_lines()[:_TOP_LINES]
    own = own or [number for line in top for number in line.find(_OTHER_NUMBER)]
    reading = proposal.reading
    reading.number = proposal.quote("number", next(iter(own), None))
    others = (number for number in cited + own if number.text != reading.number)
    reading.earlier_notice = proposal.quote("earlier_notice", next(others, None))
    if reading.number is None and layout.is_form:
        proposal.not_read("the notice number")


def _reference(layout: Layout) -> Passage | None:
    value = layout.value_of(Label.REFERENCE)
    if value and (value.says(_DATE) or value.says(_NUMBER)):
        return value.stripped(" .")
    return layout.first(_PRESS_RELEASE)
