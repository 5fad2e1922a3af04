"""The slots for amounts: dividends, payouts and prices."""

from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

from castaff.readers.notice.candidates.mention import Mention, Weight
from castaff.readers.notice.decision.proposal import Proposal
from castaff.readers.notice.decision.slots.slot import Choice, Slot
from castaff.readers.notice.evidence import beside, says
from castaff.readers.notice.passage import Found
from castaff.rules.money import Money
from castaff.rules.numbers import trimmed

_LONGEST_HOLIDAY = timedelta(days=5)


def amount(
    proposal: Proposal, term: str, role: str, fits: Callable[[Mention], bool] = bool
) -> Slot:
    evidence = proposal.evidence
    found = evidence.undisputed(role, lambda each: fits(each) and not says(each, "per_several"))
    # A figure without a unit is clear only where the text has one unit.
    if found and isinstance(found.value, Decimal) and len(evidence.currencies) > 1:
        found = None
    options = _options(evidence.having(role, Weight.HINT), term)
    return Slot((term,), {term: _as_money(found)} if found else None, options)


def special_dividend(proposal: Proposal) -> Slot:
    """Under a special dividend's heading, a line may be labelled as just the dividend."""
    evidence = proposal.evidence
    slot = amount(proposal, "special_dividend", "special")
    if evidence.having("special") or proposal.layout.shows("ordinary_named"):
        return slot
    labelled = [each for each in evidence.mentions["amount"] if says(each, "just_dividend")]
    if len(labelled) != 1 or labelled[0].value is None:
        return slot
    return replace(slot, chosen={"special_dividend": labelled[0].found()})


def ordinary_dividend(proposal: Proposal, *payouts: str) -> Slot:
    """Only one that goes ex together with the event bears on the ratio."""
    evidence = proposal.evidence
    paid = [each for role in payouts for each in evidence.having(role)]
    in_formula = {each.value for each in evidence.having("ignored")}
    ex_dates, records = evidence.having("ex", Weight.HINT), evidence.having("record")
    has_one_record = len(records) > 1 and len({each.value for each in records}) == 1

    def goes_with_it(dividend: Mention) -> bool:
        own_days = {day.value for day in beside(dividend, ex_dates) if day.start > dividend.start}
        if not paid and says(dividend, "just_dividend"):
            return False
        if own_days - {proposal.reading.effective_date} or says(dividend, "another_day"):
            return False
        return bool(
            beside(dividend, paid)
            or (has_one_record and beside(dividend, records))
            or Weight.LABEL in dividend.weights.values()
            or dividend.value in in_formula
            or says(dividend, "same_day")
        )

    role = "ordinary" if evidence.having("ordinary") else "dividend"
    slot = amount(proposal, "ordinary_dividend", role, goes_with_it)
    leading = evidence.leading(role, goes_with_it)
    # An interim and a final dividend are two, even where they are of the same amount.
    are_two = len(leading) > 1 and any(says(each, "two_dividends") for each in leading)
    is_named = any(says(each, "ordinary_named") and not says(each, "another_day") for each in paid)
    return replace(slot, chosen=None if are_two else slot.chosen, is_due=bool(leading) or is_named)


def payout(proposal: Proposal) -> Slot:
    """The cash of a capital return, which is for each old share or for each new one."""
    paid = [*proposal.evidence.having("repaid"), *proposal.evidence.having("special")]
    options = _options(paid, "cash") + _options(paid, "cash_per_new_share")
    values = {each.value for each in paid}
    whole = paid[0] if len(values) == 1 else _sum_of(values, proposal)
    if not (whole and whole.value) or any(_is_for_several(each, proposal) for each in paid):
        return Slot(("cash",), None, options)
    term = "cash_per_new_share" if any(says(each, "per_new_share") for each in paid) else "cash"
    return Slot((term,), {term: _as_money(whole.found())}, options)


def _sum_of(values: set[Any], proposal: Proposal) -> Mention | None:
    """An amount in the text that the others add up to."""
    for whole in proposal.evidence.mentions["amount"]:
        parts = [each.value for each in values - {whole.value} if isinstance(each, Money)]
        if whole.value and len(parts) > 1 and sum(parts) == whole.value.value:
            return whole
    return None


def _is_for_several(cash: Mention, proposal: Proposal) -> bool:
    """As in "every 5 shares become EUR 3 and 4 new shares", or with two B shares for each held."""
    for exchange in proposal.exchanges.stated:
        start, end = exchange.mention.span
        is_within = start < cash.span[0] < end and not says(cash, "per_share")
        if (
            exchange.proportion != 1
            if exchange.is_redeemed
            else is_within and exchange.held.value != 1
        ):
            return True
    return says(cash, "per_several")


def with_shares(proposal: Proposal, shares: Slot) -> Slot:
    """The cash that comes with them. In "2 shares and EUR 6 for every 3", it too is for three."""
    pairs = [each.mention for each in proposal.exchanges.stated]
    offered = proposal.evidence.having("offered")
    parts = [each for each in offered if says(each, "cash_part") and beside(each, pairs)]
    parts = parts or [each for each in offered if says(each, "cash_component")]
    is_due = bool(parts) or any(says(each, "paid_in_cash") for each in pairs)
    unclear = Slot(("cash",), None, _options(parts, "cash"), is_due)
    is_agreed = len({each.value for each in parts}) == 1 and parts[0].value
    if not (shares.chosen and is_agreed) or proposal.layout.shows("election"):
        return unclear
    cash, held = parts[0].found(), shares.chosen[shares.terms[1]].value
    if held == 1 or says(parts[0], "per_share"):
        return Slot.of("cash", cash)
    each = Fraction(cash.value.value) / Fraction(held)
    money = Money(trimmed(each), cash.value.currency)
    return Slot.of("cash", replace(cash, value=money)) if money.value == each else unclear


def close(proposal: Proposal, term: str, *, is_own: bool = True) -> Slot:
    """A price on the cum date. A text may also quote the close before the announcement."""
    effective = proposal.reading.effective_date
    dates = proposal.evidence.mentions["date"]

    def fits(price: Mention) -> bool:
        is_cum = says(price, "cum_price") or all(
            day.value and effective and effective - _LONGEST_HOLIDAY <= day.value <= effective
            for day in beside(price, dates)
        )
        return is_cum and (proposal.is_subjects(price) is not False) == is_own

    return replace(amount(proposal, term, "close", fits), is_due=False)


def _options(amounts: list[Mention], term: str) -> list[Choice]:
    return [{term: _as_money(each.found())} for each in amounts if each.value]


def _as_money(found: Found[Any]) -> Found[Money]:
    return replace(found, value=Money.parse(found.value))
