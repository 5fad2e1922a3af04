"""The documents before and after a Final Notice."""

from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import pytest

from castaff.errors import RefusedError
from castaff.market.models import Contract, Series, Share
from castaff.notices.approval import retracting, review
from castaff.notices.lifecycle.transitions import describe
from castaff.notices.models import Document, Notice
from castaff.rules.events.split import Split
from tests.examples import (
    ACME,
    CUM_DATE,
    EFFECTIVE,
    NEW_ISIN,
    OTHER,
    PRICES,
    announced,
    in_review,
    listed,
    lots,
    ready,
    series,
    share_of,
    split,
)
from tests.notices.shorthand import FUTURE, OPTION, edit, newest


def reference_data():
    return lots(), share_of(ACME).newest, series("AC6"), series("AC")


@pytest.fixture
def three_for_one(preparer):
    script = announced(preparer, split(3), contracts=FUTURE + OPTION, new_isin=NEW_ISIN)
    return script.prices({"AC6 2040-09": "10.00", "AC 2040-09 call 10.00": "1"}).ratio()


def test_an_initial_notice_leaves_the_ratio_open_and_changes_no_contract(preparer, approver):
    script = announced(preparer, conditions=["A vote."]).prices(PRICES)
    script.announce_to_members("Call <b>us</b>.").approve(approver)
    for phrase in [
        "Initial Notice",
        "cum price − 1.00 − 2.00 cum price − 1.00 , to be announced",
        "depends on this condition: “A vote.”",
        "of Dec40 in AC8",
        "Call <b>us</b>.",
    ]:
        assert phrase in newest()
    assert (script.notice.state, Contract.objects.count()) == ("announced", 2)


def test_an_initial_notice_states_both_scenarios(preparer, approver):
    more = {"other": OTHER, "package_weight": Fraction(1), "open_interest_date": CUM_DATE}
    announced(
        preparer, {"type": "split"}, scenarios=[False, True], **more
    ).announce_to_members().approve(approver)
    assert "Scenario 1: without a package This applies if there is no open interest" in newest()
    assert "EDSP = (1 / ratio) × Acme + 1 × Other Holdings" in newest()


def test_an_update_says_what_changed_and_each_document_cites_the_one_before(preparer, approver):
    script = announced(preparer, day=None).announce_to_members().approve(approver)
    with pytest.raises(RefusedError, match="Nothing has changed"):
        script.announce_to_members()
    edit(script, effective_date=EFFECTIVE).announce_to_members().approve(approver)
    update, initial = Document.objects.all()
    assert f"supersedes {initial.number}" in newest()
    assert "Effective date – 12 Jun 2040" in newest()
    script.prices(PRICES).ratio(cum_price="51").calculate().submit().approve(approver)
    assert f"Earlier notice {update.number}" in newest()


def test_the_page_says_when_members_have_other_terms(signed_in, preparer, approver):
    script = announced(preparer).announce_to_members().approve(approver).ratio(cum_price="51")
    client, address = signed_in(preparer), script.notice.get_absolute_url()
    assert "Members were told" not in client.get(address).text
    edit(script, effective_date=EFFECTIVE + timedelta(1))
    assert "effective date 12 Jun 2040." in client.get(address).text


def test_an_announcement_goes_stale_too(preparer, approver):
    script = announced(preparer).announce_to_members()
    Share.objects.update(listed_name="Renamed")
    with pytest.raises(RefusedError, match=r"stale.*Company"):
        script.approve(approver)


def test_what_members_were_told_is_cancelled_by_a_second_person(colleague, approver):
    script = announced(colleague).announce_to_members().approve(approver)
    retracting.cancel(**script.signed(), reason="The vote failed.")
    with pytest.raises(RefusedError, match="someone else"):
        script.approve(colleague)
    assert script.approve(approver).notice.state == "cancelled"
    assert "No adjustment will be made" in newest()
    assert "The vote failed." in newest()


@pytest.mark.parametrize("treatment", ["split", "move", "in_place"])
def test_a_reversal_restores_exactly(three_for_one, approver, treatment):
    before = reference_data()
    three_for_one.lots(treatment).calculate().submit().approve(approver)
    assert reference_data() != before
    retracting.request_reversal(**three_for_one.signed(), reason="The split was called off.")
    assert three_for_one.approve(approver).notice.state == "reversed"
    assert reference_data() == before
    assert "3.33 → 10.00" in newest()
    assert "EUR 3.3333 EUR 10.0000" in newest()


def test_a_series_listed_since_makes_way_for_the_restored_one(three_for_one, approver):
    three_for_one.calculate().submit().approve(approver)
    (old,) = series("AC")
    new = listed("AC").series.create(expiry="2040-09", right="call", strike=10, listed_on=EFFECTIVE)
    retracting.request_reversal(**three_for_one.signed(), reason="Called off")
    three_for_one.approve(approver)
    assert [(each.id, each.strike, each.version) for each in series("AC")] == [
        (old.id, 10, 0),
        (new.pk, 10, 1),
    ]


