"""Every route, for every role and for nobody. A route that is not listed here fails the test."""

import copy
import re

import pytest
from django.contrib import admin
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from castaff.imports.uploads import import_now
from castaff.jobs.models import Job
from castaff.notices.intake.receiving import take_in
from castaff.notices.models import Document
from castaff.readers.tables import Options
from tests.examples import in_review, listed
from tests.notices.sources import dividend
from tests.web.calling import api_for, bearing

SIGNED_IN = {"viewer", "preparer", "approver", "administrator"}
ANYONE = SIGNED_IN | {"nobody"}
PREPARER, APPROVER, ADMINISTRATOR = {"preparer"}, {"approver"}, {"administrator"}

# Who gets past the door with GET and with POST.
ACCESS = {
    name: (readers, writers)
    for readers, writers, names in [
        (ANYONE, ANYONE, "alive ready sign_in demo_sign_in sso oidc_authentication_callback"),
        (ANYONE, ANYONE, "reset_password password_reset_confirm"),
        (SIGNED_IN, SIGNED_IN, "desk notice review progress document draft source evidence impact"),
        (SIGNED_IN, SIGNED_IN, "differences_export settlements source_page draft_pages"),
        (
            SIGNED_IN,
            SIGNED_IN,
            "impact_export contracts contract contract_by_id non_standard calendar icalendar",
        ),
        (SIGNED_IN, SIGNED_IN, "what_if trail trail_export upload_faults table_template status"),
        (SIGNED_IN, SIGNED_IN, "table_export account change_password revoke_token sign_out"),
        (SIGNED_IN, SIGNED_IN, "api:openapi-json api:openapi-view api:api-root"),
        (SIGNED_IN, PREPARER, "share dividend expiry_day edsp compare terms_preview ratio_preview"),
        (SIGNED_IN, PREPARER, "own_terms_preview tonight"),
        (SIGNED_IN, PREPARER | ADMINISTRATOR, "imports upload mapping_preview"),
        (SIGNED_IN, ADMINISTRATOR, "settle_job"),
        (SIGNED_IN, PREPARER | APPROVER | ADMINISTRATOR, "delivery"),
        (PREPARER, PREPARER, "new_notice type_notice terms prices valuation add_dividend"),
        (PREPARER, PREPARER, "new_dividend"),
        (PREPARER, PREPARER, "mark_condition confirm_ratio choose_scenario choose_lots calculate"),
        (PREPARER, PREPARER, "submit announce withdraw cancel correct abandon reverse"),
        (PREPARER, PREPARER, "choose_codes fix_fractions"),
        (PREPARER, PREPARER, "announcement_price expiry_price in_lieu_price"),
        (PREPARER, PREPARER, "choose_small_lots take_parent_prices dismiss mend retire"),
        (APPROVER, APPROVER, "approve send_back reenter"),
        (PREPARER | APPROVER, PREPARER | APPROVER, "retry_issue comment assign"),
    ]
    for name in names.split()
}
API = {
    name: (method, callers)
    for method, callers, names in [
        ("get", SIGNED_IN, "list_notices get_notice get_result list_documents download"),
        ("get", SIGNED_IN, "list_contracts get_contract list_series get_settlement"),
        ("get", SIGNED_IN, "list_changes list_series_changes"),
        ("post", SIGNED_IN, "calculate"),
        ("post", PREPARER, "upload_sources"),
        ("post", PREPARER | ADMINISTRATOR, "upload_prices upload_table"),
    ]
    for name in (f"api:{each}" for each in names.split())
}
CONSOLE = {
    *("accounts.token", "accounts.user", "documents.issuer", "market.closingprice"),
    *("market.closureday", "market.contract", "market.interestrate"),
    *(
        "imports.savedsource",
        "market.exchangerate",
        "market.listing",
        "market.openingprice",
        "market.policyversion",
        "market.series",
        "market.share",
    ),
}


