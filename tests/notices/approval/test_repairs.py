from datetime import timedelta

import pytest

from castaff.demo.script import Script, contract
from castaff.errors import RefusedError
from castaff.market.book.reading import Book
from castaff.market.models import Series, Share
from castaff.notices.approval import retracting, review
from castaff.notices.models import Document, LateFact, Notice
from castaff.notices.preparing import decisions
from castaff.notices.preparing.mending import mend
from castaff.notices.reports.verification import faults_of
from castaff.rules.policy import LotTreatment
from tests.examples import (
    ACME,
    CUM_DATE,
    EFFECTIVE,
    NEW_ISIN,
    OTHER,
    announced,
    correct,
    issued,
    listed,
    lots,
    reverse,
    series,
    share_of,
    terms,
    text_of,
)
from tests.notices.shorthand import OPTION, newest
from tests.web.posting import submit


def dividend(preparer, lot=1000, code="AC6", **more):
    script = announced(preparer, contracts=[contract(code, "future", lot)], **more)
    return script.prices({f"{code} 2040-09": "50"}).ratio(cum_price="51")


@pytest.fixture
def wrong(preparer, approver):
    """Issued on a lot of 1,000 that should be 100."""
    return issued(dividend(preparer), approver)


def repair(row, preparer, **values):
    return Script(mend(row, user=preparer, values=values, reason="A typo"), preparer)


def test_a_wrong_lot_is_repaired_after_a_reversal(wrong, signed_in, preparer, approver):
    numbers = [each.number for each in reverse(wrong, approver).notice.documents.order_by("pk")]
    client = signed_in(preparer)
    page = client.get(f"/mend/contract/{listed('AC6').pk}/")
    assert "Give members the reason" in text_of(
        submit(client, page, "lot", {"standard_lot": "100"})
    )
    submit(client, page, "lot", {"standard_lot": "100", "reason": "A typo"})
    assert lots() == {"AC6": 1000}

    second, script = signed_in(approver), Script(Notice.objects.first(), preparer)
    assert "Acme Repair of listed terms The Repair is waiting" in text_of(second.get("/"))
    page = second.get(f"{script.notice.get_absolute_url()}review/")
    assert "AC6 Standard lot 1000 100 AC6 Lot 1000 100" in text_of(page)
    submit(second, page, "Approve and issue")
    script.run_jobs()
    assert "Final Notice {}; Reversal {}.".format(*numbers) in newest()
    assert list(faults_of(Document.objects.first())) == []
    assert "Standard lot of AC6: 1000 → 100." in text_of(client.get("/contracts/AC6/"))
    issued(dividend(preparer, 100), approver)
    assert lots() == {"AC6": 100, "AC6O": 4}


def test_a_notice_in_force_keeps_its_figures_and_is_in_doubt_until_corrected(
    wrong, preparer, approver
):
    repair(listed("AC6"), preparer, standard_lot=100).approve(approver)
    assert "stand unless a correction replaces them" in newest()
    assert (lots(CUM_DATE), lots()) == ({"AC6": 100}, {"AC6": 1000, "AC6O": 42})
    assert "has repaired. Standard lot of AC6: 1000 → 100." in LateFact.objects.open().get().message
    issued(correct(wrong), approver)
    assert (lots(), LateFact.objects.open().exists()) == ({"AC6": 100, "AC6O": 4}, False)


def test_the_code_the_currency_and_the_share_can_be_repaired_too(wrong, preparer, approver):
    dividend(preparer, code="OH6", company=OTHER)
    repair(listed("AC6O"), preparer, code="AC6Q").approve(approver)
    assert not LateFact.objects.exists()
    issued(correct(wrong).ratio(cum_price="41"), approver)
    assert lots()["AC6Q"] == 53

    reverse(wrong, approver)
    values = {"code": "OH7", "currency": "SEK", "listing": share_of(OTHER).home}
    repair(listed("AC6"), preparer, **values).approve(approver)
    assert (listed("OH7").currency, terms("OH7").share_id) == ("SEK", share_of(OTHER).pk)


def test_the_strike_of_a_package_option_changes_only_by_a_repair(
    signed_in, preparer, approver, administrator
):
    event = {"type": "demerger", "method": "package", "extra_shares": "1", "held_shares": "3"}
    script = announced(preparer, event, contracts=OPTION, other=OTHER)
    issued(script.prices({"AC 2040-09 call 10": "5"}, "open_interest").ratio(), approver)
    client, call = signed_in(administrator), Series.objects.get()
    page = client.get(f"/admin/market/series/{call.pk}/change/")
    submit(client, page, "_save", {"strike": "11"})
    assert series("AC")[0].strike == 10
    repair(call, preparer, strike=11).approve(approver)
    assert series("AC")[0].strike == 11


