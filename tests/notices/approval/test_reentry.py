"""Blind re-entry, which is on unless the issuer details say otherwise."""

from decimal import Decimal

import pytest

from castaff.audit.trail import history_of
from castaff.documents.models import Issuer
from castaff.errors import RefusedError
from castaff.market.book.adding import ShareSpec
from castaff.notices.approval import reentry, review
from castaff.notices.models import RatioSource
from castaff.notices.preparing import decisions
from tests.examples import ACME, OTHER, PRICES, announced, in_review, ready, split, text_of
from tests.notices.shorthand import FUTURE
from tests.web.posting import form_data, submit


@pytest.fixture
def client(signed_in, approver):
    return signed_in(approver)


def type_in(client, script, **figures):
    return submit(client, client.get(f"/notices/{script.notice.pk}/review/"), "Compare", figures)


def asked(script, approver):
    return [each.label for each in reentry.due_from(approver, script.signed()["notice"])]


def test_no_page_of_the_notice_shows_a_figure_before_it_is_typed(client, preparer):
    script = ready(preparer).ratio(cum_price="51.37").calculate().submit()
    for path in (
        "",
        "review/",
        "review/draft/",
        "draft.pdf",
        "draft.csv",
        "impact/",
        "evidence.zip",
    ):
        page = client.get(f"/notices/{script.notice.pk}/{path}", follow=True).text
        assert "First, your own figure" in page
        assert not any(each in page for each in ("51.37", "0.9602", "Approve and issue"))
    page = type_in(client, script, cum_price="51.370")
    assert "Cum price EUR 51.37" in text_of(page)
    submit(client, page, "Approve and issue")
    assert script.run_jobs().notice.state == "final"


def test_approving_is_refused_until_this_very_approver_has_typed(preparer, approver, colleague):
    script = in_review(preparer).reenter(colleague)
    with pytest.raises(RefusedError, match="First type the cum price"):
        review.approve(**script.signed(approver))


def test_a_mismatch_is_audited_and_gives_nothing_away(client, preparer, approver):
    script = ready(preparer).ratio(cum_price="51.73").calculate().submit()
    page = type_in(client, script, cum_price="51.37")
    assert "You typed cum price EUR 51.37, which is not what was submitted" in text_of(page)
    assert "51.73" not in page.text
    entry = history_of(script.notice).get(action="reentry_mismatch")
    assert (entry.actor, entry.changes) == (approver, [["Cum price", "EUR 51.73", "EUR 51.37"]])
    with pytest.raises(RefusedError, match="First type"):
        review.approve(**script.signed(approver))
    submit(client, page, "Send back")
    assert (
        "My own source gives cum price EUR 51.37" in script.notice.submissions.get().verdict_reason
    )


def test_an_approvers_own_slip_can_be_put_right_and_stays_in_sight(client, preparer):
    script = in_review(preparer)
    type_in(client, script, cum_price="15")
    page = text_of(type_in(client, script, cum_price="51"))
    assert "A blind re-entry differed: approver typed cum price EUR 15." in page
    assert "Approve and issue" in page


def test_the_figure_cannot_be_found_by_trying(client, preparer, approver):
    script = in_review(preparer)
    pages = [type_in(client, script, cum_price=each) for each in ("48", "49", "50")]
    assert "gone back to its preparer" in text_of(pages[-1])
    assert script.signed()["notice"].state == "announced"
    assert asked(script.submit(), approver) == ["Cum price"]


@pytest.mark.parametrize("typed", ["", "fifty", "-51"])
def test_what_is_no_figure_is_no_attempt(client, preparer, typed):
    script = in_review(preparer)
    page = type_in(client, script, cum_price=typed)
    assert "Cum price:" in text_of(page)
    assert form_data(page, "Compare")[1]["cum_price"] == [typed]
    assert not script.notice.submissions.get().reentries.exists()


def test_a_new_submission_is_typed_afresh(preparer, approver):
    script = in_review(preparer).reenter(approver)
    assert asked(script, approver) == []
    assert asked(script.ratio(cum_price="52").calculate().submit(), approver) == ["Cum price"]


@pytest.mark.parametrize(
    ("new", "old", "matches"), [(2, 1, True), (4, 2, True), (1, 2, False), (2, 3, False)]
)
def test_without_a_cum_price_the_terms_are_typed(client, preparer, new, old, matches):
    script = announced(preparer, split(2)).prices(PRICES).ratio().calculate().submit()
    page = type_in(client, script, new_shares=new, old_shares=old)
    assert ("Approve and issue" in page.text) == matches


@pytest.mark.parametrize(
    ("typed", "matches"), [("5100", True), ("GBP 51", True), ("51", False), ("USD 5100", False)]
)
def test_pounds_match_pence(client, preparer, typed, matches):
    script = announced(preparer, company=ShareSpec(ACME.isin, "Acme", "XLON", "GBX"))
    script.prices(PRICES).ratio(cum_price="5100").calculate().submit()
    assert ("Approve and issue" in type_in(client, script, cum_price=typed).text) == matches


def test_a_demerged_companys_price_is_typed_too(preparer, approver):
    event = {"type": "demerger", "extra_shares": "1", "held_shares": "3", "method": "ratio"}
    script = announced(preparer, event, other=OTHER).prices(PRICES)
    script.ratio(cum_price="50", demerged_price="6").calculate().submit()
    names = [each.name for each in reentry.due_from(approver, script.signed()["notice"])]
    assert names == ["cum_price", "demerged_price"]


def test_a_ratio_that_was_not_computed_is_typed_too(preparer, approver):
    script = ready(preparer)
    decisions.confirm_ratio(
        **script.signed(),
        figures=decisions.LateFigures(),
        source=RatioSource.ENTERED,
        entered=Decimal("0.97"),
        reason="As published",
    )
    assert asked(script.calculate().submit(), approver) == ["Cum price", "Ratio"]


def test_a_cum_price_that_the_policy_does_not_use_is_not_asked_for(preparer, approver):
    event = {"type": "special_dividend", "special_dividend": "2", "cum_price": "51"}
    script = announced(preparer, event, policy="nse", contracts=FUTURE)
    script.prices({"AC6 2040-09": "50"}).ratio().calculate().submit()
    assert asked(script, approver) == ["Special dividend"]


def test_only_someone_who_could_approve_is_asked(signed_in, colleague, viewer, approver):
    script = in_review(colleague)
    for user in (colleague, viewer):
        assert "EUR 51" in text_of(signed_in(user).get(f"/notices/{script.notice.pk}/review/"))
    Issuer.objects.update_or_create(pk=1, defaults={"blind_reentry": False})
    assert asked(script, approver) == []
