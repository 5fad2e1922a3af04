"""Who decided something that a submission rests on, and so cannot approve it.

Edits of the notice are on its list of contributors. What it shares with other notices is looked up
in the audit trail, whichever page it was entered on. An import is nobody's decision.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from itertools import chain
from typing import Any

from django.db.models import Exists, Model, OuterRef, Q, QuerySet

from castaff.accounts.models import User
from castaff.audit.models import Entry
from castaff.documents.content import ADJUSTING
from castaff.documents.snapshot import Snapshot
from castaff.market.book.reading import Book
from castaff.market.data import typed_figures
from castaff.market.data.settlement import Settlement
from castaff.market.models import (
    ClosureDay,
    Contract,
    Dividend,
    ExchangeRate,
    InterestRate,
    Listing,
    PolicyVersion,
    Series,
    Share,
)
from castaff.market.models.share_data import prices_on
from castaff.notices.models import Document, Notice
from castaff.rules.conventions import SettlementBasis
from castaff.rules.currencies import major_unit
from castaff.rules.dividends import NEARBY

PriceKey = tuple[Listing, date, SettlementBasis]
_IMPORTED = ("Added by an import", "Changed by an import")
_BY_HAND = Q(action__in=("added", "changed")) & ~Q(summary__in=_IMPORTED)


@dataclass(frozen=True)
class Authors:
    """By user id, something that they decided, in the words of the trail."""

    of_figures: dict[int, str]
    """The day's prices and rates. Typing one is as good as editing the notice."""
    of_records: dict[int, str]
    """What is kept over years, and may have passed through every approver's hands."""
    editors: Collection[int]

    @cached_property
    def are_excused(self) -> bool:
        """Whether the keepers of records may approve after all, because nobody else could."""
        free = User.approvers().exclude(pk__in={*self.editors, *self.of_figures})
        ids = set(free.values_list("pk", flat=True))
        return bool(ids) and ids <= self.of_records.keys()

    @property
    def barred(self) -> dict[int, str]:
        """Other than the editors."""
        return ({} if self.are_excused else self.of_records) | self.of_figures

    def bar_to(self, user: User) -> str:
        if user.pk in self.editors:
            return "You worked on this notice, so someone else must approve it."
        if decision := self.barred.get(user.pk):
            return (
                "You entered or decided something that this rests on, so someone else must "
                f"approve it. {decision.rstrip('.')}."
            )
        return ""


def editors_only(notice: Notice) -> Authors:
    return Authors({}, {}, set(notice.contributors.values_list("pk", flat=True)))


def of_adjustment(notice: Notice, snapshot: Snapshot) -> Authors:
    figures = _actors(_figures_of(notice, snapshot)) | _pricers_in_the_console(snapshot)
    return Authors(figures, _actors(_records_of(notice, snapshot)), editors_only(notice).editors)


def of_settlement(notice: Notice, found: Collection[Settlement]) -> Authors:
    """One document has a year's inputs for hundreds of shares, so all count as records."""
    prices = (
        (listing, each.series.last_trading_day, each.basis)
        for each in found
        for listing in (() if each.period else each.listings)
    )
    rates = {key for each in found for key in each.fixings}
    used = [(pair, fixing.day) for e in found for (pair, _), fixing in e.fixings.items() if fixing]
    dividends = {row.pk for each in found for row in each.dividends}
    records = [*_prices(prices), *_exchange_rates({*rates, *used}), _about(Dividend, dividends)]
    return Authors({}, _actors(records), editors_only(notice).editors)


def _actors(kinds: Iterable[Q]) -> dict[int, str]:
    """A query for each kind, because for one with ORs SQLite reads the whole trail."""
    entries = Entry.objects.order_by().values_list("actor", "subject_name", "summary")
    found = chain.from_iterable(map(entries.filter, kinds))
    return {actor: f"{subject}: {summary}" for actor, subject, summary in found if actor}


def _about(model: type[Model], rows: Any, **more: Any) -> Q:
    """`rows` are ids, or a query for them."""
    return Q(_BY_HAND, subject_type=model._meta.model_name, subject_id__in=rows, **more)


def _deleted(likes: Sequence[Model]) -> Q:
    """Such rows are gone, and the trail knows them by name alone."""
    kinds = {each._meta.model_name for each in likes}
    return Q(action="deleted", subject_type__in=kinds, subject_name__in=list(map(str, likes)))


def _under_any_share(labels: Collection[str]) -> Q:
    """A rate is filed under the share on whose page it was typed."""
    return Q(_BY_HAND, subject_type="share", summary__in=labels)


def _days_priced(snapshot: Snapshot) -> set[date]:
    valuation, facts = snapshot.case.valuation, snapshot.facts
    days = [*snapshot.last_cum_sessions, facts.open_interest_date]
    return set(filter(None, [*days, *(valuation.closes if valuation else ())]))


def _contract_ids(snapshot: Snapshot) -> set[int]:
    return {each.id for each in snapshot.facts.contracts}


def _figures_of(notice: Notice, snapshot: Snapshot) -> Iterator[Q]:
    case, cum_date = snapshot.case, snapshot.facts.cum_date
    labels = [typed_figures.market_data_label(day) for day in _days_priced(snapshot)]
    yield _about(Contract, _contract_ids(snapshot), summary__in=labels)
    if cum_date is None:
        return
    days = [cum_date, *(case.valuation.closes if case.valuation else ())]
    listings = Listing.objects.filter(share__in=_share_ids(notice, snapshot)).select_related(
        "share"
    )
    yield from _prices((each, day, SettlementBasis.CLOSE) for each in listings for day in days)
    yield from _exchange_rates({(pair, cum_date) for pair in case.fx})
    if case.valuation and (day := case.valuation.rates_date):
        currency = major_unit(case.currency)[0]
        curve = InterestRate.objects.filter(currency=currency, date=day)
        yield _about(InterestRate, curve.values("pk"))
        terms = (each.days for each in case.valuation.rates)
        yield _under_any_share({typed_figures.interest_label(currency, day, e) for e in terms})


