"""Prices and positions: tables whose rows name a series."""

from collections.abc import Iterator
from dataclasses import asdict
from datetime import date
from itertools import compress, islice

from castaff.accounts.models import User
from castaff.errors import RefusedError
from castaff.imports.loader import (
    Effect,
    RowError,
    StagedLoader,
    Values,
    closed_days,
    in_unit,
    stored,
)
from castaff.imports.series_finder import SeriesFinder
from castaff.imports.staging import BATCH, Target
from castaff.imports.unadjusted import NOT_FOUND
from castaff.market.book.locks import lock_contracts
from castaff.market.book.posting import note_trading
from castaff.market.book.reading import Book
from castaff.market.data.prices_used import prices_used
from castaff.market.models import Contract, Position, Series, SettlementPrice
from castaff.notices.approval.review import void_stale_submissions
from castaff.notices.checks import late_facts
from castaff.notices.checks.hindsight import RECENT
from castaff.notices.models import LateFact
from castaff.notices.preparing.calculating import calculate_waiting
from castaff.readers.tables import BadRow, Rows, SoundRows, Table
from castaff.readers.tables.sieve import NO_PRICE
from castaff.rules.currencies import same_currency
from castaff.rules.expiries import maturity
from castaff.rules.money import Money
from castaff.rules.schema import to_day


class SeriesLoader(StagedLoader):
    def __init__(self, table: Table, user: User | None, source: str) -> None:
        super().__init__(table, user, source)
        self.finder = SeriesFinder(table)

    def names(self, keys: list[Values]) -> list[str]:
        """Each series as it was called on the row's day."""
        owners = dict(
            Series.objects.filter(pk__in={k[0] for k in keys}).values_list("pk", "contract")
        )
        book, contracts = Book(), Contract.objects.in_bulk(set(owners.values()))
        names = {
            (each.id, day): f"{contracts[pk]} {each.name}"
            for pk, day in {(owners[key[0]], key[1]) for key in keys}
            for each in book.every_series(contracts[pk], to_day(day))
        }
        return [
            ", ".join([f"{names.get((pk, day), contracts[owners[pk]])} on {day}", *account])
            for pk, day, *account in keys
        ]

    def effect(self) -> Effect:
        effect = super().effect()
        effect.warnings += self.finder.expiry_days.remarks()
        return effect

    def may_be_stored(self) -> bool:
        contracts, days = self.finder.contract_ids, self.stage.distinct("date")
        rows = self.target.model._default_manager.filter(
            series__contract__in=contracts, date__in=days
        )
        # To find just one, PostgreSQL would scan the whole table in the hope of an early match.
        return rows.count() > 0

    def late_faults(self) -> Iterator[BadRow]:
        could_repeat = "version" in self.table.present or self.finder.has_aliases
        return super().late_faults() if could_repeat else iter(())

    def commit(self) -> None:
        finder = self.finder
        lock_contracts(finder.contract_ids)
        if finder.is_overtaken():
            raise RefusedError("The book changed while the file was read. Import it again.")
        new = (
            Series(**asdict(each), listed_on=finder.first_days[-n])
            for n, each in enumerate(finder.new, start=1)
        )
        ids: list[int] = []
        while batch := list(islice(new, BATCH)):
            ids += (each.pk for each in Series.objects.bulk_create(batch))
        if ids:
            self.stage.replace("series_id", {-n: pk for n, pk in enumerate(ids, start=1)})
        note_trading({pk: day for pk, day in finder.first_days.items() if pk > 0})
        super().commit()


