from decimal import Decimal as D  # noqa: N817
from fractions import Fraction
from itertools import islice

import pytest

from castaff.rules.errors import InputError
from castaff.rules.lots import o_class_codes
from tests.examples import ACME, DIVIDEND, NEW_ISIN, OTHER, split
from tests.rules.cases import calculate, codes, future, option, ratio

PACKAGE = [{"isin": ACME.isin, "weight": "1"}, {"isin": OTHER.isin, "weight": "0.5"}]


@pytest.mark.parametrize(
    ("event", "expected", "formula"),
    [
        (DIVIDEND | {"cum_price": "51"}, "0.96", "(51.00 − 1.00 − 2.00) / (51.00 − 1.00)"),
        (
            DIVIDEND | {"cum_price": "50", "ordinary_dividend": None},
            "0.96",
            "(50.00 − 2.00) / 50.00",
        ),
        (split(3), "0.33333333", "1 / 3"),
        (
            {
                "type": "capital_return",
                "cum_price": "10",
                "cash": "1",
                "new_shares": "4",
                "old_shares": "5",
            },
            "1.125",
            "(10.00 − 1.00) / 10.00 × 5 / 4",
        ),
        ({"type": "share_offer", "new_shares": "0.4", "old_shares": "1"}, "2.5", "1 / 0.4"),
        (ratio("0.123456785"), "0.12345679", "0.123456785"),
    ],
)
def test_the_ratio_and_its_working(event, expected, formula):
    result = calculate(event)
    assert result.ratio == D(expected)
    assert result.working[-1].detail.startswith(f"{formula} = {result.ratio}")


def test_everything_after_the_ratio_uses_the_rounded_one():
    (contract,) = calculate(split(3), future("3000000")).contracts
    assert contract.series[0].reference_price == D("999999.99")


@pytest.mark.parametrize(
    ("treatment", "contract", "value", "holdings"),
    [
        ("split", future(), "0.98", [("same", 100, 1), ("o_class", 2, 1)]),
        ("split", future(), "0.4587", [("same", 100, 2), ("o_class", 18, 1)]),
        ("split", future(), "0.5", [("same", 100, 2)]),
        ("split", future(), "2", [("same", 50, 1)]),
        ("split", option("5"), "2", [("o_class", 50, 1)]),
        (
            "split",
            future(lot="80", standard_lot="100"),
            "0.5",
            [("same", 100, 1), ("o_class", 60, 1)],
        ),
        ("split", future(lot="60", standard_lot="100", o_class=True), "0.5", [("same", 120, 1)]),
        ("move", future(), "0.98", [("o_class", 102, 1)]),
        ("in_place", future(), "0.98", [("same", 102, 1)]),
        ("unchanged", future(), "0.98", [("same", 100, 1)]),
    ],
)
def test_lot_treatments(treatment, contract, value, holdings):
    (result,) = calculate(ratio(value), contract, policy={"lot_treatment": treatment}).contracts
    assert [(each.listing, each.lot, each.count) for each in result.holdings] == holdings


def test_an_o_class_gets_the_first_free_code():
    assert list(islice(o_class_codes("MT"), 2)) == ["MTO", "MTX"]


def test_in_a_package_only_one_weight_and_isin_change():
    result = calculate(split(1, 3), future(package=PACKAGE), isin=ACME.isin, new_isin=NEW_ISIN)
    (contract,) = result.contracts
    assert [(part.isin, part.exact_weight, part.weight) for part in contract.package] == [
        (NEW_ISIN, Fraction(1, 3), D("0.33333333")),
        (OTHER.isin, Fraction(1, 2), D("0.5")),
    ]
    assert (contract.adjusted_lot, contract.series[0].reference_price) == (100, 10)


def test_components_that_merge_become_one():
    offer = {"type": "share_offer", "new_shares": "2", "old_shares": "1"}
    result = calculate(offer, future(package=PACKAGE), isin=ACME.isin, new_isin=OTHER.isin)
    assert [(part.isin, part.weight) for part in result.contracts[0].package] == [(OTHER.isin, 2.5)]


def test_a_price_of_a_contract_may_name_its_unit():
    named = future("GBP 4.205", tick="0.25p"), option("£4.20", "440", price="12p")
    bare = future("420.5", tick="0.25"), option("420", "440", price="12")
    assert calculate(split(3), *named, currency="GBX") == calculate(split(3), *bare, currency="GBX")


def test_an_override_is_used_and_pointed_out():
    result = calculate(split(2), future(), ratio_override="0.4")
    assert (result.ratio, result.contracts[0].adjusted_lot) == (D("0.4"), 250)
    assert codes(result) == ["ratio_overridden"]


