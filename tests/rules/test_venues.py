"""The mechanisms that a policy's data chooses, as worked examples."""

from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from castaff.rules.errors import InputError
from castaff.rules.events.base import Event, ExtraShares, HeldShares
from tests.rules.cases import calculate, codes
from tests.rules.events import NEW, OTHER, OWN, demerger, dividend, rights, split


def option(*strikes, **more):
    series = [{"right": "call", "strike": each, "settlement_price": "1.23"} for each in strikes]
    return {"code": "AB", "kind": "option", "lot": 100, "series": series} | more


def future(price="50", **more):
    series = [{"settlement_price": price}]
    return {"code": "AB6", "kind": "future", "lot": 100, "series": series} | more


def result(policy, event, *contracts, **more):
    return calculate(event, *contracts, **{"policy": policy, "currency": "USD", "isin": OWN} | more)


def delivers(contract):
    return contract.deliverable.in_words("USD", {OWN: "A", NEW: "N", OTHER: "B"})


@pytest.mark.parametrize(
    ("event", "lot", "ratio", "adjusted"),
    [
        (split(3, 2), 100, "0.666667", 150),  # 100 / 0.666667 would be cut to 149
        (dividend(1, cum_price=52), 100, "0.980769", 100),  # 101.9608 is in the band
        (dividend(1, cum_price=51), 100, "0.980392", 102),
        (dividend(1, cum_price=52), 104, "0.980769", 106),
        (split(1, 3), 100, "3.000003", 33),
    ],
)
def test_the_size_comes_first_and_loses_its_fraction(event, lot, ratio, adjusted):
    outcome = result("asx", event, option(50, lot=lot))
    assert (str(outcome.ratio), outcome.contracts[0].adjusted_lot) == (ratio, adjusted)
    assert "value_not_preserved" not in codes(outcome)


def test_two_values_are_each_rounded_and_a_strike_of_one_cent_stays():
    (contract,) = result("asx", dividend(1, cum_price=52), option(50, "0.01")).contracts
    # 1.23 × 0.980769 × 100 = 120.63, against 123.00
    figures = [(str(each.adjusted_strike), str(each.equalisation)) for each in contract.series]
    assert figures == [("49.04", "-2.37"), ("0.01", "-2.37")]


def test_a_factor_divides_and_nothing_is_equalised():
    outcome = result("nse", split(3, 1), option(90000, strike_tick="0.01"))
    (series,) = outcome.contracts[0].series
    # Times the ratio, 0.333333, it would be 29,999.97.
    assert (outcome.divisor, series.adjusted_strike, series.equalisation) == (3, 30000, None)


def test_a_policy_may_fix_the_decimals_of_strikes():
    (contract,) = result("idem", split(3, 1), option(10)).contracts
    assert str(contract.series[0].adjusted_strike) == "3.3333"


@pytest.mark.parametrize(
    ("policy", "event", "price", "warnings"),
    [
        ("nse", dividend("0.6", ordinary_dividend="0.4"), 49, ["threshold_unconfirmed"]),
        ("nse", dividend("0.6", ordinary_dividend="0.4", announcement_price=50), 49, []),
        ("nse", dividend("0.99", announcement_price=50), 50, []),
        ("occ", dividend("0.125", ordinary_dividend=1), Decimal("49.875"), []),
        ("occ", dividend("0.12", ordinary_dividend=1), 50, []),
    ],
)
def test_a_dividend_from_the_threshold_up_is_subtracted(policy, event, price, warnings):
    outcome = result(policy, event, future())
    assert (outcome.contracts[0].series[0].reference_price, codes(outcome)) == (price, warnings)
    assert outcome.method == ("none" if price == 50 else "subtraction")


def test_cash_is_delivered_where_a_strike_would_not_stay_positive():
    outcome = result("occ", dividend(5), option(5, 50), future())
    assert [delivers(each) for each in outcome.contracts] == [
        "100 shares of A + USD 500.00 in cash"
    ] * 2
    assert [each.adjusted_strike for each in outcome.contracts[0].series] == [5, 50]
    with pytest.raises(InputError, match="leaves nothing of a strike or price of AB"):
        result("nse", dividend(5), option(5, 50))


