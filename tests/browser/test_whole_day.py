from datetime import date

import pytest
from playwright.sync_api import expect

from castaff.accounts.models import User
from castaff.demo.fictional_events import NOTICE
from castaff.demo.script import load_table
from tests.examples import ACME, EFFECTIVE

pytestmark = pytest.mark.browser

TEXT = NOTICE.format(today=date(2040, 5, 2), effective=EFFECTIVE, share=ACME)
TABLES = {
    "contracts": "contract,kind,isin,company,share_market,market,currency,standard_lot\n"
    f"FB6,future,{ACME.isin},Acme,XAMS,XAMS,EUR,100\nFB8,dividend_future,{ACME.isin},,,XAMS,,10000",
    "prices": "contract,expiry,date,settlement_price\n"
    "FB6,2040-09,2040-06-11,60\nFB6,2040-09,2040-06-12,58\nFB8,2040-12,2040-06-11,0.85",
    "positions": "account,contract,expiry,date,quantity\n"
    "North,FB6,2040-09,2040-06-11,10\nSouth,FB6,2040-09,2040-06-11,-10",
}


def load_tables():
    for kind, table in TABLES.items():
        load_table(User.objects.get(username="preparer"), kind, *table.splitlines())


@pytest.fixture
def preparer(person, site):
    site.do(load_tables)
    return person(site, "preparer")


@pytest.fixture
def approver(person, site):
    """On a phone."""
    return person(site, "approver", viewport={"width": 390, "height": 800})


def test_a_routine_dividend_takes_few_clicks_and_shows_its_impact(preparer, approver):
    preparer.paste(TEXT)
    preparer.press("Confirm the terms")
    preparer.page.keyboard.type("60.85")
    expect(preparer.page.locator("#live-ratio")).to_contain_text("0.96000000")
    expect(preparer.field("Cum price")).to_be_focused()
    preparer.press("Confirm the ratio")
    preparer.calculate()
    preparer.submit()
    approver.approve("Acme")
    assert (preparer.clicks, approver.clicks) == (5, 2)

    approver.follow("Position impact")
    approver.sees("Longs and shorts net to zero")
    approver.sees("10 × FB6 of 100 and 10 × FB6O of 4")
    expect(approver.page.locator("#accounts tr", has_text="South")).to_contain_text("EUR −416.00")


def test_announce_then_final_then_correct_then_reverse(preparer, approver, site):
    preparer.paste(TEXT)
    preparer.press("Confirm the terms")
    preparer.unfold("Send members an Initial Notice")
    preparer.fill({"Paragraph for members": "Questions go to the desk."})
    preparer.press("Submit the Initial Notice")
    text = approver.approve("Acme", "Initial Notice")
    assert "to be announced in the Final Notice" in text
    assert "Questions go to the desk." in text

    preparer.page.reload()
    preparer.fill({"Cum price": "60.85"})
    preparer.press("Confirm the ratio")
    preparer.calculate()
    preparer.submit()
    assert "FB6 100 104" in approver.approve("Acme")

    preparer.page.reload()
    preparer.unfold("Correct this notice")
    preparer.fill({"Reason": "The close was mistyped."})
    preparer.press("Start a correction")
    preparer.unfold("Change the ratio")
    preparer.fill({"Cum price": "48.85"})
    preparer.press("Confirm the ratio")
    preparer.calculate()
    preparer.submit()
    assert "Ratio 0.96000000 0.95000000" in approver.approve("Acme", "Correction")

    preparer.page.reload()
    preparer.unfold("Reverse this notice")
    preparer.fill({"Reason": "The dividend was withdrawn."})
    preparer.press("Submit the reversal")
    assert "The O-class FB6O is withdrawn" in approver.approve("Acme", "Reversal")
    assert site.run("verify").stdout == "Documents checked: 4. With faults: 0.\n"
