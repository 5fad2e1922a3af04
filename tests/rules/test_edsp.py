from datetime import date
from decimal import Decimal

import pytest

from castaff.rules.edsp import EdspCase, settle
from castaff.rules.errors import InputError
from castaff.rules.expiries import reference_period


def edsp(*components, kind="dividend_future", **more):
    case = {"kind": kind, "expiry": "2040-12", "currency": "EUR", "components": components}
    return settle(EdspCase.parse(case | more))


def paying(*dividends, **more):
    return {"dividends": [{"ex_date": day, "amount": amount} for day, amount in dividends]} | more


def test_the_period_runs_from_after_one_third_friday_to_the_next():
    assert reference_period("2040-12") == (date(2039, 12, 17), date(2040, 12, 21))
    days = ["2039-12-16", "2039-12-17", "2040-12-21", "2040-12-22"]
    assert edsp(paying(*zip(days, ["1", "2", "4", "8"], strict=True))).edsp == 6


def test_ratios_compound_on_dividends_up_to_and_on_their_date():
    adjustments = [
        {"effective_date": "2040-03-01", "ratio": "0.5"},
        {"effective_date": "2040-06-01", "ratio": "0.9"},
    ]
    dividends = ("2040-03-01", "1"), ("2040-06-01", "1"), ("2040-06-02", "1")
    result = edsp(paying(*dividends, adjustments=adjustments))
    assert [str(line.running_total) for line in result.dividends] == ["0.45", "1.35", "2.35"]


def test_the_sum_is_rounded_once():
    assert edsp(paying(("2040-03-01", "0.00004"), ("2040-04-02", "0.00004"))).edsp == Decimal(
        "0.0001"
    )


def test_a_special_dividend_never_counts():
    assert (
        edsp({"dividends": [{"ex_date": "2040-03-01", "amount": "9", "special": True}]}).edsp == 0
    )


def test_a_package_future_weighs_its_closes():
    result = edsp({"weight": "1/3", "closing_price": "30"}, {"closing_price": "2.5"}, kind="future")
    assert result.edsp == Decimal("12.5")


def test_a_missing_close_is_not_taken_as_zero():
    with pytest.raises(InputError, match=r"components\[1\].closing_price: is required"):
        edsp({"closing_price": "30"}, {"weight": "2"}, kind="future")


def test_an_event_after_expiry_changes_nothing():
    adjustments = [{"effective_date": "2041-06-01", "ratio": "0.5"}]
    assert edsp(paying(("2040-03-01", "2"), adjustments=adjustments)).edsp == 2


def test_the_issuers_amount_comes_first_and_then_the_dividends_own_rate():
    declared = {"ex_date": "2040-03-01", "amount": "USD 1.10"}
    own_rate = declared | {"fx": {"EUR/USD": "1.1"}}
    found = [
        edsp({"dividends": [each]}, fx={"EUR/USD": "2"}).dividends[0].conversion
        for each in (own_rate | {"converted": "EUR 0.97"}, own_rate, declared)
    ]
    assert found == ["EUR 0.97 as converted", "EUR 1 at EUR/USD 1.1", "EUR 0.55 at EUR/USD 2"]


@pytest.mark.parametrize(
    ("dividends", "last_price", "expected"),
    [
        ([], None, ["no_dividends"]),
        ([("2040-09-03", "0.805"), ("2040-09-04", "0.81")], None, ["like_dividends"]),
        ([("2040-09-03", "0.25"), ("2040-10-01", "0.25")], ("2040-12-20", "0.5"), []),
        ([("2040-09-03", "0.25")], ("2040-12-20", "0.3"), ["price_mismatch"]),
        ([("2040-09-03", "0.25")], ("2040-06-11", "0.3"), []),
        ([("2040-09-03", "0.25")], ("2040-06-11", "25"), ["price_mismatch"]),
    ],
)
def test_an_edsp_that_looks_wrong_is_pointed_out(dividends, last_price, expected):
    last = last_price and dict(zip(("date", "price"), last_price, strict=True))
    assert [each.code for each in edsp(paying(*dividends), last_price=last).warnings] == expected


def test_like_dividends_are_found_on_either_side_of_an_event():
    adjustments = [{"effective_date": "2040-09-03", "ratio": "0.5"}]
    both = paying(("2040-09-03", "1"), ("2040-09-04", "1"), adjustments=adjustments, name="A")
    warnings = edsp(both, paying(name="B")).warnings
    assert [each.code for each in warnings] == ["no_dividends", "like_dividends"]


def test_the_cash_of_a_deliverable_is_part_of_a_stock_futures_edsp():
    mixed = edsp({"weight": "0.5", "closing_price": "30"}, kind="future", cash="12.5")
    assert mixed.working[-1].detail == "0.5 × 30.00 + 12.50 in cash = EUR 27.50"
    assert edsp(kind="future", cash="55").edsp == 55
    with pytest.raises(InputError, match="cannot be empty"):
        edsp(kind="future")
    with pytest.raises(InputError, match="does not apply"):
        edsp(paying(), cash="1")
