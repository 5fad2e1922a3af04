"""Notices by the day on which they take effect."""

from calendar import SATURDAY
from collections import defaultdict
from collections.abc import Iterable
from datetime import UTC, date, timedelta
from urllib.parse import urlsplit

from django.conf import settings
from django.utils import timezone
from icalendar import Calendar, Event

from castaff.market.calendars import Calendars, markets_in_use
from castaff.notices.desk import expiries
from castaff.notices.desk.queues import deadline_of
from castaff.notices.lifecycle.alerts import link_to
from castaff.notices.models import Notice, State
from castaff.rules.markets import MARKETS

_OFF = (State.CANCELLED, State.REVERSED)


def days(first: date, count: int) -> list[tuple[date, list[Notice]]]:
    """Each day with its notices."""
    by_day: dict[date | None, list[Notice]] = {first + timedelta(n): [] for n in range(count)}
    due = Notice.objects.filter(effective_date__range=(first, first + timedelta(count - 1)))
    for notice in due.live().only("company", "effective_date", "state", "terms", "purpose"):
        by_day[notice.effective_date].append(notice)
    return [(day, notices) for day, notices in by_day.items() if day]


def irregular_hours(dates: Iterable[date]) -> dict[date, dict[str, list[str]]]:
    """By weekday, then by "Closed" or the early close: the cities of the markets in use."""
    calendars, found = Calendars(), {}
    cities = sorted((MARKETS[mic].name, mic) for mic in markets_in_use())
    for day in (each for each in dates if each.weekday() < SATURDAY):
        hours = found[day] = defaultdict[str, list[str]](list)
        for city, mic in cities:
            market = calendars[mic]
            if not market.is_open(day):
                hours["Closed"].append(city)
            elif not market.knows_holidays(day.year):
                hours["Holidays not known"].append(city)
            elif market.closes_early(day):
                hours[f"Closes at {market.close_on(day):%H:%M}"].append(city)
    return {day: dict(hours) for day, hours in found.items()}


def as_icalendar() -> bytes:
    """From a month back: the hour after each last cum close, in which the adjustment is made.

    Expiry days are there for a year.
    """
    calendar, calendars = Calendar(), Calendars()
    calendar.add("prodid", "-//castaff//Corporate actions//EN")
    calendar.add("version", "2.0")
    since = timezone.localdate() - timedelta(31)
    for notice in Notice.objects.filter(effective_date__gte=since).select_related("listing"):
        if start := deadline_of(notice, calendars):
            event = Event()
            event.add("uid", f"notice-{notice.pk}@{urlsplit(settings.SITE_URL).hostname}")
            event.add("sequence", notice.revision)
            event.add("dtstamp", timezone.now())
            event.add("dtstart", start.astimezone(UTC))
            event.add("duration", timedelta(hours=1))
            event.add("summary", str(notice))
            event.add("description", f"Effective {notice.effective_date}. ISIN {notice.isin}.")
            event.add("url", link_to(notice))
            event.add("status", "CANCELLED" if notice.state in _OFF else "CONFIRMED")
            calendar.add_component(event)
    for expiry in expiries.between(since, since + timedelta(366)):
        event = Event()
        event.add("uid", f"expiry-{expiry.day}@{urlsplit(settings.SITE_URL).hostname}")
        event.add("dtstamp", timezone.now())
        event.add("dtstart", expiry.day)
        event.add("summary", f"Expiry of {expiry.count:,} future{'s' * (expiry.count != 1)}")
        event.add("url", f"{settings.SITE_URL}{expiry.url}")
        calendar.add_component(event)
    return bytes(calendar.to_ical())
