import io
import json
import zipfile
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import DatabaseError, connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from castaff.accounts.models import User
from castaff.accounts.tokens import create_token
from castaff.demo.fictional_events import share
from castaff.demo.script import Script
from castaff.errors import RefusedError
from castaff.jobs.runner import run_waiting
from castaff.market.models import Dividend
from castaff.notices.approval import review
from castaff.notices.checks import edsp_standing
from castaff.notices.models import Document, IssuedEdsp, LateFact, Notice, Submission
from castaff.notices.preparing.mending import mend
from castaff.notices.reports import verification
from castaff.notices.reports.evidence import evidence_pack
from castaff.rules.edsp import EdspCase, settle
from castaff.web.notice_urls import notice_patterns
from tests.examples import ACME, announced, issued, listed, pdf_text, reverse, text_of
from tests.imports.test_imports import effect, load
from tests.market.data.test_dividends import dividends
from tests.web.posting import submit, ticks

DAY = date(2021, 12, 17)
PAGE = f"/settlements/{DAY}/"


@pytest.fixture
def event(preparer, approver):
    """R is 0.96, and an ordinary dividend of 1 goes ex with it. Both contracts get an O-class."""
    script = announced(preparer, day=date(2021, 6, 15))
    script.prices({"AC6 2021-12": "50", "AC8 2021-12": "1.5"}).ratio(cum_price="51")
    return issued(script, approver)


def close(price):
    return load("closes", f"isin,date,close\n{ACME.isin},{DAY},{price}")


@pytest.fixture
def settled(event, preparer, approver):
    close("47.5")
    return Script.settle(preparer, DAY).approve(approver)


@pytest.fixture
def api(viewer):
    client = Client(headers={"Authorization": f"Bearer {create_token(viewer, 'Tests')[1]}"})
    return lambda code: client.get(f"/api/v1/contracts/{code}/settlements/2021-12").json()


def test_an_edsp_is_final_only_once_a_second_person_has_approved(event, api, colleague, approver):
    assert (api("AC6")["edsp"], api("AC6")["status"]) == (None, "incomplete")
    assert api("AC6")["warnings"][0]["code"] == "price_missing"
    close("47.5")
    script = Script.settle(colleague, DAY)
    assert (api("AC8O")["edsp"], api("AC8O")["status"]) == ("0.9600", "provisional")
    with pytest.raises(RefusedError, match="someone else must approve"):
        script.approve(colleague)
    document = script.approve(approver).notice.documents.get()
    expected = {"edsp": "47.5", "status": "issued", "document": document.number, "warnings": []}
    assert api("AC6O").items() >= (expected | {"last_trading_day": "2021-12-17"}).items()
    text = pdf_text(document.pdf)
    assert "AC6O Dec21 Acme Official close EUR 47.50" in text
    assert "AC8 Dec21 and AC8O Dec21: Acme" in text
    assert "15 Jun 2021 Acme EUR 1.00 0.96 1 0.9600" in text
    assert b"AC8,2021-12,2021-12-17,dividend_future" in document.file("csv")


def test_what_is_incomplete_follows_in_a_later_notice(event, api, preparer, approver):
    first = Script.settle(preparer, DAY).approve(approver).notice.documents.get()
    assert (api("AC8")["status"], api("AC6")["status"]) == ("issued", "incomplete")
    close("47.5")
    second = Script.settle(preparer, DAY).approve(approver).notice.documents.first()
    assert (api("AC8")["document"], api("AC6")["document"]) == (first.number, second.number)
    assert "in addition to the prices that were issued before" in pdf_text(second.pdf)


def type_close(signed_in, user):
    client = signed_in(user)
    submit(client, client.get("/contracts/AC6/edsp/2021-12/"), "price", {"price": "47.5"})


def test_whoever_typed_an_input_cannot_approve(event, signed_in, preparer, colleague):
    type_close(signed_in, colleague)
    with pytest.raises(RefusedError, match="someone else must approve"):
        Script.settle(preparer, DAY).approve(colleague)


def test_a_desk_of_two_is_never_locked_out(event, signed_in, colleague, approver):
    User.objects.filter(pk=approver.pk).update(is_preparer=True)
    approver.refresh_from_db()
    Script.settle(colleague, DAY).approve(approver)
    type_close(signed_in, colleague)
    script = Script.settle(approver, DAY)
    page = signed_in(colleague).get(f"/notices/{script.notice.pk}/review/")
    assert "Every approver has typed some of these inputs" in text_of(page)
    assert script.approve(colleague).notice.documents.count() == 2


def test_nothing_is_submitted_before_its_last_trading_day(preparer):
    announced(preparer).prices({"AC8 2040-12": "1"})
    with pytest.raises(RefusedError, match="No EDSP is ready"):
        Script.settle(preparer, date(2040, 12, 21))
    assert not Notice.objects.settlements()


