"""The formula that a notice states, held against the terms in its prose."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import permutations

from castaff.readers.dates import DATE
from castaff.readers.notice.candidates.amounts import AMOUNT
from castaff.readers.notice.candidates.mention import Mention
from castaff.readers.notice.candidates.numbers import NUMBER, to_number
from castaff.readers.notice.decision.proposal import Proposal
from castaff.readers.notice.passage import Passage, phrase
from castaff.rules.currencies import major_unit
from castaff.rules.events.base import Event
from castaff.rules.money import Money

_AMOUNT = phrase(AMOUNT)
_NUMBER = phrase(rf"\b{NUMBER}")
_QUOTIENT = phrase(rf"(?<![\w.])(?P<above>{NUMBER}) ?/ ?(?P<below>{NUMBER})")
_DIVIDED_BY = phrase(r"/ ?\($")
_EXPRESSION = phrase(r"\bratio ?[:=] ?(?P<value>[^=]{0,80}?[-–−*×/(][^=]{0,300})")
_RESULT = phrase(rf"= ?{NUMBER}\.?$")
_NOT_FIGURES = phrase(DATE, r"\b[0-9]{1,2} decimal", r"\b[A-Z]{1,3}[0-9]{1,2}\b(?![.,][0-9])")


def check_formula(proposal: Proposal) -> None:
    layout = proposal.layout
    event = proposal.ratio_event()
    if event is None or event.type == "ratio" or not layout.is_form:
        return
    formulas = layout.formulas or list(layout.find(_EXPRESSION))
    parts = [formula.without(_RESULT).masked(_NOT_FIGURES, " ") for formula in formulas]
    if fault := next(_faults(parts, event, proposal), None):
        proposal.warn("formula_mismatch", f"The formula for the ratio {fault}.")


def _faults(parts: list[Passage], event: Event, proposal: Proposal) -> Iterator[str]:
    reading, amounts = proposal.reading, proposal.evidence.mentions["amount"]
    terms = {
        name: term
        for name in event.terms()
        if isinstance(term := getattr(event, name), Money | Decimal)
    }
    if not terms:
        return
    uses: Counter[str] = Counter()
    for part in parts:
        for match in _QUOTIENT.finditer(part.text):
            is_divisor = bool(_DIVIDED_BY.search(part.before(match.start())))
            if _is_exchange(match["above"], match["below"], event, is_divisor):
                uses.update(["new_shares", "old_shares"])
            elif _is_entitlement(match["above"], match["below"], event):
                uses.update(["extra_shares", "held_shares"])
            elif terms.keys() & {"new_shares", "extra_shares"}:
                yield f"has {match[0]}, which does not follow from the shares exchanged"
        for written, figure in _figures(part.masked(_QUOTIENT, " "), amounts):
            names = [name for name, term in terms.items() if _same(figure, term, reading.currency)]
            uses.update(names)
            if not names and figure not in _implied(event, reading.stated_ratio):
                yield f"has {written}, which is not among the terms read from the text"
    for name, term in terms.items() if uses else ():
        label = event.terms()[name]
        if not (uses[name] or label.at_close or term == 1):
            yield f"leaves out the {label.label.lower()}, {term}"
    # The ordinary dividend stands above and below the line; the amount adjusted for only above.
    if 0 < uses["ordinary_dividend"] < uses["special_dividend"] + uses["cash"]:
        yield "treats as ordinary the amount that the text adjusts for"


def _is_exchange(above: str, below: str, event: Event, is_divisor: bool) -> bool:
    new, old = getattr(event, "new_shares", None), getattr(event, "old_shares", None)
    top, bottom = (to_number(digits, may_be_thousands=True) for digits in (above, below))
    if not (new and old and top and bottom):
        return False
    quotient, ratio = Fraction(top) / Fraction(bottom), Fraction(old) / Fraction(new)
    # These formulas also turn a price or a payment per new share into one per old share.
    has_both = getattr(event, "cash_per_new_share", None) or getattr(event, "is_mixed", False)
    return quotient in ({ratio, 1 / ratio} if has_both else {1 / ratio if is_divisor else ratio})


def _is_entitlement(above: str, below: str, event: Event) -> bool:
    extra, held = getattr(event, "extra_shares", None), getattr(event, "held_shares", None)
    top, bottom = (to_number(digits, may_be_thousands=True) for digits in (above, below))
    if not (extra and held and top and bottom):
        return False
    sides = [Fraction(side) for side in (held, held + extra, extra)]
    pairs = [sides[:2]] if event.type == "bonus_issue" else permutations(sides, 2)
    return any(Fraction(top) / Fraction(bottom) == one / other for one, other in pairs)


def _implied(event: Event, stated_ratio: Decimal | None) -> set[Money]:
    """The figures that a formula may have besides the terms themselves."""
    extra, held = getattr(event, "extra_shares", None), getattr(event, "held_shares", None)
    return {Money(n) for n in (Decimal(1), stated_ratio, extra and held and extra + held) if n}


def _figures(part: Passage, amounts: list[Mention]) -> Iterator[tuple[str, Money]]:
    by_start = {each.span[0]: each.value for each in amounts}
    for written in part.find(_AMOUNT):
        if money := by_start.get(written.span[0]):
            yield written.text, money
    for digits in part.masked(_AMOUNT, " ").find(_NUMBER):
        if (number := to_number(digits.text)) is not None:
            yield digits.text, Money(number)


def _same(figure: Money, term: Money | Decimal, currency: str | None) -> bool:
    if isinstance(term, Decimal):
        return figure == Money(term)
    if figure.currency is None:
        return figure.value == term.value
    (left, per_left), (right, per_right) = map(
        major_unit, (figure.currency, term.currency or currency or "")
    )
    return left == right and figure.value * per_right == term.value * per_left
