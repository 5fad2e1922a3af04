"""Which series a row means: weeklies, lots, and days on which an event is in doubt."""

from datetime import date, timedelta
from decimal import Decimal

from castaff.demo.script import contract
from castaff.market.book.adding import ShareSpec
from castaff.notices.inputs.current import Inputs
from castaff.notices.reports.impact import impact_of
from tests.examples import ACME, CUM_DATE, EFFECTIVE, announced, correct, issued, series, split
from tests.imports.test_imports import PRICES, effect, faults, load
from tests.notices.approval.test_documents import newest

OPTION = [contract("AC", "option", 100)]
POSTPONED, NEW_CUM = EFFECTIVE + timedelta(7), CUM_DATE + timedelta(7)


def calls(day, prices, expiry="2040-09", **options):
    rows = "".join(
        f"AC,{expiry},call,{strike},{day},{price},\n" for strike, price in prices.items()
    )
    return load("prices", PRICES + rows, **options)


def holds(day, strike, **options):
    row = f"account,contract,expiry,right,strike,quantity\nHolder,AC,2040-09,call,{strike},5"
    return load("positions", row, day=day, **options)


def priced(day):
    return {str(each.strike): each.price for each in series("AC", day, priced_on=day)}


def dividend(preparer):
    """R = 0.96, so the calls at 48 and 50 go to 46.08 and 48."""
    script = announced(preparer, contracts=OPTION)
    script.prices({"AC 2040-09 call 48": "5", "AC 2040-09 call 50": "3"})
    return script.ratio(cum_price="51")


def assert_postponed_rightly(script, approver):
    issued(script.ratio(cum_price="51"), approver)
    calculation = script.notice.calculations.first()
    (option,) = calculation.outcome
    assert [(each.name, each.after.equalisation) for each in option.series] == [
        ("Sep40 call 48", Decimal("-0.96")),
        ("Sep40 call 50", Decimal("-0.64")),
    ]
    (line,) = impact_of(
        script.notice.pk, calculation.outcome, script.notice.documents.first().number
    ).lines
    assert (line.position, line.series.after.adjusted_strike) == (5, Decimal("46.08"))


def test_files_between_the_two_dates_of_a_correction_are_asked_about(preparer, approver):
    script = correct(issued(dividend(preparer), approver), effective_date=POSTPONED)
    for held_back in (calls(NEW_CUM, {48: 6, 50: 4}), holds(NEW_CUM, 48)):
        assert held_back.state == "unclear"
        assert f"an open correction moves that to {POSTPONED}" in held_back.report["cause"]
    assert effect(calls(NEW_CUM, {48: 6, 50: 4}, strikes="old")) == [2, 0, 0]
    assert effect(holds(NEW_CUM, 48, strikes="old")) == [1, 0, 0]
    assert_postponed_rightly(script, approver)


def test_the_answer_may_be_the_adjusted_strikes(preparer, approver):
    script = correct(issued(dividend(preparer), approver), effective_date=POSTPONED)
    assert effect(calls(NEW_CUM, {"46.08": 6, 48: 4}, strikes="new")) == [2, 0, 0]
    assert [each.price for each in Inputs(script.signed()["notice"]).contracts[0].listed] == [6, 4]


def test_an_adjusted_strike_before_its_event_is_asked_about(preparer, approver):
    issued(dividend(preparer), approver)
    assert "its date or the notice's is wrong" in calls(CUM_DATE, {"46.08": 6}).report["cause"]
    assert effect(calls(CUM_DATE, {"46.08": 6}, strikes="old")) == [1, 0, 1]


def test_a_new_strike_waits_for_a_notice_that_is_overdue(preparer, approver):
    script, adjusted = dividend(preparer), {"46.08": 6, "48": 4}
    assert "is not issued" in calls(EFFECTIVE, adjusted).report["cause"]
    assert "is not issued" in faults(calls(EFFECTIVE, adjusted, strikes="new"))[0]
    issued(script, approver)
    assert (effect(calls(EFFECTIVE, adjusted)), priced(EFFECTIVE)) == ([2, 0, 0], adjusted)


def test_a_new_series_has_the_standard_lot_beside_an_adjusted_one(preparer, approver):
    script = announced(preparer, contracts=OPTION, policy="eurex").ratio(cum_price="51")
    issued(script.prices({"AC 2040-09 call 50": "3", "AC 2040-12 call 50": "4"}), approver)
    assert "AC that are listed from the effective date have the standard lot" in newest()
    october = date(2040, 10, 1)
    calls(october, {48: 3, 52: 1}, "2040-12")
    script = announced(preparer, split(2), october + timedelta(1), contracts=OPTION, policy="eurex")
    issued(script.ratio(), approver)
    assert [(each.strike, each.lot) for each in series("AC", october)] == [(48, 104), (52, 100)]
    after = series("AC", october + timedelta(1))
    assert [(each.strike, each.lot) for each in after] == [(24, 208), (26, 200)]
    annex = script.notice.documents.get().file("csv").decode()
    assert (",100,200," in annex, ",104,208," in annex) == (True, True)


def test_a_weekly_option_is_a_series_of_its_own_and_is_adjusted(preparer, approver):
    script, day = announced(preparer, split(2), date(2026, 7, 28), contracts=OPTION), "2026-07-27"
    rows = "AC,2026-07,call,40,2026-07-16,1,\nAC,2026-07-31,call,40,2026-07-16,2,\n"
    assert effect(load("prices", PRICES + rows)) == [2, 0, 2]
    calls(day, {40: 3}, "2026-07-31", expiries="days")
    issued(script.ratio(), approver)
    assert [each.price for each in series("AC", date(2026, 7, 16), date(2026, 7, 16))] == [1, 2]
    assert [each.name for each in series("AC", date(2026, 7, 31))] == ["31Jul26 call 20"]
    assert series("AC", date(2026, 8, 1)) == []


def test_a_contracts_own_last_trading_day_means_its_monthly_series(preparer):
    announced(preparer, company=ShareSpec(ACME.isin, "Acme", "XMIL", "EUR"))
    thursday, friday = (f"AC6,2026-09-{day},,,2026-09-01,5,\n" for day in (17, 18))
    assert faults(load("prices", PRICES + thursday + friday)) == ["3  means the same as row 2"]
    load("prices", PRICES + thursday)
    assert [each.expiry for each in series("AC6", date(2026, 9, 17))] == ["2026-09"]


def test_a_close_out_that_is_put_off_takes_the_prices_of_its_new_cum_day(closed_out):
    correct(closed_out, effective_date=POSTPONED)
    assert effect(load("prices", f"{PRICES}AC6,2040-09,,,{NEW_CUM},49,\n")) == [1, 0, 0]


def test_a_new_standard_lot_is_only_for_series_that_are_listed_after_it(preparer, approver):
    issued(dividend(preparer).lots("in_place"), approver)
    calls(EFFECTIVE, {60: 1}, "2040-12")
    effect(load("contracts", f"contract,kind,isin,standard_lot\nAC,option,{ACME.isin},10"))
    calls(POSTPONED, {70: 1}, "2040-12")
    assert [each.lot for each in series("AC", POSTPONED)] == [104, 104, 100, 10]