@pytest.mark.parametrize(
    ("event", "contracts", "more", "message"),
    [
        (DIVIDEND, [], {}, "event.cum_price: is required"),
        (DIVIDEND | {"cum_price": "0.51"}, [], {}, "event.cum_price: EUR 0.51 does not exceed"),
        (DIVIDEND | {"ordinery": "1"}, [], {}, "event.ordinery: unknown key"),
        (DIVIDEND | {"special_dividend": "-1"}, [], {}, "special_dividend: cannot be negative"),
        ({"type": "magic"}, [], {}, "event.type: 'magic' is unknown"),
        (split(10**10), [], {}, "the ratio rounds to zero"),
        (split(1, 1000), [future()], {}, "the lot of AB6, 100, rounds to nothing"),
        (split(2), [future("1,5")], {}, r"contracts\[0\].series\[0\].settlement_price: '1,5'"),
        (split(2), [future(series=[{"strik": "1"}])], {}, r"series\[0\].strik: unknown key"),
        (split(2), [future(series=[{"strike": "1"}])], {}, "AB6 is no option"),
        (split(2), [future("USD 1")], {}, r"settlement_price: is in USD, but .* quoted in EUR"),
        (split(2), [future("EUR -1")], {}, "settlement_price: cannot be negative"),
        (split(2), [future("EUR 1"), None], {}, r"contracts\[1\]: must be an object"),
        (split(2), [future(), future()], {}, "AB6 is listed twice"),
        (split(2), [future(package=PACKAGE)], {}, "isin: is needed"),
        (split(2), [future(package=PACKAGE)], {"isin": NEW_ISIN}, "is not in the package"),
        (split(2), [], {"isin": ACME.isin[:-1] + "0"}, "isin: .* fails its check digit"),
        (split(2), [], {"policy": "lse"}, "policy: 'lse' is not a built-in"),
        (split(2), [], {"policy": {"ratio_decimal": 3}}, "did you mean ratio_decimals"),
        (split(2), [], {"effective_date": "12/06/2040"}, "effective_date: .* is not a date"),
    ],
)
def test_bad_input_is_refused_by_name(event, contracts, more, message):
    with pytest.raises(InputError, match=message):
        calculate(event, *contracts, **more)


def test_a_contract_comes_once_for_each_lot_that_its_series_have():
    old, new = (future("50", code="AC6", lot=lot) for lot in ("104", "100"))
    result = calculate(split(2), old, new, policy="eurex")
    assert [each.adjusted_lot for each in result.contracts] == [208, 200]
    assert "AC6 (lot 104) lot" in [step.label for step in result.working]
    with pytest.raises(InputError, match="AC6 is listed twice"):
        calculate(split(2), old, old)


@pytest.mark.parametrize(
    ("choice", "lots", "paid", "equalisation"),
    [("fraction", [D("0.4")], None, None), ("cash", [], D("1.5"), None)],
)
def test_a_lot_that_would_vanish_takes_the_chosen_way_out(choice, lots, paid, equalisation):
    small = option("40", price="1.5", lot="4", o_class=True, small_lot=choice)
    result = calculate(split(1, 10), small, future(small_lot=choice))
    kept, (series,) = result.contracts[0].holdings, result.contracts[0].series
    assert [each.lot for each in kept] == lots
    assert (series.fair_value, series.equalisation) == (paid, equalisation)
    assert (result.contracts[1].adjusted_lot, codes(result)) == (10, ["small_lot"])


def test_the_code_of_an_o_class_is_never_too_long():
    assert next(o_class_codes("ABCDEFGHIJKO")) == "ABCDEFGHIJKX"


def test_open_interest_in_one_lot_gives_the_whole_contract_a_package():
    terms = {"extra_shares": "1", "held_shares": "1", "demerged_isin": OTHER.isin}
    event = {"type": "demerger", "method": "package"} | terms
    held, idle = (future(lot=lot, series=[{"open_interest": n}]) for lot, n in ((104, 5), (100, 0)))
    result = calculate(event, held, idle, isin=ACME.isin)
    assert [each.method for each in result.contracts] == ["package", "package"]


@pytest.mark.parametrize(("policy", "lowest"), [("eurex", "0.01"), ("ice", "0.10")])
def test_a_policy_may_leave_a_low_exercise_price_alone(policy, lowest):
    result = calculate(ratio("10"), option("0.01", "3"), policy=policy)
    strikes = [each.adjusted_strike for each in result.contracts[0].series]
    assert (strikes, result.warnings) == ([D(lowest), 30], ())
