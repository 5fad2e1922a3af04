"""Entering forecasts, closes, rates and volatilities, on a notice or beside an EDSP."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Model

from castaff.accounts.models import Role, User
from castaff.audit import trail
from castaff.audit.trail import Change, as_text
from castaff.errors import RefusedError
from castaff.market.book.locks import lock_share
from castaff.market.data import typed_figures
from castaff.market.data.declarations import Declaration
from castaff.market.data.dividends import DividendList
from castaff.market.models import Contract, Listing, Share
from castaff.notices.approval.review import void_stale_submissions
from castaff.notices.checks import late_facts
from castaff.notices.inputs.current import Inputs
from castaff.notices.inputs.valuing import Valuing
from castaff.notices.lifecycle.transitions import transition
from castaff.notices.models import Notice
from castaff.rules.conventions import SettlementBasis
from castaff.rules.dividends import DividendKind
from castaff.rules.money import Money
from castaff.rules.numbers import plain


@dataclass(frozen=True, kw_only=True)
class ValuationEntries:
    """Only what changes. None removes a figure."""

    bid_date: date | None
    rates: Mapping[int, Decimal | None] = field(default_factory=dict)
    forecasts: Mapping[date, Money | None] = field(default_factory=dict)
    closes: Mapping[date, Decimal | None] = field(default_factory=dict)
    other_closes: Mapping[tuple[Listing, date], Decimal | None] = field(default_factory=dict)
    volatilities: Mapping[int, Decimal | None] = field(default_factory=dict)
    exercise: Mapping[int, str] = field(default_factory=dict)
    """By contract id, for an option whose style is not yet in the reference data."""


def enter_valuation(
    notice: Notice, *, user: User, revision: int, entries: ValuationEntries
) -> None:
    with transition(notice, user=user, revision=revision) as step:
        notice = step.notice
        valuing = Inputs(notice).valuing
        if valuing is None:
            raise RefusedError("This notice is not settled at fair value.")
        if entries.bid_date and entries.bid_date > valuing.cum_date:
            raise RefusedError("The bid cannot come after the last cum day.", field="bid_date")
        share, unit = valuing.share, valuing.listing.currency
        lock_share(share.pk)
        forecasts = _enter_forecasts(share, unit, entries.forecasts, user)
        closes = {(valuing.listing, day): price for day, price in entries.closes.items()}
        changes = [
            *(_enter_rate(valuing, *each, user) for each in entries.rates.items()),
            *forecasts,
            *(
                _filed(listing.share, user, typed_figures.set_price(listing, day, price))
                for (listing, day), price in {**closes, **entries.other_closes}.items()
            ),
        ]
        for contract in Contract.objects.filter(pk__in=entries.exercise, exercise=""):
            contract.exercise = entries.exercise[contract.pk]
            contract.save(update_fields=["exercise"])
            change = Change(f"{contract} exercise", "", contract.exercise)
            changes.append(_filed(contract, user, change))
        typed = {str(pk): each and plain(each) for pk, each in entries.volatilities.items()}
        notice.volatilities = {
            pk: each for pk, each in (notice.volatilities | typed).items() if each
        }
        notice.bid_date = entries.bid_date
        changes = [change for change in changes if change.before != change.after]
        if changes or step.changes():
            step.record_edit("valuation_entered", "Entered data for the fair value", changes)
    late_facts.on_shares([share.pk, *(each.share_id for each in valuing.others)])
    void_stale_submissions()


def _filed(subject: Model, user: User, change: Change) -> Change:
    """Under what it belongs to, which is where each notice that uses it looks for its author."""
    if change.before != change.after:
        trail.record(
            actor=user, action="changed", subject=subject, summary=change.field, changes=[change]
        )
    return change


def _enter_rate(valuing: Valuing, days: int, percent: Decimal | None, user: User) -> Change:
    change = typed_figures.set_rate(valuing.currency, valuing.cum_date, days, percent)
    return _filed(valuing.share, user, change)


def _enter_forecasts(
    share: Share, unit: str, forecasts: Mapping[date, Money | None], user: User
) -> list[Change]:
    dividends, changes = DividendList([share.pk]), []
    for on, amount in sorted(forecasts.items(), key=lambda each: each[1] is not None):
        old = dividends.find(share.pk, on, DividendKind.ORDINARY)
        money = amount and Money(amount.value, amount.currency or unit)
        changes.append(Change(f"Forecast ex {on}", as_text(old and old.money), as_text(money)))
        if money:
            dividends.take(Declaration(share=share, ex_date=on, amount=money, forecast=True))
        elif old and old.is_forecast:
            dividends.cancel(old, "It is no longer forecast.")
    dividends.save(user)
    return changes


def enter_price(
    listing: Listing, *, user: User, day: date, price: Decimal, basis: SettlementBasis
) -> None:
    _record(listing.share, user, lambda: typed_figures.set_price(listing, day, price, basis))
    late_facts.on_shares([listing.share_id], since=day)


def enter_exchange_rate(share: Share, *, user: User, pair: str, day: date, rate: Decimal) -> None:
    """`share` is the one whose EDSP needs it."""
    _record(share, user, lambda: typed_figures.set_exchange_rate(pair, day, rate))
    late_facts.on_settlements(since=day)


def _record(share: Share, user: User, write: Callable[[], Change]) -> None:
    user.require(Role.PREPARER)
    with transaction.atomic():
        lock_share(share.pk)
        _filed(share, user, write())
    void_stale_submissions()
