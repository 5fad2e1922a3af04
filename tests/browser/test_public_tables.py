"""Files that other people published, unedited: a few choices the first time, and none after."""

import pytest

from tests.machine import shared

pytestmark = pytest.mark.browser

APPLE, ALPHABET, COCA_COLA = "US0378331005", "US02079K3059", "US1912161007"
CONTRACTS = f"""contract,kind,isin,company,share_market,market,currency,standard_lot
AP6,future,{APPLE},Apple,XNAS,XAMS,USD,100
GO6,future,{ALPHABET},Alphabet,XNAS,XAMS,USD,100
KO6,future,{COCA_COLA},Coca-Cola,XNYS,XAMS,USD,100
HE6,future,NL0000009165,Heineken,XAMS,XAMS,EUR,100
AA6,future,NL0000852564,Aalberts,XAMS,XAMS,EUR,100
AC6,future,FR0000120404,Accor,XPAR,XAMS,EUR,100
SGB,future,IN0020200104,Gold bond 2028,XNSE,XNSE,INR,1
ABB,future,INE117A01022,ABB India,XNSE,XNSE,INR,125
BANKBARODA,future,INE028A01039,Bank of Baroda,XNSE,XNSE,INR,2925
"""
PASS_OVER = "Pass over what is not listed"
ISIN, CURRENCY = "Fixed value of isin", "Fixed value of currency"
# For each file, how many rows it stores, and the choices: a button, or a value for each field.
FILES = {
    "ecb-fx.csv": (870, []),
    "eurex-productlist.csv": (
        3,
        [{"Fixed value of market": "XEUR", "Heading of standard_lot": "CONTRACT_SIZE"}],
    ),
    "euronext-equities.csv": (2, ["Closes", PASS_OVER]),
    "euronext-historical.csv": (3, ["Closes", "Day first: 11/08/2021 is 11 August"]),
    "nasdaq-dividends.csv": (2, ["Dividends", {ISIN: COCA_COLA, CURRENCY: "USD"}]),
    "nasdaq-history.csv": (29, ["Closes", {ISIN: APPLE}]),
    "nse-cm-udiff.csv": (1, ["Closes", PASS_OVER]),
    "nse-fo-old.csv": (3, [PASS_OVER]),
    "nse-fo-udiff.csv": (1, []),
    "stooq.csv": (29, ["Use no saved source", "Closes", {ISIN: APPLE}]),
    "strata-curve.csv": (19, ["Interest rates", {CURRENCY: "USD"}, "0.025 is 2.5%"]),
    "yahoo-history.csv": (29, ["Closes", {ISIN: ALPHABET}]),
    "yfinance-dividends.csv": (29, ["Dividends", {ISIN: APPLE}]),
}
FIRST_ROWS = {
    "euronext-equities.csv": "NL0000852564 2020-12-15 36.4",
    "euronext-historical.csv": "NL0000009165 2024-01-02 4.495",
    "nasdaq-history.csv": f"{APPLE} 2020-02-28 273.36",
    "nse-cm-udiff.csv": "IN0020200104 2025-08-29 10785",
    "nse-fo-old.csv": "ABB 2026-06-30 2026-06-11 6731.5 2210000",
    "strata-curve.csv": "USD 2014-01-22 30 0.1535",
    "yfinance-dividends.csv": f"{APPLE} 2014-02-06 0.108929",
}


def checked(preparer):
    preparer.page.locator("#upload .heading .badge", has_not_text="Checking").wait_for()


def drop(preparer, path):
    preparer.page.goto("/imports/")
    preparer.field("File").set_input_files(path)
    preparer.press("Check the file")
    checked(preparer)


def choose(preparer, choice):
    if isinstance(choice, dict):
        preparer.fill(choice)
    with preparer.page.expect_navigation():
        preparer.press("Check the file again" if isinstance(choice, dict) else choice)
    checked(preparer)


def test_each_loads_after_a_few_choices_and_then_by_itself(person, site):
    paths = {name: shared(f"tables/{name}") for name in FILES}
    site.run("import", "contracts", "-", input=CONTRACTS)
    preparer = person(site, "preparer")
    for name, (rows, choices) in FILES.items():
        drop(preparer, paths[name])
        for choice in choices:
            choose(preparer, choice)
        preparer.sees(f" {rows} new, 0 changed")
        if name in FIRST_ROWS:
            preparer.sees(FIRST_ROWS[name])
        choose(preparer, "Import")
        preparer.sees("Imported.")
    for name, (rows, _) in FILES.items():
        drop(preparer, paths[name])
        preparer.sees("Every row is good.")
        preparer.sees(f" 0 new, 0 changed, {rows} unchanged")
