from datetime import date

import pytest

from castaff.rules.calendars import Calendar


@pytest.mark.parametrize(("mic", "cum_day"), [("XAMS", 19), ("XLON", 16)])
def test_the_cum_date_depends_on_the_market(mic, cum_day):
    assert Calendar(mic).session_before(date(2022, 9, 20)) == date(2022, 9, cum_day)


def test_a_closure_day_is_skipped():
    calendar = Calendar("XAMS", frozenset({date(2040, 6, 11)}))
    assert calendar.session_before(date(2040, 6, 12)) == date(2040, 6, 8)


@pytest.mark.parametrize(
    ("mic", "day", "close"),
    [("XAMS", 23, "17:30 CET"), ("XAMS", 24, "14:05 CET"), ("XLON", 24, "12:30 GMT")],
)
def test_a_market_closes_early_on_christmas_eve(mic, day, close):
    assert f"{Calendar(mic).close_on(date(2026, 12, day)):%H:%M %Z}" == close