@pytest.mark.parametrize(
    ("event", "new_isin", "holding", "strike", "deliverable"),
    [
        (split(4, 1), None, "4 same 100", "12.50", "100 shares of A"),
        (split(3, 2), None, "1 o_class 150", "33.33", "150 shares of A"),
        (
            split(1, 30),
            NEW,
            "1 o_class 100",
            "50",
            "3 shares of N + cash for 0.3333 of a share of N",
        ),
        (
            split(1, 30, in_lieu_price=6),
            None,
            "1 o_class 100",
            "50",
            "3 shares of A + USD 2.00 in cash",
        ),
        (demerger(1, 4), None, "1 o_class 100", "50", "100 shares of A + 25 shares of B"),
        (
            {"type": "share_offer", "new_shares": 2, "old_shares": 1, "cash": "1.5"},
            NEW,
            "1 o_class 100",
            "50",
            "200 shares of N + USD 150.00 in cash",
        ),
        (
            {"type": "cash_offer", "offer_price": 55},
            None,
            "1 o_class 100",
            "50",
            "USD 5,500.00 in cash",
        ),
        (
            {"type": "deliverable", "own_shares": 1, "other_shares": "0.5", "other_isin": OTHER},
            None,
            "1 o_class 100",
            "50",
            "100 shares of A + 50 shares of B",
        ),
    ],
)
def test_deliverables(event, new_isin, holding, strike, deliverable):
    outcome = result("occ", event, option(50), new_isin=new_isin)
    (contract,) = outcome.contracts
    (held,) = contract.holdings
    assert f"{held.count} {held.listing} {held.lot.normalize():f}" == holding
    assert (str(contract.series[0].adjusted_strike), delivers(contract)) == (strike, deliverable)
    assert (contract.multiplier, codes(outcome)) == (held.lot, [])


def test_a_deliverable_is_adjusted_again_under_its_own_code():
    package = [{"isin": OWN, "weight": "0.03"}, {"isin": OTHER, "weight": "0.25"}]
    adjusted = option(50, o_class=True, package=package, cash=2)
    (contract,) = result("occ", split(2, 1), adjusted).contracts
    assert delivers(contract) == "6 shares of A + 25 shares of B + USD 2.00 in cash"
    assert (contract.holdings[0].listing, contract.series[0].adjusted_strike) == ("same", 50)
    (contract,) = result("occ", dividend(10), adjusted).contracts
    assert contract.series[0].adjusted_strike == Decimal("49.70")


def test_a_fraction_whose_cash_is_not_fixed_is_pointed_out():
    pending = option(50, o_class=True, package=[{"isin": OWN, "weight": "1/30"}])
    assert codes(result("occ", split(2, 1), pending)) == ["fraction_not_fixed"]


def test_a_european_package_says_what_it_delivers():
    (contract,) = result("euronext", demerger(1, 3, method="package"), option(50)).contracts
    assert (
        delivers(contract) == "100 shares of A + 33 shares of B + cash for 0.3333 of a share of B"
    )


def test_contracts_expire_at_the_last_cum_close():
    contracts = option(40, 60), future()
    outcome = result("nse", {"type": "demerger"}, *contracts, expiry_price=51)
    assert [[s.fair_value for s in each.series] for each in outcome.contracts] == [[11, 0], [51]]
    assert all(each.holdings == () for each in outcome.contracts)
    assert set(codes(result("nse", {"type": "demerger"}, *contracts))) == {"expiry_price_missing"}


def test_an_unknown_rule_is_never_borrowed_in_silence():
    with pytest.raises(InputError, match="asx policy has no known rule"):
        result("asx", rights(cum_price=50), option(50))
    assert (
        result("asx", rights(), option(50), ratio_override="0.96").contracts[0].adjusted_lot == 104
    )
    assert "rule_assumed" in codes(
        result("asx", {"type": "cash_offer", "offer_price": 50}, option(50))
    )


@pytest.mark.parametrize(
    ("settings", "field"),
    [
        ({"rules": {"split": "subtract"}}, "policy.rules.split"),
        ({"rules": {"splits": "usual"}}, "policy.rules.splits"),
        ({"size_stays_below": 102}, "policy.size_stays_below"),
    ],
)
def test_settings_that_cannot_work_are_refused(settings, field):
    with pytest.raises(InputError) as error:
        result({"base": "ice"} | settings, split(2, 1))
    assert error.value.field == field


@settings(max_examples=60)
@given(st.integers(1, 40), st.integers(1, 40))
def test_a_split_never_changes_the_shares_that_a_position_delivers(new, old):
    (contract,) = result("occ", split(new, old), option(50)).contracts
    delivered = contract.deliverable
    each = sum(s.quantity for s in delivered.shares) + sum(p.fraction for p in delivered.in_lieu)
    assert abs(Fraction(each) * contract.holdings[0].count - Fraction(100 * new, old)) < 0.0001


def test_an_early_expiry_does_not_leave_out_a_deliverables_cash():
    ended = result("nse", demerger(1, 1), future("55", cash="500"), expiry_price="50")
    assert ended.contracts[0].series[0].fair_value == 55


def test_one_code_cannot_have_two_deliverables():
    lots = option("40"), option("40", lot=150, standard_lot=100)
    assert [each.multiplier for each in result("occ", split(1, 3), *lots).contracts] == [100, 150]
    with pytest.raises(InputError, match="different deliverables under one code"):
        result("occ", split(1, 3, in_lieu_price="30"), *lots)


@pytest.mark.parametrize(
    ("policy", "event", "contract", "field"),
    [
        ("occ", split(2, 1), option(50, package=[], cash=5000), "contracts[0]"),
        ("occ", {"type": "share_offer", "new_shares": 1, "old_shares": 2}, option(50), "new_isin"),
        ("occ", dividend(60, cum_price=50), option(100), "event.cum_price"),
        ("nse", dividend(60, announcement_price=50), option(100), "event.announcement_price"),
    ],
)
def test_what_would_give_a_plausible_wrong_figure_is_refused(policy, event, contract, field):
    with pytest.raises(InputError) as error:
        result(policy, event, contract)
    assert error.value.field == field


