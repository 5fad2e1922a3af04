"""The EDSP of a listed maturity, from the dividends, closes and adjustments on record."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from fractions import Fraction

from django.utils import timezone

from castaff.market.book.terms import Terms, terms_on
from castaff.market.calendars import Calendars
from castaff.market.models import ClosingPrice, Contract, ContractChange, Dividend, Listing, Share
from castaff.rules import edsp
from castaff.rules.contracts import Kind
from castaff.rules.expiries import reference_period
from castaff.rules.money import Money


@dataclass(frozen=True)
class Settlement:
    last_trading_day: date
    listings: list[Listing]
    result: edsp.EdspResult | None
    lacking_closes: list[Listing] = field(default_factory=list)
    overdue_forecasts: list[Dividend] = field(default_factory=list)
    """Forecasts whose date has passed without a declared dividend taking their place."""

    @property
    def is_final(self) -> bool:
        expired = self.last_trading_day <= timezone.localdate()
        return expired and self.result is not None and not self.overdue_forecasts


def lineage(contract: Contract) -> list[ContractChange]:
    """Its changes in force, oldest first. An O-class inherits its parent's from before it."""
    own = list(contract.changes.in_force().defer("series"))
    if contract.parent is None:
        return own
    inherited = contract.parent.changes.in_force().defer("series")
    if own and not own[0].before["listed"]:
        inherited = inherited.filter(pk__lt=own[0].pk)
    mine = {change.notice_id for change in own}
    changes = [*(each for each in inherited if each.notice_id not in mine), *own]
    return sorted(changes, key=lambda change: change.pk)


def settlement(contract: Contract, expiry: str) -> Settlement:
    day = Calendars()[contract.market].last_trading_day(expiry)
    terms = terms_on(day, contract, contract.changes.in_force().defer("series"))
    weights = _weights(terms)
    by_id = Share.objects.in_bulk(weights)
    shares = [by_id[pk] for pk in weights]
    listings = [each.listing_nearest(contract.listing.market, contract.currency) for each in shares]
    case = {"kind": contract.kind, "expiry": expiry, "currency": contract.currency}
    if contract.kind == Kind.DIVIDEND_FUTURE:
        first, last = reference_period(expiry)
        components = list(dividend_components(contract, day, first, last))
        overdue = Dividend.objects.filter(
            share__in=shares, forecast=True, ex_date__range=(first, min(last, timezone.localdate()))
        )
        result = edsp.settle(edsp.EdspCase.parse(case | {"components": components}))
        return Settlement(day, listings, result, overdue_forecasts=list(overdue))
    closes = dict(
        ClosingPrice.objects.filter(listing__in=listings, date=day).values_list("listing", "price")
    )
    if lacking := [each for each in listings if each.pk not in closes]:
        return Settlement(day, listings, None, lacking_closes=lacking)
    components = [
        edsp.EdspComponent(
            name=each.share.name,
            weight=weights[each.share_id],
            closing_price=Money(closes[each.pk], each.currency),
        )
        for each in listings
    ]
    return Settlement(
        day, listings, edsp.settle(edsp.EdspCase.parse(case | {"components": components}))
    )


def dividend_components(
    contract: Contract, as_of: date, first: date, last: date, *, forecasts_after: date = date.max
) -> Iterator[edsp.EdspComponent]:
    """Each share that has been the underlying up to `as_of`, with its dividends in a period."""
    changes = [each for each in lineage(contract) if each.effective_date <= as_of]
    ratios = tuple(
        edsp.PastRatio(effective_date=each.effective_date, ratio=each.ratio)
        for each in changes
        if each.ratio
    )
    terms = terms_on(as_of, contract, contract.changes.in_force().defer("series"))
    for share_id, weight, start, end in _spells(terms, changes):
        share = Share.objects.get(pk=share_id)
        dividends = dividends_of(share, max(first, start), min(last, end), forecasts_after)
        yield edsp.EdspComponent(
            name=share.name, weight=weight, dividends=dividends, adjustments=ratios
        )


def dividends_of(
    share: Share, first: date, last: date, forecasts_after: date
) -> tuple[edsp.Dividend, ...]:
    """Those that go ex in a period. A forecast counts only while its date is still to come."""
    return tuple(
        edsp.Dividend(ex_date=row.ex_date, amount=row.money, special=row.special)
        for row in share.dividends.filter(ex_date__range=(first, last))
        if not row.forecast or row.ex_date > forecasts_after
    )


def _weights(terms: Terms) -> dict[int, Fraction]:
    return {part.share_id: part.weight for part in terms.package} or {terms.share_id: Fraction(1)}


def _spells(
    terms: Terms, changes: list[ContractChange]
) -> Iterator[tuple[int, Fraction, date, date]]:
    """Each share's weight, and the first and last ex-date for which it was in the underlying.

    A share that was taken over counts up to and on the effective date, and its bidder after it.
    A demerged share counts from the effective date.
    """
    starts: dict[int, date] = {}
    for change in changes:
        before, after = _weights(Terms.parse(change.before)), _weights(Terms.parse(change.after))
        gone = before.keys() - after.keys()
        for share_id in gone:
            yield share_id, before[share_id], starts.pop(share_id, date.min), change.effective_date
        for share_id in after.keys() - before.keys():
            starts[share_id] = change.effective_date + timedelta(bool(gone))
    for share_id, weight in _weights(terms).items():
        yield share_id, weight, starts.get(share_id, date.min), date.max
