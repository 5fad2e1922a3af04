import hashlib
import json
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from castaff.accounts.models import Token
from castaff.demo.script import contract
from castaff.imports.models import SavedSource
from castaff.readers import limits
from castaff.web.api.routes.calculating import EXAMPLE
from tests.examples import ACME, NEW_ISIN, announced, issued, ready, split
from tests.web.calling import api_for, bearing
from tests.web.posting import submit

PRICES = "contract,expiry,date,settlement_price\nAC6,2040-09,2040-06-11,50.25\n"


def test_a_token_is_shown_once_stored_hashed_and_revocable(signed_in, viewer):
    browser = signed_in(viewer)
    page = submit(browser, browser.get("/account/"), "name", {"name": "Risk feed"})
    secret = re.search(r"castaff_[\w-]{40,}", page.text)[0]
    assert secret not in browser.get("/account/").text + str(list(Token.objects.values()))
    assert bearing(secret).get("/api/v1/notices").status_code == 200
    submit(browser, page, "Revoke")
    assert bearing(secret).get("/api/v1/notices").status_code == 401


def test_neither_a_session_nor_a_leavers_token_works(signed_in, viewer, api):
    assert signed_in(viewer).get("/api/v1/notices").status_code == 401
    viewer.is_active = False
    viewer.save()
    assert api.get("/api/v1/notices").status_code == 401


def test_from_notice_to_document_and_dated_terms(api, preparer, approver):
    script = ready(preparer, new_isin=NEW_ISIN).lots("in_place").calculate()
    (notice,) = api.get("/api/v1/notices?q=AC8&state=announced").json()["items"]
    assert (notice["ratio"], notice["contracts"]) == ("0.96", ["AC6", "AC8"])
    result = f"/api/v1/notices/{notice['id']}/result"
    assert api.get(result).json()["status"] == "unapproved"
    script.submit().approve(approver)

    issued = api.get(result).json()
    assert issued["result"]["contracts"][0]["series"][0]["reference_price"] == "48.0960"
    (document,) = api.get(f"/api/v1/documents?notice={notice['id']}").json()["items"]
    assert (issued["status"], issued["document"]) == ("issued", document["number"])
    assert (
        hashlib.sha256(api.get(document["urls"]["pdf"]).content).hexdigest()
        == document["sha256"]["pdf"]
    )
    before = api.get("/api/v1/contracts/AC6?as_of=2040-06-11").json()
    after = api.get("/api/v1/contracts?as_of=2040-06-12&limit=1").json()
    assert (before["lot"], before["isin"], before["last_notice"]) == ("100", ACME.isin, None)
    assert (after["count"], [each["lot"] for each in after["items"]]) == (2, ["104"])


def test_a_price_upload_obeys_the_roles_and_names_bad_rows(api, preparer):
    announced(preparer)

    def upload(client, text):
        return client.post("/api/v1/prices", {"file": SimpleUploadedFile("p.csv", text.encode())})

    assert upload(api, PRICES).status_code == 403
    refused = upload(api_for(preparer), PRICES.replace("AC6", "ZZ6"))
    assert (refused.status_code, refused.json()["bad_rows"][0]["row"]) == (422, 2)
    assert upload(api_for(preparer), PRICES).json() == {
        "new": 1,
        "changed": 0,
        "same": 0,
        "new_series": 1,
        "passed_over": 0,
        "unused": [],
        "source": None,
        "warnings": [],
    }


def test_any_table_is_imported_with_a_mapping_or_a_source(preparer):
    announced(preparer)

    def upload(query):
        file = SimpleUploadedFile("c.csv", b"Day,Level,Volume\n2040-03-01,48.25,7\n")
        return api_for(preparer).post(f"/api/v1/imports/{query}", {"file": file})

    assert "No column was found for isin, close" in upload("closes").json()["detail"]
    done = upload(f"closes?column=close=Level&set=isin={ACME.isin}").json()
    assert (done["new"], done["unused"]) == (1, ["Volume"])
    mapping = {"columns": {"close": "Level"}, "values": {"isin": ACME.isin}}
    SavedSource.objects.create(name="acme", kind="closes", mapping=mapping, headings=[])
    again = upload("closes?source=acme").json()
    assert (again["same"], again["source"]) == (1, "acme")
    assert (upload("closes?set=isin").status_code, upload("shares").status_code) == (422, 404)


@pytest.mark.parametrize(("last_digit", "rounded"), [("3", "0.0000"), ("4", "0.0001")])
def test_calculate_reads_numbers_exactly(api, last_digit, rounded):
    """The two prices are one float, but at a ratio of 0.96 they lie on either side of a half."""
    body = json.dumps(EXAMPLE).replace('"50.1"', f"0.00005208333333333333333{last_digit}")
    (contract,) = api.post("/api/v1/calculate", body, "application/json").json()["contracts"]
    assert (contract["adjusted_lot"], contract["series"][0]["reference_price"]) == ("104", rounded)


