"""The one door to the ledger. Every answer is read forward from the terms as listed."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property, partial
from operator import attrgetter
from typing import Any, TypeVar, cast

from django.db.models import Count, Prefetch, Q, QuerySet, prefetch_related_objects

from castaff.market.book import bulk
from castaff.market.book.terms import SeriesTerms, Step, Terms
from castaff.market.calendars import Calendars
from castaff.market.models import (
    Contract,
    ContractEntry,
    EntryComponent,
    Identity,
    PackageComponent,
    Posting,
    RatioEntry,
    RepairEntry,
    Series,
    Share,
    ShareEntry,
)
from castaff.rules.conventions import Schedule
from castaff.rules.expiries import is_monthly, nominal_day

M = TypeVar("M", Posting, ContractEntry, ShareEntry, RatioEntry)


class Book:
    """The book as it is recorded now, or as it was `before` a posting.

    `without` leaves one notice out, which is how a correction sees it. What has been read is
    kept, so make a new Book to see later changes.
    """

    def __init__(self, *, before: Posting | None = None, without: int | None = None) -> None:
        self._before = before
        self._without = without
        self._entries: dict[int, list[ContractEntry]] = {}
        self._own_lots: dict[int, dict[int, Decimal]] = {}
        self._shares: dict[int, tuple[Share, list[ShareEntry]]] = {}
        self._ratios: dict[int, list[RatioEntry]] = {}

    @classmethod
    def seen_by(cls, posting: Posting) -> "Book":
        return cls(before=posting, without=posting.notice_id)

    def _in_force(self, rows: QuerySet[M], posting: str = "posting__") -> QuerySet[M]:
        counts = Q(**{f"{posting}superseded_by": None})
        if self._before:
            counts |= Q(**{f"{posting}superseded_by__id__gte": self._before.pk})
            counts &= Q(**{f"{posting}id__lt": self._before.pk})
        if self._without:
            counts &= ~Q(**{f"{posting}notice_id": self._without})
        return rows.filter(counts).order_by(f"{posting}effective_date", "pk")

    @property
    def postings(self) -> QuerySet[Posting]:
        """Those of the adjustments in force, by date."""
        return self._in_force(Posting.objects.exclude(effective_date=None), "")

    @property
    def contract_entries(self) -> QuerySet[ContractEntry]:
        entries = ContractEntry.objects.select_related("posting", "listing").defer("series")
        return self._in_force(entries)

    @property
    def share_entries(self) -> QuerySet[ShareEntry]:
        return self._in_force(ShareEntry.objects.select_related("posting"))

    @staticmethod
    def repairs_since(posting: Posting) -> QuerySet[RepairEntry]:
        return RepairEntry.objects.filter(posting__id__gt=posting.pk).select_related("posting")

    @cached_property
    def calendars(self) -> Calendars:
        return Calendars()

    # Shares

    def load_shares(self, ids: Iterable[int]) -> None:
        """In a fixed number of queries, which spares two for each."""
        if wanted := set(ids) - self._shares.keys():
            self._shares |= {each.pk: (each, []) for each in Share.objects.filter(pk__in=wanted)}
            for entry in self.share_entries.filter(share__in=wanted):
                self._shares[entry.share_id][1].append(entry)

    def share(self, share_id: int) -> Share:
        self.load_shares([share_id])
        return self._shares[share_id][0]

    def renamings(self, share_id: int) -> list[ShareEntry]:
        self.load_shares([share_id])
        return self._shares[share_id][1]

    def identity(self, share_id: int, day: date = date.max) -> Identity:
        share = self.share(share_id)
        identity = Identity(share.listed_isin, share.listed_name)
        for entry in self.renamings(share_id):
            if entry.valid_from <= day:
                identity = identity.after(entry.isin, entry.name)
        return identity

    def ratios(self, share_id: int) -> list[RatioEntry]:
        """By date. They are read for all the shares that are loaded."""
        if share_id not in self._ratios:
            wanted = {share_id, *self._shares} - self._ratios.keys()
            self._ratios |= {pk: [] for pk in wanted}
            adjusted = Prefetch("posting__entries", ContractEntry.objects.defer("series"))
            entries = RatioEntry.objects.filter(posting__share__in=wanted).select_related("posting")
            for entry in self._in_force(entries).prefetch_related(adjusted):
                self._ratios[entry.posting.share_id].append(entry)
        return self._ratios[share_id]

    def share_with(self, isin: str) -> Share | None:
        """The share that has this ISIN, or once had it."""
        given = self.share_entries.filter(isin=isin).last() if isin else None
        return given.share if given else Share.objects.filter(listed_isin=isin).first()

    def shares_by_isin(self) -> dict[str, Share]:
        shares = Share.objects.prefetch_related("listings").in_bulk()
        given = {
            isin: shares[pk] for isin, pk in self.share_entries.values_list("isin", "share") if isin
        }
        return {each.listed_isin: each for each in shares.values()} | given

    # Contracts

    def load(self, contracts: Iterable[Contract]) -> None:
        """In a fixed number of queries, which spares a few for each."""
        contracts = list(contracts)
        prefetch_related_objects(contracts, "listing", "package")
        self._load_entries(each.pk for each in contracts)

    def _load_entries(self, contract_ids: Iterable[int]) -> None:
        if wanted := set(contract_ids) - self._entries.keys():
            self._entries |= {pk: [] for pk in wanted}
            entries = self.contract_entries.filter(contract__in=wanted)
            for entry in entries.prefetch_related("package"):
                self._entries[entry.contract_id].append(entry)

    def entries(self, contract: Contract, day: date = date.max) -> list[ContractEntry]:
        """Those that are valid by a day, oldest first."""
        if contract.pk not in self._entries:
            self.load([contract])
        return [each for each in self._entries[contract.pk] if each.valid_from <= day]

    def entries_of(self, contract_ids: Collection[int], day: date) -> list[ContractEntry]:
        """The same for several contracts together, in the order in which they apply."""
        self._load_entries(contract_ids)
        valid = (e for pk in contract_ids for e in self._entries[pk] if e.valid_from <= day)
        return sorted(valid, key=attrgetter("valid_from", "pk"))

    def steps(self, contract: Contract, day: date = date.max) -> Iterator[Step]:
        entries, terms = self.entries(contract, day), Terms.as_listed(contract)
        for entry in entries:
            yield Step(entry, terms, terms := terms.after(entry))

    def terms(self, contract: Contract, day: date = date.max) -> Terms:
        steps = list(self.steps(contract, day))
        terms = steps[-1].after if steps else Terms.as_listed(contract)
        early, retired = day < (contract.listed_on or day), contract.retired_on
        return replace(terms, listed=False) if early or (retired and retired <= day) else terms

    def shares_ever_in(self, contract: Contract) -> set[int]:
        later = (step.after.share_ids for step in self.steps(contract))
        return Terms.as_listed(contract).share_ids.union(*later)

    def ids_ever_on(self, share_ids: Collection[int]) -> QuerySet[Contract, Any]:
        """A subquery for the contracts whose underlying holds one of the shares on any day."""
        packaged = EntryComponent.objects.filter(share__in=share_ids).values("entry")
        moved = ContractEntry.objects.filter(Q(listing__share__in=share_ids) | Q(pk__in=packaged))
        as_listed = Contract.objects.filter(listing__share__in=share_ids).order_by().values("pk")
        return as_listed.union(
            PackageComponent.objects.filter(share__in=share_ids).order_by().values("contract"),
            self._in_force(moved).order_by().values("contract"),
        )

    def ever_on(self, share: Share) -> list[Contract]:
        found = Contract.objects.filter(pk__in=self.ids_ever_on([share.pk]))
        contracts = list(found.select_related("listing", "parent"))
        self.load(contracts)
        return contracts

    def contracts_on(self, share: Share, day: date = date.max) -> list[Contract]:
        """The listed contracts whose underlying is the share, or a package that holds it."""
        dated = ((each, self.terms(each, day)) for each in self.ever_on(share))
        return [each for each, terms in dated if terms.listed and share.pk in terms.weights]

    def schedule(self, contract: Contract, day: date = date.max) -> Schedule:
        listing, calendars = self.terms(contract, day).listing, self.calendars
        markets = calendars[contract.market], calendars[listing.market]
        return Schedule(contract.conventions(listing), *markets)

    # Series

    def expiries(self, contract: Contract, day: date) -> dict[str, int]:
        """Those alive on a day, in order, each with how many series were listed in it."""
        if not self.terms(contract, day).listed:
            return {}
        listed = contract.series.filter(Q(listed_on=None) | Q(listed_on__lte=day))
        unexpired = listed.filter(expiry__gte=f"{day:%Y-%m}").values_list("expiry")
        counts, schedule = dict(unexpired.annotate(Count("pk"))), self.schedule(contract, day)
        alive = (each for each in counts if schedule.last_trading_day(each) >= day)
        return {each: counts[each] for each in sorted(alive, key=nominal_day)}

    def series(
        self, contract: Contract, day: date, *, priced_on: date | None = None, expiry: str = ""
    ) -> list[SeriesTerms]:
        """Those alive on a day, by last trading day, right and strike. `expiry` picks one."""
        unexpired = self.unexpired(contract, day, priced_on=priced_on, expiry=expiry)
        return [each for each in unexpired if each.is_listed_by(day)]

    def unexpired(
        self, contract: Contract, day: date, *, priced_on: date | None = None, expiry: str = ""
    ) -> list[SeriesTerms]:
        """The same, with those that are first known to have traded after that day."""
        if not self.terms(contract, day).listed:
            return []
        span = (expiry, expiry) if expiry else (f"{day:%Y-%m}", "")
        series = sorted(self.every_series(contract, day, span, priced_on))
        schedule, expiries = self.schedule(contract, day), set(map(attrgetter("expiry"), series))
        if past := {each for each in expiries if schedule.last_trading_day(each) < day}:
            series = [each for each in series if each.expiry not in past]
        if not all(map(is_monthly, expiries)):
            days = {each: nominal_day(each) for each in expiries}
            series.sort(key=lambda each: days[each.expiry])
        return series

    def every_series(
        self,
        contract: Contract,
        day: date,
        expiries: tuple[str, str] = ("", ""),
        priced_on: date | None = None,
    ) -> list[SeriesTerms]:
        """In no order, with the terms of a day, whether or not they trade on it.

        `expiries` are the first and the last to read. An empty one sets no bound.
        """
        rows = bulk.listed_series(contract, *expiries, priced_on)
        # An entry states a series' terms in full, so the newest that has it is the only one read.
        stated = bulk.stated_terms(reversed(self.entries(contract, day)), rows)
        lots = self.own_lots(contract) | dict.fromkeys(bulk.copies(contract))
        first_lot = partial(self.lot_of_new_series, contract)
        return bulk.series_terms(rows, stated, lots, first_lot)

    def own_lots(self, contract: Contract) -> dict[int, Decimal]:
        """By id, the few series that were listed with a lot of their own."""
        if contract.pk not in self._own_lots:
            wanted = {contract.pk, *self._entries} - self._own_lots.keys()
            self._own_lots |= {pk: {} for pk in wanted}
            own = Series.objects.filter(lot__isnull=False, contract__in=wanted)
            for each in own.only("contract", "lot"):
                self._own_lots[each.contract_id][each.pk] = cast(Decimal, each.lot)
        return self._own_lots[contract.pk]

    def lot_of_new_series(self, contract: Contract, listed_on: date | None) -> Decimal:
        day = listed_on or date.min
        if contract.parent_id:
            return self.terms(contract, day).lot
        setting = [each for each in self.entries(contract, day) if each.sets_lots]
        if not setting:
            return cast(Decimal, contract.lot)
        is_revised = setting[-1].posting.notice_id in (contract.revised_after or ())
        from_event = None if is_revised else setting[-1].new_series_lot
        return cast(Decimal, from_event or contract.standard_lot)
