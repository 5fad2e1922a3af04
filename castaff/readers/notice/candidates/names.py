"""Runs of capitalised words that could name a company, and the keys that they go by."""

import re
from collections.abc import Iterator

from castaff.readers.companies import LEGAL_FORM, words_of
from castaff.readers.notice.layout import Layout
from castaff.readers.notice.passage import Passage
from castaff.readers.notice.phrasebook import word

_CAPITAL = f"[{''.join(filter(str.isupper, map(chr, range(0x180))))}]"
_COMMON = rf"(?i:{word('not_a_name')})(?![\w&-]|\.\w)"
_LETTERS = r"(?:[\w&™®-]|\.(?=\w)|['’](?![sS]\b)\w){0,30}+"
_CAPITALISED = (
    rf"(?!{_COMMON}|[A-Z]{{2}}\w{{0,4}}[0-9]{{4}})(?:[0-9]?{_CAPITAL}|[a-z][A-Z]){_LETTERS}"
    r"(?:(?:(?<=\b[A-Z])|(?<=\b[A-Z][a-z])|(?<=\b[A-Z][a-z]{2}))\.(?= [A-Z])"
    r"|['’]s(?= [A-Z]))?"
)
_FORM = rf"{LEGAL_FORM}(?![\w&-])"
_PART = rf"(?!{_FORM}){_CAPITALISED}"
# "Elm and Oak Ltd" is one company, unless "have" or "are" shows that it is two.
_AND = rf"and(?= [A-Z]\w+ {LEGAL_FORM}\b(?!\S* (?:have|are|announce|and)\b))"
_JOINED = rf"{_PART}(?: (?:(?:{word('particle')}|{_AND}) ){{0,2}}{_PART}){{0,6}}"
_COUNTRY = rf" \([A-Z][a-z]{{1,14}}\)(?= {_FORM})"
_FORMS = rf"(?:{_COUNTRY})?(?:(?:,| &)? ?(?<=[ ,]){_FORM}){{0,3}}(?: \(publ\.?\))?"
_IN_LOWER_CASE = r"(?<=company )[a-z]\w{2,20}[ -](?=[A-Z]\w+ [A-Z]{2})"
NAME = rf"(?<!\w)(?<!\w[&./-])(?:(?:AB|Oy) |{_IN_LOWER_CASE})?{_JOINED}{_FORMS}"
_NAME = re.compile(NAME)
_ANY_FORM = re.compile(rf"(?i)^(?:AB|Oy) |[ ,]{_FORM}|\(publ\.?\)")
_FULL_STOP = re.compile(r"(?i)(?<!\.[a-z])(?<!\binc)(?<!\bltd)(?<!\bcorp)(?<!\bco)\.$")
_LABELLED = re.compile(rf"[\w ]{{1,20}}: ((?:[^\s:()]{{1,30}} ){{1,8}}?{_FORM})$")
_FILLERS = {"the", "and", "group", "groupe", "grupo", "holding", "holdings"}
_PROSE = re.compile(r"(?: [a-z]{2,}\b.*){2}")
_FULL_LINE = 0.8
"""A wrapped line is at least so long, beside the next."""


def find_names(sentence: Passage, layout: Layout) -> Iterator[tuple[int, int]]:
    """A name may be wrapped with the prose around it, but does not run on from a heading."""
    text = layout.text
    # Beside its label, a name may hold any word: "Special Metals Stock Company".
    entry = _LABELLED.match(sentence.text)
    if entry and layout.company and sentence.part(entry, 1).span == layout.company.span:
        yield entry.span(1)
        return
    letters = (
        "\n" if letter == " " and _parts_names(text, place) else letter
        for letter, place in zip(sentence.text, sentence.places, strict=True)
    )
    for name in _NAME.finditer("".join(letters)):
        yield name.start(), name.start() + len(_FULL_STOP.sub("", name[0]))


def _parts_names(text: str, place: int) -> bool:
    if text[place] != "\n":
        return text[place] == "\t"
    line = text[max(place - 200, 0) : place].rpartition("\n")[2]
    following = text[place + 1 : place + 200].partition("\n")[0]
    is_full = len(line) > len(following) * _FULL_LINE and _PROSE.search(line) and ":" not in line
    return not is_full


def has_legal_form(name: str) -> bool:
    return _ANY_FORM.search(name) is not None


def name_key(name: str) -> tuple[str, ...]:
    """The same for "ACME" and "Acmé Holding N.V."."""
    words = words_of(_ANY_FORM.sub(" ", name))
    return tuple(word for word in words if word not in _FILLERS) or words


def begin_alike(name: str, other: str | None) -> bool:
    """True for "Acme" and "Acme Ports N.V.", as a text shortens a name after its first use."""
    pairs = list(zip(name_key(name), name_key(other or ""), strict=False))
    return bool(pairs) and all(left == right for left, right in pairs)
