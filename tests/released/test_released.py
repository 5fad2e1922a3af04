"""Data as each release stored it must open whole. The files beside this one never change.

`format-1` is the demo after some use. `format-1-history` and `format-2` have one invented share for
each kind of history, and a notice in each open state. Their answers are what the release that
stored them gave: as `stored`, and once the open notices were `finished` by the steps below.

The tests of one site run in the order of this file, and only the last one changes its notices.
"""

import json
import re
from contextlib import ExitStack
from functools import partial

import pytest

from tests.released import databases
from tests.released.comparing import differences
from tests.released.upgraded import Upgraded, unpacked
from tests.stack.stack import database
from tests.web.follower import Follower

pytestmark = [pytest.mark.stack, pytest.mark.xdist_group("released")]

HISTORY, SECOND, DEMO = "format-1-history", "format-2", "format-1"
SITES = [
    pytest.param((name, engine), id=f"{name} on {engine}")
    for name in (HISTORY, SECOND, DEMO)
    for engine in ("sqlite", "postgresql")
]
# A module's fixture is shared by its place in the list, so these must be the first of it.
on_history = pytest.mark.parametrize("site", SITES[:2], indirect=True)
with_answers = pytest.mark.parametrize("site", SITES[:4], indirect=True)

# The ledger takes over rows of the first three. Django keeps the others in step with the models.
MAY_SHRINK = {
    "market_contractchange",
    "market_formeridentity",
    "market_packagecomponent",
    "django_content_type",
    "auth_permission",
}
# Where the first release was wrong, a later one is free to differ.
WRONG_ANSWERS = (
    # O-classes that were withdrawn still had an EDSP.
    r"/contracts/(EE6O|GG6O|GG8O|II6O)/edsp/",
    # A ratio did not reach a contract that its notice had not adjusted.
    r"/contracts/TT8/edsp/",
    # A reversed notice took its margin from the price that followed its replacement.
    r"/notices/10/impact\.csv \[\d\]\.variation_margin",
)

BINDING = """
SELECT d.number FROM notices_document d JOIN notices_submission s ON s.id = d.submission_id
WHERE s.kind IN ('final', 'correction', 'reversal') ORDER BY d.id
"""

SUBMIT, APPROVE, ISSUE = ("submit",), ("approve",), ("issue",)
WITHDRAWN = ("send", "", "Submit the cancellation", {"reason": "The company withdrew it."})
TERMS = ("send", "terms/", "isin")
CONDITION = ("send", "", "Mark as met", {"met": "true"})
ABANDON = ("send", "", "Abandon the correction")


def typed_blind(**figures):
    return ("reenter", figures)


def ratio(cum_price):
    return ("send", "", "Confirm the ratio", {"cum_price": cum_price})


# By notice: the steps that finish it, and the state in which they leave it.
OPEN_NOTICES = {
    HISTORY: {
        26: ([TERMS, ratio("50"), ISSUE], "final"),  # a draft from a source
        27: ([ratio("50"), ISSUE], "final"),  # announced
        28: ([CONDITION, ratio("50"), ISSUE], "final"),  # its Initial Notice is issued
        29: ([ISSUE], "final"),  # calculated
        30: ([APPROVE], "final"),  # a ratio, with options
        31: ([APPROVE], "final"),  # fair values
        33: ([APPROVE], "final"),  # a second event on an adjusted share
        34: ([ABANDON], "final"),  # a correction that is not submitted
        35: ([APPROVE], "final"),  # a correction
        36: ([APPROVE], "reversed"),  # a reversal
        37: ([], "final"),  # approved, with its job still to run
    },
    SECOND: {
        21: ([APPROVE], "final"),  # an expiry day
        22: ([TERMS, ratio("50"), SUBMIT, typed_blind(cum_price=50), APPROVE], "final"),
        23: ([WITHDRAWN, APPROVE], "cancelled"),  # its Initial Notice is issued
        24: ([CONDITION, SUBMIT, typed_blind(new_shares=2, old_shares=1), APPROVE], "final"),
        25: ([typed_blind(cum_price=51), APPROVE], "final"),
        26: ([APPROVE], "final"),  # its cum price has been typed blind
        27: ([typed_blind(new_shares=3, old_shares=1), APPROVE], "final"),  # a correction
        28: ([APPROVE], "reversed"),  # a reversal
        30: ([APPROVE], "final"),  # a repair
        31: ([], "final"),  # approved, with its job still to run
        32: ([typed_blind(new_shares=2, old_shares=1), APPROVE], "final"),  # its job will submit it
    },
    DEMO: {
        1: ([ABANDON], "final"),
        2: ([CONDITION, ISSUE], "final"),
        3: ([APPROVE], "final"),
        4: ([("send", "", "Cancel the notice", {"reason": "No date was set."})], "cancelled"),
        6: ([ratio("42.30"), ISSUE], "final"),
        11: ([("send", "", "Cancel the notice", {"reason": "Withdrawn."})], "cancelled"),
    },
}


