"""Which series a row of prices or positions means, on the day for which it speaks."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db.models import Max

from castaff.imports.expiry_days import ExpiryDays
from castaff.imports.loader import RowError
from castaff.imports.unadjusted import UnadjustedSeries
from castaff.market.book import codes
from castaff.market.book.reading import Book
from castaff.market.book.series_index import SeriesIndex, turning_points
from castaff.market.models import Contract, Posting, Series
from castaff.notices.inputs.unsettled import MovingDate, moving_dates, overdue_notice
from castaff.readers.tables import AmbiguityError, Table
from castaff.rules.expiries import series_name


@dataclass(slots=True)
class Sitting:
    """One contract on one day."""

    index: SeriesIndex
    day: date
    is_early: bool
    """Some of its series are first known to have traded after this day."""
    expiries: dict[str, str] = field(default_factory=dict)
    is_settled: bool = False
    """Whether it is sure that no overdue notice has moved its strikes."""


@dataclass(frozen=True, slots=True)
class NewSeries:
    contract_id: int
    expiry: str
    right: str
    strike: Decimal | None
    version: int


class SeriesFinder:
    def __init__(self, table: Table) -> None:
        self._strikes = table.options.strikes
        """Whether rows that could be in either are in the old ones or the new."""
        self.expiry_days = ExpiryDays(table)
        self._moving = moving_dates()
        self._marks = self._newest(Posting), self._newest(Series)
        self._book = Book()
        self._holders = codes.all_holders(self._book)
        self.unadjusted = UnadjustedSeries(self._book, self._holders)
        self._indexes: dict[tuple[int, int, Book], SeriesIndex] = {}
        self._futures: dict[tuple[int, str], int] = {}
        self.sittings: dict[tuple[str, date], Sitting] = {}
        self.new: list[NewSeries] = []
        """The first has the placeholder id −1, and so on."""
        self.first_days: dict[int, date] = {}
        """By id or placeholder, where the file shows a series earlier than was known."""
        self.has_aliases = False
        """Whether two rows that differ as written may mean one series."""

    @staticmethod
    def _newest(model: type[Posting] | type[Series]) -> int:
        return int(model.objects.aggregate(last=Max("pk", default=0))["last"])

    @property
    def contract_ids(self) -> set[int]:
        return {pk for pk, _, _ in self._indexes} | self.unadjusted.by_contract.keys()

    def is_overtaken(self) -> bool:
        """Whether the book has changed under it. Ask with its contracts locked."""
        postings, series = self._marks
        listed = Series.objects.filter(pk__gt=series, contract__in=self.contract_ids)
        return self._newest(Posting) != postings or bool(self.new and listed.exists())

    def sitting(self, code: str, day: date | None) -> Sitting:
        if day is None:
            raise RowError("date", "is needed; add the column, or give one date for the whole file")
        if (found := self.sittings.get((code, day))) is None:
            index = self._index(code, day)
            found = Sitting(index, day, day < index.last_listed)
            self.sittings[code, day] = found
        return found

    def _index(self, code: str, day: date) -> SeriesIndex:
        contract = codes.nearest(self._book, self._holders.get(code, ()), day)
        if contract is None:
            raise RowError("contract", f"{code} is not a known contract", unlisted=code)
        book, day = self._view(contract, day)
        if not book.terms(contract, day).listed:
            raise RowError("contract", codes.why_unlisted(book, contract, day), unlisted=code)
        era = sum(each.valid_from <= day for each in turning_points(book, contract))
        if (key := (contract.pk, era, book)) not in self._indexes:
            self._indexes[key] = SeriesIndex(book, contract, day)
        return self._indexes[key]

    def _view(self, contract: Contract, day: date) -> tuple[Book, date]:
        """The book in which to look up a day's rows, and the day whose names they use."""
        moving = self._moving.get(contract.pk)
        if moving is None or not moving.covers(day):
            return self._book, day
        entry = moving.entry
        in_doubt = contract.is_option and entry.lots
        adjusted = entry.listed or (in_doubt and self._answer(moving, day) == "new")
        return (self._book, max(day, entry.valid_from)) if adjusted else (moving.without, day)

    def _answer(self, moving: MovingDate, day: date) -> str:
        if self._strikes:
            return self._strikes
        entry, to = moving.entry, moving.new_date or "a day to be announced"
        raise AmbiguityError(
            "strikes",
            f"{entry.posting} adjusted {entry.contract} from {entry.valid_from}, and an open "
            f"correction moves that to {to}. Which strikes do the rows of {day} have?",
            [("old", "those from before the event"), ("new", "the adjusted ones")],
        )

    def find(
        self,
        at: Sitting,
        expiry: str,
        right: str | None,
        strike: Decimal | None,
        version: int | None,
        *,
        listing: bool,
    ) -> int:
        """With `listing`, a series that is not known yet gets a placeholder."""
        index, meant = at.index, at.expiries.get(expiry)
        if meant is None:
            meant = index.schedule.expiry_meant(expiry)
            if index.schedule.lacks_day(meant):
                meant = self.expiry_days.day_in(meant, index)
            at.expiries[expiry] = meant
            self.has_aliases |= meant != expiry
        try:
            pk = index.find(meant, right, strike, version)
        except LookupError as versions:
            raise RowError(
                "version",
                f"is needed, because {index.contract} {series_name(meant, right, strike)} has "
                f"versions {versions}. If an adjustment made them equal, the lower old strike "
                "has the lower version",
            ) from None
        if pk is None:
            self._require_new(at, meant, right, strike, listing=listing)
            pk = self._list(index, meant, right, strike, version)
        if pk < 0 or (at.is_early and at.day < (index.listing_days[pk] or date.min)):
            self.first_days[pk] = min(at.day, self.first_days.get(pk, date.max))
        return pk

    def _require_new(
        self, at: Sitting, expiry: str, right: str | None, strike: Decimal | None, *, listing: bool
    ) -> None:
        index, key = at.index, (expiry, right or "", strike)
        if index.contract.is_option != (strike is not None):
            fault = "is needed for the option" if strike is None else "does not apply to the future"
            raise RowError("strike", f"{fault} {index.contract}")
        if key in index.gone or not listing:
            fault = "is not a listed series; import its price first"
            fault = "is not listed on that day" if key in index.gone else fault
            raise RowError("expiry", f"{index.contract} {series_name(*key)} {fault}")
        if strike and self._strikes != "old" and (doubt := self._doubt(at, key)):
            cause = f"{index.contract} {series_name(*key)} is not listed on {at.day}, {doubt}"
            if self._strikes:
                raise RowError("strike", cause)
            raise AmbiguityError("strikes", f"{cause}.", [("old", "it is from before the event")])

    def _doubt(self, at: Sitting, key: tuple[str, str, Decimal | None]) -> str:
        """Why a strike that is new may be an adjusted one, which would misplace other rows too."""
        index = at.index
        if index.next_move and key in index.next_names:
            return (
                f"but {index.next_move.posting} gives a series that strike from "
                f"{index.next_move.valid_from}. If the file has the adjusted strikes, its date or "
                "the notice's is wrong"
            )
        if not at.is_settled and index.last_listed > date.min:
            if notice := overdue_notice(index.contract, at.day):
                return (
                    f"and notice {notice.pk}, effective {notice.effective_date}, is not issued. "
                    "If the file has the adjusted strikes, issue that first"
                )
            at.is_settled = True
        return ""

    def _list(
        self,
        index: SeriesIndex,
        expiry: str,
        right: str | None,
        strike: Decimal | None,
        version: int | None,
    ) -> int:
        version = index.newest_version if version is None or strike is None else version
        pk = -len(self.new) - 1
        if strike is None:
            # A future is the same series on both sides of any event.
            pk = self._futures.setdefault((index.contract.pk, expiry), pk)
        if pk < -len(self.new):
            self.new.append(NewSeries(index.contract.pk, expiry, right or "", strike, version))
        index.add(pk, expiry, right, strike, version)
        return pk
