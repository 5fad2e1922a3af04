"""What the desk's staff do in a stack test, through `Site.do`. No job runs unless it says so."""

import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from django.db import connection
from django.test import Client

from castaff.accounts.models import User
from castaff.demo.fictional_events import share
from castaff.demo.script import Script, contract
from castaff.errors import RefusedError
from castaff.jobs import queue
from castaff.jobs.models import ACTIVE, Job
from castaff.market.book.reading import Book
from castaff.market.models import Contract, ContractEntry, Share
from castaff.notices.approval import review
from castaff.notices.models import Notice
from castaff.notices.preparing import calculating
from tests.examples import announced, split
from tests.servers import wait_for

BONUS = {"type": "bonus_issue", "extra_shares": "1", "held_shares": "1"}


def _at_once(*acts):
    """Run them from threads that start together. Each gives "done", or why it was refused."""
    line = threading.Barrier(len(acts))

    def run(act):
        connection.ensure_connection()
        line.wait()
        try:
            act()
        except RefusedError as refusal:
            return str(refusal)
        finally:
            connection.close()
        return "done"

    with ThreadPoolExecutor(len(acts)) as pool:
        return list(pool.map(run, acts))


def until_idle(seconds=120):
    wait_for(lambda: not Job.objects.filter(state__in=ACTIVE).exists(), "the jobs to end", seconds)


def _script(pk):
    return Script(Notice.objects.get(pk=pk), User.objects.get(username="preparer"))


def _approval(pk):
    approver = User.objects.get(username="approver")
    return partial(review.approve, **_script(pk).reenter(approver).signed(approver))


def ready(beside=None, number=None):
    """A notice that doubles the lot: on a new company, or on that of the notice `beside`."""
    if beside is not None:
        number = int(Notice.objects.get(pk=beside).company)
    number = Share.objects.count() if number is None else number
    code, preparer = f"T{number}", User.objects.get(username="preparer")
    event = split(2) if beside is None else BONUS
    script = announced(
        preparer,
        event,
        company=share(number, str(number)),
        contracts=[contract(code, "future", 100)],
    )
    return script.prices({f"{code} 2040-09": "10"}).ratio().lots("in_place").notice.pk


def calculate(pk):
    return calculating.request_calculation(**_script(pk).signed()).pk


def submit(pk):
    until_idle()
    _script(pk).submit()


def in_review(beside=None, *, here=False):
    calculate(pk := ready(beside))
    if here:
        _script(pk).run_jobs()
    submit(pk)
    return pk


def approve(pk):
    _approval(pk)()


def approved_with_no_worker(count):
    """With the embedded queue, whose messages end with this process."""
    notices = [in_review(here=True) for _ in range(count)]
    for pk in notices:
        approve(pk)
    return notices


def race_approvals(*notices):
    return _at_once(*map(_approval, notices))


def race_edit_and_approval(pk):
    return _at_once(partial(_script(pk).lots, "split"), _approval(pk))


def deliver_again(times):
    for _ in range(times):
        queue.send(Job.objects.first())


def attempts():
    return Job.objects.first().attempts


def outcome(pk):
    """State, calculations, documents, applications of terms, and the lot."""
    until_idle()
    notice = Notice.objects.get(pk=pk)
    applied = ContractEntry.objects.filter(posting__notice_id=pk).count()
    lot = Book().terms(Contract.objects.get(notices=notice)).lot
    return notice.state, notice.calculations.count(), notice.documents.count(), applied, int(lot)


def session_cookie(username="approver"):
    client = Client()
    client.force_login(
        User.objects.get(username=username), "django.contrib.auth.backends.ModelBackend"
    )
    return client.cookies["castaff_session"].value
