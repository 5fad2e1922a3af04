"""The top of a notice: its number, market, dates and reference."""

from datetime import date

from castaff.readers.dates import DATE, to_date
from castaff.readers.notice.layout import Label, Layout
from castaff.readers.notice.passage import Passage, phrase
from castaff.readers.notice.proposal import Proposal
from castaff.readers.notice.vocabulary import HYPOTHESIS, NOTICE_NUMBER, TO_BE_ANNOUNCED
from castaff.rules.markets import MARKETS

_NUMBER = phrase(NOTICE_NUMBER)
_OTHER_NUMBER = phrase(
    r"^(?:\w{1,12} )?(?:notice|circular|memo)(?: no\.?| number)?(?::?[ \t]#?|#)"
    rf"(?!{DATE})(?P<value>(?-i:[A-Z]{{0,4}})[/-]?[0-9][0-9/-]{{3,20}})$"
)
_CITED = phrase(r"\b(?:in|to|see|of|replaces|supersedes|reference:) (?:\w{1,12} ){0,4}(?:no\. )?$")
_CITY = "|".join(market.city for market in MARKETS.values())
_MARKET = phrase(rf"\b(?P<value>{_CITY}) (?:derivatives )?(?-i:Market|MARKET)\b")
_MARKET_LABEL = phrase(rf"\b(?:market|location): (?:euronext )?(?P<value>{_CITY})\b")
_MARKET_LINE = phrase(rf"market\t(?:euronext )?(?:{_CITY})|(?:{_CITY}) market")
_ANY_CITY = phrase(_CITY)
_PRESS_RELEASE = phrase(
    rf"\b(?:press release|announcement|circular)s? (?:\w{{1,20}} ){{0,3}}{DATE}"
)

_WEEKDAY = r"(?:(?:mon|tues|wednes|thurs|fri)day,? )?"
_DAY = phrase(DATE, TO_BE_ANNOUNCED)
_STARTS_WITH_DAY = phrase(rf"^{_WEEKDAY}(?P<value>{_DAY.pattern})")
_ONLY_DAYS = phrase(rf"(?:{_WEEKDAY}(?:{_DAY.pattern})\.?\s?){{1,2}}")
_ANNOUNCED_LATER = phrase(TO_BE_ANNOUNCED)
_TAKES_EFFECT = phrase(
    r"\b(?:(?:effective |the ex[- ])date (?:is|will be)|effective (?:on|from|as of)"
    rf"|with effect from|takes? effect on) {_WEEKDAY}(?P<value>{DATE})"
)
_MOVED_TO = phrase(
    rf"\b(?:moved|postponed|changed|brought forward)(?: from {DATE})? to {_WEEKDAY}"
    rf"(?P<value>{DATE})"
)
_HAS_MOVED = phrase(
    rf"\b(?:effective |the ex[- ])date (?:of {DATE} )?(?:has been|is|was) {_MOVED_TO.pattern}"
)
_HYPOTHESIS = phrase(HYPOTHESIS)
_ONE_OF_TWO = phrase(rf"{DATE},? or {_WEEKDAY}{DATE}")
_TENTATIVE = phrase(
    r"\b(?:expected|anticipated|provisional(?:ly)?|tentative(?:ly)?|indicative|tbc"
    r"|at the (?:earliest|latest)|on or (?:about|around)|to be confirmed)\b"
)
_TOP_LINES = 4


def read_heading(layout: Layout, proposal: Proposal) -> None:
    reading = proposal.reading
    _read_numbers(layout, proposal)
    market = _market(layout)
    reading.market = proposal.take("market", market.found(market.text.title()) if market else None)
    issued, effective = _dates(layout)
    reading.issue_date = _take_date(proposal, "issue_date", issued)
    effective = effective or _moved(layout) or layout.first(_TAKES_EFFECT)
    reading.effective_date = _take_date(proposal, "effective_date", effective)
    stated = layout.value_of(Label.EFFECTIVE_DATE)
    if reading.effective_date and stated and (hedge := stated.first(_TENTATIVE)):
        proposal.warn("indicative_terms", f'The effective date is marked "{hedge.text}".')
    reading.reference = proposal.quote("reference", _reference(layout))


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
    if reading.number is None:
        proposal.not_read("the notice number")


def _dates(layout: Layout) -> tuple[Passage | None, Passage | None]:
    """The issue date and the effective date, as written."""
    present = {cell.label for cell in layout.cells}
    # Beside an issue date, a bare "Date" is that of the mail which forwards the notice.
    labels = (Label.ISSUE_DATE if Label.ISSUE_DATE in present else Label.DATE, Label.EFFECTIVE_DATE)
    values = [layout.value_of(label) for label in labels]
    issued, effective = (_day_in(value) if value else None for value in values)
    beside = {cell.label for cell in layout.cells if cell.content.text}.issuperset(labels)
    if not present.issuperset(labels) or (beside and issued and effective):
        return issued, effective
    # Once dates have come adrift from their labels, only time tells them apart: a notice is
    # issued before it takes effect.
    adrift = [
        day
        for cell in layout.cells
        if cell.label in labels or _ONLY_DAYS.fullmatch(cell.content.text)
        if layout.is_particular(cell.content)
        for day in cell.content.find(_DAY)
    ]
    if len(adrift) == 2 and all(to_date(d.text) or d.says(_ANNOUNCED_LATER) for d in adrift):
        first, second = sorted(adrift, key=lambda day: to_date(day.text) or date.max)
        return first, second
    return issued, effective if issued else None


def _day_in(value: Passage) -> Passage | None:
    if value.says(_ONE_OF_TWO):
        return None
    return value.first(_MOVED_TO) or value.first(_STARTS_WITH_DAY)


def _moved(layout: Layout) -> Passage | None:
    facts = (sentence for sentence in layout.sentences if not sentence.says(_HYPOTHESIS))
    return next((day for fact in facts for day in fact.find(_HAS_MOVED)), None)


def _take_date(proposal: Proposal, key: str, written: Passage | None) -> date | None:
    if written and (day := to_date(written.text)):
        return proposal.take(key, written.found(day))
    if not (written and written.says(_ANNOUNCED_LATER)):
        proposal.not_read(f"the {key.replace('_', ' ')}")
    return None


def _reference(layout: Layout) -> Passage | None:
    value = layout.value_of(Label.REFERENCE)
    if value and (value.says(_DAY) or value.says(_NUMBER)):
        return value.stripped(" .")
    return layout.first(_PRESS_RELEASE)
