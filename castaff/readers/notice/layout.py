"""Two views of a notice: as a form of labelled cells, and as prose with its lines rejoined."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum

from castaff.readers.notice.passage import Passage, Span, phrase
from castaff.readers.notice.phrasebook import sign
from castaff.readers.notice.vocabulary import (
    CODE,
    ITEM_LETTER,
    NOTICE_NUMBER,
    NUMBERED_CODE,
    SENTENCE_OPENER,
)


class Label(Enum):
    ISSUE_DATE = "(?:issue|publication|notice) date|date of (?:issue|notice)|^issued(?: on)?"
    DATE = "^date"
    EFFECTIVE_DATE = "effective date|ex[- ]?(?:dividend )?date|^effective(?=:)"
    CONTRACTS = (
        r"(?<!new )(?<!of )contracts?(?:\(s\)| affected| concerned)?|^products?(?: affected)?"
    )
    COMPANY = "company(?: name)?|underlying(?: share)?|^issuer"
    ISIN = "isin(?: codes?)?"
    EVENT = "corporate (?:action|event)|event type|type of event|^event|^subject(?=:)"
    REFERENCE = "references?"
    CONDITIONS = "conditions?"
    DETAILS = "details"
    ADJUSTMENTS = "adjustments?"


@dataclass(frozen=True)
class Cell:
    """A line, or the part of one that follows a label. After a bare label it is empty."""

    label: Label | None
    content: Passage


_LONGEST_LINE = 200
_CAPITAL = r"(?-i:(?=[A-Z]))"
# Without its colon, a label counts only at the start of a line that does not go on as prose.
_NO_COLON = r"(?=\t|$| (?-i:[A-Z0-9]))"
_LABEL = phrase(
    *(
        rf"(?P<{label.name}>(?:^|\b{_CAPITAL})(?:{label.value}) ?:"
        rf"|^{_CAPITAL}(?:{label.value}){_NO_COLON})"
        for label in Label
    )
)
_BARE_LABEL = phrase(rf"(?m:^{_CAPITAL}(?:{'|'.join(label.value for label in Label)})(?=\t|$))")
# Cut in two, a "Single Stock Dividend Future" would be taken for a stock future.
_WRAPPED_KIND = phrase(
    r"(?<=\bnumber of)\n{1,2}(?=contracts\b)",
    r"(?<=\bsingle)\n{1,2}(?=stock\b)",
    r"(?<=\bstock)\n{1,2}(?=dividend|future|option)",
    r"(?<=\bdividend)(?<!special dividend)\n{1,2}(?=futures?\b(?!:))",
)
_LEADING_BULLET = re.compile(r"^[-*■•▪●◦] (?=[A-Z])")
_SECOND_SPACE = re.compile(r"(?<= ) ")
_LINE_BREAK = re.compile(r"\n+")
_FURNITURE = re.compile(
    r"The\sEuronext\sMarkets\scomprise.{0,400}?relevant\.\s{0,2}"
    r"|Euronext\srefers\sto.{0,60}?affiliates\.\s{0,2}"
    r"|(?i:corporate\saction\snotice)\s{0,2}(?=[A-Z]|$)"
    r"|^Page\s[0-9]{1,2}(?:\s?(?:of|/)\s?[0-9]{1,2})?$\s{0,2}",
    re.DOTALL | re.MULTILINE,
)
_ADJUSTMENTS_BEGIN = phrase(
    r"\bfollowing\s{1,2}(?:contract\s{1,2})?adjustments?\b",
    r"\bscenario [1A] ?:",
    r"(?m:^)\W{0,2}(?:(?:ratio|package|fair value) method|cum[- ]event price ?:|lot size ?:)",
)

# A label from the left-hand column of a form can land inside the sentence beside it.
_TALL_LABEL = r"\n?(?:Details|Adjustments):\s{1,2}"
_INTRUDING_LABEL = re.compile(
    rf"(?<=[A-Za-z0-9,]\s){_TALL_LABEL}(?=[a-z0-9])"
    rf"|(?:(?<=\b(?:of|at|in)\s)|(?<=\b(?:for|and|the)\s)){_TALL_LABEL}"
)
_BROKEN_WORD = re.compile(r"(?<=[a-z]{2})-\n{1,2}(?=[a-z]{2})|(?<=\n)\n")
_BULLET = r"[■•▪●◦] ?|^[-*] (?=[A-Z][a-z]|[A-Z]{2,} (?![0-9]))| - (?=[A-Z][A-Za-z ]{1,40}:)"
_HEADING = r"^(?<![Nn]ew\n)(?=[A-Z][\w -]{1,40}[:\t]|Ratio ?=|Ratio [Mm]ethod|Scenario )"
_ITEM = rf"(?:{ITEM_LETTER}|[1-9]\.|^[-*–])\s"
_FULL_STOP = (
    r"(?<=[.!?])(?<!\.[A-Z]\.)(?<!\b[A-Z][a-z]\.)(?<!\b[A-Z][a-z]{2}\.)"
    rf"\s(?:{_ITEM}|(?=[A-Z]))"
)
# The words before "ISIN:" say whose it is, so they stay in its sentence.
_FIELDS = "|".join(label.value for label in Label if label is not Label.ISIN)
_BEFORE_LABEL = rf"\s(?=[A-Z])(?=(?i:{_FIELDS}) ?:)"
_AFTER_ABBREVIATION = rf"(?<=\.)\s(?={SENTENCE_OPENER})"
_SENTENCE_BREAK = re.compile(
    "|".join([_BULLET, _HEADING, _FULL_STOP, _AFTER_ABBREVIATION, _BEFORE_LABEL]), re.MULTILINE
)
_SPACE = re.compile(r"\s")
_NOTICE_NUMBER = phrase(NOTICE_NUMBER)
_FORMULA = phrase(r"\bratio ?=", r"\bprice\)? ?(?:[-–−]|minus) ?\(?(?:\S{1,3} ?)?[0-9]")
CODE_LINE = phrase(rf"(?m:^(?=.{{0,60}}{NUMBERED_CODE}){CODE}(?:,?[ \t]{CODE}){{0,11}}$)")
"""A line of nothing but codes, of which one at least cannot be a word."""


def with_colons(text: str) -> str:
    """Tables leave the colon off their labels, but as prose they need it to part the fields."""
    return _BARE_LABEL.sub(r"\g<0>:", text)


class Layout:
    def __init__(self, text: str) -> None:
        self.text = text
        whole = Passage(text, range(len(text))).without(_FURNITURE).masked(_WRAPPED_KIND, " ")
        whole = whole.without(_SECOND_SPACE)
        begin = whole.first(_ADJUSTMENTS_BEGIN)
        self.adjustments_begin = begin.span[0] if begin else len(text)
        """Where the particulars of the event end and the treatment of the contracts begins."""
        self.cells = [cell for line in whole.split(_LINE_BREAK) for cell in _cells(line)]
        self.is_form = whole.says(_NOTICE_NUMBER) or Label.CONTRACTS in (
            c.label for c in self.cells
        )
        """An exchange's form, from which more is to be expected than from a press release."""
        self.company = self.value_of(Label.COMPANY)
        self.title = self.value_of(Label.EVENT)
        self.sentences = list(_sentences(whole))
        self.is_on_receipts = bool(
            (self.company and self.company.says(sign("receipt")))
            or self.shows("contracts_on_receipts")
        )
        """The underlying is a depositary receipt, and not the share behind it."""
        self.formulas = [s for s in self.sentences if s.says(_FORMULA)]

    def rest_of_line(self, span: Span) -> str:
        before = self.text[max(span[0] - _LONGEST_LINE, 0) : span[0]].rpartition("\n")[2]
        return before + self.text[span[1] : span[1] + _LONGEST_LINE].partition("\n")[0]

    def is_particular(self, passage: Passage) -> bool:
        return bool(passage.text) and passage.span[0] < self.adjustments_begin

    def value_of(self, label: Label) -> Passage | None:
        """What stands beside a label, or else below it."""
        for index, cell in enumerate(self.cells):
            if cell.label is label:
                return cell.content if cell.content.text else self._below(index)
        return None

    def _below(self, index: int) -> Passage | None:
        # Under a pile of bare labels, the next line belongs to the first of them.
        if index and not self.cells[index - 1].content.text:
            return None
        return next((c.content for c in self.cells[index + 1 : index + 2] if not c.label), None)

    def loose_lines(self) -> list[Passage]:
        """The lines among the particulars that have no label beside them."""
        return [c.content for c in self.cells if not c.label and self.is_particular(c.content)]

    def find(self, pattern: re.Pattern[str]) -> Iterator[Passage]:
        return (found for sentence in self.sentences for found in sentence.find(pattern))

    def first(self, pattern: re.Pattern[str]) -> Passage | None:
        return next(self.find(pattern), None)

    def facts(self) -> list[Passage]:
        """The sentences that suppose nothing."""
        return [each for each in self.sentences if not each.says(sign("supposed"))]

    def shows(self, name: str) -> Passage | None:
        """The first words that are one of the phrase book's signs."""
        return self.first(sign(name))


def _cells(line: Passage) -> Iterator[Cell]:
    line = line.without(_LEADING_BULLET)
    labels = [None, *(Label[str(match.lastgroup)] for match in _LABEL.finditer(line.text))]
    for label, piece in zip(labels, line.split(_LABEL), strict=True):
        content = piece.stripped(" \t■•▪●◦")
        if label or content.text:
            yield Cell(label, content)


def _sentences(whole: Passage) -> Iterator[Passage]:
    for piece in whole.without(_INTRUDING_LABEL).without(_BROKEN_WORD).split(_SENTENCE_BREAK):
        sentence = piece.masked(_SPACE, " ").stripped()
        if sentence.text:
            yield sentence
