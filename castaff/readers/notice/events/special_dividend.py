"""Special dividends, and the ordinary dividend that may go ex with one."""

from collections import defaultdict
from collections.abc import Iterator
from enum import Enum, auto

from castaff.readers.dates import DATE, to_date
from castaff.readers.notice.amounts import Mention
from castaff.readers.notice.events.names import ORDINARY, QUALIFIERS, SPECIAL, SPECIAL_DIVIDEND
from castaff.readers.notice.events.wording import Story, Terms, Wording
from castaff.readers.notice.passage import agreed, phrase
from castaff.readers.notice.vocabulary import TO_BE_ANNOUNCED

_DIVIDEND = phrase(
    rf"(?P<special>{SPECIAL_DIVIDEND.pattern})",
    rf"\b(?P<total>(?:total|combined|aggregate) {QUALIFIERS}dividends?)\b",
    rf"\b(?P<ordinary>{ORDINARY} {QUALIFIERS}dividends?)\b",
    r"\bdividends?\b(?! futures?)",
)
_LEADS_TO_NAME = phrase(
    r"(?: gross)?(?: per (?:ordinary )?share)? "
    r"(?:(?:as|is|by way of|in|of|will be paid as) )?(?:(?:an?|the) )?"
)
_CALLED = phrase(
    r"(?: per share)? (?:(?:is|are|will be) (?:(?:considered|treated|regarded) (?:as |to be )?)?)?"
    rf"(?:(?P<special>{SPECIAL})|(?P<ordinary>{ORDINARY}))(?=[,.;)]| and\b|$)"
)
_INTERRUPTS = phrase(r"\b(?:net|price|nominal|par value|rate|capital)\b", TO_BE_ANNOUNCED)
_HAS_PARTS = phrase(
    r"\b(?:of which|includ\w{1,3}|compris\w{1,3}|consist\w{0,3}|made up)\b", r"^(?: per share)? \($"
)
_ANOTHER_DAY = phrase(
    r"\b(?:already|previous(?:ly)?|last year|went ex|(?:was|been) paid|separately)\b",
    r"\b(?:different|another|later|earlier) (?:ex-?)?(?:day|date)\b",
)
_ORDINARY_FIGURE = phrase(rf"\b{ORDINARY} {QUALIFIERS}dividend of (?:\S{{1,4}} )?[0-9]")
EX_DATE = phrase(rf"\bex\b.{{0,30}}?(?P<value>{DATE})")
_PERIOD = phrase(r"\b(interim|final|quarterly)\b")
_AND = phrase(r"(?: per share)? and ")
_RESPECTIVELY = phrase(r"(?: per share)?,? respectively")


class Dividend(Enum):
    SPECIAL = auto()
    ORDINARY = auto()
    UNQUALIFIED = auto()
    TOTAL = auto()


def dividends(story: Story) -> dict[Dividend | None, list[Mention]]:
    """The story's amounts by the dividend that each is. Under None are all the others."""
    by_kind = defaultdict(list)
    for kind, amount in _classified(story.amounts):
        by_kind[kind].append(amount)
    return by_kind


def ordinary_terms(story: Story, amounts: list[Mention]) -> Terms:
    """Only a dividend that goes ex together with the event bears on the ratio."""
    if not amounts and story.says(_ORDINARY_FIGURE):
        return {"ordinary_dividend": None}
    same_day = [a for a in amounts if not _goes_ex_apart(a, story)]
    # An interim and a final dividend are two, even where they are of the same amount.
    if len({_period(amount) for amount in same_day} - {None}) > 1:
        return {"ordinary_dividend": None}
    return {"ordinary_dividend": agreed(a.found() for a in same_day)} if same_day else {}


def _period(amount: Mention) -> str | None:
    periods = _PERIOD.findall(amount.before)
    return periods[-1].lower() if periods else None


def _goes_ex_apart(amount: Mention, story: Story) -> bool:
    if story.effective_date and (ex := EX_DATE.search(amount.after)):
        return to_date(ex["value"]) != story.effective_date
    return bool(_ANOTHER_DAY.search(f"{amount.before[-60:]}{amount.after[:60]}"))


def _classified(amounts: list[Mention]) -> Iterator[tuple[Dividend | None, Mention]]:
    carried: Dividend | None = None
    for amount, following in zip(amounts, [*amounts[1:], None], strict=False):
        named = [_kind(match.lastgroup) for match in _DIVIDEND.finditer(amount.before)]
        if carried:
            yield carried, amount
            carried = None
        elif following and _AND.fullmatch(amount.after) and _RESPECTIVELY.match(following.after):
            first, carried = named[-2:] if len(named) > 1 else (None, None)
            yield first, amount
        else:
            yield _named_after(amount) or _named_before(amount), amount


def _kind(group: str | None) -> Dividend:
    return Dividend[(group or "unqualified").upper()]


def _named_after(amount: Mention) -> Dividend | None:
    name = _DIVIDEND.search(amount.after)
    if name and name.lastgroup and _LEADS_TO_NAME.fullmatch(amount.after[: name.start()]):
        return _kind(name.lastgroup)
    called = _CALLED.match(amount.after)
    return _kind(called.lastgroup) if called else None


def _named_before(amount: Mention) -> Dividend | None:
    names = list(_DIVIDEND.finditer(amount.before))
    if not names or _INTERRUPTS.search(amount.before, names[-1].end()):
        return None
    kind = _kind(names[-1].lastgroup)
    is_sum = kind is not Dividend.SPECIAL and _HAS_PARTS.search(amount.after[:40])
    return Dividend.TOTAL if is_sum else kind


def _read(story: Story) -> Terms:
    by_kind = dividends(story)
    special = by_kind[Dividend.SPECIAL]
    ordinary = by_kind[Dividend.ORDINARY] or (by_kind[Dividend.UNQUALIFIED] if special else [])
    is_per_share = not any(amount.is_for_several for amount in special)
    return {
        "special_dividend": agreed(a.found() for a in special) if is_per_share else None,
        **ordinary_terms(story, ordinary),
    }


WORDING = Wording("special_dividend", SPECIAL_DIVIDEND, _read)
