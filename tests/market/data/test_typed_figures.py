from datetime import date
from decimal import Decimal

from castaff.market.data.typed_figures import set_exchange_rate
from castaff.market.models import ExchangeRate


def test_a_rate_that_replaces_its_inverse_says_what_that_was(db):
    day = date(2040, 6, 11)
    set_exchange_rate("EUR/USD", day, Decimal("1.25"))
    change = set_exchange_rate("USD/EUR", day, Decimal("0.81"))
    assert (change.before, change.after) == ("EUR/USD 1.25", "0.81")
    assert ExchangeRate.objects.get().pair == "USD/EUR"
