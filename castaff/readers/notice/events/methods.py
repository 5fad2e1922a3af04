"""The methods of adjustment that a notice names."""

from castaff.readers.notice.layout import Layout
from castaff.readers.notice.passage import Passage, phrase
from castaff.readers.notice.vocabulary import HYPOTHESIS
from castaff.rules.events.base import Method

_NOT_DENIED = r"(?<!no )(?<!not the )(?<!instead of the )(?<!rather than the )"
_NOT_USED = r"(?! (?:\w{2,5} not|is not|cannot)\b)"
_NAMES = {
    Method.RATIO: phrase(
        rf"{_NOT_DENIED}\bratio method\b{_NOT_USED}",
        r"(?<!not be )\b(?:divided|multiplied) by the (?:adjustment )?ratio\b",
        r"\bmethod: ratio\b|^ratio ?=",
    ),
    Method.PACKAGE: phrase(rf"{_NOT_DENIED}\b(?:package|basket)(?: method)?+\b{_NOT_USED}"),
    Method.FAIR_VALUE: phrase(r"\b(?:fair|theoretical) value method\b|\bfair value\b"),
}
# "No adjustment to the settlement price" leaves everything else open.
_OF_A_PART = r"(?![^.;]{0,40}?\b(?:to|of) (?:the |any )?(?:daily )?(?:settle|lot|exercise|strike))"
_NO_ADJUSTMENT = phrase(
    rf"\bno (?:contract )?adjustments?\b{_OF_A_PART}",
    r"\b(?:contracts?|futures|options) (?:will|shall|are|is) (?:\w{1,12} )?not (?:be )?adjusted\b",
    rf"\bnot (?:\w{{1,8}} ){{1,3}}(?:an|any) (?:contract )?adjustments?\b{_OF_A_PART}",
    r"\bnot adjust the contracts?\b|^adjustments?: none\b",
)
_OF_ONE_SUBJECT = phrase(r"^(?:lot size|(?:settlement|exercise|strike) prices?|options|futures) ?:")
_HYPOTHESIS = phrase(HYPOTHESIS)


def stated_methods(layout: Layout) -> dict[Method, Passage]:
    methods = {method: name for method, names in _NAMES.items() if (name := layout.first(names))}
    for sentence in layout.sentences:
        words = sentence.first(_NO_ADJUSTMENT)
        if words and not (sentence.says(_HYPOTHESIS) or sentence.says(_OF_ONE_SUBJECT)):
            return methods | {Method.NONE: words}
    return methods
