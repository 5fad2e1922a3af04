from datetime import date

import pytest

from castaff.rules.expiries import (
    DividendCycle,
    first_live_expiry,
    maturity,
    parse_maturity,
    reference_period,
)


@pytest.mark.parametrize(
    ("typed", "expiry", "shown"),
    [
        ("dec 2022", "2022-12", "Dec22"),
        ("9Dec22", "2022-12-09", "9Dec22"),
        ("31 Jul 2026", "2026-07-31", "31Jul26"),
        ("2026-07-31", "2026-07-31", "31Jul26"),
    ],
)
def test_an_expiry_is_a_month_or_a_day(typed, expiry, shown):
    assert (parse_maturity(typed), maturity(expiry)) == (expiry, shown)


def test_a_day_that_does_not_exist_is_refused():
    with pytest.raises(ValueError, match="day is out of range"):
        parse_maturity("31Jun26")


@pytest.mark.parametrize(
    ("expiry", "cycle", "first", "last"),
    [
        ("2026-12", None, date(2025, 12, 20), date(2026, 12, 18)),
        ("2026-01", None, date(2025, 12, 20), date(2026, 1, 16)),
        ("2026-01", DividendCycle.JANUARY, date(2025, 1, 18), date(2026, 1, 16)),
        ("2026-06", DividendCycle.JANUARY, date(2026, 1, 17), date(2026, 6, 19)),
    ],
)
def test_the_reference_period_follows_the_cycle(expiry, cycle, first, last):
    assert reference_period(expiry, cycle) == (first, last)


def test_a_series_lives_until_its_third_friday():
    assert first_live_expiry(date(2040, 12, 21)) == "2040-12"
    assert first_live_expiry(date(2040, 12, 22)) == "2041-01"


@pytest.mark.parametrize("written", ["Dec40", "DEC 2040", "dec-40", "2040-12"])
def test_a_month_is_read_however_it_is_written(written):
    assert parse_maturity(written) == "2040-12"