class Prices(SeriesLoader):
    """A row for a series that is not known yet lists it."""

    target = Target(SettlementPrice, ("series_id", "date"), ("price", "open_interest"))

    def add(self, number: int, values: Values) -> None:
        code, expiry, right, strike, version, day, price, interest, unit = values
        if price is None and interest is None and self.table.options.skip_unknown:
            self.table.passed_over.add(NO_PRICE, code)
            return
        at = self.finder.sitting(code, day)
        if not unit:
            self.require_dollars(at.index.contract.currency, code)
        elif unit != (contract := at.index.contract).currency:
            if not same_currency(unit, contract.currency):
                raise RowError(
                    "currency", f"is {unit}, but {contract} is quoted in {contract.currency}"
                )
            price, strike = (
                e and in_unit(Money(e, unit), contract.currency) for e in (price, strike)
            )
            self.finder.has_aliases = True
        pk = self.finder.find(at, expiry, right, strike, version, listing=True)
        if price is not None or interest is not None:
            self.stage.rows.append((number, pk, day, stored(price), interest))

    def effect(self) -> Effect:
        effect = super().effect()
        effect.new_series = len(self.finder.new)
        if effect.changed:
            effect.warnings += [
                f"This changes a settlement price that {number} used. Consider a correction."
                for number in self._documents_overtaken(effect.changed)
            ]
        effect.warnings += self._odd_days()
        return effect

    def _odd_days(self) -> Iterator[str]:
        sittings = self.finder.sittings.values()
        yield from closed_days((each.index.schedule.market, each.day) for each in sittings)
        expired = sorted(
            f"{each.index.contract} {maturity(expiry)} ended on {last}, "
            f"but has a price of {each.day}"
            for each in sittings
            for expiry in set(each.expiries.values())
            if (last := each.index.schedule.last_trading_day(expiry)) < each.day
        )
        if expired:
            more = f", and so for {len(expired) - 1:,} more" if expired[1:] else ""
            yield f"{expired[0]}{more}. Check the dates and the expiries."

    def _documents_overtaken(self, changed: int) -> list[str]:
        used = prices_used(self.finder.contract_ids, {day for _, day in self.finder.sittings})
        overwrites = self.stage.overwrites(changed) if used else []
        keys = {(each.key[0], str(each.key[1])) for each in overwrites if each.column == "price"}
        return sorted(number for number, prices in used.items() if prices & keys)

    def late_facts(self) -> list[LateFact]:
        first = min((day for _, day in self.finder.sittings), default=date.max)
        # A new strike may show that a file has not followed an event of the days before.
        since = first - RECENT if any(each.strike for each in self.finder.new) else first
        return late_facts.on_contracts(self.finder.contract_ids, since=since)

    def follow_up(self) -> None:
        void_stale_submissions(self.finder.contract_ids)
        calculate_waiting(self.finder.contract_ids)


class Positions(SeriesLoader):
    target = Target(Position, ("series_id", "date", "account"), ("quantity",))

    def add_at_once(self, rows: Rows) -> Rows:
        if not isinstance(rows, SoundRows):
            return rows
        accounts, codes, expiries, rights, strikes, versions, days, quantities = rows.columns
        ids = self.finder.unadjusted.ids(codes, expiries, rights, strikes, versions, days)
        columns = rows.numbers, ids, days, accounts, quantities
        if NOT_FOUND not in ids:
            self.stage.extend(columns)
            return []
        self.stage.extend(compress(each, ids) for each in columns)
        return [row for row, pk in zip(rows, ids, strict=True) if pk == NOT_FOUND]

    def add(self, number: int, values: Values) -> None:
        account, code, expiry, right, strike, version, day, quantity = values
        # Nearly every row names one series of a contract that was seen before: that takes no call.
        at = self.finder.sittings.get((code, day)) or self.finder.sitting(code, day)
        pk = at.index.chains[expiry, right].get(strike)
        if version is not None or at.is_early or not isinstance(pk, int):
            pk = self.finder.find(at, expiry, right, strike, version, listing=False)
        self.stage.rows.append((number, pk, day, account, quantity))

    def late_facts(self) -> list[LateFact]:
        first = min(self.finder.first_days.values(), default=date.max)
        return late_facts.on_contracts(self.finder.contract_ids, since=first)

    def follow_up(self) -> None:
        """No calculation rests on positions, unless they show that a series traded earlier."""
        if self.finder.first_days:
            void_stale_submissions(self.finder.contract_ids)
