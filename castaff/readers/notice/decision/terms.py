"""From the slots of an event to its terms, with a warning for whatever is left over."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any

from castaff.readers.notice.candidates.mention import Weight
from castaff.readers.notice.decision.arithmetic import check_of, chosen, completed, ratio_of
from castaff.readers.notice.decision.proposal import Proposal
from castaff.readers.notice.decision.slots import SLOTS
from castaff.readers.notice.decision.slots.slot import Choice, Slot
from castaff.readers.notice.evidence import says
from castaff.readers.notice.passage import Found
from castaff.readers.reading import OrdinaryDividend
from castaff.rules.currencies import same_currency
from castaff.rules.errors import InputError
from castaff.rules.events import EVENT_TYPES
from castaff.rules.markets import MARKETS
from castaff.rules.money import Money
from castaff.rules.numbers import Rounding, plain

_MOST_UNUSED = 5
_OTHER_UNIT = Fraction(1, 20)
"""An ordinary dividend that goes unsaid changes an adjustment by less than this."""


def read_terms(proposal: Proposal) -> None:
    reading, event_type = proposal.reading, proposal.event_type
    _point_out_other_securities(proposal)
    if event_type in (None, "no_adjustment"):
        _read_ordinary_dividend(proposal)
    if event_type is None or reading.event is None:
        if reading.ordinary_dividend is None:
            proposal.warn(
                "not_read", "The type of event was not recognised. Enter it and its terms."
            )
        return
    slots = SLOTS[event_type](proposal)
    terms = {
        n: _in_local_unit(f, proposal) for n, f in _checked(event_type, slots, proposal).items()
    }
    terms = {name: found for name, found in terms.items() if _fits(event_type, name, found)}
    amounts = [found for found in terms.values() if isinstance(found.value, Money)]
    reading.currency = proposal.take("currency", _currency(amounts, proposal)) or reading.currency
    for name, found in terms.items():
        reading.event[name] = _written(proposal.take(f"event.{name}", found), reading.currency)
    _point_out_missing([slot for slot in slots if slot.is_due], terms, proposal)
    if event_type not in ("no_adjustment", "ratio"):
        _point_out_unused(amounts, proposal)
    if words := proposal.layout.shows("contingent_payment"):
        message = (
            f"The text also mentions a contingent payment ({words.text}), which no term holds."
        )
        proposal.warn("not_read", message)


def _checked(event_type: str, slots: list[Slot], proposal: Proposal) -> Choice:
    terms, check = chosen(slots), check_of(proposal)
    price, ordinary = terms.get("cum_price"), terms.get("ordinary_dividend")
    if price and ordinary and _is_most_of(price.value, ordinary.value):
        terms = {name: found for name, found in terms.items() if found is not ordinary}
    if check is None or event_type == "ratio":
        return terms
    if fitting := completed(event_type, slots, check):
        return fitting
    ratio = ratio_of(event_type, terms)
    if ratio and check.what == "ratio":
        ours = Rounding.to_decimals(max(len(plain(check.stated).partition(".")[2]), 4))(ratio)
        message = f"The notice states a ratio of {check.stated:f}, but its terms give {ours:f}."
        proposal.warn("ratio_mismatch", message)
        if abs(ratio - Fraction(check.stated)) > abs(1 - ratio) * _OTHER_UNIT:
            # A price without a unit may be in pence, beside a dividend in dollars.
            return {n: f for n, f in terms.items() if getattr(f.value, "currency", "") is not None}
    return terms


def _is_most_of(price: Money, dividend: Money) -> bool:
    return price.currency == dividend.currency and dividend.value * 2 > price.value


def _in_local_unit(found: Found[Any], proposal: Proposal) -> Found[Any]:
    """Of "USD 1.04 (80.10 pence)", the one in the unit of the share's price or of the formula."""
    evidence, market = proposal.evidence, proposal.reading.share_market
    units = {each.value.currency for each in evidence.having("ignored") if each.value}
    units = units or {MARKETS[market].currency if market else None}
    amounts = evidence.mentions["amount"]
    for amount, repeat in pairwise(amounts):
        is_repeat = amount.span == found.span and repeat.value and says(repeat, "restates")
        if is_repeat and amount.value.currency not in units and repeat.value.currency in units:
            return replace(found, value=repeat.value, span=repeat.span)
    return found


def _fits(event_type: str, name: str, found: Found[Any]) -> bool:
    try:
        EVENT_TYPES[event_type].parse({name: found.value})
    except InputError:
        return False
    return True


