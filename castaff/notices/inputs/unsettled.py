"""Days for which the book cannot say which strikes were in force."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from castaff.errors import RefusedError
from castaff.market.book.reading import Book
from castaff.market.models import Contract, ContractEntry
from castaff.notices.inputs.ratio import RatioInputs
from castaff.notices.models import Notice
from castaff.rules.events.base import Method


@dataclass(frozen=True)
class MovingDate:
    """An issued entry whose notice is being corrected to another day."""

    entry: ContractEntry
    new_date: date | None
    without: Book

    def covers(self, day: date) -> bool:
        first, end = sorted([self.entry.valid_from, self.new_date or date.max])
        return first <= day < end


def moving_dates() -> dict[int, MovingDate]:
    """By contract id."""
    corrected = Notice.objects.filter(state__in=Notice.OPEN).exclude(as_issued="")
    dates = dict(corrected.values_list("pk", "effective_date"))
    books = {pk: Book(without=pk) for pk in dates}
    return {
        each.contract_id: MovingDate(each, dates[notice_id], books[notice_id])
        for each in Book().contract_entries.filter(posting__notice_id__in=dates)
        if dates[notice_id := each.posting.notice_id] != each.valid_from
    }


def overdue_notice(contract: Contract, day: date) -> Notice | None:
    """One that should have moved the contract's strikes by a day, and is not issued."""
    due = Notice.objects.filter(state__in=Notice.OPEN, as_issued="", effective_date__lte=day)
    for notice in due.on_contracts([contract.pk]):
        with suppress(RefusedError):  # without a policy it has no method
            method = RatioInputs(notice).method
            if method is Method.SUBTRACTION:
                return notice
            if method is Method.RATIO and not Book().terms(contract).package:
                return notice
    return None
