import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from castaff.demo.fictional_events import session, share
from castaff.demo.script import contract
from castaff.notices.desk import teamwork
from tests.examples import DIVIDEND, announced

pytestmark = pytest.mark.usefixtures("no_reentry")

CONTRACTS = [contract("AC6", "future", 100), contract("AC", "option", 100)]
PATHS = ["/", "/notices/{}/", "/notices/{}/review/", "/contracts/", "/contracts/AC/"]


def test_more_data_takes_no_more_queries(signed_in, preparer, approver):
    client = signed_in(approver)

    def grow(script, first, last):
        """More series, more of a timeline, and more notices in every state."""
        prices = {f"AC 2040-09 call {strike}": "1" for strike in range(10 * first, 10 * last)}
        script.prices(prices | {"AC6 2040-09": "50"}).calculate().submit()
        for number in range(first, last):
            teamwork.comment(script.notice, user=approver, text="Seen")
            codes = [contract(f"T{number}", "future", 100)]
            other = announced(
                preparer,
                DIVIDEND,
                session(1),
                share(number, "Other"),
                contracts=codes,
                conditions=["A vote"],
            )
            other.announce_to_members().approve(approver)

    def queries(script, path):
        client.get("/")  # the first look after a change works out each row's next step
        with CaptureQueriesContext(connection) as captured:
            assert client.get(path.format(script.notice.pk)).status_code == 200
        return sum(not re.search("session|SAVEPOINT", each["sql"]) for each in captured)

    script = announced(preparer, contracts=CONTRACTS).ratio(cum_price="51")
    grow(script, 1, 2)
    grow(script, 2, 3)
    few = {path: queries(script, path) for path in PATHS}
    grow(script, 3, 7)
    assert {path: queries(script, path) for path in PATHS} == few