def as_json(stored):
    return json.loads(stored) if isinstance(stored, str) else stored


def assert_verified(site):
    count = databases.row_counts(site.database)["notices_document"]
    assert site.run("verify").stdout == f"Documents checked: {count}. With faults: 0.\n"


def assert_answers(site, part):
    recorded = json.loads(unpacked(f"{site.name}.answers.json"))[part]
    found = differences(recorded, site.visit("answers", list(recorded)))
    if site.name == HISTORY:
        found = [line for line in found if not re.match("|".join(WRONG_ANSWERS), line)]
    assert not found, "\n".join(found)


@pytest.fixture(scope="module", params=SITES)
def site(request, tmp_path_factory):
    name, engine = request.param
    with ExitStack() as stack:
        url = stack.enter_context(database()) if engine == "postgresql" else None
        yield stack.enter_context(Upgraded(tmp_path_factory.mktemp("released"), name, url))


def test_no_row_is_lost(site):
    before, after = databases.row_counts(site.stored), databases.row_counts(site.database)
    shrunk = {table for table, count in before.items() if after.get(table, 0) < count}
    assert shrunk - MAY_SHRINK == set()


def test_what_was_issued_verifies(site):
    assert_verified(site)


def test_documents_keep_their_hashes(site):
    stored = databases.query(site.stored, "SELECT number, hashes FROM notices_document")
    assert site.visit("file_hashes") == {number: json.loads(hashes) for number, hashes in stored}


def test_every_page_opens(site):
    failed = {path: status for path, status in site.visit("statuses").items() if status != 200}
    assert failed == {}


@with_answers
def test_the_answers_are_those_of_the_release(site):
    assert_answers(site, "stored")


def test_issued_notices_get_their_dividends_and_ratios(site):
    path, edsp = {
        DEMO: ("/contracts/RV8/edsp/2021-12/", "GBX 264.6494"),
        SECOND: ("/contracts/AA8/edsp/2040-12/", "EUR 0.4800"),
        HISTORY: ("/contracts/TT8/edsp/2040-12/", "EUR 0.9600"),
    }[site.name]
    assert site.visit("answer", path) == edsp


@on_history
def test_uploads_keep_their_first_rows(site):
    query = "SELECT report FROM imports_upload WHERE kind = 'prices' ORDER BY id LIMIT 1"
    before, after = (
        as_json(databases.query(each, query)[0][0]) for each in (site.stored, site.database)
    )
    assert after["first_rows"]["names"][6] == "settlement_price"
    assert [[n, *cells] for n, _, cells in after["first_rows"]["rows"]] == before["sample"]


@pytest.mark.parametrize("site", SITES[:1], indirect=True)
def test_what_was_issued_before_there_was_a_feed_of_changes_is_in_it(site):
    follower = Follower(partial(site.visit, "answer")).catch_up()
    stored = [number for (number,) in databases.query(site.stored, BINDING)]
    assert [each["document"] for each in follower.items] == stored
    follower.assert_agrees_with_the_book()


def test_open_notices_can_be_finished_through_the_pages(site):
    plans = OPEN_NOTICES[site.name]
    states = databases.query(site.stored, "SELECT id, state FROM notices_notice")
    closed = ("final", "reversed", "cancelled")
    assert {pk for pk, state in states if state not in closed} == set(plans)

    ends = site.visit("finish", {notice: steps for notice, (steps, _) in plans.items()})
    stuck = [f"{notice}: {end}" for notice, end in ends.items() if end != plans[notice][1]]
    assert not stuck, "\n".join(stuck)
    assert_verified(site)
    if site.name != DEMO:
        assert_answers(site, "finished")