def _currency(amounts: list[Found[Money]], proposal: Proposal) -> Found[str | None] | None:
    """The unit that the cum price will be in, as far as the notice shows it."""
    units = [
        Found(a.value.currency, a.span, "From the amounts") for a in amounts if a.value.currency
    ]
    market = proposal.reading.share_market
    if not units or market is None:
        return next(iter(units), None)
    quoted_in = MARKETS[market].currency
    local = (unit for unit in units if same_currency(unit.value, quoted_in))
    # A dividend declared in dollars does not make dollars the currency of a London share.
    return next(
        local, Found(quoted_in, proposal.reading.origins["share_market"], "From the market")
    )


def _written(value: Money | Decimal | str | None, currency: str | None) -> str | None:
    if isinstance(value, Money):
        return plain(value.value) if value.currency == currency else str(value)
    return plain(value) if isinstance(value, Decimal) else value


def _point_out_missing(due: list[Slot], terms: Choice, proposal: Proposal) -> None:
    labels = EVENT_TYPES[str(proposal.event_type)].terms()
    is_later = proposal.layout.shows("terms_later") or proposal.reading.function == "cancellation"
    missing = [
        f"the {labels[name].label.lower()}"
        for slot in due
        if not any(name in terms for choice in [slot.terms, *slot.options] for name in choice)
        # Terms that are to follow do not excuse figures that are given but unclear.
        if slot.options or not is_later
        for name in slot.terms
    ]
    if missing:
        proposal.not_read(" and ".join(missing))


def _point_out_unused(used: list[Found[Money]], proposal: Proposal) -> None:
    """An amount that no term accounts for may be a term in words that we do not know."""
    spans, values = {each.span for each in used}, {each.value for each in used}
    paid = [each.value for each in used if not _is_close(each, proposal)]
    if paid:
        values.add(Money(sum((each.value for each in paid), Decimal(0)), paid[0].currency))
    unused: dict[str, None] = {}
    for amount in proposal.evidence.mentions["amount"]:
        roles = {role for role, weight in amount.weights.items() if weight > Weight.HINT}
        if amount.span in spans and says(amount, "estimate"):
            message = f"The amount of {amount.written.text} is only an estimate, and may change."
            proposal.warn("indicative_terms", message)
        is_harmless = roles & {"ignored", "close"} or (
            says(amount, "harmless") if amount.kind == "aside" else says(amount, "restated")
        )
        if not (amount.span in spans or amount.value in values or is_harmless):
            unused[amount.written.text] = None
    if unused:
        proposal.warn(
            "not_read",
            f"The text also mentions {', '.join(list(unused)[:_MOST_UNUSED])}, which no term "
            "accounts for. Check whether the ratio depends on it.",
        )


def _point_out_other_securities(proposal: Proposal) -> None:
    """Only staff know for certain which of a company's securities their contracts are on."""
    is_on_receipts = proposal.layout.is_on_receipts
    if amounts := list(dict.fromkeys(each.written.text for each in proposal.evidence.for_others)):
        proposal.warn(
            "not_read",
            f"The text gives {', '.join(amounts[:_MOST_UNUSED])} for something other than one "
            f"{'depositary receipt' if is_on_receipts else 'share'}, so it fills no term. "
            "Check which amount is for the underlying.",
        )
    pairs = (each.mention for each in proposal.exchanges.stated)
    if not is_on_receipts and any(says(each, "counts_receipts") for each in pairs):
        proposal.warn(
            "not_read",
            "The text counts depositary receipts. Check that the terms are for the underlying.",
        )


def _is_close(found: Found[Money], proposal: Proposal) -> bool:
    return any(each.span == found.span for each in proposal.evidence.having("close"))


def _read_ordinary_dividend(proposal: Proposal) -> None:
    """A dividend that the text does not call special, and for which it adjusts nothing."""
    evidence, reading = proposal.evidence, proposal.reading
    role = "ordinary" if evidence.having("ordinary") else "dividend"
    is_adjusted = proposal.layout.shows("ratio_method") or proposal.layout.shows("adjusted")
    if not evidence.having(role) or evidence.having("special") or is_adjusted:
        return
    found = evidence.undisputed(role)
    dividend = OrdinaryDividend(ex_date=reading.effective_date)
    if found and isinstance(found.value, Money):
        dividend.amount, dividend.currency = found.value.value, found.value.currency
        reading.currency = proposal.take("currency", replace(found, value=dividend.currency))
    else:
        proposal.not_read("the ordinary dividend")
    first = found or evidence.having(role)[0].found()
    reading.ordinary_dividend = proposal.take("ordinary_dividend", replace(first, value=dividend))
