"""What must happen before an event goes ahead."""

from collections.abc import Iterator

from castaff.readers.notice.decision.proposal import Proposal
from castaff.readers.notice.layout import Label, Layout
from castaff.readers.notice.passage import Passage, phrase
from castaff.readers.notice.phrasebook import word
from castaff.readers.notice.vocabulary import ITEM_LETTER

_NO_CONDITION = rf"(?! (?:\w{{1,12}} ){{0,3}}{word('no_condition')}\b)"
_OUTCOME = r"(?:approved|approves?|unconditional|effective|successful|completed|completes)\b"
_CONDITION = phrase(
    rf"(?<!not )(?<!no longer )\bsubject to\b{_NO_CONDITION}",
    r"(?<!not )\b(?:conditional|contingent|dependent) (?:up)?on\b",
    r"(?<!not )\b(?:depends (?:up)?on|requires|needs) (?:\S{1,14} ){0,2}(?:approval|consent)\b",
    r"\b(?:provided|providing|on (?:the )?condition) that\b",
    r"(?:^|(?<=, ))provided (?:the|it|all)\b",
    r"\bupon (?:the )?approval (?:by|of|at)\b|\b(?:yet|still) to be approved\b",
    r"\bpending (?:\w{1,12} ){0,2}approval\b",
    rf"\b(?:if(?: and when)?|once|as soon as|unless|should|in the event that|in case) (?:the )?"
    rf"(?:offer|merger|scheme|bid|proposal|shareholders|[AE]GM)\b[^,]{{0,60}}?\b{_OUTCOME}",
)
_CONSEQUENCE = phrase(
    r",? (?:then )?the following\b", r", (?:then|the|all|each|\w{0,5}holders)\b", r"[;:]"
)
_LIST_FOLLOWS = phrase(r" ?:| (?:\w{1,6} ){0,2}the following\b")
_LABELLED = phrase(rf"^(?:{Label.CONDITIONS.value}) ?: ?(?P<value>.+)")
_NONE = phrase(r"(?:none|no|n/?a|not applicable|unconditional)\b", r"\W*$")
_ITEM = phrase(rf"(?<!\S)(?:{ITEM_LETTER}|[0-9]{{1,2}}\.|[-*–])(?!\S)")
_OPENS_A_LIST = phrase(
    r"(?:^|[:,;]|\b(?:to|on|upon|that|of|and|or|following(?: \w+)?))\s*$",
    r"(?<!\S)\(?[a1i]\) ",
)
_LETTERED = phrase(rf"(?<= )(?!\(){ITEM_LETTER}(?= )")
_LIST_BELOW = phrase(rf"(?:\n+ ?(?:{_ITEM.pattern}|[■•▪●◦]).+(?:\n(?-i:[a-z]{{2}}).+)*)+")
_LONGEST = 300


def read_conditions(proposal: Proposal) -> None:
    layout = proposal.layout
    reading = proposal.reading
    clauses = [_with_its_list(_before_next_item(each, layout), layout) for each in _clauses(layout)]
    reading.conditions = list(dict.fromkeys(_as_sentence(clause.text) for clause in clauses))
    if clauses:
        reading.conditional = True
        reading.origins["conditions"] = reading.origins["conditional"] = clauses[0].span
    elif _is_bare(layout):
        proposal.not_read("the conditions")


def _is_bare(layout: Layout) -> bool:
    """True if the label for conditions has been parted from its text."""
    has_label = any(cell.label is Label.CONDITIONS for cell in layout.cells)
    return has_label and layout.value_of(Label.CONDITIONS) is None


def _clauses(layout: Layout) -> Iterator[Passage]:
    is_bare = _is_bare(layout)
    for sentence in layout.sentences:
        if (labelled := sentence.first(_LABELLED)) and not is_bare:
            if not _NONE.match(labelled.text):
                yield labelled[:_LONGEST]
        elif cue := _CONDITION.search(sentence.text):
            clause = sentence[cue.start() : cue.start() + _LONGEST]
            is_list = _LIST_FOLLOWS.match(sentence.text, cue.end())
            yield clause if is_list else next(clause.split(_CONSEQUENCE))


def _before_next_item(clause: Passage, layout: Layout) -> Passage:
    """An item on a line of its own ends a condition, unless the condition is that list."""
    for item in _ITEM.finditer(clause.text):
        place, before = clause.places[item.start()], clause[: item.start()]
        if layout.text[:place].rstrip(" \t").endswith("\n"):
            return clause if before.says(_OPENS_A_LIST) else before.stripped()
    return clause


def _with_its_list(clause: Passage, layout: Layout) -> Passage:
    """The items below its colon, which are sentences of their own."""
    colon = clause.text.find(":")
    if colon >= 0 and (items := _LIST_BELOW.match(layout.text, clause.places[colon] + 1)):
        below = Passage(items[0], range(*items.span()))
        return Passage.joined([clause[: colon + 1], below])[:_LONGEST]
    return clause


def _as_sentence(clause: str) -> str:
    clause = " ".join(clause.split())
    if _LETTERED.sub("", clause).count(")") > clause.count("("):
        clause = clause.rpartition(")")[0]
    return f"{clause[:1].upper()}{clause[1:].rstrip(' .,')}."
