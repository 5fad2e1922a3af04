"""Five notices from pasted text to a PDF, and two on to settlement. Prices are invented."""

from contextlib import ExitStack
from functools import cache

import pytest
from playwright.sync_api import expect

from tests.readers.five_notices import folder_of

pytestmark = pytest.mark.browser


@pytest.fixture(
    scope="module",
    params=[
        pytest.param(each, marks=pytest.mark.xdist_group(each)) for each in ("retold", "published")
    ],
)
def wording(request):
    folder_of(request.param)  # skips before a server is started
    return request.param


@pytest.fixture(scope="module")
def sites(wording, new_site, tmp_path_factory):
    """By name. Starting a server takes as long as a walk, so walks share them."""
    with ExitStack() as stack:
        yield cache(lambda name: stack.enter_context(new_site(tmp_path_factory.mktemp(name))))


@pytest.fixture
def site(request, sites):
    """Walks on one site must share neither a contract nor an expiry day that one settles."""
    return sites(getattr(request, "param", "first"))


@pytest.fixture
def preparer(person, site):
    return person(site, "preparer")


@pytest.fixture
def approver(person, site):
    return person(site, "approver")


@pytest.fixture
def receive(preparer, wording):
    def paste(name):
        preparer.paste((folder_of(wording) / f"{name}.txt").read_text(encoding="utf-8"))

    return paste


def standard_lots(*lots):
    return {f"Standard lot of contract {row}": lot for row, lot in enumerate(lots, start=1)}


def missing_from(text, *phrases):
    return [phrase for phrase in phrases if phrase not in text]


def add_dividend(preparer, ex_date, amount, more):
    preparer.fill({"Ex-date": ex_date, "Gross amount": amount} | more)
    preparer.press("Save")
    preparer.sees("is on the list")


def settle(preparer, approver, day):
    """From an EDSP's page to the text of its Settlement Notice."""
    preparer.follow("Go to the expiry day")
    preparer.submit()
    return approver.approve(f"Expiry of {day}", "Settlement Notice")


def test_rio_tinto(receive, preparer, approver):
    receive("rio-tinto")
    expect(preparer.page.locator(".message.warning", has_text="VV8")).to_be_visible()
    expect(preparer.page.locator("mark", has_text="133.26").first).to_be_visible()
    preparer.press("Confirm the terms")
    preparer.fill({"Cum price": "6101.00"})
    expect(preparer.page.locator("#live-ratio")).to_contain_text("0.97714299")
    preparer.press("Confirm the ratio")
    preparer.enter_prices(
        {"RV6": [("Sep21", "5830.72")], "RV8": [("Dec21", "450"), ("Dec22", "500.5")]}
    )
    preparer.calculate()
    preparer.press("Submit for approval")
    expect(preparer.page.locator(".problems")).to_contain_text("VV8")
    preparer.submit()

    text = approver.approve("Rio Tinto Plc")
    assert not missing_from(
        text,
        "6,101.00 − 270.84 − 133.26",
        "0.97714299",
        "RV6 100 102 1 × RV6 of 100 + 1 × RV6O of 2",
        "RV8 10,000 10,234 1 × RV8 of 10,000 + 1 × RV8O of 234",
        "GBX 5,830.72 GBX 5,697.45",
        "GBX 450.00 GBX 439.71",
        "the Dec21 maturity in RV8",
        "CA210728DE",
    )
    assert "VV8" not in text
    assert "DRAFT" not in text

    preparer.page.goto("/contracts/RV8O/")
    preparer.follow("EDSP of Dec21")
    preparer.sees("GBX 264.6494")
    preparer.sees("Not final")
    add_dividend(preparer, "2021-03-04", "USD 3.09", {"Issuer's converted amount": "221.86"})
    assert not missing_from(
        settle(preparer, approver, "17 December 2021"),
        "RV8 Dec21 Rio Tinto Plc Dividends GBX 481.4384",
        "RV8O Dec21 Rio Tinto Plc Dividends GBX 481.4384",
        "GBX 270.84 0.97714299 1 264.6494",
        "Left out: a special dividend",
        "converted by the company",
    )


def test_volvo(receive, preparer, approver):
    receive("volvo")
    preparer.fill(standard_lots("100", "10000"))
    preparer.press("Confirm the terms")
    preparer.fill({"Cum price": "170.30"})
    preparer.press("Confirm the ratio")
    preparer.enter_prices({"VV6": [("Jun22", "157.35")], "VV8": [("Dec22", "6.50")]})
    preparer.sees("does not say whether an O-class is listed")
    preparer.tick("The lot changes under the same code")
    preparer.press("Use this treatment")
    preparer.calculate()
    preparer.sees("Cannot be submitted. Not yet met")
    expect(preparer.page.get_by_role("button", name="Submit for approval")).to_have_count(0)
    preparer.press("Mark as met")
    preparer.submit()

    text = approver.approve("Volvo B")
    assert not missing_from(
        text, "0.96031746", "VV6 100 104", "VV8 10,000 10,413", "SEK 151.1060", "SEK 6.2421", "AGM"
    )
    assert "O-class" not in text


