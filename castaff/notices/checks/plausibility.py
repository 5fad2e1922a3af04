"""A calculation's figures, held against each other and against the official close."""

from collections.abc import Iterator
from fractions import Fraction

from castaff.documents.days_and_places import day
from castaff.documents.outcome import Outcome
from castaff.documents.snapshot import Snapshot
from castaff.market.models import Share
from castaff.notices.inputs.closes import close_of
from castaff.notices.inputs.current import Inputs
from castaff.rules.checks.figures import check_figures
from castaff.rules.checks.results import check_contract
from castaff.rules.contracts import Kind
from castaff.rules.errors import Finding
from castaff.rules.money import Money
from castaff.rules.numbers import show, trimmed

# More than interest and dividends put between a share and its nearest future.
BASIS = Fraction(1, 10)
# A day's average price is not its close, but is seldom further from it than this.
AVERAGE_FROM_CLOSE = Fraction(1, 20)
# A share seldom moves this much in a day, and a slipped digit or unit moves it more.
JUMP_PERCENT = 10


def from_the_rules(outcome: Outcome) -> Iterator[Finding]:
    """The calculation's own warnings, and those of checks that are newer than it."""
    case, stored = outcome.snapshot.case, outcome.result.warnings
    yield from stored
    again = [*check_figures(case)]
    again += (f for each in outcome for f in check_contract(each.before, each.after, each.currency))
    yield from (each for each in again if each.code not in {old.code for old in stored})


def official_close(snapshot: Snapshot, share: Share) -> Money | None:
    """That of the cum date. After an earlier event on the same day it is not the cum price."""
    facts = snapshot.facts
    listings = share.listings_with(facts.share_market, snapshot.case.currency)
    if not (listings and facts.cum_date) or snapshot.follows:
        return None
    close = close_of(listings[0], facts.cum_date)
    return close.price if close else None


def close_differs(snapshot: Snapshot, share: Share) -> Iterator[Finding]:
    case, facts = snapshot.case, snapshot.facts
    if (official := official_close(snapshot, share)) is None:
        return
    close = case.quote.convert(official)
    but = f"but the official close of {day(facts.cum_date)} is {snapshot.symbols.quoted(close)}."
    for name in ("cum_price", "last_price"):
        own_word = case.policy.cum_price_name if name == "cum_price" else None
        price, leeway = snapshot.symbols.known(name), AVERAGE_FROM_CLOSE if own_word else 0
        if price is not None and abs(price - close) > close * leeway:
            label = own_word or case.event.terms()[name].label.lower()
            yield Finding("close_differs", f"The {label} is {snapshot.symbols.amount(name)}, {but}")
    if case.expiry_price and Fraction(case.expiry_price) != close:
        entered = f"{case.currency} {show(case.expiry_price, 2)}"
        yield Finding("close_differs", f"The final settlement price is {entered}, {but}")


def close_jumped(inputs: Inputs) -> Iterator[Finding]:
    if inputs.event.amounts().get("cum_price") is None:
        return
    close = close_of(inputs.listing, inputs.cum_date)
    before = close.before(inputs.calendars) if close else None
    if close and before and abs(move := close.move_from(before)) > JUMP_PERCENT:
        yield Finding(
            "close_jumped",
            f"The close of {day(close.day)}, {close.price}, is {show(trimmed(abs(move), 1))}% "
            f"{'above' if move > 0 else 'below'} that of the session before, {before.price}.",
        )


def far_expiry_price(snapshot: Snapshot) -> Iterator[Finding]:
    """With no close on record, only the futures can show a slip in it."""
    case = snapshot.case
    futures = (each for each in case.contracts if each.kind is Kind.FUTURE and not each.package)
    for contract in futures:
        prices = (each.settlement_price for each in contract.series)
        if not (case.expiry_price and (price := next(filter(None, prices), None))):
            continue
        last = Money(price, contract.currency)
        if case.quote.is_foreign(last):
            continue
        if abs(case.quote.convert(last) / Fraction(case.expiry_price) - 1) > BASIS:
            yield Finding(
                "expiry_price_far",
                f"The final settlement price is {case.currency} {show(case.expiry_price, 2)}, "
                f"but {contract.code} last settled at {last}.",
            )
            return


def unadjusted_cum_price(outcome: Outcome) -> Iterator[Finding]:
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
