"""What holds for every route of a notice, a new one included."""

import pytest

from castaff.audit.trail import history_of
from castaff.notices.intake.receiving import take_in
from castaff.notices.preparing.mending import mend
from castaff.web.notice_urls import notice_patterns
from tests.examples import ACME, in_review, issued, listed, ready, text_of


def answers(client, notice):
    """By method and path. What is posted has an old revision, so it changes nothing."""
    paths = [str(each.pattern).replace("<slug:extension>", "csv") for each in notice_patterns]
    return {
        (send.__name__, path): send(f"/notices/{notice.pk}/{path}", data)
        for path in paths
        for send, data in ((client.get, {}), (client.post, {"revision": 10**6}))
    }


def test_none_shows_a_figure_to_an_approver_who_has_yet_to_type_it(signed_in, preparer, colleague):
    notice = ready(preparer).ratio(cum_price="51.37").calculate().submit().notice
    found = answers(signed_in(colleague), notice)
    assert found["get", ""]["Location"] == f"/notices/{notice.pk}/review/"
    assert "First, your own figure" in found["get", "review/"].text
    assert [
        route
        for route, response in found.items()
        if response.get("Content-Disposition") or b"51.37" in response.content
    ] == []


def test_such_an_approvers_comment_is_kept(signed_in, preparer, approver):
    notice = in_review(preparer).notice
    page = signed_in(approver).post(f"/notices/{notice.pk}/comment/", {"text": "Hm"}, follow=True)
    assert "Comment added. Desk Review the Final Notice" in text_of(page)
    assert history_of(notice).first().summary == "Hm"


def draft(preparer, approver):
    text = f"Acme (ISIN {ACME.isin}) pays a special dividend of EUR 2.00. Ex-date: 12 June 2040."
    return take_in(user=preparer, name="letter.txt", content=text.encode()).source.notice


def repair(preparer, approver):
    issued(ready(preparer), approver)
    return mend(listed("AC6"), user=preparer, values={"code": "AX6"}, reason="A typo")


@pytest.mark.parametrize("make", [draft, repair])
def test_none_fails_on_a_notice_without_confirmed_terms(
    signed_in, preparer, approver, colleague, make
):
    client = signed_in(colleague)
    client.raise_request_exception = False
    found = answers(client, make(preparer, approver))
    assert [route for route, response in found.items() if response.status_code >= 500] == []
