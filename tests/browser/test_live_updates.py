"""What htmx does to a page while someone types."""

from datetime import date

import pytest
from playwright.sync_api import expect

from castaff.demo.fictional_events import NOTICE
from tests.examples import ACME, EFFECTIVE
from tests.servers import PASSWORD

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("live updates")]


@pytest.fixture(scope="module")
def site(new_site, tmp_path_factory):
    with new_site(tmp_path_factory.mktemp("live")) as running:
        yield running


@pytest.fixture
def preparer(person, site):
    return person(site, "preparer")


def test_an_expired_sign_in_during_a_live_update_leads_to_the_sign_in_page(preparer):
    preparer.page.goto("/what-if/")
    preparer.page.context.clear_cookies()
    preparer.fill({"Cum price": "55"})
    preparer.page.wait_for_url("**/sign-in/?next=/what-if/")
    preparer.fill({"Username": "preparer", "Password": PASSWORD})
    preparer.press("Sign in")
    expect(preparer.field("Cum price")).to_be_visible()


def test_focus_and_typing_survive_live_updates(preparer):
    preparer.page.goto("/notices/new/form/")
    preparer.field("Event").focus()
    preparer.fill({"Event": "bonus_issue"})
    expect(preparer.field("Extra shares")).to_be_visible()
    expect(preparer.field("Event")).to_be_focused()
    preparer.fill({"Extra shares": "1", "Shares held": "4"})
    preparer.sees("100 shares become 125")
    expect(preparer.field("Shares held")).to_be_focused()


def test_sending_one_form_keeps_what_was_typed_in_another(preparer):
    preparer.paste(NOTICE.format(today=date(2040, 5, 2), effective=EFFECTIVE, share=ACME))
    preparer.press("Confirm the terms")
    preparer.fill({"Cum price": "60.85", "Comment": "Checking the close"})
    preparer.press("Add")
    preparer.sees("Comment added")
    expect(preparer.field("Cum price")).to_have_value("60.85")
    expect(preparer.field("Comment")).to_have_value("")
    expect(preparer.page.locator("#live-ratio")).to_contain_text("0.96000000")
