import pytest
from django.test import Client

from castaff.jobs.models import Job
from castaff.market.book.adding import ShareSpec
from castaff.market.models import SettlementPrice
from castaff.notices.approval import review
from castaff.notices.models import Notice
from castaff.notices.preparing import calculating
from tests.examples import ACME, announced, in_review, ready, text_of
from tests.web.posting import form_data, submit


@pytest.fixture
def client(signed_in, preparer):
    return signed_in(preparer)


def page_of(client, script, part=""):
    return client.get(f"/notices/{script.notice.pk}/{part}")


def test_the_ratio_follows_what_is_typed_without_saving(client, preparer):
    script = announced(preparer)
    address = f"/notices/{script.notice.pk}/ratio/preview/"
    assert "0.96000000" in client.post(address, {"cum_price": "51"}).text
    assert "right unit" in client.post(address, {"cum_price": "0.51"}).text
    assert "use a point for decimals" in client.post(address, {"cum_price": "51,5"}).text
    script.prices({"AC6 2040-09": "50"})
    assert "worth EUR 5,100.00, but AC6" in client.post(address, {"cum_price": "5100"}).text
    assert "cum_price" not in Notice.objects.get().terms


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"cum_price": ""}, "Cum price: is required"),
        ({"cum_price": "51,00"}, "use a point for decimals"),
        ({"cum_price": "0"}, "Cum price: must be more than zero"),
        ({"cum_price": "51", "entered": "0.9"}, "Choose the entered ratio to use it"),
        ({"cum_price": "51", "source": "stated"}, "There is no stated ratio"),
    ],
)
def test_a_refused_ratio_keeps_what_was_typed(client, preparer, typed, message):
    page = submit(client, page_of(client, announced(preparer)), "cum_price", typed)
    assert message in text_of(page)
    assert form_data(page, "cum_price")[1]["cum_price"] == [typed["cum_price"]]


def test_prices_name_every_bad_row_and_save_none(client, preparer):
    typed = {
        "AC6-1-expiry": "Sep40",
        "AC6-1-price": "50",
        "AC6-2-expiry": "Mar40",
        "AC6-3-expiry": "Sep40",
        "AC8-1-price": "-1",
    }
    page = submit(client, page_of(client, announced(preparer), "prices/"), "AC6-1-price", typed)
    for message in (
        "expires before the event",
        "already has a row",
        "Cannot be negative",
        "needed",
    ):
        assert message in text_of(page)
    assert not SettlementPrice.objects.exists()


def test_an_untouched_price_does_not_undo_a_newer_one(client, preparer):
    page = page_of(client, ready(preparer), "prices/")
    SettlementPrice.objects.filter(price="50.1").update(price="49")
    submit(client, page, "AC6-1-price", {"AC6-1-expiry": "Dec40", "AC6-1-price": "48"})
    prices = SettlementPrice.objects.filter(series__contract__code="AC6")
    assert {each.price for each in prices} == {48, 49}


def test_progress_is_polled_until_the_job_ends(client, preparer):
    script = ready(preparer)
    job = calculating.request_calculation(**script.signed())
    assert f'hx-get="/jobs/{job.pk}/"' in page_of(client, script).text
    assert "Waiting for a worker" in client.get(f"/jobs/{job.pk}/").text
    script.run_jobs()
    finished = client.get(f"/jobs/{job.pk}/")
    assert (finished.status_code, "job-finished" in finished["HX-Trigger"]) == (286, True)


def test_a_failed_job_shows_on_the_desk_and_can_be_retried(client, preparer):
    script = ready(preparer)
    calculating.request_calculation(**script.signed())
    Job.objects.update(state="failed", message="Its worker stopped.")
    assert "Failed jobs 1 Acme Special dividend Its worker stopped." in text_of(client.get("/"))
    submit(client, page_of(client, script), "Try again")
    assert "Failed jobs" not in text_of(client.get("/"))


@pytest.mark.usefixtures("no_reentry")
def test_the_review_shows_what_changed_since_it_was_sent_back(signed_in, preparer, approver):
    script = in_review(preparer)
    review.send_back(**script.signed(approver), reason="Wrong close")
    script.ratio(cum_price="52").calculate().submit()
    assert "EUR 51.00 EUR 52.00" in text_of(page_of(signed_in(approver), script, "review/"))


@pytest.mark.usefixtures("no_reentry")
def test_approving_from_an_old_page_is_refused(signed_in, preparer, approver):
    script, client = in_review(preparer), signed_in(approver)
    old_page = page_of(client, script, "review/")
    script.ratio(cum_price="52").calculate().submit()
    assert "preparer changed this notice" in text_of(submit(client, old_page, "Approve and issue"))
    assert Notice.objects.get().state == "in_review"


def test_the_desk_asks_for_approval_only_of_other_peoples_work(signed_in, colleague, approver):
    in_review(colleague)
    assert "Waiting for my approval" in text_of(signed_in(approver).get("/"))
    assert "Waiting for my approval" not in text_of(signed_in(colleague).get("/"))


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("q=acm", True),
        ("q=ac8", True),
        (f"q={ACME.isin}", True),
        ("q=%25", False),
        ("state=final", False),
    ],
)
def test_search(client, preparer, query, found):
    announced(preparer)
    assert ("No notice matches" not in client.get(f"/?{query}").text) is found


def test_markup_stays_text(client, preparer):
    markup = "<script>alert(1)</script>"
    company = ShareSpec(ACME.isin, markup, "XAMS", "EUR")
    script = ready(preparer, company=company, reference=markup).calculate().submit(markup)
    for page in [client.get("/"), *(page_of(client, script, p) for p in ("", "terms/", "review/"))]:
        assert markup in text_of(page)
        assert markup not in page.text


def test_an_expired_sign_in_sends_htmx_to_the_sign_in_page(db):
    headers = {"HX-Request": "true", "HX-Current-URL": "http://testserver/notices/1/"}
    assert Client().get("/jobs/1/", headers=headers)["HX-Redirect"] == "/sign-in/?next=/notices/1/"


def test_only_the_demo_signs_in_by_role(client):
    assert client.post("/sign-in/demo/", {"role": "preparer"}).status_code == 404
