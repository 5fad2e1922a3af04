"""So many new shares for so many old ones, in the many ways that notices say it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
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
COUNT = rf"(?<![\w/])(?>{NUMBER}|{_NUMERAL}(?:(?:[ -]|(?<=hundred) and ){_NUMERAL}){{0,3}})(?!/)"
_REPEATED = r"(?: \([0-9a-z]{1,12}\))?"
_NEW = rf"(?P<new>{COUNT}|\ban?(?= (?:free|bonus) share\b)){_REPEATED}"
_OLD = rf"(?P<old>{COUNT}){_REPEATED}"

_VERB = r"(?:will|shall|be|is|are|into|for|per|exchanged|converted)\b"
_WORD = rf"(?!{_VERB}|{_NUMERAL})[^\s0-9;:][^\s;:]{{0,30}} "
_SHARES = rf"(?:{_WORD}){{0,7}}?shares?\b"
_ASIDE = rf",? (?:{_WORD}){{0,12}}?"
_EVERY = r"(?:every|each)"
_BECOME = (
    r"(?:(?:will|shall|is|are|to|be|being) ){0,3}"
    r"(?:(?:split|sub-?divided|divided|consolidated|combined|merged|converted|exchanged|replaced) "
    r"(?:into|for|by|with|in|to form)|becomes?|into)"
)
_RIGHTS = rf"(?:{_WORD}){{0,3}}?rights?\b"
_GET = (
    r"(?:receives?|gets?|be (?:issued|given|allotted|granted|offered|entitled to)"
    r"|(?:is|are) (?:given|allotted|offered|entitled to)|subscribe(?: for| to)?|buy|purchase)"
)
_ARE_ISSUED = (
    r"(?:will be|shall be|is|are) "
    r"(?:issued|received|allotted|allocated|granted|given|distributed|offered|awarded|delivered)"
)
_CASH_AND = r"(?:#{1,40} (?:in cash )?(?:and|plus) )?"
_REPLACED = phrase(
    rf"(?:\b{_EVERY} (?!{COUNT})|{_OLD} ){_SHARES}{_ASIDE}{_BECOME} "
    rf"(?:the right to receive )?{_CASH_AND}{_NEW}(?![-:])",
)
_NEW_FOR_OLD = phrase(
    rf"(?<!every ){_NEW} {_SHARES}{_ASIDE}(?<!subscribe )"
    rf"(?:{_ARE_ISSUED} (?:{_WORD}){{0,4}}?)?"
    rf"(?:(?:in exchange )?for|per|in place of|replacing|(?:will )?replaces?)(?: {_EVERY})? "
    rf"(?:{_OLD}(?![.,]?[0-9])|{_SHARES})"
)
_SENTENCES = (
    _NEW_FOR_OLD,
    phrase(
        rf"\bfor (?:{_EVERY} |(?={COUNT}))(?:{_OLD} )?(?:{_SHARES}|{_RIGHTS}){_ASIDE}"
        rf"(?:(?:will|shall) )?{_GET} (?:{_WORD}){{0,5}}?{_NEW} {_SHARES}"
    ),
    phrase(
        rf"(?:\b{_EVERY} (?!{COUNT})|{_OLD} )(?:{_SHARES}|{_RIGHTS}){_ASIDE}(?:(?:will|shall) )?"
        r"(?:entitles?|entitling|gives?|allows?|(?:are|is|be) (?:needed|required)) "
        rf"(?:[a-z]{{1,12}} ){{0,7}}?{_NEW} {_SHARES}"
    ),
    phrase(rf"\bholders? of {_OLD} {_SHARES}{_ASIDE}(?:(?:will|shall) )?{_GET} {_NEW} {_SHARES}"),
    phrase(
        rf"(?:\b{_GET},? |^|: )for {_EVERY} (?:{_OLD} )?{_SHARES}(?: held)?[,:]? "
        rf"{_CASH_AND}{_NEW} {_SHARES}"
    ),
    _REPLACED,
    phrase(rf"\bexchange ratio(?: of| is|:) {_NEW}(?:\.?$|,)"),
    phrase(rf"{_NEW} new (?:for|per) (?:{_EVERY} )?{_OLD}"),
)
_SO_MANY_FOR = phrase(rf"{_NEW}[ -]{{1,2}}for[ -]{{1,2}}(?:every )?{_OLD}")
_SHORTHAND = phrase(rf"{_NEW}(?:[ -]{{1,2}}(?:for|to)[ -]{{1,2}}| ?: ?){_OLD}")
_PER_SHARE = r" (?:per|for each) (?:new |ordinary ){0,2}share\b"
_NOT_COUNTS = phrase(
    # The "per share" of a price does not say how many shares are held.
    rf"(?:(?<=\bat )|(?<=price of ))(?:{AMOUNT.pattern}){_PER_SHARE}",
    rf"(?:{AMOUNT.pattern})(?:(?: in cash)?{_PER_SHARE}(?=,? for (?:every|each) ))?",
    rf"{NUMBER} ?(?:%|per ?cent\b|million\b|billion\b)",
    r"\b[0-9]{1,2}:[0-9]{2} ?(?:ces?t|gmt|bst|[ap]m)",
    DATE,
    ISIN,
)
_ONLY_RIGHTS = phrase(r"\bshare\b.{0,60}? (?:1|one) (?:\S{1,14} ){0,2}right\b")
_IN_ALL = phrase(r"\b(?:will (?:then )?(?:hold|own|have)|end up with|a total of) $")
_GIVES_UP = phrase(r"\bholders? (?:\w{1,8} ){0,3}(?:exchange|tender|surrender|swap)s? $")
_OLD_FOR_NEW = phrase(rf" (?:old|existing) {_SHARES} for {COUNT} new\b")
_ABOUT_SHARES = phrase(r"\b(?:split|consolidat|sub-?divi)")


@dataclass(frozen=True)
class Exchange:
    new: Found[Decimal | None]
    old: Found[Decimal | None]
    written: Passage
    replaces: bool = False
    """The words say that the old shares turn into the new ones."""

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
                old = count(sentence.part(match, "old"))
            new = count(sentence.part(match, "new"), against_one=old.value == 1)
            if match.re is _NEW_FOR_OLD and _starts_with_old(sentence, match):
                yield Exchange(old, new, written)
            elif not written.says(_ONLY_RIGHTS):
                is_total = _IN_ALL.search(sentence.before(match.start("new")))
                yield Exchange(new, old, written, match.re is _REPLACED or bool(is_total))


def _starts_with_old(sentence: Passage, match: re.Match[str]) -> bool:
    """True for "holders exchange 2 shares for 3" and for "2 old shares for 3 new ones"."""
    if _GIVES_UP.search(sentence.before(match.start())):
        return True
    return bool(match["old"] and _OLD_FOR_NEW.match(sentence.after(match.end("new"))))


def entitlement(story: Story) -> Terms:
    """So many shares on top of so many held. "1:10" is written both ways round, so it is left."""
    stated = [_on_top(each) for each in exchanges(story)] or [
        Exchange(count(each.part(match, "new")), count(each.part(match, "old")), each.part(match))
        for each in (sentence.masked(_NOT_COUNTS, "#") for sentence in story.sentences)
        for match in _SO_MANY_FOR.finditer(each.text)
    ]
    if (exchange := the_one(stated)) is None:
        return {"extra_shares": None, "held_shares": None}
    return {"extra_shares": exchange.new, "held_shares": exchange.old}


def _on_top(exchange: Exchange) -> Exchange:
    """Ten shares that become eleven get one on top."""
    new, old = exchange.new, exchange.old
    if exchange.replaces and new.value and old.value:
        return replace(exchange, new=Found(new.value - old.value, new.span))
    return exchange


def shorthands(story: Story, *, more_shares: bool) -> Iterator[Exchange]:
    """Each "3-for-1" or "1:10". These are written both ways round, so the event must say which."""
    for sentence in story.sentences:
        sentence = sentence.masked(_NOT_COUNTS, "#")
        if sentence.says(_ABOUT_SHARES):
            for match in _SHORTHAND.finditer(sentence.text):
                sides = [count(sentence.part(match, side)) for side in ("new", "old")]
                new, old = sorted(sides, key=lambda side: side.value or 0, reverse=more_shares)
                yield Exchange(new, old, sentence.part(match))


def the_one(stated: list[Exchange]) -> Exchange | None:
    """The first, provided that all are legible and come to the same proportion."""
    proportions = {
        each.new.value / each.old.value if each.new.value and each.old.value else None
        for each in stated
    }
    return stated[0] if len(proportions) == 1 and None not in proportions else None


def count(written: Passage, *, against_one: bool = False) -> Found[Decimal | None]:
    if written.text[0].isdigit():
        is_large = not against_one or written.text.endswith("00")
        return written.found(to_number(written.text, may_be_thousands=is_large))
    total = 0
    for word in written.text.lower().replace("-", " ").split():
        total = max(total, 1) * _SCALES[word] if word in _SCALES else total + _VALUES.get(word, 0)
    return written.found(Decimal(1 if written.text.lower() in ("a", "an") else total))