def _share_ids(notice: Notice, snapshot: Snapshot) -> set[int]:
    valuation = snapshot.case.valuation
    ids = {notice.share_id, notice.other_share_id}
    if valuation and valuation.components:
        book = Book()
        ids.update(each.pk for each in map(book.share_with, valuation.components) if each)
    return set(filter(None, ids))


def _prices(keys: Iterable[PriceKey]) -> Iterator[Q]:
    """Typed on a page, which the trail files under the share, or in the admin console."""
    alike: dict[tuple[str, date, SettlementBasis], list[Listing]] = defaultdict(list)
    for listing, day, basis in keys:
        alike[typed_figures.price_label(listing, day, basis), day, basis].append(listing)
    for (label, day, basis), listings in alike.items():
        yield _about(Share, {each.share_id for each in listings}, summary=label)
        rows = prices_on(basis).objects.filter(listing__in=listings, date=day)
        yield _about(prices_on(basis), rows.values("pk"))
        yield _deleted([prices_on(basis)(listing=each, date=day) for each in listings])


def _exchange_rates(keys: Collection[tuple[str, date]]) -> Iterator[Q]:
    if not keys:
        return
    both_ways = {(each, day) for pair, day in keys for each in (pair, f"{pair[4:]}/{pair[:3]}")}
    yield _under_any_share({typed_figures.rate_label(*each) for each in both_ways})
    rows = ExchangeRate.objects.filter(date__in={day for _, day in keys})
    yield _about(ExchangeRate, [each.pk for each in rows if (each.pair, each.date) in both_ways])


def _on_series(snapshot: Snapshot) -> Q:
    own = Series.objects.filter(pk=OuterRef("subject_id"), contract__in=_contract_ids(snapshot))
    return Q(_BY_HAND, Exists(own), subject_type="series")


def _pricers_in_the_console(snapshot: Snapshot) -> dict[int, str]:
    """There a series' prices are one field of the series, with a part for each day."""
    days = tuple(map(str, _days_priced(snapshot)))

    def of_the_day(prices: str) -> set[str]:
        return {each for each in prices.split("; ") if each.startswith(days)}

    return {
        entry.actor_id: f"{entry.subject_name}: {entry.summary}"
        for entry in Entry.objects.filter(_on_series(snapshot))
        for field, before, after in entry.changes
        if entry.actor_id and field == "Prices" and of_the_day(before) != of_the_day(after)
    }


def _records_of(notice: Notice, snapshot: Snapshot) -> Iterator[Q]:
    case, facts = snapshot.case, snapshot.facts
    contracts, shares = _contract_ids(snapshot), _share_ids(notice, snapshot)
    others = Notice.objects.exclude(pk=notice.pk)
    market_data = Q(summary__startswith=typed_figures.MARKET_DATA)
    unchecked = _unchecked(others.filter(contracts__in=contracts))
    yield _about(Contract, contracts) & ~market_data & unchecked
    yield _on_series(snapshot) & unchecked
    yield _about(Listing, [notice.listing_id]) & unchecked
    yield _about(Share, shares, action="added") & unchecked
    policies = PolicyVersion.objects.filter(name=case.policy.name)
    same_policy = others.filter(policy=case.policy.name)
    yield _about(PolicyVersion, policies.values("pk")) & _unchecked(same_policy)
    yield Q(
        action="late_fact_dismissed",
        subject_type="notice",
        subject_id__in=others.filter(share=notice.share_id).values("pk"),
        at__gte=notice.created_at,
    )
    if not (case.effective_date and facts.cum_date):
        return
    markets = {facts.share_market, *(each.market for each in facts.contracts)}
    between = facts.cum_date, case.effective_date
    closures = ClosureDay.objects.filter(market__in=markets, date__range=between)
    yield _about(ClosureDay, closures.values("pk"))
    days = [facts.cum_date + timedelta(n) for n in range((between[1] - between[0]).days + 1)]
    yield _deleted([ClosureDay(market=mic, date=day) for mic in markets for day in days])
    # Those near the event are what its terms are checked against. A fair value takes in the rest.
    first, last = case.effective_date - NEARBY, case.effective_date + NEARBY
    if case.valuation:
        first = min([first, *(each.ex_date for each in case.valuation.dividends)])
        last = date.max
    dividends = Dividend.objects.filter(share__in=shares)
    yield _about(Dividend, dividends.filter(ex_date__range=(first, last)).values("pk"))
    moved_away = [
        entry.pk
        for entry in Entry.objects.filter(_about(Dividend, dividends.values("pk")))
        for field, before, _ in entry.changes
        if field == "Ex-date" and str(first) <= before <= str(last)
    ]
    if moved_away:
        yield Q(pk__in=moved_away)


def _unchecked(notices: QuerySet[Notice]) -> Q:
    """An entry that two people have since issued an adjustment on is no longer one person's."""
    issued = Document.objects.filter(notice__in=notices, submission__kind__in=ADJUSTING)
    newest = issued.values_list("issued_at", flat=True).first()
    return Q(at__gt=newest) if newest else Q()
