from fractions import Fraction as F  # noqa: N817

from hypothesis import given
from hypothesis import strategies as st

from tests.rules.cases import calculate, codes, future, option, ratio
from tests.rules.strategies import lots, policies, prices, ratios, ticks


@given(ratios, policies, lots, ticks, prices)
def test_value_is_preserved_within_rounding(value, policy, lot, tick, price):
    result = calculate(ratio(value), future(price, lot=lot, tick=tick), policy=policy)
    (contract,) = result.contracts
    r, half_lot, half_tick = F(result.ratio), F(1, 2 * 10**result.policy.lot_decimals), F(tick) / 2
    after = F(contract.adjusted_lot) * F(contract.series[0].reference_price)
    bound = half_lot * F(price) * r + half_tick * F(lot) / r + half_lot * half_tick
    assert abs(after - F(lot) * F(price)) <= bound
    assert "value_not_preserved" not in codes(result)


@given(ratios, policies, lots, lots, st.booleans(), st.sampled_from([future(), option("10")]))
def test_holdings_add_up_to_the_adjusted_lot(value, policy, lot, standard, o_class, contract):
    contract = contract | {"lot": lot, "standard_lot": standard, "o_class": o_class}
    (result,) = calculate(ratio(value), contract, policy=policy).contracts
    assert sum(each.lot * each.count for each in result.holdings) == result.adjusted_lot
    assert all(each.lot > 0 and each.count > 0 for each in result.holdings)


@given(ratios, lots, prices)
def test_equalisation_leaves_an_options_holder_even_to_the_cent(value, lot, price):
    result = calculate(ratio(value), option("100", price=price, lot=lot))
    (contract,) = result.contracts
    after = F(contract.adjusted_lot) * F(price) * F(result.ratio) - F(
        contract.series[0].equalisation
    )
    assert abs(after - F(lot) * F(price)) <= F(1, 200)
