"""Step one: everything that could fill a field, with its span. Nothing is decided here."""

from collections.abc import Collection, Iterator
from functools import cache
from re import Pattern

from castaff.readers.notice.candidates.amounts import Purse
from castaff.readers.notice.candidates.days import Diary
from castaff.readers.notice.candidates.figures import find_figures
from castaff.readers.notice.candidates.mention import Mention
from castaff.readers.notice.candidates.names import find_names
from castaff.readers.notice.candidates.numbers import Notation
from castaff.readers.notice.candidates.pairs import find_pairs
from castaff.readers.notice.layout import Layout
from castaff.readers.notice.passage import Passage, phrase
from castaff.readers.notice.phrasebook import compiled, table

_CODE = phrase(r"(?<![\w./-])(?-i:[0-9]?[A-Z][A-Z0-9]{1,9})(?![\w-]|\.\w)")


def find_mentions(layout: Layout, quoted_in: Collection[str]) -> Iterator[list[Mention]]:
    """Those of each sentence. `quoted_in` has the share's units, where the desk knows them."""
    flat = " ".join(layout.text.split())
    notation = Notation(flat)
    purse, diary = Purse(flat, quoted_in, notation), Diary(flat)
    for sentence in layout.sentences:
        figures = list(find_figures(sentence, purse, diary, notation))
        taken = {place for each in figures for place in range(each.start, each.end)}
        words = [
            *(_words("name", sentence, span) for span in find_names(sentence, layout)),
            *(_words("code", sentence, code.span()) for code in _CODE.finditer(sentence.text)),
        ]
        yield [
            *figures,
            *find_pairs(sentence, figures),
            *(each for each in words if not {each.start, each.end - 1} <= taken),
            *_events(sentence),
        ]


def _words(kind: str, sentence: Passage, span: tuple[int, int]) -> Mention:
    return Mention.at(kind, sentence.text[slice(*span)], sentence, span)


def _events(sentence: Passage) -> Iterator[Mention]:
    """Of two names that overlap, the longer: a "reverse split" is no "split"."""
    names = [
        Mention.at("event", event, sentence, match.span())
        for event, pattern in _event_names().items()
        for match in pattern.finditer(sentence.text)
    ]
    reached = 0
    for name in sorted(names, key=lambda name: (name.start, -name.end)):
        if name.start >= reached:
            reached = name.end
            yield name


@cache
def _event_names() -> dict[str, Pattern[str]]:
    return {event: compiled(rows) for event, rows in table("events").items()}
