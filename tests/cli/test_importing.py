import pytest

from tests.examples import ACME
from tests.servers import Site, migrated

pytestmark = pytest.mark.stack


def test_import_from_a_script(tmp_path):
    site = Site(tmp_path)
    heading = "contract,kind,isin,company,share_market,market,currency,standard_lot\n"
    contracts = f"{heading}AC6,future,{ACME.isin},Acme,XAMS,XAMS,EUR,100\n"
    prices = "contract,expiry,date,settlement_price\nAC6,Sep40,11/06/2040,50.25\n"

    def run(kind, content, *flags):
        done = site.run("import", kind, "-", *flags, input=content, check=False)
        return done.returncode, done.stdout + done.stderr

    assert "is empty or out of date" in run("contracts", contracts)[1]
    site.copy_of(migrated())
    assert "Nothing was stored" in run("contracts", contracts, "--dry-run")[1]
    assert (
        "row 2: contract AC6 is not a known contract" in run("prices", prices, "--dates", "dmy")[1]
    )
    assert run("contracts", contracts) == (
        0,
        "Contracts: 1 new, 0 changed, 0 unchanged. Imported.\n",
    )
    status, message = run("prices", prices)
    assert (status, "--dates" in message) == (2, True)
    assert run("prices", prices, "--dates", "dmy")[0] == 0

    market = "Code,Mon,Day,Px,Vol\nAC6,Sep40,2040-06-12,51,7\nZZ6,Sep40,2040-06-12,9,1\n"
    mapping = ("--column", "expiry=Mon", "--column", "settlement_price=Px")
    assert "--skip-unknown passes over" in run("prices", market, *mapping)[1]
    for flags in (["--dry-run"], ["--save-source", "evening"]):
        status, message = run("prices", market, *mapping, "--skip-unknown", *flags)
        assert (status, "columns not used: Vol\n" in message) == (0, True), "T1"
        assert "Passed over 1 row, not listed: ZZ6." in message
    assert "1 unchanged; 1 passed over" in run("prices", market, "--source", "evening")[1]