def routes(patterns=None, prefix="", namespace=""):
    """Each route's name and its whole pattern."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        pattern = prefix + str(each.pattern)
        if isinstance(each, URLResolver):
            yield from routes(
                each.url_patterns, pattern, f"{each.namespace}:" if each.namespace else namespace
            )
        else:
            yield f"{namespace}{each.name}", pattern


ROUTES = list(routes())


@pytest.fixture
def address(preparer, approver):
    """Fills a route's pattern with things that exist."""
    notice = in_review(preparer).approve(approver).notice
    source = take_in(user=preparer, name="m", content=dividend("3,").encode()).source
    upload = import_now(user=None, kind="rates", name="r", content=b"", options=Options())
    keys = {
        "shares": notice.share_id,
        "mend": notice.share_id,
        "dividends": notice.share.dividends.first().pk,
        "contracts": listed("AC6").pk,
        "notices": notice.pk,
        "sources": source.pk,
        "imports": upload.pk,
    }
    values = {
        "code": "AC6",
        "expiry": "2040-09",
        "day": "2040-09-21",
        "extension": "csv",
        "kind": "prices",
        "model": "share",
        "notice_id": notice.pk,
    }
    values |= {"number": Document.objects.get().number, "app_label": "market", "url": "nothing/"}

    def fill(pattern):
        known = values | {"pk": keys.get(pattern.split("/")[0], Job.objects.first().pk)}
        known |= {"number": 1} if pattern.startswith("sources/") else {}
        path = re.sub(
            r"\(\?P<(\w+)>[^)]*\)|<(?:\w+:)?(\w+)>",
            lambda m: str(known.get(m[1] or m[2], 1)),
            pattern,
        )
        return "/" + re.sub(r"[$^]", "", path)

    return fill


@pytest.fixture
def users(viewer, preparer, approver, administrator):
    return {"nobody": None} | {
        each.username: each for each in (viewer, preparer, approver, administrator)
    }


@pytest.fixture
def browsers(users, signed_in):
    return {role: signed_in(user) if user else Client() for role, user in users.items()}


def gets_in(client, method, path, data=None):
    """It leaves no trace, not even of signing out."""
    cookies = copy.deepcopy(client.cookies)
    with transaction.atomic():
        response = getattr(client, method)(path, data)
        transaction.set_rollback(True)
    client.cookies = cookies
    turned_away = "?next=" in response.get("Location", "") or response.status_code in (401, 403)
    assert response.status_code < 500
    return not turned_away


def test_every_route_is_known():
    names = {name for name, pattern in ROUTES if not pattern.startswith("admin/")}
    assert names == ACCESS.keys() | API.keys()
    assert {model._meta.label_lower for model in admin.site._registry} == CONSOLE


def test_pages(address, browsers):
    def let_in(method, path):
        return {role for role, client in browsers.items() if gets_in(client, method, path)}

    paths = {name: address(pattern) for name, pattern in ROUTES if name in ACCESS}
    found = {name: (let_in("get", path), let_in("post", path)) for name, path in paths.items()}
    assert found == ACCESS


def test_the_api_takes_tokens_and_no_session(address, users, browsers):
    def calls(client, method, path):
        body = {"file": SimpleUploadedFile("p.csv", b"x")} if method == "post" else None
        return gets_in(client, method, path, body)

    bearers = {role: api_for(user) if user else bearing("") for role, user in users.items()}
    bearers["session"] = browsers["administrator"]
    found = {
        name: (method, {role for role, each in bearers.items() if calls(each, method, path)})
        for name, pattern in ROUTES
        if name in API
        for method, path in [(API[name][0], address(pattern))]
    }
    assert found == API


def test_the_console_lets_in_administrators_alone(address, browsers):
    console = [address(pattern) for _, pattern in ROUTES if pattern.startswith("admin/")]
    assert gets_in(
        browsers.pop("administrator"), "get", reverse("admin:market_contract_changelist")
    )
    for role, client in browsers.items():
        # Signing out is the console's one route that sends a stranger back to its front door.
        opened = [
            path for path in console for method in ("get", "post") if gets_in(client, method, path)
        ]
        assert set(opened) <= {"/admin/logout/"}, role


def test_a_form_without_its_token_is_refused(preparer):
    client = Client(enforce_csrf_checks=True)
    client.force_login(preparer, backend="django.contrib.auth.backends.ModelBackend")
    assert "This form has expired" in client.post("/notices/new/", {"text": "x"}).text


@pytest.mark.parametrize("path", ["/", "/admin/", "/api/v1/docs", "/nothing/"])
def test_every_page_has_the_strict_policy_and_a_request_id(signed_in, administrator, path):
    response = signed_in(administrator).get(path)
    policy = response["Content-Security-Policy"]
    assert ("default-src 'none'" in policy, "unsafe" in policy) == (True, False)
    assert len(response["X-Request-ID"]) == 16


def test_error_pages(signed_in, viewer, monkeypatch):
    client = signed_in(viewer)
    assert "needs the preparer role" in client.get("/notices/new/").text
    assert "Page not found" in client.get("/notices/1234567/").text
    client.raise_request_exception = False
    monkeypatch.setattr("castaff.notices.desk.queues.Desk.attention", lambda *arguments: 1 / 0)
    assert "Something went wrong" in client.get("/").text
