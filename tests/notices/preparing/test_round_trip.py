from datetime import date
from decimal import Decimal

import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings

from castaff.market.book.adding import ContractSpec, ShareSpec
from castaff.market.models import PolicyVersion
from castaff.notices.models import Calculation
from castaff.rules.adjust import adjust
from tests.examples import ACME, PRICES, announced, ready, split
from tests.rules import cases
from tests.rules.strategies import decimals, lots, policies, ticks


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(decimals("3", "9000", 18), policies, lots, ticks, decimals("0", "9000", 20))
def test_a_result_is_the_same_through_the_database(preparer, cum_price, policy, lot, tick, price):
    event = {"type": "special_dividend", "special_dividend": "1.1"}
    treatment = policy["lot_treatment"]
    direct = cases.calculate(
        event | {"cum_price": cum_price},
        cases.future(price, code="AC6", lot=lot, standard_lot="100", tick=tick),
        policy={"base": policy["base"], "lot_treatment": treatment},
        isin=ACME.isin,
    )
    with transaction.atomic():
        spec = ContractSpec("AC6", "future", Decimal(100), Decimal(lot), Decimal(tick))
        script = announced(preparer, event, contracts=[spec], policy=policy["base"])
        script.prices({"AC6 2040-09": price}).ratio(cum_price=str(cum_price)).lots(
            treatment
        ).calculate()
        stored = Calculation.objects.get().outcome
        transaction.set_rollback(True)
    assert (stored.result.ratio, stored.result.contracts) == (direct.ratio, direct.contracts)
    assert adjust(stored.snapshot.case) == stored.result


def test_the_effective_date_picks_the_policy_version_and_the_calculation_keeps_it(preparer):
    same = {
        "name": "euronext",
        "lot_decimals": 2,
        "option_lot_decimals": 0,
        "lot_treatment": "in_place",
    }
    PolicyVersion.objects.create(valid_from=date(2040, 6, 12), ratio_decimals=4, **same)
    PolicyVersion.objects.create(valid_from=date(2040, 6, 13), ratio_decimals=2, **same)
    ready(preparer).calculate()
    PolicyVersion.objects.all().delete()
    result = Calculation.objects.get().outcome.result
    assert (str(result.ratio), str(result.contracts[0].adjusted_lot)) == ("0.9600", "104.17")
    assert result.policy.valid_from == date(2040, 6, 12)


@pytest.mark.django_db
def test_the_share_and_its_contracts_each_have_their_own_cum_date(preparer):
    london = ShareSpec(ACME.isin, "Acme", "XLON", "GBX")
    script = (
        announced(preparer, split(2), date(2022, 9, 20), london).prices(PRICES).ratio().calculate()
    )
    facts = script.notice.calculations.get().outcome.snapshot.facts
    assert (facts.cum_date, facts.contracts[0].cum_date) == (date(2022, 9, 16), date(2022, 9, 19))


def test_a_eurex_contract_does_not_trade_on_its_shares_holiday(preparer):
    london = ShareSpec(ACME.isin, "Acme", "XLON", "GBX")
    script = announced(preparer, split(2), date(2022, 9, 20), london, market="XEUR")
    (future, _) = script.prices(PRICES).ratio().calculate().notice.calculations.get().outcome
    assert future.facts.cum_date == date(2022, 9, 16)