def list_futures(count, kind="dividend_future", expiry="2021-12", first=0):
    shares = {f"F{n}": share(500 + n, "") for n in range(first, first + count)}
    rows = (f"{code},{kind},{e.isin},{code} Plc,XAMS,XAMS,EUR,100" for code, e in shares.items())
    heading = "contract,kind,isin,company,share_market,market,currency,standard_lot"
    effect(load("contracts", "\n".join([heading, *rows])))
    prices = (f"{code},{expiry},2021-06-14,1" for code in shares)
    effect(load("prices", "\n".join(["contract,expiry,date,settlement_price", *prices])))
    return list(shares.values())


def test_zero_dividends_come_first_and_must_be_confirmed(signed_in, preparer, approver):
    paying, _ = list_futures(2)
    dividends("2021-03-01,1", company=paying)
    client = signed_in(preparer)
    page = client.get(PAGE)
    assert text_of(page).index("F1 Dec21") < text_of(page).index("F0 Dec21")
    refused = submit(client, page, "fingerprint", {"note": "Typed"})
    assert "Acknowledge this warning: F1 Dec21: No ordinary dividend" in text_of(refused)
    assert "Typed" in text_of(refused)
    submit(client, page, "fingerprint", {"hold_back": "on"})
    assert [each.code for each in Submission.objects.get().sheet.series] == ["F0"]
    page = submit(client, client.get(PAGE), "Withdraw")
    submit(client, page, "fingerprint", ticks(page))
    theirs = signed_in(approver)
    page = theirs.get(f"/notices/{Notice.objects.get().pk}/review/")
    assert text_of(page).index("EDSP is zero") < text_of(page).index("F0 Dec21")
    submit(theirs, page, "Approve and issue")
    run_waiting()
    assert "there were none" in pdf_text(Document.objects.get().pdf)


def test_figures_that_the_preparer_has_not_seen_are_not_submitted(event, signed_in, preparer):
    client = signed_in(preparer)
    page = client.get(PAGE)
    dividends("2021-03-01,0.5")
    assert "changed since the page was loaded" in text_of(submit(client, page, "fingerprint"))


@pytest.mark.parametrize("row", ["2021-03-01,0.5,no", "2021-03-01,0.5,yes", "2021-06-16,1,no"])
def test_a_change_during_the_review_voids_the_submission(event, preparer, row):
    Script.settle(preparer, DAY)
    dividends(row, heading="ex_date,amount,forecast")
    assert (Submission.objects.first().verdict, Notice.objects.first().state) == ("voided", "draft")


def test_a_later_change_is_flagged_and_corrected(settled, api, signed_in, preparer, approver):
    first = settled.notice.documents.get().number
    upload = dividends("2021-09-01,0.5")
    assert f"{first} settled AC8 Dec21 at EUR 0.9600" in upload.report["warnings"][0]
    assert (api("AC8")["edsp"], api("AC8")["warnings"][0]["code"]) == ("0.9600", "inputs_changed")
    client = signed_in(preparer)
    assert "Issued, and in doubt 1 Expiry of 17 December 2021" in text_of(client.get("/"))
    page = client.get(PAGE)
    assert "Give members the reason" in text_of(submit(client, page, "correcting", ticks(page)))
    submit(client, page, "correcting", ticks(page) | {"reason": "A dividend was missed."})
    second = settled.approve(approver).notice.documents.first()
    assert (api("AC8")["edsp"], api("AC8")["document"]) == ("1.4600", second.number)
    assert (api("AC6")["document"], LateFact.objects.count()) == (first, 0)
    assert f"0.9600 {first} EUR 1.4600" in pdf_text(second.pdf)


def test_each_kind_of_input_is_watched(settled, event, approver):
    def flagged():
        return {each.contract.code for each in settled.notice.late_facts.open()}

    close("47.6")
    assert flagged() == {"AC6", "AC6O"}
    close("47.5")
    dividends("2021-09-01,9,yes", heading="ex_date,amount,special")
    assert flagged() == set()
    reverse(event, approver)
    assert flagged() == {"AC6O", "AC8", "AC8O"}


def test_an_exchange_rate_is_watched(preparer, approver):
    (paying,) = list_futures(1)
    dividends("2021-03-01,1.2,USD", heading="ex_date,amount,currency", company=paying)
    load("fx", "Date,USD\n2021-02-26,1.2")
    Script.settle(preparer, DAY).approve(approver)
    assert "now give EUR 0.8000" in load("fx", "Date,USD\n2021-03-01,1.5").report["warnings"][-1]


def test_a_change_can_be_dismissed(settled, signed_in, preparer):
    close("47.6")
    client = signed_in(preparer)
    submit(client, client.get(PAGE), "facts", {"reason": "The feed is wrong."})
    close("47.6")
    assert not LateFact.objects.open()


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        (["2021-03-01,1,no", "2021-09-01,9,yes"], "special_without_notice"),
        (["2020-03-02,1,no", "2020-09-01,1,no", "2021-03-01,1,no"], "fewer_dividends"),
        (["2021-03-01,100,no"], "price_mismatch"),
    ],
)
def test_an_unlikely_dividend_list_is_a_doubt(db, rows, code):
    dividends(*rows, heading="ex_date,amount,special", company=list_futures(1)[0])
    assert [each.code for each in edsp_standing.of_day(DAY)[0].warnings] == [code]


