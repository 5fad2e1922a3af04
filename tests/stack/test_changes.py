"""On PostgreSQL an id is taken before its row commits, which is how a feed loses a change."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from unittest.mock import patch

import pytest
from django.db import connection
from django.test import Client

from castaff.accounts.models import User
from castaff.accounts.tokens import create_token
from castaff.demo.fictional_events import share
from castaff.demo.script import contract
from castaff.jobs.models import Job
from castaff.notices.approval import issuing
from tests.examples import announced, split
from tests.servers import Site, add_cast, on_postgres, wait_for
from tests.stack.stack import database
from tests.web.follower import Follower

pytestmark = pytest.mark.stack

WAITING = """
SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'
"""


def approved(numbers):
    """The jobs that issue splits, each of a share of its own so that no row's lock orders them."""

    preparer, approver = (User.objects.get(username=each) for each in ("preparer", "approver"))
    scripts = []
    for n in numbers:
        terms = {"company": share(n, f"Acme {n}"), "contracts": [contract(f"F{n}", "future", 100)]}
        script = announced(preparer, split(2), **terms).prices({f"F{n} 2040-09": "50"})
        scripts.append(script.ratio().calculate().submit())
    with patch("castaff.jobs.runner.run_waiting"):
        for script in scripts:
            script.approve(approver)
    return list(Job.objects.filter(kind="issue").order_by("pk"))[-len(scripts) :]


def race(numbers, locking):
    """One issue stalls just before it commits, while a second runs and a reader polls.

    Gives the contracts that the reader heard of. This runs in a process of the site.
    """

    secret = create_token(User.objects.get(username="preparer"), "Feed")[1]
    client = Client(headers={"Host": "localhost", "Authorization": f"Bearer {secret}"})
    follower = Follower(lambda path: client.get(path).json()).catch_up()
    known = len(follower.items)
    slow, quick = approved(numbers)
    store, stored, go_on = issuing._store, threading.Event(), threading.Event()

    def stalling(step, submission, files):
        store(step, submission, files)
        if submission.pk == slow.subject_id:
            stored.set()
            assert go_on.wait(60)

    def issue(job):
        try:
            issuing.issue(job)
        finally:
            connection.close()

    def is_held_up():
        with connection.cursor() as cursor:
            return cursor.execute(WAITING).fetchone()

    unlocked = nullcontext() if locking else patch.object(issuing, "lock_ledger")
    with unlocked, patch.object(issuing, "_store", stalling), ThreadPoolExecutor(2) as pool:
        first = pool.submit(issue, slow)
        assert stored.wait(60)
        second = pool.submit(issue, quick)
        wait_for(lambda: second.done() or is_held_up(), "the second issue to end or wait")
        follower.catch_up()
        go_on.set()
        first.result(), second.result()
    return [each["contracts"][0]["code"] for each in follower.catch_up().items[known:]]


def test_a_reader_misses_no_change_while_others_commit(tmp_path):
    with database() as url, Site(tmp_path, **on_postgres(url)) as site:
        site.run("manage", "migrate")
        site.do(add_cast)
        assert site.do(race, (1, 2), locking=True) == ["F1", "F2"]
        # Without the ledger's lock the same race does lose one, so it proves something.
        assert site.do(race, (3, 4), locking=False) == ["F4"]
