from decimal import Decimal
from fractions import Fraction

import pytest
from django.core.exceptions import FieldError, ValidationError

from castaff.market.models import Contract, PackageComponent, PolicyVersion
from castaff.rules.policy import BUILT_IN
from tests.examples import announced


@pytest.fixture
def contract(preparer):
    announced(preparer)
    return Contract.objects.get(code="AC6")


def test_more_digits_than_a_float_holds_come_back(contract):
    lot = Decimal("123456789012345.123456789012345678901234")
    Contract.objects.filter(pk=contract.pk).update(lot=lot)
    PackageComponent.objects.create(
        contract=contract, share=contract.listing.share, weight=Fraction(1, 3)
    )
    assert Contract.objects.get(lot=lot).lot == lot
    assert contract.package.get().weight == Fraction(1, 3)


def test_equal_numbers_match_however_they_are_written(contract):
    assert Contract.objects.get(lot=Decimal("100.00")) == contract


def test_a_float_is_refused(contract):
    contract.lot = 0.1
    with pytest.raises(ValidationError):
        contract.save()


def test_comparisons_that_sqlite_would_get_wrong_do_not_exist():
    with pytest.raises(FieldError):
        Contract.objects.filter(lot__gt=9)


@pytest.mark.parametrize("policy", BUILT_IN)
def test_the_stored_policies_are_those_of_the_file_commands(db, policy):
    on = policy.valid_from or BUILT_IN[2].valid_from.replace(year=2000)
    assert PolicyVersion.in_force(policy.name, on) == policy
