"""Faults under PostgreSQL, Redis and two workers. Each notice doubles a lot of 100."""

import pytest

from tests.servers import add_cast
from tests.stack import acts
from tests.stack.stack import CELERY, Stack, database

pytestmark = [pytest.mark.stack, pytest.mark.xdist_group("faults")]

ISSUED_ONCE = ("final", 1, 1, 1, 200)
CALCULATED_ONCE = ("announced", 1, 0, 0, 100)


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with (
        database() as url,
        Stack(tmp_path_factory.mktemp("stack"), url, CASTAFF_JOB_LEASE_SECONDS="3") as running,
    ):
        running.start_redis()
        running.run("manage", "migrate")
        running.do(add_cast)
        running.start_workers()
        running.start(*CELERY, "beat")
        yield running
        running.run("verify")


def test_a_worker_is_killed_during_a_calculation(stack):
    notice = stack.do(acts.ready)
    with stack.stalled_at("notices_calculation") as writer:
        stack.do(acts.calculate, notice)
        writer()
        stack.kill_workers()
    stack.start_workers()
    assert (stack.do(acts.outcome, notice), stack.do(acts.attempts)) == (CALCULATED_ONCE, 2)


def test_a_worker_is_killed_between_applying_terms_and_storing_the_document(stack):
    notice = stack.do(acts.in_review)
    with stack.stalled_at("notices_document") as writer:
        stack.do(acts.approve, notice)
        writer()
        stack.kill_workers()
    stack.start_workers()
    assert (stack.do(acts.outcome, notice), stack.do(acts.attempts)) == (ISSUED_ONCE, 2)


def test_the_database_connection_drops_during_a_job(stack):
    notice = stack.do(acts.in_review)
    with stack.stalled_at("notices_document") as writer:
        stack.do(acts.approve, notice)
        stack.query(f"SELECT pg_terminate_backend({writer()})")
    assert (stack.do(acts.outcome, notice), stack.do(acts.attempts)) == (ISSUED_ONCE, 2)
    assert "met a passing fault" in stack.logs


def test_redis_is_down_at_submission_and_approval(stack):
    stack.do(acts.calculate, notice := stack.do(acts.ready))
    assert stack.do(acts.outcome, notice) == CALCULATED_ONCE
    stack.kill(stack.redis_process)
    stack.do(acts.submit, notice)
    stack.do(acts.approve, notice)
    stack.start_redis()
    assert stack.do(acts.outcome, notice) == ISSUED_ONCE


def test_redis_loses_its_queue(stack):
    notice = stack.do(acts.in_review)
    stack.kill_workers()
    stack.do(acts.approve, notice)
    assert stack.redis.llen("documents") == 1
    stack.redis.flushall()
    stack.start_workers()
    assert stack.do(acts.outcome, notice) == ISSUED_ONCE


def test_a_message_is_delivered_again_during_and_after_its_job(stack):
    notice = stack.do(acts.in_review)
    with stack.stalled_at("notices_document") as writer:
        stack.do(acts.approve, notice)
        writer()
        stack.do(acts.deliver_again, 3)
    stack.do(acts.outcome, notice)
    stack.do(acts.deliver_again, 3)
    stack.do(acts.in_review)  # by the end of another job, the workers have seen those messages
    assert stack.do(acts.outcome, notice) == ISSUED_ONCE


def test_twenty_approvals_race(stack):
    notice = stack.do(acts.in_review)
    assert stack.do(acts.race_approvals, *[notice] * 20).count("done") == 1
    assert stack.do(acts.outcome, notice) == ISSUED_ONCE


@pytest.mark.parametrize("round_", range(3))
def test_an_edit_races_an_approval(stack, round_):
    notice = stack.do(acts.in_review)
    edit, approval = stack.do(acts.race_edit_and_approval, notice)
    assert [edit, approval].count("done") == 1
    assert stack.do(acts.outcome, notice) == (
        ISSUED_ONCE if approval == "done" else CALCULATED_ONCE
    )


def test_two_notices_on_one_contract_are_issued_at_once(stack):
    first = stack.do(acts.in_review)
    second = stack.do(acts.in_review, first)
    with stack.stalled_at("notices_document") as writers:
        assert stack.do(acts.race_approvals, first, second) == ["done", "done"]
        writers(2)
    outcomes = {stack.do(acts.outcome, each): each for each in (first, second)}
    assert set(outcomes) == {ISSUED_ONCE, ("announced", 1, 0, 0, 200)}

    overtaken = outcomes["announced", 1, 0, 0, 200]
    for act in (acts.calculate, acts.submit, acts.approve):
        stack.do(act, overtaken)
    assert stack.do(acts.outcome, overtaken) == ("final", 2, 1, 1, 400)


def test_documents_issued_at_once_get_different_numbers(stack):
    notices = [stack.do(acts.in_review) for _ in range(4)]
    stack.do(acts.race_approvals, *notices)
    assert [stack.do(acts.outcome, each) for each in notices] == [ISSUED_ONCE] * 4
    ((documents, numbers),) = stack.query(
        "SELECT COUNT(*), COUNT(DISTINCT number) FROM notices_document"
    )
    assert documents == numbers
