import re
from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from castaff.audit import trail
from castaff.demo.script import contract
from castaff.market.models import Dividend
from castaff.notices.approval.retracting import cancel
from castaff.notices.intake.known_shares import known_shares
from castaff.notices.intake.matching import known_event
from castaff.notices.intake.receipts import Receipt
from castaff.notices.intake.receiving import draft_from, receive
from castaff.notices.models import Notice, Source
from castaff.readers import source
from castaff.readers.known import KnownShare
from castaff.readers.reading import OrdinaryDividend, Reading
from tests.examples import ACME, EFFECTIVE, NEW_ISIN, OTHER, announced, in_review, text_of
from tests.notices.sources import dividend, paste
from tests.readers.message_forms import OWN, distribution, exercise
from tests.readers.wrapping import LOGO, mail, notice, word_notice, zipped
from tests.web.calling import api_for
from tests.web.posting import submit


@pytest.fixture
def client(signed_in, colleague):
    return signed_in(colleague)


def outcomes(user, *contents, **options):
    files = [("in", each.encode() if isinstance(each, str) else each) for each in contents]
    return [each.outcome for each in receive(user=user, files=files, **options)]


def test_a_member_is_stored_as_itself_under_its_containers_name(preparer):
    document = word_notice()
    content = mail(files={"logo.png": LOGO, "notice.docx": document})
    assert outcomes(preparer, content) == ["passed_over", "passed_over", "draft"]
    stored = Source.objects.get()
    assert (stored.name, bytes(stored.content)) == ("in / notice.docx", document)
    assert trail.history_of(stored.notice).get().actor == preparer
    assert outcomes(preparer, document) == ["repeat"]


def test_only_a_preparer_or_a_script_may_send(approver):
    with pytest.raises(PermissionDenied):
        outcomes(approver, notice())
    assert outcomes(None, notice()) == ["draft"]
    stored = Source.objects.get()
    assert (stored.notice.owner, stored.added_by) == (None, None)
    assert trail.history_of(stored.notice).get().actor_name == "castaff"


def test_copies_become_one_notice_and_one_that_disagrees_waits_to_be_compared(client):
    batch = dividend("2,") * 2 + dividend("2,5") + dividend("1,", isin=OTHER.isin)
    text = text_of(paste(client, batch))
    assert "message-2.fin Passed over. This repeats pasted text / message-1.fin." in text
    assert "It differs from pasted text / message-1.fin in: special dividend." in text
    stored = Source.objects.values_list("notice__isin", "settled")
    assert list(stored) == [(ACME.isin, True), (ACME.isin, False), (OTHER.isin, True)]


def test_a_members_name_stays_text(client):
    content = zipped({"<b>x</b>\r\n.txt": notice(), "cut": dividend("2,")[:-20]})
    page = client.post("/notices/new/", {"uploads": [SimpleUploadedFile("day.zip", content)]})
    assert "day.zip / &lt;b&gt;x&lt;/b&gt;.txt" in page.text
    assert "day.zip / cut The message is cut short" in text_of(page)


def test_the_refusal_of_an_only_member_names_it(client):
    upload = SimpleUploadedFile("day.zip", zipped({"cut": dividend("2,")[:-20]}))
    page = client.post("/notices/new/", {"uploads": [upload]})
    assert "day.zip / cut: The message is cut short" in text_of(page)


@pytest.mark.parametrize("order", [1, -1])
def test_the_two_steps_of_a_rights_issue_complete_one_draft(preparer, order):
    steps = [distribution(), exercise(buys=OTHER.isin)][::order]
    assert outcomes(preparer, *steps) == ["draft", "attached"]
    draft = Notice.objects.get()
    assert (draft.isin, draft.effective_date) == (OWN, date(2025, 4, 14))
    for each in draft.sources.all():
        event = each.reading.proposed_event()
        assert (event.extra_shares, event.held_shares) == (6, 7)
        assert str(event.subscription_price) == "EUR 4"


def test_the_exercise_brings_its_price_to_a_confirmed_notice(client, preparer):
    announced(preparer, {"type": "rights_issue", "extra_shares": "2", "held_shares": "1"})
    first = distribution().replace(OWN, ACME.isin).replace("20250414", "20400611")
    submit(client, paste(client, first), "accepted", {"keep": ""})
    page = paste(client, exercise(buys=OTHER.isin))
    assert "Effective date" not in text_of(page)
    terms = ["extra_shares", "held_shares", "subscription_price"]
    submit(client, page, "accepted", {"accepted": [f"event.{each}" for each in terms]})
    assert [Notice.objects.get().terms[each] for each in terms] == ["6", "7", "EUR 4"]


