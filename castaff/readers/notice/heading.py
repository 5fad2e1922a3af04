"""The top of a notice: its number, market, dates and reference."""

from datetime import date

from castaff.readers.dates import DATE, to_date
from castaff.readers.notice.layout import Label, Layout
from castaff.readers.notice.passage import Passage, phrase
from castaff.readers.notice.proposal import Proposal
from castaff.readers.notice.vocabulary import NOTICE_NUMBER, TO_BE_ANNOUNCED
from castaff.rules.markets import MARKETS

_NUMBER = phrase(NOTICE_NUMBER)
_CITED = phrase(r"\b(?:in|to|see|of|replaces|supersedes|reference:) (?:\w{1,12} ){0,4}(?:no\. )?$")
_CITY = "|".join(market.city for market in MARKETS.values())
_MARKET = phrase(rf"\b(?P<value>{_CITY}) (?:derivatives )?(?-i:Market|MARKET)\b")
_MARKET_LABEL = phrase(rf"\b(?:market|location): (?:euronext )?(?P<value>{_CITY})\b")
_PRESS_RELEASE = phrase(
    rf"\b(?:press release|announcement|circular)s? (?:\w{{1,20}} ){{0,3}}{DATE}"
)

_WEEKDAY = r"(?:(?:mon|tues|wednes|thurs|fri)day,? )?"
_DAY = phrase(DATE, TO_BE_ANNOUNCED)
_STARTS_WITH_DAY = phrase(rf"^{_WEEKDAY}(?P<value>{_DAY.pattern})")
_ONLY_DAYS = phrase(rf"(?:{_WEEKDAY}(?:{_DAY.pattern})\.?\s?){{1,2}}")
_ANNOUNCED_LATER = phrase(TO_BE_ANNOUNCED)
_TAKES_EFFECT = phrase(
    r"\b(?:effective (?:date (?:is|will be)|on|from|as of)|with effect from|takes? effect on) "
    rf"{_WEEKDAY}(?P<value>{DATE})"
)
_DATE_LABELS = (Label.ISSUE_DATE, Label.EFFECTIVE_DATE)


def read_heading(layout: Layout, proposal: Proposal) -> None:
    reading = proposal.reading
    _read_numbers(layout, proposal)
    market = layout.first(_MARKET) or layout.first(_MARKET_LABEL)
    reading.market = proposal.take("market", market.found(market.text.title()) if market else None)
    issued, effective = _dates(layout)
    reading.issue_date = _take_date(proposal, "issue_date", issued)
    effective = effective or layout.first(_TAKES_EFFECT)
    reading.effective_date = _take_date(proposal, "effective_date", effective)
    reading.reference = proposal.quote("reference", _reference(layout))


def _read_numbers(layout: Layout, proposal: Proposal) -> None:
    own: list[Passage] = []
    cited: list[Passage] = []
    for sentence in layout.sentences:
        for match in _NUMBER.finditer(sentence.text):
            number = sentence.part(match).without(phrase(" "))
            is_cited = _CITED.search(sentence.before(match.start()))
            (own if layout.is_particular(number) and not is_cited else cited).append(number)
    reading = proposal.reading
    reading.number = proposal.quote("number", next(iter(own), None))
    others = (number for number in cited + own if number.text != reading.number)
    reading.earlier_notice = proposal.quote("earlier_notice", next(others, None))
    if reading.number is None:
        proposal.not_read("the notice number")


def _dates(layout: Layout) -> tuple[Passage | None, Passage | None]:
    """The issue date and the effective date, as written."""
    values = [layout.value_of(label) for label in _DATE_LABELS]
    issued, effective = (value.first(_STARTS_WITH_DAY) if value else None for value in values)
    labelled = {cell.label for cell in layout.cells}.issuperset(_DATE_LABELS)
    beside = {cell.label for cell in layout.cells if cell.content.text}.issuperset(_DATE_LABELS)
    if not labelled or (beside and issued and effective):
        return issued, effective
    # Once dates have come adrift from their labels, only time tells them apart: a notice is
    # issued before it takes effect.
    adrift = [
        day
        for cell in layout.cells
        if cell.label in _DATE_LABELS or _ONLY_DAYS.fullmatch(cell.content.text)
        if layout.is_particular(cell.content)
        for day in cell.content.find(_DAY)
    ]
    if len(adrift) == 2 and all(to_date(d.text) or d.says(_ANNOUNCED_LATER) for d in adrift):
        first, second = sorted(adrift, key=lambda day: to_date(day.text) or date.max)
        return first, second
    return issued, effective if issued else None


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
