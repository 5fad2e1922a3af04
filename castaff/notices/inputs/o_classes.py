"""The codes that a notice's new O-classes would take. `book` is the one that the notice sees."""

from collections.abc import Iterable
from datetime import date

from castaff.market.book import codes
from castaff.market.book.reading import Book
from castaff.notices.models import Notice
from castaff.rules.lots import LONGEST_CODE, propose_o_class_code


def codes_for(notice: Notice, book: Book, parents: Iterable[str]) -> dict[str, str]:
    """By parent: the one that staff chose, or that members know already, or else a free one."""
    settled: dict[str, str] = _issued(notice) | notice.o_class_codes
    found: dict[str, str] = {}
    for parent in parents:
        # A long code loses its last letters to the ending.
        taken = _taken(notice, book, parent, parent[: LONGEST_CODE - 3])
        taken.update(settled.values(), found.values())
        found[parent] = settled.get(parent) or propose_o_class_code(parent, taken)
    return found


def is_taken(notice: Notice, book: Book, parent: str, code: str) -> bool:
    return code in _taken(notice, book, parent, code)


def _taken(notice: Notice, book: Book, parent: str, start: str) -> set[str]:
    day = notice.effective_date or date.max
    held = codes.held_from(book, day, start)
    if notice.is_being_corrected:
        # A correction may list its own O-classes again, but each for the same parent.
        issued = codes.held_from(Book(), day, start)
        held += [each for each in issued if each.parent and each.parent.code != parent]
    return {each.code for each in held}


def _issued(notice: Notice) -> dict[str, str]:
    if not notice.is_being_corrected:
        return {}
    listed = Book().contract_entries.filter(posting__notice_id=notice.pk, listed=True)
    held = listed.filter(contract__retired_on=None)
    return dict(held.values_list("contract__parent__code", "contract__code"))
