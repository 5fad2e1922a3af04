"""Which known event, if any, a source is about."""

from django.db.models import Q

from castaff.notices.checks.neighbours import close_in_time, name_other_companies, same_terms
from castaff.notices.inputs.shares import find_share
from castaff.notices.models import Notice
from castaff.readers.reading import Reading

# A capital return with a consolidation arrives as two messages.
_HALVES_OF_ONE_EVENT = {"split", "capital_return"}


def known_event(reading: Reading) -> Notice | None:
    live = Notice.objects.live()
    if reading.isin is None:
        return (
            live.filter(sources__event_key=reading.event_key).first() if reading.event_key else None
        )
    on_share = Q(isin=reading.isin) | Q(new_isin=reading.isin, share=None)
    if share := find_share(reading.isin):
        on_share |= Q(share=share)
    candidates = live.filter(on_share)
    if reading.event_key and (
        keyed := candidates.filter(sources__event_key=reading.event_key).first()
    ):
        return keyed
    numbers = [reading.number, reading.earlier_notice if reading.function != "new" else None]
    if numbered := candidates.filter(number__in=[each for each in numbers if each]).first():
        return numbered
    return next((notice for notice in candidates if _fits(notice, reading)), None)


def _fits(notice: Notice, reading: Reading) -> bool:
    ours, theirs = notice.effective_date, reading.effective_date
    event, kind = reading.proposed_event(), notice.terms.get("type")
    if event is None:
        # An ordinary dividend on the day of a special one is part of its ratio.
        goes_ex = reading.ordinary_dividend and reading.ordinary_dividend.ex_date
        return bool(
            goes_ex and goes_ex == ours and kind and "ordinary_dividend" in notice.event.terms()
        )
    if event.other_company and name_other_companies(notice.other_name, reading.other_company):
        return False
    if ours and ours == theirs:
        return kind == event.type or {kind, event.type} == _HALVES_OF_ONE_EVENT
    if kind != event.type or not close_in_time(ours, theirs):
        return False
    # On another date, or none: an open notice is being updated, or a final one is repeated.
    return notice.is_open or same_terms(notice.event, event)