def test_a_notice_awaiting_its_reversal_takes_no_edit_and_returns_to_final(preparer, approver):
    script = in_review(preparer).approve(approver)
    retracting.request_reversal(**script.signed(), reason="A mistake")
    with pytest.raises(RefusedError, match="reversal is waiting"):
        script.ratio(cum_price="52")
    review.send_back(**script.signed(approver), reason="It was no mistake")
    assert script.signed()["notice"].state == "final"


def test_a_correction_starts_from_before_the_notice(preparer, approver):
    script = in_review(preparer).approve(approver)
    o_class = list(Series.objects.filter(contract__code="AC6O"))
    retracting.start_correction(**script.signed(), reason="The close was wrong.")
    script.ratio("A desk note", cum_price="41").calculate().submit()
    assert lots()["AC6O"] == 4
    script.approve(approver)

    assert lots() == {
        "AC6": 100,
        "AC6O": 5,
        "AC8": 10_000,
        "AC8O": 526,
    }
    assert list(Series.objects.filter(contract__code="AC6O")) == o_class
    assert "Reason: The close was wrong." in newest()
    assert "Ratio 0.96000000 0.95000000" in newest()
    assert "A desk note" not in newest()


def test_a_correction_moves_strikes_from_their_originals(three_for_one, approver):
    three_for_one.calculate().submit().approve(approver)
    Series.objects.create(
        contract=Contract.objects.get(code="AC"),
        expiry="2040-12",
        right="put",
        strike=3,
        version=1,
        listed_on=EFFECTIVE,
    )
    retracting.start_correction(**three_for_one.signed(), reason="It is 2 for 1.")
    edit(
        three_for_one, event=Split.parse(split(2)), new_isin=""
    ).ratio().calculate().submit().approve(approver)
    assert {each.strike for each in series("AC")} == {Decimal(5), Decimal(3)}
    assert Share.objects.get().newest.isin == ACME.isin


def test_an_abandoned_correction_leaves_no_trace_in_the_terms(preparer, approver):
    script = in_review(preparer).approve(approver)
    issued = describe(script.notice)
    retracting.start_correction(**script.signed(), reason="Perhaps")
    edit(script, effective_date=EFFECTIVE + timedelta(1), conditions=["New"], contracts=FUTURE)
    with pytest.raises(RefusedError, match="needs a reversal"):
        retracting.cancel(**script.signed(), reason="No")
    retracting.abandon_correction(**script.signed())
    assert describe(Notice.objects.get()) == issued


@pytest.mark.parametrize("act", [retracting.start_correction, retracting.request_reversal])
def test_a_notice_that_a_later_one_built_on_cannot_be_undone_until_that_is(preparer, approver, act):
    first = ready(preparer).lots("in_place").calculate().submit().approve(approver)
    later = announced(preparer, split(2), EFFECTIVE + timedelta(7)).prices(PRICES).ratio()
    later.calculate().submit().approve(approver)
    with pytest.raises(RefusedError, match=f"{Document.objects.first().number} has since adjusted"):
        act(**first.signed(), reason="Wrong")
    retracting.request_reversal(**later.signed(), reason="To correct the first")
    later.approve(approver)
    act(**first.signed(), reason="Wrong")
    assert first.signed()["notice"].is_open


def test_of_colliding_strikes_the_lower_old_one_takes_the_lower_version(preparer, approver):
    script = announced(preparer, split(4), contracts=OPTION)
    script.prices({"AC 2040-09 call 13.33": "1", "AC 2040-09 call 13.32": "2"})
    script.ratio().calculate().submit().approve(approver)
    assert "the lower old strike has the lower version" in newest()
    found = [(each.strike, each.version, each.price) for each in series("AC", priced_on=CUM_DATE)]
    assert found == [(Decimal("3.33"), 1, 2), (Decimal("3.33"), 2, 1)]


def test_an_option_on_a_package_states_what_it_delivers(preparer, approver):
    terms = {"extra_shares": "1", "held_shares": "3", "demerged_isin": OTHER.isin}
    event = {"type": "demerger", "method": "package"} | terms
    script = announced(preparer, event, contracts=OPTION, other=OTHER)
    script.prices({"AC 2040-09 call 10": "5"}, "open_interest")
    script.ratio().calculate().submit().approve(approver)
    assert "delivers 100 shares of Acme + 33 shares of Other Holdings + cash for 0.3333" in newest()


def test_a_mixed_offer_is_announced_with_its_cash_threshold(preparer, approver):
    event = {"type": "share_offer", "new_shares": "1", "old_shares": "2", "cash": "20"}
    announced(preparer, event, other=OTHER).announce_to_members().approve(approver)
    assert "If cash proves to be over 67% of the offer" in newest()
