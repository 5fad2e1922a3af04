"""A desk in memory, written from the rulebook and sharing no code with the product.

It has the methods of the product's driver. Where the rules leave the outcome open it raises
Unsure, and the state machine does not put that question to the product.
"""

from datetime import date
from decimal import Decimal
from fractions import Fraction

from tests.years import adjusting, days
from tests.years.book import Book, Contract, Notice, Refused, Series, Unsure

__all__ = ["Desk", "Refused", "Unsure"]


class Desk:
    def __init__(self) -> None:
        self.book = Book()
        self.notices: dict[int, Notice] = {}  # the last issue of each, reversed or not
        self.corrections: dict[int, tuple[dict, date]] = {}  # those that are open

    # Contracts

    def list_contract(self, code, kind, share, *, share_market, market, lot, tick, day) -> None:
        if not self.book.is_free(code, day):
            raise Refused("The code is taken.")
        used_before = any(c.code == code for c in self.book.contracts)
        start = day if used_before else date.min
        contract = Contract(code, kind, share, share_market, market, lot, tick, start)
        self.book.contracts.append(contract)

    def retire(self, code: str, day: date) -> None:
        contract = self._listed(self.book, code, day)
        if not all(self.book.is_over(series, day) for series in contract.series):
            raise Refused("The contract still has a live series.")
        contract.retired = day

    def repair_lot(self, code: str, lot: Decimal) -> None:
        contract = [c for c in self.book.contracts if c.code == code][-1]
        if self.book.is_package(contract, date.max):
            raise Unsure("whether a package's notice issued the lot that it left alone")
        if lot == contract.lot:
            return
        contract.lot = lot
        for notice in self.book.notices:
            if notice.first_lots.get(contract) == lot:
                notice.flagged = None  # repaired back to what the notice started from
            elif any(contract in (c, c.parent) for c in notice.reached):
                notice.flag(sure=contract in notice.first_lots)

    # Imports

    def import_prices(self, day: date, rows: dict, strikes: str | None = None) -> None:
        book = self._book_for_file(day, rows, strikes)
        resolved = [(self._find(book, name, day), price) for name, price in rows.items()]
        for series, price in resolved:
            if series not in series.contract.series:
                series.contract.series.append(series)
            for notice in self.book.notices:
                self._look_for_late_fact(notice, series, day, price)
            series.prices[day] = price

    def import_positions(self, day: date, rows: dict, strikes: str | None = None) -> None:
        book = self._book_for_file(day, [name for _, name in rows], strikes)
        held = {(account, self._find(book, name, day)): n for (account, name), n in rows.items()}
        if self.book.positions.get(day, {}).keys() - held.keys():
            raise Unsure("whether a day's second file of positions removes what it leaves out")
        if not all(book.is_alive(series, day) for _, series in held):
            raise Unsure("a position in a series that is not alive")
        self.book.positions[day] = held

    def _book_for_file(self, day: date, names, strikes: str | None) -> Book:
        """The book whose names a file uses."""
        for number, (_, effective) in self.corrections.items():
            notice = self.notices[number]
            if strikes == "old":
                return self.book.without(notice)
            first, last = sorted([notice.effective, effective])
            options = {c.code for c in notice.contracts if c.kind == "option"}
            if first <= day < last and any(name[0] in options for name in names):
                raise Refused("The file could be in either set of strikes.")
        return self.book

    @staticmethod
    def _listed(book: Book, code: str, day: date) -> Contract:
        if contract := book.holder(code, day):
            return contract
        raise Refused("The contract is not listed on that day.")

    def _find(self, book: Book, name: tuple, day: date) -> Series:
        """The series of this name on a day, or a new one that is not in the book yet."""
        code, expiry, right, strike, version = name
        contract = self._listed(book, code, day)
        for series in contract.series:
            if book.name(series, day) == name and (not series.origin or book.adjusted(series, day)):
                return series
        if contract.parent:
            raise Unsure("a new series in an O-class")
        last = days.last_trading_day(expiry, contract.kind, contract.market, contract.share_market)
        return Series(contract, expiry, last, right, strike, version)

    def _look_for_late_fact(self, notice: Notice, series: Series, day: date, price) -> None:
        if not notice.covers_series or day > notice.cum:
            return
        contract = series.contract
        if series in notice.found:
            if day != notice.cum or price == series.prices.get(day):
                return
            if price == notice.used_prices.get(series):
                notice.flagged = None  # changed back to the price that the notice used
            else:
                notice.flag(sure=series in notice.used_prices)
        elif series.last_day >= notice.effective and (
            contract in notice.reached or notice.share in self.book.underlying(contract, notice.cum)
        ):
            notice.flag(
                sure=contract in notice.reached
                and not series.priced_by(notice.cum)
                and not self.book.is_package(contract, notice.effective)
            )

    # Notices

    def issue(
        self, share, event, effective, *, policy, treatment=None, small_lots=None, other=None
    ) -> int:
        number = len(self.notices) + 1
        notice = Notice(number, share, event, effective, policy, treatment, small_lots, other)
        notice.reached = self.book.on_share(share, effective)
        check_order(self.book, notice)
        adjusting.calculate(self.book, notice)
        self._enter(self.book, notice)
        return number

    def correct(self, number, event, effective, *, treatment=None, small_lots=None) -> None:
        old = self.notices[number]
        self.check_undo(number)
        book = self.book.without(old)
        new = Notice(
            number, old.share, event, effective, old.policy, treatment, small_lots, old.other
        )
        new.reached = book.on_share(old.share, effective)
        check_order(book, new)
        if new.reached != old.reached:
            raise Unsure("a correction that reaches other contracts than its notice")
        adjusting.calculate(book, new, kept=old.found)
        self._enter(book, new)

    def _enter(self, book: Book, notice: Notice) -> None:
        book.contracts.extend(c for c in notice.listed if c not in book.contracts)
        book.notices.append(notice)
        self.book = book
        self.notices[notice.id] = notice

    def start_correction(self, number: int, event: dict, effective: date) -> None:
        self.check_undo(number)
        self.corrections[number] = event, effective

    def finish_correction(self, number: int, treatment=None, small_lots=None) -> None:
        """If this is refused, the correction stays open."""
        self.correct(number, *self.corrections[number], treatment=treatment, small_lots=small_lots)
        del self.corrections[number]

    def abandon(self, number: int) -> None:
        del self.corrections[number]

    def reverse(self, number: int) -> None:
        self.check_undo(number)
        self.book = self.book.without(self.notices[number])

    def dismiss(self, number: int) -> None:
        self.notices[number].flagged = False

    def check_undo(self, number: int) -> None:
        """Raise unless this notice can be taken out of the book."""
        notice, book = self.notices[number], self.book
        if notice not in book.notices:
            raise Refused("The notice is not in force.")
        since = book.notices[book.notices.index(notice) + 1 :]
        for later in since:
            renamed = notice.type == "name_change" and notice.share in (later.share, later.other)
            if renamed or notice.changed & later.changed:
                raise Refused("A later notice built on this one.")
        freed = {c.code for c in notice.reached if c in notice.ended}
        if not all(book.is_free(code, notice.effective) for code in freed):
            raise Refused("A code that it freed is in use again.")
        if any(notice.contracts & later.contracts for later in since):
            raise Unsure("a later notice names the same contracts without changing them")
        if any(c.retired != date.max for c in notice.reached):
            raise Unsure("undoing a notice on a contract that was retired since")

    # Questions

    def series(self, code: str, day: date) -> set[tuple]:
        contract = self.book.holder(code, day)
        alive = self.book.alive(contract, day) if contract else []
        return {(s.expiry, s.last_day, s.right, *self.book.terms(s, day)) for s in alive}

    def underlying(self, code: str, day: date) -> dict | None:
        contract = self.book.holder(code, day)
        return self.book.underlying(contract, day) if contract else None

    def cash(self, code: str, day: date) -> Fraction | None:
        contract = self.book.holder(code, day)
        return self.book.cash(contract, day) if contract else None

    def positions(self, since: date, day: date) -> dict:
        return {
            (account, self.book.name(series, day)): quantity
            for (account, series), quantity in self.book.carried(since, day).items()
            if self.book.is_alive(series, day)
        }

    def positions_are_clear(self, since: date, day: date) -> bool:
        """False if positions lie in an O-class that has since been put off past their day."""
        return not any(
            self.book.adjusted(series, day) and not self.book.adjusted(series, since)
            for _, series in self.book.positions.get(since, {})
            if series.origin
        )

    def impact(self, number: int) -> dict:
        return dict(self.notices[number].impact)

    def flagged(self) -> set[int]:
        return {n.id for n in self.book.notices if n.flagged}

    def perhaps_flagged(self) -> set[int]:
        return {n.id for n in self.book.notices if n.flagged is None}


