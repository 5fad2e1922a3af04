"""Other notices on the same share: the same event again, or one that comes first."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction

from castaff.documents.days_and_places import day
from castaff.notices.models import Notice, State
from castaff.notices.models.notice import SAME_EVENT_WITHIN
from castaff.rules.currencies import major_unit
from castaff.rules.errors import Finding
from castaff.rules.events.base import Event
from castaff.rules.money import Money


def close_in_time(first: date | None, second: date | None) -> bool:
    return first is None or second is None or abs(first - second) <= SAME_EVENT_WITHIN


def same_terms(first: Event, second: Event) -> bool:
    """Whether nothing tells them apart: 4 for 2 is 2 for 1, and pence match pounds."""
    ours, theirs = _comparable(first), _comparable(second)
    return first.type == second.type and all(
        ours[k] == theirs[k] for k in ours.keys() & theirs.keys()
    )


def name_other_companies(first: str | None, second: str | None) -> bool:
    return bool(first and second and first.casefold().split() != second.casefold().split())


def _same_event(first: Notice, second: Notice) -> bool:
    """Two demergers can have the same terms, and differ only in the company that they hand out."""
    if first.other_share_id and second.other_share_id:
        differ = first.other_share_id != second.other_share_id
    else:
        differ = name_other_companies(first.other_name, second.other_name)
    return not differ and same_terms(first.event, second.event)


def _families(notice: Notice) -> set[int]:
    return {parent or pk for pk, parent in notice.contracts.values_list("pk", "parent")}


def _comparable(event: Event) -> dict[str, object]:
    given = {n: getattr(event, n) for n, term in event.terms().items() if not term.at_close}
    counts = {name: Fraction(each) for name, each in given.items() if isinstance(each, Decimal)}
    unit = list(counts.values())[-1] if len(counts) > 1 else 1
    terms: dict[str, object] = {name: each for name, each in given.items() if each is not None}
    for name, each in given.items():
        if isinstance(each, Money):
            currency, per = major_unit(each.currency or "")
            terms[name] = currency, Fraction(each.value) / per
    return terms | {name: count / unit for name, count in counts.items()}


def _cite(notice: Notice) -> str:
    when = (
        f"effective {day(notice.effective_date)}" if notice.effective_date else "with no date yet"
    )
    return f"notice {notice.pk} ({notice.event_title.lower()}, {when})"


def duplicate_blocker(notice: Notice, others: list[Notice]) -> str:
    """One event may adjust a contract only once. The older or issued notice keeps it."""
    for other in others:
        comes_first = other.pk < notice.pk or other.state == State.FINAL or other.is_being_corrected
        same_day = notice.effective_date and other.effective_date == notice.effective_date
        again = comes_first and same_day and _same_event(notice, other)
        if again and _families(notice) & _families(other):
            party = notice.event.other_company.lower()
            apart = f", or give each its own {party} in the terms" if party else ""
            return f"This is the same event as {_cite(other)}. Cancel one of the two{apart}."
    return ""


def neighbour_warnings(notice: Notice, others: list[Notice]) -> Iterator[Finding]:
    ours = notice.effective_date
    for other in others:
        theirs = other.effective_date
        if _same_event(notice, other) and close_in_time(ours, theirs):
            yield Finding(
                "possible_duplicate",
                f"The terms are those of {_cite(other)}. If that event has only moved, change its "
                "date and cancel this notice, or the contracts are adjusted twice.",
            )
        elif ours and theirs == ours:
            yield Finding(
                "same_day_event",
                f"On the same day comes {_cite(other)}. The one issued second starts from the "
                "first one's lots and prices, so its cum price must allow for the first.",
            )
        elif ours and theirs and theirs < ours and other.is_open:
            yield Finding(
                "earlier_event_open",
                f"The earlier {_cite(other)} is still open, and cannot be issued after this one.",
            )