@pytest.mark.parametrize(
    ("path", "body", "status", "field"),
    [
        ("calculate", '{"currency": "EUR", "event": {"type": "split"}}', 422, "event.new_shares"),
        ("calculate", "{", 422, None),
        ("calculate", '{"event": {"\\ud800": 1}}', 422, None),
        ("calculate", b'{"event": {"\xed\xa0\x80": 1}}', 422, None),
        ("contracts?as_of=0", None, 422, "as_of"),
        ("changes?after=7", None, 422, "after"),
        ("changes/CA1/series", None, 404, None),
        pytest.param("notices?" + "q=a&" * 5001, None, 400, None, id="too many parameters"),
        ("contracts?as_of=soon", None, 422, "as_of"),
        ("notices?limit=0", None, 422, "limit"),
        ("notices?q=%00", None, 422, "q"),
        ("notices/99999999999999999999", None, 404, None),
        ("documents?notice=99999999999999999999", None, 422, "notice"),
    ],
)
def test_bad_requests(api, path, body, status, field):
    path = f"/api/v1/{path}"
    response = api.post(path, body, "application/json") if body else api.get(path)
    assert (response.status_code, response.json()["field"]) == (status, field)


def test_uploads_that_cannot_be_read_are_refused_in_json(preparer):
    def refusal(path, *body):
        response = api_for(preparer).post(f"/api/v1/{path}", *body)
        return response.status_code, response.json()["field"]

    files = [SimpleUploadedFile("p.csv", b"x") for _ in range(101)]
    assert refusal("sources", {"file": files}) == (400, "file")
    assert refusal("prices", b"x", "multipart/form-data") == (400, None)
    assert refusal("prices?set=a=1&set=%00", {"file": files[0]}) == (422, "set")


def test_an_encoding_that_gives_half_a_character_is_refused(preparer):
    file = SimpleUploadedFile("r.csv", b"currency,date,days,percent\n+2AA-,2040-06-11,90,3")
    response = api_for(preparer).post("/api/v1/imports/rates?encoding=utf-7", {"file": file})
    assert response.json()["detail"] == "This file is not in the encoding utf-7."


def test_a_case_that_is_too_large_is_not_called_invalid(api, monkeypatch):
    monkeypatch.setattr(limits, "NOTICE_BYTES", limits.MEGABYTE)
    body = " " * limits.MEGABYTE + json.dumps(EXAMPLE)
    response = api.post("/api/v1/calculate", body, "application/json")
    assert response.json()["detail"] == "the body is larger than 1 MB"


def test_the_documentation_is_local_and_only_files_and_calculate_take_a_post(signed_in, viewer):
    client = signed_in(viewer)
    assert not re.search(r'(src|href)="(https?:)?//', client.get("/api/v1/docs").text)
    paths = client.get("/api/v1/openapi.json").json()["paths"]
    assert {path for path in paths if set(paths[path]) != {"get"}} == {
        "/api/v1/prices",
        "/api/v1/imports/{kind}",
        "/api/v1/sources",
        "/api/v1/calculate",
    }


def test_an_unknown_address_is_answered_in_json(client, db):
    response = client.get("/api/v1/nowhere")
    assert (response.status_code, response.json()["detail"]) == (404, "Not found")


def test_so_is_a_method_that_an_address_does_not_take(api):
    response = api.delete("/api/v1/notices")
    assert (response.status_code, response["Allow"]) == (405, "GET")
    assert response.json() == {"detail": "This address takes only GET.", "field": None}


def test_the_series_of_a_contract_on_a_day(api, preparer, approver):
    script = announced(
        preparer, split(2), contracts=[contract("AC", "option", 100)], policy="eurex"
    )
    script.prices(
        {"AC 2040-09 put 50": "3", "AC 2040-06-29 call 48": "1", "AC 2040-06 call 48": "1"}
    )
    number = issued(script.ratio(), approver).notice.documents.get().number

    def on(day, more=""):
        return api.get(f"/api/v1/contracts/AC/series?as_of={day}{more}").json()

    assert [on(day)["count"] for day in ("2040-06-10", "2040-06-15", "2040-06-16")] == [0, 3, 2]
    assert [(each["strike"], each["lot"]) for each in on("2040-06-11")["items"]][-1] == (
        "50",
        "100",
    )
    assert on("2040-06-12", "&offset=1&limit=1")["items"] == [
        {
            "expiry": "2040-06-29",
            "last_trading_day": "2040-06-29",
            "right": "call",
            "strike": "24",
            "version": 1,
            "lot": "200",
            "last_notice": number,
        }
    ]
    assert api.get("/api/v1/contracts/ZZ/series").status_code == 404
