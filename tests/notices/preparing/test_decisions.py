from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from castaff.errors import RefusedError
from castaff.notices.inputs.current import Inputs
from castaff.notices.models import RatioSource
from castaff.notices.preparing import decisions
from castaff.notices.preparing.confirming import NoticeTerms, confirm_terms
from castaff.notices.preparing.decisions import LateFigures
from castaff.rules.events.special_dividend import SpecialDividend
from castaff.rules.policy import LotTreatment
from tests.examples import ACME, DIVIDEND, EFFECTIVE, PRICES, announced, ready

TERMS = NoticeTerms(
    share=ACME,
    event=SpecialDividend.parse(DIVIDEND),
    market="XAMS",
    policy="euronext",
    effective_date=EFFECTIVE,
)


def enter(script, ratio, reason="", **terms):
    decisions.confirm_ratio(
        **script.signed(),
        figures=LateFigures(terms=terms),
        source=RatioSource.ENTERED,
        entered=Decimal(ratio),
        reason=reason,
    )


def test_another_ratio_than_the_computed_needs_a_reason(preparer):
    script = ready(preparer)
    with pytest.raises(RefusedError, match=r"differs from the computed 0\.96000000"):
        enter(script, "0.95")
    enter(script, "0.95", "Set by the committee")
    outcome = script.calculate().notice.calculations.get().outcome
    assert outcome.result.ratio == Decimal("0.95")
    assert outcome.snapshot.facts.ratio_reason == "Set by the committee"


def test_a_ratio_can_be_entered_before_the_terms_are_known(preparer):
    script = announced(preparer, {"type": "split"}).prices(PRICES)
    enter(script, "1.25", "From the company")
    assert (
        script.calculate().notice.calculations.get().outcome.contracts[0].after.adjusted_lot == 80
    )


def test_an_entered_ratio_is_never_rounded_silently(preparer):
    with pytest.raises(RefusedError, match="allows 8 decimals"):
        enter(ready(preparer), "0.123456789", "Why not")


def test_a_cum_price_in_the_wrong_unit_is_refused_and_not_stored(preparer):
    script = ready(preparer)
    with pytest.raises(RefusedError, match=r"Cum price: EUR 0\.51 does not exceed"):
        script.ratio(cum_price="0.51")
    assert script.signed()["notice"].terms["cum_price"] == "EUR 51"


@pytest.mark.parametrize(
    ("change", "confirmed", "cum_price"),
    [
        ({"reference": "A press release"}, True, "EUR 51"),
        ({"event": SpecialDividend.parse({"special_dividend": "3"})}, False, "EUR 51"),
        ({"effective_date": EFFECTIVE + timedelta(1)}, False, None),
    ],
)
def test_what_survives_a_change_of_terms(preparer, change, confirmed, cum_price):
    notice = confirm_terms(**ready(preparer).signed(), terms=replace(TERMS, **change))
    assert Inputs(notice).ratio_is_confirmed is confirmed
    assert notice.terms.get("cum_price") == cum_price


def test_an_o_class_cannot_take_a_code_in_use(preparer):
    with pytest.raises(RefusedError, match="AC8 is taken"):
        decisions.choose_lots(
            **ready(preparer).signed(),
            treatment=LotTreatment.SPLIT,
            o_class_codes={"AC6": "AC8"},
        )