def test_its_author_cannot_approve_it_and_nobody_can_edit_it(wrong, colleague, signed_in):
    script = repair(share_of(ACME), colleague, listed_name="Acne")
    with pytest.raises(RefusedError, match="someone else must approve"):
        script.approve(colleague)
    with pytest.raises(RefusedError, match="A repair cannot be changed"):
        retracting.cancel(**script.signed(), reason="No")
    client, address = signed_in(colleague), script.notice.get_absolute_url()
    parts = ("", "terms/", "prices/", "valuation/", "impact/", "draft.pdf", "evidence.zip")
    found = [client.get(address + part, follow=True).status_code for part in parts]
    assert found == [200, 409, 200, 200, 404, 200, 200]
    assert Share.objects.get().name == "Acme"


def test_one_that_is_sent_back_can_be_started_again(wrong, signed_in, preparer, approver):
    script = repair(listed("AC6"), preparer, standard_lot=10)
    review.send_back(**script.signed(approver), reason="Is it not 100?")
    client = signed_in(preparer)
    assert "Sent back by approver. Is it not 100?" in text_of(
        client.get(script.notice.get_absolute_url())
    )
    page = client.get(f"/mend/contract/{listed('AC6').pk}/?again={script.notice.pk}")
    assert "A typo Of Term Was recorded as Is AC6 Standard lot 1000 10" in text_of(
        submit(client, page, "lot")
    )


def test_a_document_issued_meanwhile_voids_it(wrong, preparer, approver):
    script = repair(listed("AC6"), preparer, standard_lot=100)
    reverse(wrong, approver)
    assert (
        "Another document has been issued"
        in script.signed()["notice"].submissions.get().verdict_reason
    )


def test_a_repaired_isin_holds_through_a_change_of_name(preparer, approver):
    issued(announced(preparer, {"type": "name_change", "new_name": "Newco"}).ratio(), approver)
    repair(share_of(ACME), preparer, listed_isin=NEW_ISIN).approve(approver)
    share = Share.objects.get()
    assert share.newest == Book().identity(share.pk) == (NEW_ISIN, "Newco")


def test_the_lot_of_an_o_class_is_its_notices_to_correct(wrong, preparer):
    with pytest.raises(RefusedError, match="Mend that contract, or correct the notice"):
        repair(listed("AC6O"), preparer, lot=5)


def test_a_notice_does_not_bring_a_repaired_name_back(preparer, approver):
    script = dividend(preparer)
    decisions.choose_lots(
        **script.signed(), treatment=LotTreatment.SPLIT, o_class_codes={"AC6": "AC6O"}
    )
    correct(issued(script, approver))
    repair(listed("AC6O"), preparer, code="AC6X").approve(approver)
    repair(share_of(ACME), preparer, listed_isin=NEW_ISIN).approve(approver)
    retracting.abandon_correction(**script.signed())
    issued(correct(script).ratio(cum_price="41"), approver)
    assert (lots(), script.notice.isin) == ({"AC6": 1000, "AC6X": 53}, NEW_ISIN)


def test_a_code_can_be_repaired_to_one_that_has_come_free(closed_out, preparer, approver):
    issued(dividend(preparer, code="AX6", company=OTHER, day=EFFECTIVE + timedelta(7)), approver)
    repair(listed("AX6"), preparer, code="AC6").approve(approver)
    assert (lots(CUM_DATE), listed("AC6").listed_on) == ({"AC6": 100}, EFFECTIVE)


def test_a_contract_that_is_mended_onto_a_share_was_missed_by_its_notice(wrong, preparer):
    dividend(preparer, code="AC7", company=OTHER)
    assert mend(listed("AC7"), user=preparer, values={"listing": share_of(ACME).home}) is None
    assert "missed AC7 Sep40" in LateFact.objects.open().get().message


def test_a_reversal_names_the_repairs_that_outlast_it(wrong, preparer, approver):
    repair(listed("AC6"), preparer, standard_lot=100).approve(approver)
    reverse(wrong, approver)
    assert "prevail over the tables below and the annex: Repair CA" in newest()
    assert ("Lot of AC6: 1000 → 100." in newest(), "Restored lot" in newest()) == (True, False)
    assert (lots(), LateFact.objects.open().exists()) == ({"AC6": 100}, False)