def test_a_list_that_differed_from_a_notice_all_along_is_a_doubt(event):
    Dividend.objects.filter(kind="ordinary").update(amount="1.3")
    doubts = {each.series.contract.code: each.doubts for each in edsp_standing.of_day(DAY)}
    assert [each.code for each in doubts["AC8O"]] == ["dividend_differs"]


def test_an_o_class_is_checked_against_its_parents_price(event):
    close("4750")
    doubtful = [each.series.contract.code for each in edsp_standing.of_day(DAY) if each.doubts]
    assert doubtful == ["AC6", "AC6O"]


def test_a_notice_that_is_still_open_is_a_doubt(preparer):
    announced(preparer, day=date(2021, 6, 15)).prices({"AC8 2021-12": "1"})
    dividends("2021-03-01,1")
    assert "is still open" in edsp_standing.of_day(DAY)[0].warnings[0].message


def test_an_issued_edsp_is_frozen_verified_and_evidenced(settled, monkeypatch):
    with pytest.raises(DatabaseError), transaction.atomic():
        IssuedEdsp.objects.update(snapshot="")
    pack = zipfile.ZipFile(io.BytesIO(evidence_pack(settled.notice)))
    name = next(each for each in pack.namelist() if each.endswith("/AC8-2021-12.json"))
    assert settle(EdspCase.parse(json.loads(pack.read(name)))).edsp == Decimal("0.96")
    document = settled.notice.documents.get()
    assert list(verification.faults_of(document)) == []
    other = settle(document.submission.sheet.series[0].case)
    monkeypatch.setattr(verification, "settle", lambda case: other)
    assert "AC8 Dec21 has the EDSP 0.9600, but" in next(verification.faults_of(document))


def test_a_contract_that_is_settled_is_mended_only_by_a_repair(preparer, approver):
    list_futures(1)
    Script.settle(preparer, DAY).approve(approver)
    with pytest.raises(RefusedError, match=r"Settlement Notice .* rests on this"):
        mend(listed("F0"), user=preparer, values={"currency": "SEK"})


def test_the_desk_and_the_calendar_show_what_is_due(signed_in, preparer, approver):
    day = timezone.localdate() - timedelta(30)
    day -= timedelta((day.weekday() - 1) % 7)
    list_futures(2, expiry=str(day))
    client = signed_in(preparer)
    assert "No EDSP is issued for F0, F1" in text_of(client.get("/"))
    assert "Expiry 2 futures, due" in text_of(client.get(f"/calendar/?month={day:%Y-%m}"))
    script = Script.settle(preparer, day)
    assert "Waiting for my approval 1 Expiry of" in text_of(signed_in(approver).get("/"))
    review.send_back(**script.signed(approver), reason="Look again")
    assert "sent this back: Look again" in text_of(client.get(script.notice.get_absolute_url()))
    Script.settle(preparer, day).approve(approver)
    assert "Expiries to settle" not in text_of(client.get("/"))
    assert "2 – Settled" in text_of(client.get("/settlements/"))


@pytest.mark.parametrize("stage", ["withdrawn", "in_review", "issued"])
def test_no_page_of_an_event_changes_or_trips_over_a_settlement(
    signed_in, preparer, approver, stage
):
    list_futures(1)
    script = Script.settle(preparer, DAY)
    if stage == "withdrawn":
        review.withdraw(**script.signed())
    elif stage == "issued":
        script.approve(approver)
    client, before = signed_in(preparer), script.signed()["revision"]
    answers = []
    for pattern in (each for each in notice_patterns if each.name != "withdraw"):
        path = f"/notices/{script.notice.pk}/{pattern.pattern}".replace("<slug:extension>", "csv")
        answers += client.get(path), client.post(path, {"revision": before, "reason": "x"})
    onward = {each.url for each in answers if each.status_code == 302}
    answers += [client.get(each, follow=True) for each in sorted(onward)]
    assert [each.request["PATH_INFO"] for each in answers if each.status_code >= 500] == []
    assert script.signed()["revision"] == before


def test_an_expiry_day_takes_no_more_queries_for_more_contracts(signed_in, preparer):
    def queries():
        with CaptureQueriesContext(connection) as made:
            assert client.get(PAGE).status_code == 200
        return len(made)

    def add(count, first):
        for each in list_futures(count, first=first):
            dividends("2021-03-01,1", company=each)
        list_futures(count, "future", first=first + count)

    client = signed_in(preparer)
    add(1, 0)
    few = queries()
    add(6, 10)
    assert queries() <= few