@pytest.mark.parametrize(
    ("event", "contract", "lot"),
    [
        ({"type": "ratio", "ratio": "0.666667"}, option(50), 150),
        (split(3, 2), future(lot=200), 300),
        (split(1, 3), option(50, lot=3, small_lot="cash"), 1),
    ],
)
def test_no_share_is_cut_for_the_rounding_of_the_factor(event, contract, lot):
    (adjusted,) = result("asx", event, contract).contracts
    assert (adjusted.method, adjusted.adjusted_lot) == ("ratio", lot)


@pytest.mark.parametrize(("choice", "lots"), [("cash", []), ("fraction", [Decimal("0.499995")])])
def test_a_lot_that_vanishes_only_by_the_rounded_factor_has_its_way_out(choice, lots):
    # 15 / 30 would round up to 1, but the venue takes 15 × 0.033333.
    outcome = result("nse", split(1, 30), future(lot=15, small_lot=choice))
    assert [each.lot for each in outcome.contracts[0].holdings] == lots
    assert codes(outcome) == ["small_lot"]


def test_an_expiry_price_is_held_against_the_futures():
    assert codes(result("nse", {"type": "demerger"}, future(), expiry_price=5000)) == [
        "price_mismatch"
    ]


def test_a_fraction_in_the_multiplier_is_pointed_out_too():
    pending = option(50, lot="133.3333", standard_lot=100, o_class=True)
    assert "fraction_not_fixed" in codes(result("occ", dividend(1), pending))


def test_the_price_is_for_whichever_share_has_the_fraction():
    terms = {"own_shares": "0.333", "other_shares": "0.5", "other_isin": OTHER, "in_lieu_price": 10}
    (contract,) = result("idem", {"type": "deliverable"} | terms, option(50)).contracts
    assert delivers(contract) == "33 shares of A + 50 shares of B + USD 3.00 in cash"


@pytest.mark.parametrize(
    "policy",
    [{"base": "occ", "lot_treatment": "in_place"}, {"base": "ice", "rules": {"split": "deliver"}}],
)
def test_a_policy_cannot_both_deliver_and_keep_the_code(policy):
    with pytest.raises(InputError, match="a code has one deliverable") as refusal:
        result(policy, split(1, 2), option(50))
    assert refusal.value.field == "policy.lot_treatment"


@pytest.mark.parametrize(
    ("policy", "contract", "warnings"),
    [
        ("eurex", option(50), ["code_not_kept"]),
        ("eurex", option(50, o_class=True), []),
        ("occ", option(50), []),
    ],
)
def test_an_entered_deliverable_says_that_it_overrules_the_lot_treatment(
    policy, contract, warnings
):
    event = {"type": "deliverable", "own_shares": 1, "cash": 2}
    assert codes(result(policy, event, contract)) == warnings


def test_the_price_for_fractions_is_stated_in_the_unit_that_it_is_taken_in():
    in_pounds = option("0.50", currency="GBP")
    outcome = result("occ", split(1, 30, in_lieu_price=600), in_pounds, currency="GBX")
    assert outcome.contracts[0].deliverable.cash == 2
    assert "a fraction is paid at GBX 600.00 a share" in outcome.working[-1].detail


@pytest.fixture
def new_type():
    """A type that came after every policy, with no more than docs/contributing.md asks for."""

    class ScripDividend(Event):
        label = "Scrip dividend"

        type: str = "scrip_dividend"
        extra_shares: ExtraShares = None
        held_shares: HeldShares = None

        def formula(self, t):
            return t["held_shares"] / (t["held_shares"] + t["extra_shares"])

        def restate(self, t):
            return "Holders get shares."

    return ScripDividend(extra_shares=1, held_shares=6)


def test_a_new_type_of_event_is_rounded_as_its_venue_rounds(new_type):
    bonus = {"type": "bonus_issue", "extra_shares": 1, "held_shares": 6}
    new, known = (result("asx", each, option(50)) for each in (new_type, bonus))
    assert (new.working[-4:], new.contracts) == (known.working[-4:], known.contracts)


@pytest.mark.parametrize(("policy", "warnings"), [("occ", ["rule_assumed"]), ("eurex", [])])
def test_a_venue_with_rules_of_its_own_has_none_for_a_new_type(new_type, policy, warnings):
    assert codes(result(policy, new_type, option(50))) == warnings


@pytest.mark.parametrize(
    "event",
    [
        {"type": "ratio", "ratio": "0.5"},
        {"type": "deliverable", "own_shares": 2},
        {"type": "name_change"},
        {"type": "no_adjustment", "reason": "the dividend is ordinary"},
    ],
)
def test_no_rule_is_assumed_for_what_is_the_same_on_every_venue(event):
    assert codes(result("occ", event, option(50))) == []
