"""Files that came before the desk knew what the event did."""

from castaff.audit.trail import history_of
from castaff.market.models import Position, Series
from tests.examples import CUM_DATE, EFFECTIVE, announced, correct, issued, reverse, series
from tests.imports.test_imports import effect
from tests.imports.test_series_finder import (
    NEW_CUM,
    OPTION,
    POSTPONED,
    assert_postponed_rightly,
    calls,
    dividend,
    holds,
    priced,
)


def test_files_imported_before_the_correction_began(preparer, approver):
    script = issued(dividend(preparer), approver)
    assert effect(calls(NEW_CUM, {48: 6, 50: 4})) == [2, 0, 1]
    holds(NEW_CUM, 48)
    assert_postponed_rightly(correct(script, effective_date=POSTPONED), approver)
    assert Series.objects.filter(contract__code="AC").count() == 2
    assert (
        "AC for 2040-06-18 to the series" in history_of(script.notice).get(action="refiled").summary
    )


def test_files_in_the_old_strikes_follow_a_reversal(preparer, approver):
    script = issued(dividend(preparer), approver)
    calls(EFFECTIVE, {48: 6, 50: 4})
    reverse(script, approver)
    assert priced(EFFECTIVE) == {"48": 6, "50": 4}


def test_files_in_the_adjusted_strikes_follow_a_notice_that_is_entered_late(preparer, approver):
    announced(preparer, day=None, contracts=OPTION)
    calls(CUM_DATE, {48: 5, 50: 3})
    calls(EFFECTIVE, {"46.08": 6, 48: 4})
    holds(EFFECTIVE, 48)
    issued(dividend(preparer), approver)
    assert priced(EFFECTIVE) == {"46.08": 6, "48": 4}
    assert Position.objects.get().series.strike == 50


def test_a_missed_series_takes_over_what_came_under_its_adjusted_strike(preparer, approver):
    script = issued(dividend(preparer), approver)
    calls(EFFECTIVE, {"46.08": 6, 48: 4, "57.6": 1})
    calls(CUM_DATE, {60: 2})
    issued(correct(script), approver)
    assert priced(EFFECTIVE) == {"46.08": 6, "48": 4, "57.6": 1}


def test_a_standard_series_at_an_old_strike_is_no_twin(preparer, approver):
    script = issued(dividend(preparer), approver)
    calls(EFFECTIVE, {"46.08": 6, 48: 4, 50: 2})
    reverse(script, approver)
    found = [(each.strike, each.version, each.price) for each in series("AC", priced_on=EFFECTIVE)]
    assert found == [(48, 0, 6), (50, 0, 4), (50, 1, 2)]
