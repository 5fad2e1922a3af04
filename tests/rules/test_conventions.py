from datetime import date

import pytest

from castaff.rules.calendars import Calendar
from castaff.rules.conventions import Schedule, usual_conventions


def schedule(market, share_market, kind="future"):
    conventions = usual_conventions(kind, market, share_market)
    return Schedule(conventions, Calendar(market), Calendar(share_market))


@pytest.mark.parametrize(
    ("market", "share_market", "expiry", "last"),
    [
        ("XAMS", "XAMS", "2026-09", date(2026, 9, 18)),
        ("XAMS", "XAMS", "2022-04", date(2022, 4, 14)),  # Good Friday
        ("XAMS", "XMIL", "2026-09", date(2026, 9, 17)),
        ("XEUR", "XMIL", "2026-09", date(2026, 9, 17)),
        ("XMIL", "XMIL", "2026-09", date(2026, 9, 18)),
        ("XAMS", "XSTO", "2026-06", date(2026, 6, 18)),  # Midsummer Eve
        ("XAMS", "XMIL", "2026-07-31", date(2026, 7, 31)),
    ],
)
def test_the_last_trading_day_of_a_future(market, share_market, expiry, last):
    assert schedule(market, share_market).last_trading_day(expiry) == last


@pytest.mark.parametrize(("market", "day"), [("XAMS", 19), ("XEUR", 16)])
def test_only_eurex_rests_on_a_holiday_of_the_share(market, day):
    assert schedule(market, "XLON").cum_date(date(2022, 9, 20)) == date(2022, 9, day)


@pytest.mark.parametrize(
    ("kind", "market", "share_market", "basis", "cycle"),
    [
        ("future", "XMIL", "XMIL", "open", "december"),
        ("future", "XEUR", "XNYS", "open", "december"),
        ("future", "XAMS", "XNYS", "close", "december"),
        ("dividend_future", "XPAR", "XNYS", "close", "january"),
        ("dividend_future", "XEUR", "XNYS", "close", "december"),
    ],
)
def test_the_basis_and_the_cycle(kind, market, share_market, basis, cycle):
    usual = usual_conventions(kind, market, share_market)
    assert (usual.settlement_basis, usual.dividend_cycle) == (basis, cycle)


def test_a_day_can_mean_the_monthly_series():
    days = ["2026-09-16", "2026-09-17", "2026-09-18"]
    meant = [schedule("XAMS", "XMIL").expiry_meant(each) for each in days]
    assert meant == ["2026-09-16", "2026-09", "2026-09"]
