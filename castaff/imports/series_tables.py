"""Prices and positions: tables whose rows name a series."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Count, Max, Q

from castaff.accounts.models import User
from castaff.errors import RefusedError
from castaff.imports.loader import Effect, RowError, StagedLoader, Values, stored
from castaff.imports.staging import BATCH, Target
from castaff.market.book.posting import lock_contracts
from castaff.market.book.series_index import SeriesIndex, earlier_strikes
from castaff.market.data.prices_used import prices_used
from castaff.market.models import Contract, ContractChange, Position, Series, SettlementPrice
from castaff.notices.approval.review import void_stale_submissions
from castaff.notices.preparing.calculating import calculate_waiting
from castaff.readers.tables import BadRow, Table
from castaff.rules.expiries import series_name


class SeriesLoader(StagedLoader):
    def __init__(self, table: Table, user: User | None) -> None:
        super().__init__(table, user)
        self._adjustments = self._count_adjustments()
        self.contracts = {each.code: each for each in Contract.objects.all()}
        self._by_day: dict[tuple[str, date], tuple[SeriesIndex, str, str]] = {}
        self._by_era: dict[tuple[str, str], SeriesIndex] = {}
        moves = (
            ContractChange.objects.in_force().exclude(ratio=None).filter(contract__kind="option")
        )
        self._moves: dict[int, list[tuple[date, str]]] = {}
        for pk, day, number in moves.values_list("contract", "effective_date", "document_number"):
            self._moves.setdefault(pk, []).append((day, number))

    @staticmethod
    def _count_adjustments() -> object:
        undone = Count("pk", filter=~Q(undone_by=""))
        return ContractChange.objects.aggregate(last=Max("pk"), undone=undone)

    def on(self, code: str, day: date | None) -> tuple[SeriesIndex, str, str]:
        """The contract's series on a day, the day as text, and any notice that moved them since."""
        if day is None:
            raise RowError("date", "is needed; add the column, or give one date for the whole file")
        if (found := self._by_day.get((code, day))) is None:
            if (contract := self.contracts.get(code)) is None:
                raise RowError("contract", f"{code} is not a known contract")
            since = next((n for on, n in self._moves.get(contract.pk, ()) if on > day), "")
            if (code, since) not in self._by_era:
                earlier = earlier_strikes(contract, day) if since else {}
                self._by_era[code, since] = SeriesIndex(contract, earlier)
            found = self._by_day[code, day] = self._by_era[code, since], day.isoformat(), since
        return found

    def find(
        self,
        index: SeriesIndex,
        expiry: str,
        right: str | None,
        strike: Decimal | None,
        version: int | None,
    ) -> int | None:
        try:
            pk = index.find(expiry, right, strike, version)
        except LookupError as versions:
            name = f"{index.contract} {series_name(expiry, right, strike)}"
            raise RowError(
                "version",
                f"is needed, because {name} has versions {versions}. "
                "If an adjustment made them equal, the lower old strike has the lower version",
            ) from None
        if pk is None and index.contract.is_option != (strike is not None):
            fault = "is needed for the option" if strike is None else "does not apply to the future"
            raise RowError("strike", f"{fault} {index.contract}")
        return pk

    def names(self, keys: list[Values]) -> list[str]:
        series = Series.objects.select_related("contract").in_bulk({key[0] for key in keys})
        return [", ".join([f"{series[pk]} on {day}", *account]) for pk, day, *account in keys]

    def late_faults(self) -> Iterator[BadRow]:
        return super().late_faults() if "version" in self.table.present else iter(())

    @property
    def contract_ids(self) -> set[int]:
        return {index.contract.pk for index in self._by_era.values()}

    def lock(self) -> None:
        lock_contracts(self.contract_ids)
        if self._count_adjustments() != self._adjustments:
            raise RefusedError("A notice was issued while the file was read. Import it again.")

    def commit(self) -> None:
        self.lock()
        self.stage.merge()


class Prices(SeriesLoader):
    """A row for a series that is not known yet lists it."""

    target = Target(SettlementPrice, ("series_id", "date"), ("price", "open_interest"))

    def __init__(self, table: Table, user: User | None) -> None:
        super().__init__(table, user)
        self._new: list[tuple[int, str, str, Decimal | None, int]] = []

    def add(self, number: int, values: Values) -> None:
        code, expiry, right, strike, version, day, price, interest = values
        index, day_text, moved_by = self.on(code, day)
        pk = self.find(index, expiry, right, strike, version)
        if pk is None:
            if moved_by:
                name = f"{code} {series_name(expiry, right, strike)}"
                raise RowError(
                    "strike", f"{name} was not listed when {moved_by} adjusted the strikes"
                )
            version = index.newest_version if version is None or strike is None else version
            self._new.append((index.contract.pk, expiry, right or "", strike, version))
            index.add(pk := -len(self._new), expiry, right, strike, version)
        if price is not None or interest is not None:
            self.stage.rows.append((number, pk, day_text, stored(price), interest))

    def effect(self) -> Effect:
        effect = super().effect()
        effect.new_series = len(self._new)
        if effect.changed:
            effect.warnings = [
                f"This changes a settlement price that {number} used. Consider a correction."
                for number in self._documents_overtaken(effect.changed)
            ]
        return effect

    def _documents_overtaken(self, changed: int) -> list[str]:
        used = prices_used(self.contract_ids, {day for _, day in self._by_day})
        overwrites = self.stage.overwrites(changed) if used else []
        keys = {(each.key[0], str(each.key[1])) for each in overwrites if each.column == "price"}
        return sorted(number for number, prices in used.items() if prices & keys)

    def commit(self) -> None:
        self.lock()
        ids: list[int] = []
        names = ("contract_id", "expiry", "right", "strike", "version")
        for start in range(0, len(self._new), BATCH):
            batch = (dict(zip(names, row, strict=True)) for row in self._new[start : start + BATCH])
            ids += (each.pk for each in Series.objects.bulk_create(Series(**row) for row in batch))
        if ids:
            self.stage.replace("series_id", [(-n, pk) for n, pk in enumerate(ids, start=1)])
        self.stage.merge()

    def follow_up(self) -> None:
        void_stale_submissions(self.contract_ids)
        calculate_waiting(self.contract_ids)


class Positions(SeriesLoader):
    target = Target(Position, ("series_id", "date", "account"), ("quantity",))

    def add(self, number: int, values: Values) -> None:
        account, code, expiry, right, strike, version, day, quantity = values
        # Nearly every row names one series of a contract that was seen before: that takes no call.
        index, day_text, _ = self._by_day.get((code, day)) or self.on(code, day)
        pk = index.chains[expiry, right].get(strike)
        if version is not None or not isinstance(pk, int):
            pk = self.find(index, expiry, right, strike, version)
        if pk is None:
            name = f"{code} {series_name(expiry, right, strike)}"
            raise RowError("expiry", f"{name} is not a listed series; import its price first")
        self.stage.rows.append((number, pk, day_text, account, quantity))

    def follow_up(self) -> None:
        """No calculation rests on positions."""
