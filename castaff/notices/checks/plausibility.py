"""Results that follow the rules, and that a person should still look at twice."""

from collections.abc import Iterator
from fractions import Fraction

from castaff.documents.outcome import Outcome
from castaff.documents.snapshot import Snapshot
from castaff.documents.templatetags.figures import day
from castaff.market.models import Share
from castaff.rules.contracts import Kind
from castaff.rules.errors import Finding
from castaff.rules.money import Money
from castaff.rules.numbers import show

# Rounding a lot of 100 moves a contract's value by half a percent at most.
LARGE_ROUNDING_PERCENT = 1
# More than interest and dividends put between a share and its nearest future.
BASIS = Fraction(1, 10)


def implausible(outcome: Outcome) -> Iterator[Finding]:
    yield from _large_rounding(outcome)
    yield from _unadjusted_cum_price(outcome)


def close_differs(snapshot: Snapshot, share: Share) -> Iterator[Finding]:
    """After an earlier event on the same day, the close is not the cum price anyway."""
    case, facts = snapshot.case, snapshot.facts
    listings = share.listings_with(facts.share_market, case.currency)
    if not (listings and facts.cum_date) or snapshot.follows:
        return
    if (close := listings[0].closes.filter(date=facts.cum_date).first()) is None:
        return
    official = Money(close.price, listings[0].currency)
    for name in ("cum_price", "last_price"):
        if snapshot.symbols.known(name) not in (None, case.quote.convert(official)):
            yield Finding(
                "close_differs",
                f"The {case.event.terms()[name].label.lower()} is {snapshot.symbols.amount(name)}, "
                f"but the official close of {day(facts.cum_date)} is {official}.",
            )


def _large_rounding(outcome: Outcome) -> Iterator[Finding]:
    for contract in (each for each in outcome if not each.has_equalisation):
        check = contract.after.value_check
        if check and check.explained and abs(check.percent) > LARGE_ROUNDING_PERCENT:
            yield Finding(
                "large_rounding",
                f"Rounding changes the value of one {contract.code} contract by "
                f"{show(check.percent)}%, and no payment makes that good.",
            )


def _unadjusted_cum_price(outcome: Outcome) -> Iterator[Finding]:
    """After an earlier event on the same day, the official close is no longer the cum price."""
    snapshot = outcome.snapshot
    if "cum_price" not in snapshot.case.event.amounts():
        return
    for contract in (each for each in outcome.futures if each.before.kind is Kind.FUTURE):
        nearest, quote = contract.checked_series, snapshot.case.quote
        price = nearest and nearest.before.settlement_price
        if not (contract.facts.follows and price):
            continue
        left = Money(price, contract.currency)
        cum_price = snapshot.symbols["cum_price"].value()
        if not quote.is_foreign(left) and abs(quote.convert(left) / cum_price - 1) > BASIS:
            yield Finding(
                "cum_price_unadjusted",
                f"{contract.facts.follows} left {contract.code} at {left}, far from the cum price "
                f"of {snapshot.symbols.amount('cum_price')}. If that is the official close, "
                "multiply it by the earlier notice's ratio.",
            )
            return
