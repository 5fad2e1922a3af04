"""A notice on a market whose holidays run out, and whose series are known by their days."""

from dataclasses import replace
from datetime import date

import pytest

from castaff.errors import RefusedError
from castaff.market.book import amending
from castaff.market.models import ClosureDay, Series
from castaff.notices.desk.calendar import irregular_hours
from castaff.notices.inputs.current import Inputs
from tests.examples import ACME, CUM_DATE, FUTURES, announced, split
from tests.notices.shorthand import warned


@pytest.fixture
def script(preparer):
    share = replace(ACME, market="XNSE", currency="INR")
    return announced(preparer, split(2), company=share, market="XNSE", contracts=FUTURES[:1])


def test_closure_days_end_the_warning_and_move_the_cum_date(script):
    assert "holidays_unknown" in warned(script)
    assert irregular_hours([CUM_DATE]) == {CUM_DATE: {"Holidays not known": ["NSE Mumbai"]}}
    ClosureDay.objects.create(market="XNSE", date=CUM_DATE, reason="A festival")
    assert "holidays_unknown" not in warned(script)
    assert Inputs(script.notice).cum_date == date(2040, 6, 8)


def test_a_typed_month_needs_its_day(script):
    with pytest.raises(RefusedError, match="On which day does AC6 Sep40 end"):
        script.prices({"AC6 2040-09": "50"})
    script.prices({"AC6 2040-09-25": "50"})
    with pytest.raises(RefusedError, match="On which day does AC6 Oct40 end"):
        amending.plan(Series.objects.get(expiry="2040-09-25"), {"expiry": "2040-10"})
