import io

import pytest
from django.contrib import admin
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from castaff.audit.trail import history_of
from castaff.documents.models import Issuer
from castaff.market.models import Contract, Share
from castaff.notices.models import Document, Notice
from tests.examples import ACME, in_review, listed, lots, ready, text_of
from tests.web.posting import submit


@pytest.fixture
def client(signed_in, administrator):
    return signed_in(administrator)


def edit_future(client, changes):
    page = client.get(f"/admin/market/contract/{Contract.objects.get(code='AC6').pk}/change/")
    return submit(client, page, "_save", changes)


def test_every_page_opens(client, preparer, approver):
    in_review(preparer).approve(approver)
    for model in admin.site._registry:
        base = f"/admin/{model._meta.app_label}/{model._meta.model_name}/"
        pages = [f"{base}?q=AC6", *(f"{base}{each.pk}/change/" for each in model.objects.all()[:2])]
        assert {client.get(page, follow=True).status_code for page in pages} == {200}


def test_nothing_of_the_lifecycle_is_in_the_console():
    assert not {model._meta.app_label for model in admin.site._registry} & {
        "notices",
        "audit",
        "jobs",
    }


def test_an_isin_is_tidied_and_checked(client):
    page = client.get("/admin/market/share/add/")
    share = {"listed_name": "Acme", "listings-0-market": "XLON", "listings-0-currency": "GBp"}
    assert "check digit" in text_of(
        submit(client, page, "_save", share | {"listed_isin": ACME.isin[:-1] + "0"})
    )
    submit(client, page, "_save", share | {"listed_isin": f" {ACME.isin.lower()}"})
    assert list(Share.objects.values_list("listed_isin", "listings__currency")) == [
        (ACME.isin, "GBX")
    ]


def test_a_changed_spec_is_audited_and_voids_the_submission(
    client, preparer, django_capture_on_commit_callbacks
):
    in_review(preparer)
    with django_capture_on_commit_callbacks(execute=True):
        edit_future(client, {"tick": "0.005"})
    entry = history_of(Contract.objects.get(code="AC6")).first()
    assert (entry.actor_name, entry.changes) == ("administrator", [["Tick", "0.0001", "0.005"]])
    assert Notice.objects.get().state == "announced"
    assert "AC6 tick" in Notice.objects.get().submissions.get().verdict_reason


def test_what_a_notice_set_cannot_be_edited_or_deleted(client, preparer, approver):
    ready(preparer).lots("in_place").calculate().submit().approve(approver)
    edit_future(client, {"lot": "50", "tick": "0.01"})
    future = Contract.objects.get(code="AC6")
    assert (lots()["AC6"], str(future.tick)) == (104, "0.01")
    assert future.lot == 100
    assert client.post(f"/admin/market/contract/{future.pk}/delete/").status_code == 403


@pytest.mark.laid_out
def test_a_logo_reaches_the_document(client, preparer, approver):
    Image.new("RGB", (300, 100), "navy").save(jpeg := io.BytesIO(), "JPEG")
    page = client.get("/admin/documents/issuer/", follow=True)
    submit(client, page, "_save", {"logo": SimpleUploadedFile("logo.jpg", jpeg.getvalue())})
    assert bytes(Issuer.load().logo_png).startswith(b"\x89PNG")
    in_review(preparer).approve(approver)
    assert b"/Subtype /Image" in bytes(Document.objects.get().pdf)


def test_an_administrator_can_add_an_approver(client, django_user_model):
    password = "correct horse battery"
    fields = {
        "username": "second",
        "password1": password,
        "password2": password,
        "is_approver": "on",
    }
    submit(client, client.get("/admin/accounts/user/add/"), "_save", fields)
    user = django_user_model.objects.get(username="second")
    assert (user.can_approve, user.can_prepare, user.check_password(password)) == (
        True,
        False,
        True,
    )
    assert user.password not in str(history_of(user).get().changes)


def test_the_last_day_of_a_monthly_series_is_no_second_series(client, preparer):
    ready(preparer)
    series = {"contract": listed("AC6").pk, "expiry": "2040-09-21", "listed_on": "2040-06-01"}
    page = submit(client, client.get("/admin/market/series/add/"), "_save", series)
    assert "AC6 Sep40 is listed already" in text_of(page)