def test_aviva(receive, preparer, approver):
    receive("aviva")
    preparer.sees("100 shares become 76")
    preparer.fill(standard_lots("1000", "10000"))
    preparer.press("Confirm the terms")
    preparer.fill({"Cum price": "408.20"})
    preparer.press("Confirm the ratio")
    preparer.enter_prices({"AW6": [("Jun22", "408.55")], "AW8": [("Dec22", "25")]})
    preparer.sees("does not say what happens to the lot")
    preparer.sees("−1.199%")
    expect(preparer.page.get_by_role("button", name="Calculate")).to_have_count(0)
    preparer.tick("The lot stays as it is")
    preparer.press("Use this treatment")
    preparer.calculate()
    preparer.submit()

    assert not missing_from(
        approver.approve("Aviva"),
        "0.98800253",
        "ISIN GB0002162385 New ISIN GB00BPQY8M80",
        "AW6 stays at 1,000",
        "GBX 403.65",
        "the Dec22 maturity in AW8",
    )


@pytest.mark.parametrize("site", ["second"], indirect=True)
def test_bankia(receive, preparer, approver):
    receive("bankia")
    preparer.fill({"Share's market": "XMAD", "Quote unit": "EUR"} | standard_lots("10000"))
    preparer.press("Confirm the terms")
    preparer.sees("The effective date is still to be announced")
    preparer.follow("Complete the terms")
    expect(preparer.field("Name")).to_have_value("CaixaBank")
    preparer.fill({"Effective date": "2021-03-29", "Its ISIN": "ES0140609019"})
    preparer.fill({"Its market": "XMAD", "Its quote unit": "EUR"})
    preparer.press("Save the terms")
    preparer.sees("It agrees with the terms")
    preparer.tick("Stated in the notice")
    preparer.press("Confirm the ratio")
    preparer.press("Mark as met")
    preparer.enter_prices({"QU8": [("Dec21", "0.02")]})
    preparer.calculate()
    preparer.submit()

    assert not missing_from(
        approver.approve("Bankia"),
        "0.6845",
        "1.46092038",
        "QU8 10,000 6,845",
        "26 Mar 2021 EUR 0.0200 EUR 0.0292",
        "the contracts are CaixaBank contracts, on the share with ISIN ES0140609019",
    )


@pytest.mark.parametrize(
    ("site", "scenario", "open_interest", "present", "absent"),
    [
        (
            "first",
            "Scenario 1",
            "0",
            ["GO6 1,000 800", "GO8 10,000 8,000", "GBX 1,737.25", "the Dec22 maturity in GO8"],
            "Haleon",
        ),
        (
            "second",
            "Scenario 2",
            "40",
            ["EDSP = 0.8 × GSK Plc + 1 × Haleon Plc", "GB00BMX86B70", "GO6 keeps its lot of 1,000"],
            "Reference price",
        ),
    ],
    indirect=["site"],
    ids=["no package", "package"],
)
def test_gsk(receive, preparer, approver, scenario, open_interest, present, absent):
    receive("gsk")
    preparer.fill({"Quote unit": "GBX"} | standard_lots("1000", "10000"))
    preparer.fill({"Its ISIN": "GB00BMX86B70", "Its market": "XLON", "Its quote unit": "GBX"})
    preparer.press("Confirm the terms")
    preparer.sees("on terms to be announced")
    preparer.fill({"New shares": "4", "Old shares": "5"})
    preparer.press("Confirm the ratio")
    preparer.sees("no recommendation yet")
    preparer.enter_prices(
        {"GO6": [("Sep22", "1389.80", open_interest)], "GO8": [("Dec22", "64", "0")]}
    )
    preparer.sees(f"Open interest on 15 Jul 2022: {open_interest} contracts")
    preparer.sees("1,000 → 800")
    preparer.sees("EDSP = 0.8 × GSK Plc + 1 × Haleon Plc")
    expect(preparer.page.locator("label", has_text="Recommended")).to_contain_text(scenario)
    expect(preparer.page.locator("[name=scenario]:checked")).to_have_count(0)
    preparer.tick(scenario)
    preparer.fill({"Reason for the scenario": "As the open interest has it."})
    preparer.press("Choose this scenario")
    preparer.calculate()
    preparer.submit()

    text = approver.approve("GSK Plc")
    assert not missing_from(
        text,
        *present,
        "1.25000000",
        "GB00BN7SWP63",
        "Trading is suspended on 19 July 2022",
        "New orders are accepted from 20 July 2022",
    )
    assert absent not in text
    if scenario == "Scenario 2":
        settle_the_package(preparer, approver)


def settle_the_package(preparer, approver):
    preparer.page.goto("/contracts/GO6/edsp/2022-09/")
    for price in ("1330", "262.5"):  # the form offers the shares that still lack one, GSK first
        preparer.sees("It waits for the official close")
        preparer.fill({"Price": price})
        preparer.press("Save")
    assert "0.8 × 1,330.00 + 1 × 262.50 = GBX 1,326.50" in settle(
        preparer, approver, "16 September 2022"
    )

    preparer.page.goto("/contracts/GO8/edsp/2022-12/")
    for ex_date, amount in [("2022-05-19", "14"), ("2022-08-18", "16.25")]:
        add_dividend(preparer, ex_date, amount, {})
    preparer.field("Share").select_option(label="Haleon Plc (GB00BMX86B70)")
    add_dividend(preparer, "2022-11-17", "2.4", {})
    preparer.sees("also apply to the dividends from before 19 Jul 2022")
    text = settle(preparer, approver, "16 December 2022")
    assert "GO8 Dec22 GSK Plc + Haleon Plc Dividends GBX 26.6000" in text
