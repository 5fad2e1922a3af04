"""So many new shares for so many old ones, in the many ways that notices say it."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from castaff.readers.dates import DATE
from castaff.readers.notice.amounts import AMOUNT, NUMBER, to_number
from castaff.readers.notice.events.wording import Story, Terms
from castaff.readers.notice.passage import Found, Passage, phrase
from castaff.readers.notice.vocabulary import ISIN

_UNITS = (
    "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen "
    "sixteen seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_VALUES = {word: n for n, word in enumerate(_UNITS.split(), 1)} | {
    word: 10 * n for n, word in enumerate(_TENS.split(), 2)
}
_SCALES = {"hundred": 100, "thousand": 1000}
_NUMERAL = rf"(?:{'|'.join(_VALUES | _SCALES)})\b"
_COUNT = rf"(?<![\w/])(?>{NUMBER}|{_NUMERAL}(?:(?:[ -]|(?<=hundred) and ){_NUMERAL}){{0,3}})(?!/)"
_REPEATED = r"(?: \([0-9a-z]{1,12}\))?"
_NEW, _OLD = rf"(?P<new>{_COUNT}){_REPEATED}", rf"(?P<old>{_COUNT}){_REPEATED}"

_VERB = r"(?:will|shall|be|is|are|into|for|per|exchanged|converted)\b"
_WORD = rf"(?!{_VERB}|{_NUMERAL})[^\s0-9;:][^\s;:]{{0,30}} "
_SHARES = rf"(?:{_WORD}){{0,7}}?shares?\b"
_ASIDE = rf",? (?:{_WORD}){{0,12}}?"
_EVERY = r"(?:every|each)"
_BECOME = (
    r"(?:(?:will|shall|is|are|to|be|being) ){0,3}"
    r"(?:(?:split|sub-?divided|divided|consolidated|combined|merged|converted|exchanged|replaced) "
    r"(?:into|for|by|with|in)|becomes?|into|entitles? (?:\w{1,12} ){0,3}?to(?: receive)?)"
)
_SENTENCES = (
    phrase(
        rf"{_NEW} {_SHARES}{_ASIDE}(?:will be (?:issued|received) )?"
        rf"(?:for {_EVERY}|for|per|in place of|replacing|(?:will )?replaces?(?: {_EVERY})?) "
        rf"(?:{_OLD}(?![.,]?[0-9])|{_SHARES})"
    ),
    phrase(
        rf"\bfor (?:{_EVERY} |(?={_COUNT}))(?:{_OLD} )?{_SHARES}{_ASIDE}(?:(?:will|shall) )?"
        rf"(?:receives?|get|be (?:issued|given|entitled to)) (?:{_WORD}){{0,5}}?{_NEW} {_SHARES}"
    ),
    phrase(rf"(?:\b{_EVERY} (?!{_COUNT})|{_OLD} ){_SHARES}{_ASIDE}{_BECOME} {_NEW}(?![-:])"),
    phrase(rf"\bexchange ratio(?: of| is|:) {_NEW}(?:\.?$|,)"),
    phrase(rf"{_NEW} new (?:for|per) (?:{_EVERY} )?{_OLD}"),
)
_SHORTHAND = phrase(rf"{_NEW}(?:[ -]{{1,2}}(?:for|to)[ -]{{1,2}}| ?: ?){_OLD}")
_NOT_COUNTS = phrase(AMOUNT.pattern, DATE, ISIN, r"\b[0-9]{1,2}:[0-9]{2} ?(?:ces?t|gmt|bst|[ap]m)")
_ABOUT_SHARES = phrase(r"\b(?:split|consolidat|sub-?divi)")


@dataclass(frozen=True)
class Exchange:
    new: Found[Decimal | None]
    old: Found[Decimal | None]
    written: Passage

    def terms(self) -> Terms:
        return {"new_shares": self.new, "old_shares": self.old}


UNCLEAR: Terms = {"new_shares": None, "old_shares": None}


def exchanges(story: Story) -> Iterator[Exchange]:
    """Each statement of an exchange whose words say which side is the new one."""
    for sentence in story.sentences:
        sentence = sentence.masked(_NOT_COUNTS, "#")
        for match in (m for pattern in _SENTENCES for m in pattern.finditer(sentence.text)):
            written = sentence.part(match)
            old: Found[Decimal | None] = written.found(Decimal(1))
            if match.groupdict().get("old"):
                old = _count(sentence.part(match, "old"))
            new = _count(sentence.part(match, "new"), against_one=old.value == 1)
            yield Exchange(new, old, written)


def shorthands(story: Story, *, more_shares: bool) -> Iterator[Exchange]:
    """Each "3-for-1" or "1:10". These are written both ways round, so the event must say which."""
    for sentence in story.sentences:
        sentence = sentence.masked(_NOT_COUNTS, "#")
        if sentence.says(_ABOUT_SHARES):
            for match in _SHORTHAND.finditer(sentence.text):
                sides = [_count(sentence.part(match, side)) for side in ("new", "old")]
                new, old = sorted(sides, key=lambda side: side.value or 0, reverse=more_shares)
                yield Exchange(new, old, sentence.part(match))


def the_one(stated: list[Exchange]) -> Exchange | None:
    """The first, provided that all are legible and come to the same proportion."""
    proportions = {
        each.new.value / each.old.value if each.new.value and each.old.value else None
        for each in stated
    }
    return stated[0] if len(proportions) == 1 and None not in proportions else None


def _count(written: Passage, *, against_one: bool = False) -> Found[Decimal | None]:
    if written.text[0].isdigit():
        is_large = not against_one or written.text.endswith("00")
        return written.found(to_number(written.text, may_be_thousands=is_large))
    total = 0
    for word in written.text.lower().replace("-", " ").split():
        total = max(total, 1) * _SCALES[word] if word in _SCALES else total + _VALUES.get(word, 0)
    return written.found(Decimal(total))
