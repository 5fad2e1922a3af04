from decimal import Decimal
from fractions import Fraction

import pytest

from castaff.rules.case import Case
from castaff.rules.currencies import to_currency
from castaff.rules.errors import InputError
from castaff.rules.money import Money, Quote
from castaff.rules.schema import positive_money

SPLIT = {"type": "split", "new_shares": "2", "old_shares": "1"}


@pytest.mark.parametrize(("unit", "amount"), [("ZAc", "ZAR 5"), ("ILA", "ILS 5"), ("p", "£5")])
def test_a_minor_unit_is_a_hundredth(unit, amount):
    assert Quote(to_currency(unit)).convert(Money.parse(amount)) == 500


def test_a_withdrawn_currency_still_exists():
    assert to_currency("hrk") == "HRK"


@pytest.mark.parametrize(
    ("given", "field"),
    [
        ({"currency": "EUX"}, "currency"),
        ({"fx": {"EUR/XXX": "1"}}, "fx.EUR/XXX"),
        (
            {"contracts": [{"code": "A", "kind": "future", "lot": 1, "currency": "UDS"}]},
            "contracts[0].currency",
        ),
    ],
)
def test_a_code_that_does_not_exist_is_refused(given, field):
    with pytest.raises(InputError, match="is not a currency") as refusal:
        Case.parse({"currency": "EUR", "event": SPLIT} | given)
    assert refusal.value.field == field


def test_a_code_that_does_not_exist_is_refused_on_an_amount():
    with pytest.raises(ValueError, match="'UDS' is not a currency"):
        positive_money("UDS 3")


def test_a_stored_case_opens_whatever_its_code():
    stored = Case.parse({"currency": "EUR", "event": SPLIT}).to_text().replace("EUR", "EUX")
    assert Case.from_text(stored).currency == "EUX"


def test_two_rates_against_a_third_currency_convert_exactly():
    quote = Quote("GBX", {"EUR/USD": Decimal("1.2"), "EUR/GBP": Decimal("0.85")})
    assert quote.convert(Money.parse("USD 1")) == Fraction(8500, 120)
    assert quote.rates_for(Money.parse("USD 1")) == "EUR/USD 1.2 and EUR/GBP 0.85"


def test_a_rate_may_be_given_for_a_minor_unit():
    assert Quote("ZAC", {"USD/ZAC": Decimal(1800)}).convert(Money.parse("USD 2")) == 3600
