from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from castaff.audit.trail import history_of
from castaff.errors import RefusedError
from castaff.market.models import ClosureDay, Contract, PolicyVersion, Series, SettlementPrice
from castaff.notices.approval import retracting, review
from castaff.notices.models import Document, Submission
from castaff.notices.preparing import decisions
from castaff.rules.policy import LotTreatment
from tests.examples import CUM_DATE, EFFECTIVE, announced, in_review, ready

pytestmark = pytest.mark.usefixtures("no_reentry")

CHANGES = {
    "AC6 Sep40 settlement price": lambda: SettlementPrice.objects.filter(price="50.1").update(
        price=Decimal(50)
    ),
    "AC6 standard lot": lambda: Contract.objects.filter(code="AC6").update(standard_lot=10),
    "AC6 Dec40": lambda: Series.objects.create(
        contract=Contract.objects.get(code="AC6"), expiry="2040-12"
    ),
    "Halves round": lambda: PolicyVersion.objects.update(halves="even"),
    "Cum date": lambda: ClosureDay.objects.create(market="XAMS", date=CUM_DATE),
}


def test_every_step_is_audited_under_its_author(preparer, approver):
    notice = in_review(preparer).approve(approver).notice
    assert [(each.action, each.actor_name) for each in reversed(history_of(notice))] == [
        ("terms_confirmed", "preparer"),
        ("prices_entered", "preparer"),
        ("ratio_confirmed", "preparer"),
        ("calculation_requested", "preparer"),
        ("calculated", "castaff"),
        ("submitted", "preparer"),
        ("approved", "approver"),
        ("issued", "castaff"),
    ]
    assert ["Cum price", "", "EUR 51"] in history_of(notice).get(action="ratio_confirmed").changes


def test_nobody_approves_their_own_work_not_even_a_superuser(superuser):
    with pytest.raises(RefusedError, match="someone else must approve"):
        in_review(superuser).approve(superuser)


def test_one_edit_is_enough_to_bar_an_approver(preparer, colleague):
    script = ready(preparer)
    decisions.choose_lots(**script.signed(colleague), treatment=LotTreatment.IN_PLACE)
    with pytest.raises(RefusedError, match="someone else must approve"):
        script.calculate().submit().approve(colleague)


def test_each_role_keeps_to_its_acts(preparer, approver, viewer, administrator):
    script = in_review(preparer)
    for user in (preparer, viewer, administrator):
        with pytest.raises(PermissionDenied):
            review.approve(**script.signed(user))
    for user in (approver, viewer, administrator):
        with pytest.raises(PermissionDenied):
            review.withdraw(**script.signed(user))


def test_a_second_click_is_refused_and_issues_nothing_more(preparer, approver):
    script = in_review(preparer)
    form = script.signed(approver)
    review.approve(**form)
    with pytest.raises(RefusedError, match=r"You already changed this notice .* Approved"):
        review.approve(**form)
    script.run_jobs()
    assert Document.objects.count() == 1


def test_a_form_loaded_before_another_edit_is_refused(preparer, colleague):
    script = ready(preparer)
    form = script.signed(colleague)
    script.ratio(cum_price="52")
    with pytest.raises(RefusedError, match=r"preparer changed this notice .*Cum price"):
        retracting.cancel(**form, reason="No longer on")


@pytest.mark.parametrize("what", CHANGES)
def test_a_stale_calculation_cannot_be_submitted(preparer, what):
    script = ready(preparer).calculate()
    CHANGES[what]()
    with pytest.raises(RefusedError, match=f"stale.*{what}"):
        script.submit()


@pytest.mark.parametrize("what", CHANGES)
def test_a_stale_calculation_cannot_be_approved(preparer, approver, what):
    script = in_review(preparer)
    CHANGES[what]()
    with pytest.raises(RefusedError, match=f"stale.*{what}"):
        script.approve(approver)


def test_a_change_between_approval_and_issuing_voids_the_approval(preparer, approver):
    script = in_review(preparer)
    review.approve(**script.signed(approver))
    CHANGES["AC6 standard lot"]()
    assert script.run_jobs().notice.state == "announced"
    assert Submission.objects.get().verdict == "voided"
    assert not Document.objects.exists()


def test_another_days_price_leaves_a_calculation_fresh(preparer, approver):
    script = in_review(preparer)
    SettlementPrice.objects.create(series=Series.objects.first(), date=EFFECTIVE, price=1)
    assert script.approve(approver).notice.state == "final"


def test_an_edit_in_review_voids_the_submission(preparer):
    script = in_review(preparer).ratio(cum_price="52")
    assert script.signed()["notice"].state == "announced"
    assert Submission.objects.get().verdict == "voided"


def test_sending_back_needs_a_reason_and_allows_a_new_submission(preparer, approver):
    script = in_review(preparer)
    with pytest.raises(RefusedError, match="Say what"):
        review.send_back(**script.signed(approver), reason=" ")
    review.send_back(**script.signed(approver), reason="Wrong close")
    assert (
        script.ratio(cum_price="52").calculate().submit().approve(approver).notice.state == "final"
    )


def test_each_warning_needs_its_own_tick(preparer):
    script = ready(preparer).ratio(cum_price="5100").calculate()
    calculation = script.notice.calculations.get()
    with pytest.raises(RefusedError, match="Acknowledge this warning"):
        review.submit(
            **script.signed(), calculation_id=calculation.pk, acknowledged=["tiny_dividend"]
        )


def test_an_open_condition_stops_submission_but_not_calculation(preparer):
    script = ready(preparer, conditions=["The meeting agrees."]).calculate()
    with pytest.raises(RefusedError, match="Not yet met: The meeting agrees"):
        script.submit()
    decisions.mark_condition(
        **script.signed(), condition_id=script.notice.conditions.get().pk, met=True
    )
    assert script.submit().signed()["notice"].state == "in_review"


def test_a_missing_price_is_named_and_never_guessed(preparer):
    script = ready(preparer)
    SettlementPrice.objects.filter(price="1.6").update(date=CUM_DATE - timedelta(3))
    with pytest.raises(RefusedError, match="No settlement price of 11 Jun 2040 for AC8 Dec41"):
        script.calculate()


def test_a_cancelled_or_final_notice_takes_no_edit(preparer, approver):
    final = in_review(preparer).approve(approver)
    with pytest.raises(RefusedError, match="while the notice is final"):
        final.ratio(cum_price="52")
    cancelled = announced(preparer, day=None)
    retracting.cancel(**cancelled.signed(), reason="Entered twice")
    with pytest.raises(RefusedError, match="while the notice is cancelled"):
        cancelled.ratio(cum_price="52")
