"""The mapping step, as a browser without JavaScript takes it."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from castaff.imports.models import SavedSource, Upload
from castaff.jobs import runner
from castaff.jobs.models import Job
from castaff.market.models import Dividend, SettlementPrice
from tests.examples import ACME, announced, text_of
from tests.web.posting import form_data, submit

ODD = "Wat;Loopt;Per;Niveau\nAC6;Sep40;2040-06-11;50,25\n"
ASSIGNED = {
    "column-contract": "Wat",
    "column-expiry": "Loopt",
    "column-date": "Per",
    "column-settlement_price": "Niveau",
}


class Importer:
    def __init__(self, client):
        self.client = client

    def drop(self, content, kind="", name="file.csv"):
        file = SimpleUploadedFile(name, content.encode())
        self.client.post("/imports/", {"kind": kind, "file": file})
        return self.look()

    def press(self, button, fields=None):
        self.answer = text_of(submit(self.client, self.page, "version", button | (fields or {})))
        return self.look()

    def look(self):
        for job in Job.objects.filter(kind__endswith="_upload", state="queued"):
            runner.run(job.pk)
        self.page = self.client.get(Upload.objects.latest("pk").get_absolute_url())
        return text_of(self.page)


@pytest.fixture
def importer(signed_in, preparer):
    announced(preparer)
    return Importer(signed_in(preparer))


def test_unknown_headings_are_shown_assigned_and_remembered(importer):
    text = importer.drop(ODD, "prices")
    assert "Still needed: contract, expiry, date" in text
    assert "Niveau 50,25 Not used" in text
    assert "Prices: 1 new" in importer.press({"check": ""}, ASSIGNED)
    assert "Imported." in importer.press({"import": ""}, {"save_as": "Broker"})
    assert str(SettlementPrice.objects.get().price) == "50.25"
    assert "1 unchanged. Read as the source Broker." in importer.drop(ODD)


def test_the_preview_follows_a_mapping_that_is_not_stored(importer):
    importer.drop(ODD, "prices")
    upload, (_, data) = Upload.objects.get(), form_data(importer.page, "version")
    shown = importer.client.post(f"{upload.get_absolute_url()}preview/", data | ASSIGNED)
    assert "AC6 2040-09 2040-06-11 50.25" in text_of(shown)
    assert Upload.objects.get().options == upload.options


def test_a_changed_mapping_is_checked_before_it_is_imported(importer):
    importer.drop("contract,expiry,date,settle,bid\nAC6,Sep40,2040-06-11,50,49\n")
    assert "Ready" in importer.press({"import": ""}, {"column-settlement_price": "bid"})
    assert not SettlementPrice.objects.exists()
    importer.press({"import": ""})
    assert SettlementPrice.objects.get().price == 49


def test_a_page_with_an_older_mapping_cannot_import(importer):
    importer.drop("contract,expiry,date,settle,bid\nAC6,Sep40,2040-06-11,50,49\n")
    older = importer.page
    importer.press({"check": ""}, {"column-settlement_price": "bid"})
    importer.page = older
    importer.press({"import": ""})
    assert "changed after this page was loaded" in importer.answer
    assert not SettlementPrice.objects.exists()


def test_a_status_is_asked_about_and_its_rows_left_out(importer):
    rows = f"{ACME.isin},2040-03-01,1,Paid\n{ACME.isin},2040-09-03,2,Cancelled\n"
    assert "may change what that row means" in importer.drop(f"isin,ex_date,amount,Status\n{rows}")
    assert "1 row, left out" in importer.press({"choice": "Status:Cancelled=skip"})
    importer.press({"import": ""})
    assert [str(each.ex_date) for each in Dividend.objects.all()] == ["2040-03-01"]


def test_the_kind_alone_is_worth_saving(importer):
    both = f"isin,date,open,close\n{ACME.isin},2040-03-01,48,49\n"
    assert "Which table is this?" in importer.drop(both)
    importer.press({"choice": "closes"})
    importer.press({"import": ""})
    assert SavedSource.objects.get().kind == "closes"
    assert "Closes: 0 new, 0 changed, 1 unchanged" in importer.drop(both)


def test_a_column_that_only_some_rows_need_is_asked_for(importer):
    text = importer.drop(f"contract,kind,isin,standard_lot\nAC7,future,{ACME.isin},100\n")
    assert "Choose a heading for market below" in text
    assert "Contracts: 1 new" in importer.press({"check": ""}, {"value-market": "XAMS"})


@pytest.mark.parametrize(("state", "reloads"), [("checking", False), ("imported", True)])
def test_a_late_preview_does_not_cut_off_the_form_that_overtook_it(importer, state, reloads):
    importer.drop(ODD, "prices")
    Upload.objects.update(state=state)
    answer = importer.client.post(reverse("mapping_preview", args=[Upload.objects.get().pk]))
    assert ("HX-Refresh" in answer, answer.content) == (reloads, b"")
