"""Which label a value stands under, in a form, a table, or a pile that extraction has made."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, partial

from castaff.readers.notice.candidates.mention import Mention
from castaff.readers.notice.passage import Passage

_BREAK = re.compile(r"[\n\t]|:(?=\s|$)")
_LEAD = re.compile(r"(?i)(?:(?:mon|tues|wednes|thurs|fri)day,? )?")
_LONGEST_ENTRY = 60
"""A longer piece of text is prose, and ends a pile."""
_LONGEST_CODE = 12
"""Nothing longer stands between the values of a table."""


@dataclass
class _Pile:
    roles: list[str] = field(default_factory=list)
    values: list[Mention] = field(default_factory=list)
    is_adjacent: bool = False

    def paired(self) -> Iterator[tuple[Mention, str]]:
        """In order, if they come out even. A table has a row of values for each of its lines."""
        if len(self.roles) == 1 and self.is_adjacent:
            yield self.values[0], self.roles[0]
        elif len(self.roles) > 1 and len(self.values) % len(self.roles) == 0:
            yield from zip(self.values, self.roles * len(self.values), strict=False)


def pieces_of(text: str) -> list[Passage]:
    """The cells of a text, each cut again after a colon."""
    whole = Passage(text, range(len(text)))
    return [p for piece in whole.split(_BREAK) if (p := piece.stripped(" -•■▪●◦·")).text]


def labelled(
    text: str, pieces: list[Passage], mentions: list[Mention], labels: Mapping[str, re.Pattern[str]]
) -> Iterator[tuple[Mention, str]]:
    """Those of `mentions`, all of one kind, that have one of `labels`, each with its role."""
    starting = {each.span[0]: each for each in mentions}
    pile, label_ends = _Pile(), 0
    role_of = cache(partial(_role, labels=labels))
    for piece in pieces if mentions else ():
        start, end = piece.span
        role = role_of(piece.text)
        values = list(_opening(piece, starting))
        if values and not (role and values[-1].span[1] == end):
            if not pile.values:
                between = text[label_ends:start]
                # In "Symbol Ratio Ex-date : AB : 1:2 : 4 May" the last value is the last label's.
                pile.is_adjacent = not any(map(str.isalnum, between)) or (
                    between.lstrip().startswith(":") and between.endswith((" : ", "\n: "))
                )
            pile.values += values
        elif pile.roles and not pile.values and not role and _is_next(text, label_ends, piece):
            # The last label has a value of another kind.
            pile.roles.pop()
        longest = _LONGEST_CODE if pile.values else _LONGEST_ENTRY
        is_prose = len(piece.text) > longest and not (role or values)
        is_stale = not pile.values and start - label_ends > _LONGEST_ENTRY
        if is_prose or is_stale or (role and pile.values):
            yield from pile.paired()
            pile = _Pile()
        if role:
            pile.roles.append(role)
            label_ends = end
    yield from pile.paired()


def labelled_without_colon(
    pieces: list[Passage], mentions: list[Mention], labels: Mapping[str, re.Pattern[str]]
) -> Iterator[tuple[Mention, str]]:
    """Those in a cell that has only a label before them, as in "Issued on 4 May 2031"."""
    ending = {each.span[1]: each for each in mentions}
    for piece in pieces:
        mention = ending.get(piece.span[0] + len(piece.text.rstrip(".")))
        if mention and piece.text[0].isupper() and mention.span[0] > piece.span[0]:
            words = _LEAD.sub("", piece.text[: mention.span[0] - piece.span[0]]).strip()
            yield from ((mention, role) for role in labels if labels[role].fullmatch(words))


def _is_next(text: str, label_ends: int, piece: Passage) -> bool:
    between = text[label_ends : piece.span[0]]
    return not any(map(str.isalnum, between)) and any(map(str.isdigit, piece.text))


def _role(piece: str, labels: Mapping[str, re.Pattern[str]]) -> str | None:
    """That of the longest label with which the piece ends."""
    tail = piece[-_LONGEST_ENTRY * 2 :]
    found = {role: match for role, label in labels.items() if (match := label.search(tail))}
    return min(found, key=lambda role: found[role].start(), default=None)


def _opening(piece: Passage, starting: Mapping[int, Mention]) -> Iterator[Mention]:
    lead = _LEAD.match(piece.text)
    place = piece.span[0] + (lead.end() if lead else 0)
    while place < piece.span[1] and (mention := starting.get(place)):
        yield mention
        place = mention.span[1] + 1
