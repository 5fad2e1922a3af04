from decimal import Decimal as D  # noqa: N817
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from castaff.rules.money import Money, Quote
from castaff.rules.numbers import Halves, Rounding, fraction_text, show, to_decimal, to_fraction


@pytest.mark.parametrize(
    "bad", ["", "1,5", "1_000", "NaN", "1e99", "١٢", 0.1, True, None, D("Inf")]
)
def test_nothing_but_an_exact_number_is_read(bad):
    with pytest.raises(ValueError, match=r"number|digits"):
        to_decimal(bad)


@pytest.mark.parametrize(
    ("step", "halves", "value", "rounded"),
    [
        ("0.01", "up", "1.005", "1.01"),
        ("0.01", "up", "-1.005", "-1.01"),
        ("0.01", "up", "-0.001", "0.00"),
        ("0.01", "even", "1.005", "1.00"),
        ("0.010", "up", "1.234", "1.23"),
        ("0.05", "up", "16.025", "16.05"),
        ("10", "up", "25", "30"),
    ],
)
def test_rounding(step, halves, value, rounded):
    assert str(Rounding(D(step), Halves(halves))(D(value))) == rounded


@given(st.decimals(-1000, 1000, places=5), st.integers(0, 4), st.sampled_from(Halves))
def test_decimals_and_fractions_round_alike(value, decimals, halves):
    rounding = Rounding.to_decimals(decimals, halves)
    assert rounding(value) == rounding(Fraction(value))
    assert str(rounding.products([value, None], D(1))) == str([rounding(value), None])


@given(st.fractions(min_value=0, max_value=10**6, max_denominator=10**30))
def test_a_fraction_survives_as_text(value):
    assert to_fraction(fraction_text(value)) == value


def test_showing_pads_and_never_rounds():
    assert [show(D(each), 2) for each in ("6101", "0.12345", "-1E-8")] == [
        "6,101.00",
        "0.12345",
        "−0.00000001",
    ]


@pytest.mark.parametrize(
    "written",
    ["133.26", "GBX 133.26", "GBp133.26", "133.26p", "133.26 pence", "GBP 1.3326", "£1.3326"],
)
def test_pence_and_pounds_are_one_currency(written):
    assert Quote("GBX").convert(Money.parse(written)) == Fraction("133.26")


@pytest.mark.parametrize("bad", ["gbp 1", "$5", "EUR 1 USD", "EUR 1,5"])
def test_an_unclear_amount_is_refused(bad):
    with pytest.raises(ValueError, match=r"pounds or pence|not a"):
        Money.parse(bad)


def test_a_rate_works_in_both_directions_and_through_pence():
    dollar = Money.parse("USD 1")
    assert Quote("GBX", {"GBP/USD": D("1.25")}).convert(dollar) == 80
    assert Quote("GBX", {"USD/GBP": D("0.8")}).convert(dollar) == 80
