from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from castaff.demo.fictional_events import NOTICE
from castaff.errors import RefusedError
from castaff.market.book.adding import ShareSpec
from castaff.market.models import Dividend
from castaff.notices.models import Notice, Source, Submission
from tests.examples import ACME, EFFECTIVE, NEW_ISIN, OTHER, announced, in_review, ready, text_of
from tests.notices.sources import dividend, mt564, paste
from tests.web.posting import submit

pytestmark = pytest.mark.usefixtures("no_reentry")


@pytest.fixture
def client(signed_in, colleague):
    return signed_in(colleague)


def test_an_accepted_difference_changes_the_terms_and_voids_the_approval(client, preparer):
    in_review(preparer)
    page = paste(client, dividend("2,5", day=EFFECTIVE + timedelta(1), function="REPL"))
    assert "Effective date 12 Jun 2040 13 Jun 2040 Special dividend EUR 2 EUR 2.5" in text_of(page)
    assert Notice.objects.get().state == "in_review"
    review = client.get(f"/notices/{Notice.objects.get().pk}/review/")
    assert "cannot be approved. This has come up since it was submitted" in text_of(review)

    submit(client, page, "accepted", {"accepted": ["event.special_dividend"]})
    notice = Notice.objects.get()
    assert (notice.effective_date, notice.state) == (EFFECTIVE, "announced")
    assert [
        notice.terms[name] for name in ("special_dividend", "ordinary_dividend", "cum_price")
    ] == [
        "EUR 2.5",
        "EUR 1",
        "EUR 51",
    ]
    assert Submission.objects.get().verdict == "voided"


@pytest.mark.parametrize("button", ["keep", "separate"])
def test_setting_a_source_aside_is_an_edit(client, preparer, colleague, button):
    script = in_review(preparer)
    ticked = {"accepted": "event.special_dividend", button: ""}
    submit(client, paste(client, dividend("3,25", function="REPL")), "accepted", ticked)
    assert script.signed()["notice"].terms["special_dividend"] == "EUR 2"
    assert (Submission.objects.get().verdict, Source.objects.get().settled) == ("voided", True)
    with pytest.raises(RefusedError, match="someone else must approve"):
        script.submit().approve(colleague)


def test_a_source_that_agrees_leaves_the_review_alone(client, preparer, colleague):
    script = in_review(preparer)
    submit(client, paste(client, dividend("2,")), "Keep it with the notice")
    assert script.approve(colleague).notice.state == "final"


def test_a_source_under_the_new_isin_finds_the_issued_event(client, preparer, approver):
    in_review(preparer, new_isin=NEW_ISIN).approve(approver)
    page = paste(client, dividend("2,", isin=NEW_ISIN, day=EFFECTIVE + timedelta(7)))
    assert "The notice is final" in text_of(page)
    assert "while the notice is final" in text_of(
        submit(client, page, "accepted", {"accepted": "effective_date"})
    )
    assert Notice.objects.count() == 1


def test_a_wrong_match_can_become_its_own_notice(client, preparer):
    ready(preparer)
    submit(
        client,
        paste(client, dividend("9,", day=EFFECTIVE + timedelta(90))),
        "separate",
        {"separate": ""},
    )
    assert [(each.state, each.sources.count()) for each in Notice.objects.all()] == [
        ("draft", 1),
        ("announced", 0),
    ]


def test_a_consolidation_completes_a_capital_return(client, preparer):
    announced(preparer, {"type": "capital_return", "cash": "1"})
    shares = (
        ":22F::CAOP//SECU\n:16R:SECMOVE\n:22H::CRDB//CRED\n:92D::NEWO//76,/100,\n:16S:SECMOVE\n"
    )
    page = paste(client, mt564("SPLR", "", shares))
    page = submit(client, page, "accepted", {"accepted": ["event.new_shares", "event.old_shares"]})
    assert "Capital of EUR 1.00 is returned per share" in text_of(page)
    assert "100 shares become 76" in text_of(page)


def test_an_ordinary_dividend_is_offered_to_the_list(client, preparer):
    announced(preparer)
    page = paste(client, dividend("0,75", "REGR", day=date(2040, 3, 1)))
    assert not Dividend.objects.exists()
    submit(client, page, "amount")
    assert (str(Dividend.objects.get().money), Notice.objects.count()) == ("EUR 0.75", 1)


def test_an_ordinary_dividend_on_the_day_of_a_special_one_is_one_of_its_terms(client, preparer):
    announced(preparer)
    assert "Ordinary dividend EUR 1 EUR 0.75" in text_of(paste(client, dividend("0,75", "REGR")))


def test_a_cancellation_is_pointed_out_and_never_acted_on(client, preparer):
    announced(preparer)
    assert "This source cancels the event" in text_of(
        paste(client, dividend("2,", function="CANC"))
    )
    assert Notice.objects.get().state == "announced"


def test_several_files_each_get_their_own_outcome(client):
    notices = [
        NOTICE.format(today=date(2040, 5, 2), effective=EFFECTIVE, share=ShareSpec(each.isin, "Co"))
        for each in (ACME, OTHER, ACME)
    ]
    files = [
        SimpleUploadedFile(f"{n}.txt", text.encode()) for n, text in enumerate([*notices, "Hi"])
    ]
    text = text_of(client.post("/notices/new/", {"uploads": files}))
    assert "0.txt A new draft" in text
    assert "1.txt A new draft" in text
    assert "2.txt This very source was read before" in text
    assert "3.txt A new draft, though no event was found in it." in text
    assert Notice.objects.count() == 3


def test_a_term_that_departs_from_the_source_must_be_acknowledged(client, preparer):
    script = ready(preparer)
    paste(client, dividend("200,"))
    Source.objects.update(settled=True)
    script.calculate().submit()
    messages = [each["message"] for each in Submission.objects.get().acknowledged]
    assert messages == [f"Special dividend: EUR 2 is used, but {Source.objects.get()} has EUR 200."]
