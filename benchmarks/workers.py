"""One worker against two on PostgreSQL and Redis, and then with people browsing."""

import os
import signal
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import requests

from benchmarks.measuring import ms, report, seconds
from benchmarks.pages import addresses
from castaff.accounts.models import User
from castaff.demo.script import Script
from castaff.jobs import runner
from castaff.jobs.models import Job
from castaff.notices.models import Notice
from tests.servers import BIN, Site, free_port
from tests.stack import acts
from tests.stack.stack import CELERY

NOTICES, USERS, BROWSING_SECONDS = 200, 20, 60


def _worker(site: Site) -> int:
    words = (
        "worker",
        "--concurrency",
        "1",
        "-n",
        f"{len(site.processes)}@bench",
        "--without-mingle",
    )
    return site.start(*CELERY, *words, ready=r"\[queues\]").pid


def _batch(workers: list[int], working: int, first: int) -> float:
    """The time to calculate and issue half the notices. Workers pause for the desk's part."""

    def pause() -> None:
        for pid in workers:
            os.killpg(pid, signal.SIGSTOP)
        time.sleep(1.5)  # until their waits on Redis have run out, so that none holds a message

    def work() -> None:
        for pid in workers[:working]:
            os.killpg(pid, signal.SIGCONT)
        acts.until_idle(seconds=600)

    pause()
    notices = [acts.ready(number=first + n) for n in range(NOTICES // 2)]
    for pk in notices:
        acts.calculate(pk)
    taken = seconds(work)
    pause()
    for pk in notices:
        acts.submit(pk)
    for pk in notices:
        acts.approve(pk)
    taken += seconds(work)
    assert Notice.objects.filter(pk__in=notices, state="final").count() == len(notices)
    return taken


def _site(folder: str, **environment: str) -> Site:
    site = Site(Path(folder), BIN)
    site.environment = dict(os.environ, **environment)
    return site


def scaling(folder: str) -> None:
    with _site(folder) as site:
        workers = [_worker(site), _worker(site)]
        # One, two, two, one: a machine that speeds up or slows down favours neither.
        times = [_batch(workers, count, 1000 + NOTICES * n) for n, count in enumerate((1, 2, 2, 1))]
    one, two = times[0] + times[3], times[1] + times[2]
    report("200 notices issued: two workers / one, rate", one / two, ms(two, one), at_least=1.6)


def load(folder: str) -> None:
    address = f"127.0.0.1:{free_port()}"
    paths = [path for each in addresses().values() for path in each] + ["/", "/?q=company+7"] * 10
    with _site(folder, CASTAFF_BIND=address) as site:
        workers = [_worker(site), _worker(site)]
        site.start("gunicorn", "-c", "python:castaff.config.gunicorn", ready="Listening at")
        _browse_under_load(f"http://{address}", paths, workers)


def _browse_under_load(url: str, paths: list[str], workers: list[int]) -> None:
    # Until the approver has typed its cum price, a notice in review only leads to that form.
    approver = User.objects.get(username="approver")
    for notice in Notice.objects.filter(state="in_review"):
        Script(notice, approver).reenter(approver)
    cookies = {"castaff_session": acts.session_cookie()}
    for pid in workers:
        os.killpg(pid, signal.SIGSTOP)
    notices = [acts.ready(number=3000 + n) for n in range(NOTICES)]
    for pk in notices:
        acts.calculate(pk)
    runner.run_waiting()
    for pk in notices:
        acts.submit(pk)
    for pk in notices:
        acts.approve(pk)
    for pid in workers:
        os.killpg(pid, signal.SIGCONT)
    end = time.monotonic() + BROWSING_SECONDS

    def status_of(path: str) -> int:
        try:
            answer = requests.get(url + path, cookies=cookies, timeout=60, allow_redirects=False)
        except requests.RequestException:
            return 0
        waits.append(answer.elapsed.total_seconds())
        return answer.status_code

    def browse(user: int) -> Counter[int]:
        statuses: Counter[int] = Counter()
        while time.monotonic() < end:
            statuses[status_of(paths[(7 * user + statuses.total()) % len(paths)])] += 1
            time.sleep(1)
        return statuses

    waits: list[float] = []
    with ThreadPoolExecutor(USERS) as pool:
        statuses = sum(pool.map(browse, range(USERS)), Counter())
    failed = Job.objects.filter(state="failed").count()
    done = Notice.objects.filter(pk__in=notices, state="final").count()
    slowest = ms(max(waits, default=0))
    detail = f"{dict(statuses)} by status, the slowest {slowest}, while {done} notices were issued"
    report(
        "20 users for a minute during jobs: errors",
        statuses.total() - statuses[200] + failed,
        detail,
        at_most=0,
    )
