from datetime import timedelta
from decimal import Decimal

import pytest

from castaff.demo.script import load_table
from castaff.notices.checks.sender_figures import SenderFigures
from castaff.notices.checks.warnings import warnings_on_terms
from castaff.notices.inputs.current import Inputs
from castaff.notices.models import Document, Submission
from castaff.notices.reports.verification import faults_of
from tests.examples import ACME, CUM_DATE, DIVIDEND, EFFECTIVE, announced, ready, split, text_of
from tests.notices.shorthand import BONUS, FUTURE
from tests.notices.sources import attach


def checked(script):
    """The verdict on each figure, and the codes of the warnings that come of them."""
    inputs = Inputs(script.signed()["notice"])
    rows = SenderFigures(inputs.notice).against_inputs(inputs)
    codes = [each.code for each in warnings_on_terms(inputs) if each.code.startswith("stated")]
    return [each.verdict for each in rows], codes


def with_lot(lot):
    return [{"code": "AC6", "adjusted_lot": lot}, {"code": "ZZ6", "adjusted_lot": "7"}]


@pytest.mark.parametrize(
    ("event", "stated", "verdict", "codes"),
    [
        (split(3), "0.33", "Agrees", []),
        (split(3), "0.333333", "Agrees", []),
        (split(3), "0.333300", "Differs", ["stated_ratio_differs"]),
        (split(3), "0.3", "Differs", ["stated_ratio_differs"]),
        (split(25, 24), "1", "Differs", ["stated_ratio_differs"]),
        (BONUS, "2", "Agrees, as its inverse", []),
        (BONUS | {"extra_shares": "2"}, "3.00000000", "Agrees, as its inverse", []),
        (BONUS | {"held_shares": "3"}, "1.3333", "Agrees, as its inverse", []),
        (split(1, 2), "0.5", "The inverse", ["stated_ratio_inverse"]),
        (DIVIDEND, "0.96", "Nothing to compare yet", []),
        ({"type": "name_change", "new_name": "Apex"}, "0.5", "No ratio applies", []),
    ],
)
def test_a_stated_ratio(preparer, event, stated, verdict, codes):
    script = announced(preparer, event, stated_ratio=Decimal(stated))
    attach(script.notice, stated_ratio=stated)
    assert checked(script) == ([verdict], codes)


def test_a_typed_ratio_may_have_lost_its_zeros_and_is_compared_at_four_decimals(preparer):
    script = announced(preparer, split(3), stated_ratio=Decimal("0.3300"))
    assert checked(script) == (["Differs"], ["stated_ratio_differs"])


def test_an_inverse_is_no_alarm_where_the_source_gives_the_shares(preparer):
    script = announced(preparer, split(5), stated_ratio=Decimal(5))
    attach(script.notice, event=split(5))
    assert checked(script) == (["Agrees, as its inverse"], [])


@pytest.mark.parametrize(
    ("theirs", "verdict", "codes"),
    [
        ("EUR 51.00", "Agrees", []),
        ("EUR 51.10", "Differs", ["stated_cum_price_differs"]),
        ("USD 55", "In another currency", []),
    ],
)
def test_a_cum_price_is_held_against_the_close(preparer, theirs, verdict, codes):
    script = announced(preparer)
    attach(script.notice, event=DIVIDEND | {"cum_price": theirs})
    assert checked(script) == (["Nothing to compare yet"], [])
    load_table(preparer, "closes", "isin,date,close", f"{ACME.isin},{CUM_DATE},51.004")
    assert checked(script) == ([verdict], codes)


def test_a_cum_price_that_differs_takes_one_tick(preparer):
    script = ready(preparer)
    attach(script.notice, event=DIVIDEND | {"cum_price": "51.00"}, currency="EUR")
    load_table(preparer, "closes", "isin,date,close", f"{ACME.isin},{CUM_DATE},51.2")
    script.calculate().submit()
    assert checked(script)[0] == ["Differs"]
    assert [each["code"] for each in Submission.objects.get().acknowledged] == ["close_differs"]


@pytest.mark.parametrize(
    ("event", "theirs", "agrees"),
    [
        (split(25, 24), "104", True),
        (split(25, 24), "105", False),
        (split(25, 24), "104.1667", False),
        (split(25, 24), "100", False),
        (split(2), "200", True),
        (split(2), "100", True),
    ],
)
def test_an_adjusted_lot(preparer, event, theirs, agrees):
    script = announced(preparer, event, contracts=FUTURE)
    attach(script.notice, contracts=with_lot(theirs))
    assert checked(script) == (
        (["Agrees"], []) if agrees else (["Differs"], ["stated_lot_differs"])
    )


def test_figures_for_another_date_are_left_out(preparer):
    script = ready(preparer)
    attach(script.notice, contracts=with_lot("105"), effective_date=EFFECTIVE - timedelta(7))
    assert checked(script) == ([], [])


@pytest.mark.usefixtures("no_reentry")
def test_the_table_follows_the_notice_to_its_document(signed_in, preparer, approver):
    script = ready(preparer, stated_ratio=Decimal("0.9600"))
    attach(script.notice, contracts=with_lot("105"))
    client, address = signed_in(approver), script.notice.get_absolute_url()
    table = "Sender says We have Check Ratio 0.9600 0.96000000 Agrees Lot of AC6 105 104 Differs"
    assert table in text_of(client.get(address))
    script.calculate().submit()
    review = text_of(client.get(f"{address}review/"))
    assert table in review
    assert "Acknowledged: The notice says that the lot of AC6 becomes 105" in review
    script.approve(approver)
    assert table in text_of(client.get(address))
    assert list(faults_of(Document.objects.get())) == []
