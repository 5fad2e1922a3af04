"""Once the book's view of an event changes, the rows that were filed under the old view follow."""

from datetime import date

from castaff.audit import trail
from castaff.market.book import twins
from castaff.market.book.locks import lock_contracts
from castaff.market.book.posting import issued_posting
from castaff.market.book.reading import Book
from castaff.market.models import Contract, Posting
from castaff.notices.models import Notice


def after_posting(notice: Notice, posting: Posting) -> None:
    involved = [each for each in (posting, posting.supersedes) if each]
    first = min(each.effective_date or date.max for each in involved)
    for contract in twins.options_of(*involved):
        _record(notice, contract, twins.refile(contract, Book(before=posting), Book(), first))


def after_postponing(notice: Notice) -> None:
    """A correction reads the prices of its new cum day, so those cannot wait for its issue."""
    issued, until = issued_posting(notice.pk), notice.effective_date or date.max
    if issued is None or issued.effective_date is None or until <= issued.effective_date:
        return
    contracts = twins.options_of(issued)
    lock_contracts(each.pk for each in contracts)
    for contract in contracts:
        without = Book(without=notice.pk)
        days = twins.refile(contract, Book(), without, issued.effective_date, until)
        _record(notice, contract, days)


def _record(notice: Notice, contract: Contract, days: list[date]) -> None:
    if days:
        span = f"{days[0]} to {days[-1]}" if days[1:] else days[0]
        summary = f"Moved the prices and positions of {contract} for {span} to the series meant"
        trail.record(actor=None, action="refiled", subject=notice, summary=summary)
