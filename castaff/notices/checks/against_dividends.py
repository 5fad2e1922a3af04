"""A notice's terms and prices, held against the dividend list."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from fractions import Fraction

from castaff.documents.days_and_places import day
from castaff.documents.snapshot import Snapshot
from castaff.market.book.reading import Book
from castaff.market.data.declarations import Declaration
from castaff.market.data.dividends import DividendList
from castaff.market.data.settlement import dividend_components
from castaff.market.models import Contract, Dividend, Share
from castaff.notices.inputs.dividends import named_in
from castaff.rules.case import Case
from castaff.rules.checks.figures import NEAR, UNITS
from castaff.rules.contracts import Kind
from castaff.rules.dividends import NEARBY
from castaff.rules.edsp import EdspCase, settle
from castaff.rules.errors import Finding, InputError
from castaff.rules.expiries import maturity, reference_period
from castaff.rules.numbers import show
from castaff.rules.ratio import derive

# The rest of a year may bring many times what is known so far, but not this many.
MANY_TIMES = 30


def terms_against_list(
    case: Case, share: Share, notice_id: int, *, issued: bool = False
) -> Iterator[Finding]:
    effective = case.effective_date
    if effective is None or not any(term.pays for term in case.event.terms().values()):
        return
    near = share.dividends.live().filter(ex_date__range=(effective - NEARBY, effective + NEARBY))
    rows = [each for each in near if each.twin_id is None]
    on_the_day = {each.kind: each for each in rows if each.ex_date == effective}
    for named in named_in(case, share):
        if stored := on_the_day.pop(named.kind, None):
            if (issued or not _is_own(stored, notice_id)) and (
                stored.is_ordinary or stored.notice_id in (None, notice_id)
            ):
                yield from _compared(named, stored)
        elif issued:
            yield Finding(
                "dividend_not_listed",
                f"{_as_named(named)} is no longer on the list for {day(effective)}.",
            )
        elif rejected := DividendList([share.pk]).rejection_of(named):
            what = f"moved to {day(rejected.ex_date)}" if rejected.is_live else "cancelled"
            message = (
                f"{_as_named(named)} was {what} by the desk. Issuing puts it back on the list."
            )
            yield Finding("dividend_not_listed", message)
        else:
            others = (e for e in rows if e.ex_date != effective and e.notice_id != notice_id)
            if like := next(filter(named.resembles, others), None):
                yield Finding(
                    "dividend_on_other_date",
                    f"{_as_named(named)} is like the {like.summary}, on the list. "
                    "Which date is right?",
                )
    for stored in on_the_day.values():
        takes_it = (
            "ordinary_dividend" in case.event.terms()
            if stored.is_ordinary
            else stored.notice_id is None
        )
        if takes_it and not _is_own(stored, notice_id):
            yield Finding(
                "dividend_not_in_terms",
                f"The list has the {stored.summary}, which the terms lack."
                f"{_ratio_with(case, stored)}",
            )


def _is_own(stored: Dividend, notice_id: int) -> bool:
    """What only a notice's earlier document says is no evidence against its correction."""
    return stored.notice_id == notice_id and not stored.without_notice


def _as_named(named: Declaration) -> str:
    return f"The {named.kind.label.lower()} of {named.amount}"


def _compared(named: Declaration, stored: Dividend) -> Iterator[Finding]:
    if stored.is_forecast:
        return
    if named.differs_from(stored):
        listed = " or ".join(map(str, stored.amounts))
        yield Finding("dividend_differs", f"{_as_named(named)} is {listed} on the list.")
    elif named.converted_at and not stored.converted_at:
        quoted = (
            each for each in stored.amounts if stored.share.listings_with(None, each.currency)
        )
        if own := next(quoted, None):
            yield Finding(
                "issuer_amount_unused",
                f"{_as_named(named)} is converted at a rate, but the list has the issuer's own "
                f"amount, {own}. That comes first: give it in the terms.",
            )


def _ratio_with(case: Case, stored: Dividend) -> str:
    amount = next((each for each in stored.amounts if not case.quote.is_foreign(each)), None)
    with suppress(InputError):
        if amount and stored.is_ordinary:
            event = case.event.model_copy(update={"ordinary_dividend": amount})
            if ratio := derive(event, case.quote, case.policy).ratio:
                return f" With it the ratio is {ratio:f}."
    return ""


def prices_against_list(
    snapshot: Snapshot, book: Book, contracts: dict[int, Contract]
) -> Iterator[Finding]:
    """A dividend future is worth at least what is declared for its period."""
    for facts, held in zip(snapshot.facts.contracts, snapshot.case.contracts, strict=True):
        if held.kind is not Kind.DIVIDEND_FUTURE or facts.id not in contracts or facts.follows:
            continue
        for each in held.series:
            if each.expiry and facts.cum_date and (price := each.settlement_price) is not None:
                total = _declared(book, contracts[facts.id], each.expiry, facts.cum_date)
                if total and not total <= Fraction(price) * NEAR <= total * MANY_TIMES:
                    yield Finding(
                        "dividend_price_differs",
                        f"{held.code} {maturity(each.expiry)} settled at {held.currency} "
                        f"{show(price, 2)}, but the dividends on record for it come to "
                        f"{show(total, 2)}. {UNITS}",
                    )
                    break


def _declared(book: Book, contract: Contract, expiry: str, on: date) -> Fraction | None:
    cycle = book.schedule(contract, on).conventions.dividend_cycle
    parts = tuple(dividend_components(book, contract, on, *reference_period(expiry, cycle)))
    case = EdspCase(
        kind="dividend_future",
        expiry=expiry,
        currency=contract.currency,
        dividend_cycle=cycle,
        components=parts,
    )
    with suppress(InputError):  # a rate is lacking
        return Fraction(settle(case).edsp)
    return None