def test_any_text_becomes_a_draft(client):
    assert "Confirm the terms" in text_of(paste(client, "Bread, milk and eggs."))
    assert client.get(Notice.objects.get().get_absolute_url()).status_code == 200


def test_a_cancellation_of_an_unknown_event_is_a_draft_that_can_be_cancelled(client, preparer):
    cancellation = dividend("2,", "REGR", function="CANC")
    assert "has no notice for" in text_of(paste(client, cancellation))
    cancel(Notice.objects.get(), user=preparer, revision=0, reason="We had none")
    assert outcomes(preparer, cancellation) == ["repeat"]


def test_a_lapse_with_no_terms_finds_the_shares_one_open_notice(preparer):
    known = announced(preparer).notice
    assert known_event(Reading(isin=ACME.isin, function="cancellation")) == known
    assert known_event(Reading(isin=ACME.isin, event={"type": "no_adjustment"})) == known
    assert known_event(Reading(isin=OTHER.isin, function="cancellation")) is None


@pytest.mark.parametrize(
    ("first", "second", "joins"),
    [
        ({}, {"company": "REIGER N.V."}, True),
        ({}, {"isin": OWN}, True),
        ({"isin": OWN}, {}, True),
        ({"isin": OWN}, {"isin": OTHER.isin}, False),
        ({}, {"company": "Reiger Holding"}, False),
        ({}, {"event": {"type": "delisting"}}, False),
        ({"company": None}, {"company": None}, False),
    ],
)
def test_with_no_isin_the_name_and_the_event_find_the_notice(preparer, first, second, joins):
    said = {"company": "Réiger NV", "event": {"type": "split"}}
    draft = draft_from(Reading(**said | first), preparer)
    assert known_event(Reading(**said | second)) == (draft if joins else None)


def test_a_dividend_with_no_isin_is_offered_with_a_choice_of_shares(client, preparer):
    announced(preparer)
    paid = OrdinaryDividend(ex_date=date(2040, 3, 1), amount="0.75", currency="EUR")
    url = Receipt("in", "dividend", "", Reading(company="ACME plc", ordinary_dividend=paid)).url
    page = client.get(url)
    assert re.search(f'value="{ACME.isin}" selected', page.text)
    submit(client, page, "amount")
    assert str(Dividend.objects.get().money) == "EUR 0.75"


def test_an_ordinary_dividend_can_be_made_a_draft(preparer):
    assert outcomes(preparer, dividend("1,", "REGR")) == ["dividend"]
    assert outcomes(preparer, dividend("1,", "REGR"), always_draft=True) == ["draft"]


def test_the_reader_is_told_what_the_book_knows(preparer, approver, monkeypatch):
    in_review(preparer, new_isin=NEW_ISIN).approve(approver)
    told = []
    monkeypatch.setattr(
        source, "read_notice_text", lambda _, known: told.extend(known) or Reading()
    )
    outcomes(preparer, zipped({"a": "Hello"}))
    assert told == [KnownShare(NEW_ISIN, (ACME.name,), (ACME.isin,), ("AC6", "AC8"), ("EUR",))]


def test_more_shares_take_no_more_queries(preparer, django_assert_num_queries):
    announced(preparer)
    with CaptureQueriesContext(connection) as queries:
        known_shares()
    announced(preparer, company=OTHER, day=EFFECTIVE, contracts=[contract("OH6", "future", 100)])
    with django_assert_num_queries(len(queries)):
        assert len(known_shares()) == 2


def test_the_api_keeps_what_it_can_and_names_the_rest(preparer):
    def post(**files):
        sent = [SimpleUploadedFile(name, content) for name, content in files.items()]
        return api_for(preparer).post("/api/v1/sources", {"file": sent})

    answer = post(a=word_notice(), b=LOGO).json()
    assert (answer["count"], answer["refused"]) == (2, 1)
    draft = Notice.objects.get(owner=preparer).pk
    assert [(each["outcome"], each["notice"]) for each in answer["items"]] == [
        ("draft", draft),
        ("refused", None),
    ]
    refusal = post(b=zipped({"logo": LOGO}))
    assert (refusal.status_code, refusal.json()["detail"][:12]) == (422, "b: This file")
    assert (post().status_code, post().json()["field"]) == (422, "file")


def test_an_offered_dividend_comes_with_the_readers_doubts(client):
    untyped = dividend("9,", "REGR").replace(":22F::DIVI//REGR\n", "")
    assert "Check that it is an ordinary one." in text_of(paste(client, untyped))
