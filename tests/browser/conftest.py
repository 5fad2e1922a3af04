import json
import os
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from castaff.accounts.models import User
from castaff.documents.models import Issuer
from tests.browser.person import Person
from tests.machine import program
from tests.once import made_once
from tests.servers import Site, staffed
from tests.stack.acts import session_cookie

expect.set_options(timeout=30_000)


def prepare():
    """Turn blind re-entry off, and sign everybody in: checking a password is slow by design."""
    Issuer.objects.create(pk=1, blind_reentry=False)
    return {each.username: session_cookie(each.username) for each in User.objects.all()}


@pytest.fixture(scope="session")
def prepared():
    """A folder with a site's `data`, and the `sessions` that are open in it."""

    def fill(folder):
        with Site(folder).copy_of(staffed()) as site:
            (folder / "sessions").write_text(json.dumps(site.do(prepare)))

    return made_once("browsing", fill)


@pytest.fixture(scope="module")
def new_site(browser, prepared):
    """`castaff serve` with two users, and no blind re-entry."""

    @contextmanager
    def serving(folder):
        with Site(folder).copy_of(prepared / "data") as running:
            running.serve()
            yield running
            assert "Traceback" not in running.logs, running.logs

    return serving


@pytest.fixture
def site(new_site, tmp_path):
    with new_site(tmp_path) as running:
        yield running


# Not shared between modules: while Playwright runs, Django refuses queries in this thread.
@pytest.fixture(scope="module")
def browser():
    names = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
    path = os.environ.get("CASTAFF_TEST_CHROMIUM") or program(*names)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def person(browser, prepared):
    sessions, people = json.loads((prepared / "sessions").read_text()), []

    def arrive(site, name, **options):
        context = browser.new_context(base_url=site.url, **options)
        if name in sessions:
            cookie = {"name": "castaff_session", "value": sessions[name], "url": site.url}
            context.add_cookies([cookie])
        people.append(Person(context.new_page()))
        people[-1].page.goto("/")
        return people[-1]

    yield arrive
    for each in people:
        each.page.context.close()
    assert [error for each in people for error in each.errors] == []