def check_order(book: Book, notice: Notice) -> None:
    """Raise unless a notice can follow all that is in the book."""
    reached = set(notice.reached)
    if not reached:
        raise Unsure("an event on a share without contracts")
    later = [n for n in book.notices if n.effective > notice.effective]
    for other in later:
        renames = other.type == "name_change"
        if renames and other.share == notice.share:
            raise Refused("The share was renamed for a later date.")
        if notice.type != "name_change" and reached & other.changed:
            raise Refused("A contract was changed for a later date.")
        if notice.type == "share_offer" and other.share == notice.other and not renames:
            raise Refused("The bidder has a notice for a later date.")
    if any(n.share in (notice.share, notice.other) or reached & n.contracts for n in later):
        raise Unsure("a later notice names the same shares or contracts without changing them")
    if any(c.retired != date.max for c in reached):
        raise Unsure("an event on a contract that was retired since")
    if notice.type == "share_offer" and not book.on_share(notice.other, notice.effective):
        raise Unsure("a bidder without contracts")
    check_same_day(book, notice)


def check_same_day(book: Book, notice: Notice) -> None:
    for first in book.notices:
        if first.effective != notice.effective or not first.contracts & notice.contracts:
            continue
        if first.share == notice.share and first.event == notice.event:
            raise Unsure("the same terms twice on one day")
        if first.overtaken:
            raise Unsure("a second event on a day whose first has had a late fact")
