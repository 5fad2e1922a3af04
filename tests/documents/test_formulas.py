"""How a formula is set out: in named steps, with one fraction bar at a time."""

from decimal import Decimal

import pytest
from lxml import html

from castaff.documents.typesetting import spoken, typeset
from castaff.rules.events import EVENT_TYPES
from castaff.rules.events.base import Event
from tests.documents.venue_notices import outcome, snapshot
from tests.rules.events import demerger, dividend, rights, split

RETURN = {"type": "capital_return", "cum_price": 50, "new_shares": 6, "old_shares": 7}
LONGEST = [
    dividend(2, ordinary_dividend=1, cum_price=50),
    split(3, 2),
    {"type": "bonus_issue", "extra_shares": 1, "held_shares": 3},
    rights(cum_price=50, dividend_disadvantage=1, extra_shares=3),
    RETURN | {"cash_per_new_share": 2, "ordinary_dividend": 1},
    demerger(1, 3, cum_price=50, demerged_price=10, cash=1),
    {"type": "share_offer", "new_shares": 2, "old_shares": 3, "cash": 5, "offeror_price": 70},
    {"type": "ratio", "ratio": "0.5"},
]


def test_every_event_with_a_formula_is_tried():
    with_one = {name for name, each in EVENT_TYPES.items() if each.formula is not Event.formula}
    assert {each["type"] for each in LONGEST} == with_one


@pytest.mark.parametrize("event", LONGEST, ids=lambda event: event["type"])
@pytest.mark.parametrize("way", ["ratio", "factor", "size"])
def test_no_fraction_holds_another_and_each_line_gives_its_result(event, way):
    kinds = ["special_dividend", "split", "bonus_issue", "rights_issue", "capital_return"]
    settings = {
        "ratio": {},
        "factor": {"rules": dict.fromkeys([*kinds, "demerger", "mixed_offer"], "factor")},
        "size": {"size_basis": 100},
    }
    scaling = outcome(snapshot("euronext", event, settings=settings[way])).scaling
    assert scaling.equations[-1].result == str(scaling.value)
    for equation in (each for each in scaling.equations if each.formula):
        drawn = html.fragment_fromstring(typeset(equation.formula), create_parent=True)
        assert not drawn.xpath("//*[@class='fraction']//*[@class='fraction']")
        written = Decimal(equation.result.rstrip("…"))
        last_digit = Decimal(1).scaleb(written.as_tuple().exponent)
        assert written - last_digit < equation.formula.value() < written + last_digit


@pytest.mark.parametrize(
    ("extra", "sentence"), [(1, ""), (3, "The value of the right is not rounded. ")]
)
def test_a_step_that_is_cut_short_is_said_to_be_exact(extra, sentence):
    scaling = outcome(snapshot("euronext", rights(cum_price=50, extra_shares=extra))).scaling
    assert scaling.rounding == f"{sentence}The ratio is rounded to 8 decimals."


def test_aloud_it_is_clear_where_brackets_and_fractions_end():
    taken = snapshot("euronext", rights(cum_price=50, extra_shares=3))
    assert [spoken(each.formula) for each in outcome(taken).scaling.equations] == [
        "open bracket 50.00 minus 40.00, close bracket times "
        "the fraction 3, over 4 plus 3, end of fraction",
        "the fraction 50.00 minus 4.2857142857 and so on, over 50.00, end of fraction",
    ]
