"""Whether a notice announces an event, corrects an earlier notice or calls the event off."""

from castaff.readers.notice.decision.proposal import Proposal
from castaff.readers.notice.layout import Label
from castaff.readers.notice.passage import Passage, phrase
from castaff.readers.notice.vocabulary import NOTICE_NUMBER

_EVENT = r"(?:dividend|offer|bid|merger|split|consolidation|issue|spin-off|action|event|return)"
_EARLIER = rf"(?:(?:the |our )?(?:\w{{1,10}} )?notice|{NOTICE_NUMBER})"
_IS = r"(?:is|has been|have been|was) (?:hereby |now |therefore )?"
_BEFORE_HEADWORD = r"(?:^|[(:–—-] ?|\bnotice (?:of )?)"
_AFTER_HEADWORD = rf"(?= ?[):–—-]|$| notice\b| (?:of|to) (?:{_EARLIER}|(?:\w+ ){{0,3}}{_EVENT}))"

_CANCELLED = phrase(
    rf"{_BEFORE_HEADWORD}(?:cancell?ation|cancell?ed|withdrawal|withdrawn){_AFTER_HEADWORD}"
)
_CANCELS = phrase(
    rf"\b(?:cancels|withdraws) {_EARLIER}",
    rf"(?:\b{_EVENT}|{NOTICE_NUMBER})\b(?:(?!orders|shares|listing|rights)[^;]){{0,80}}? "
    rf"(?:{_IS}(?:cancell?ed|withdrawn|called off)(?! and replaced)|has lapsed"
    r"|will (?:not|no longer) (?:go ahead|proceed|take place))",
    rf"\bhas (?:cancell?ed|withdrawn|called off) (?:the|its) (?:\w{{1,14}} ){{0,3}}{_EVENT}\b",
)
_REVISED = phrase(
    rf"{_BEFORE_HEADWORD}(?:updated?|correction|corrected|amendment|amended|revised|revision"
    rf"|erratum|replacement)(?: [0-9])?{_AFTER_HEADWORD}"
)
_REVISES = phrase(
    rf"\b(?:replaces|supersedes|corrects|updates|amends) {_EARLIER}",
    rf"\b(?:update|correction|amendment) (?:of|to) {_EARLIER}",
    rf"{NOTICE_NUMBER} {_IS}(?:\w{{1,10}} and )?(?:replaced|superseded|corrected|amended)\b",
)
_LONGEST_HEADING = 80


def read_function(proposal: Proposal) -> None:
    layout = proposal.layout
    headings = [
        cell.content
        for cell in layout.cells
        if cell.label in (None, Label.EVENT) and layout.is_particular(cell.content)
        if len(cell.content.text) <= _LONGEST_HEADING and not cell.content.text[0].islower()
    ]
    facts = layout.facts()
    cancelled: list[Passage] = [words for each in headings for words in each.find(_CANCELLED)]
    revised: list[Passage] = [words for each in headings for words in each.find(_REVISED)]
    cancelled += (words for fact in facts for words in fact.find(_CANCELS))
    revised += (words for fact in facts for words in fact.find(_REVISES))
    if words := cancelled or revised:
        proposal.reading.function = "cancellation" if cancelled else "replacement"
        proposal.reading.origins["function"] = words[0].span
