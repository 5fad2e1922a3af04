import pytest

from tests.examples import ACME
from tests.servers import Site

pytestmark = pytest.mark.stack


def test_import_from_a_script(tmp_path):
    site = Site(tmp_path)
    heading = "contract,kind,isin,company,share_market,market,currency,standard_lot\n"
    contracts = f"{heading}AC6,future,{ACME.isin},Acme,XAMS,XAMS,EUR,100\n"
    prices = "contract,expiry,date,settlement_price\nAC6,Sep40,11/06/2040,50.25\n"

    def run(kind, content, *flags):
        done = site.run("import", kind, "-", *flags, input=content, stdin=None, check=False)
        return done.returncode, done.stdout + done.stderr

    assert "is empty or out of date" in run("contracts", contracts)[1]
    site.run("manage", "migrate")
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
