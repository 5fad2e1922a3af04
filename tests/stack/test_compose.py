"""No Docker engine is needed: the compose file is read, and its very commands are run."""

import json
import re
import shlex
import subprocess
from urllib.request import Request, urlopen

import pytest
import yaml

from castaff.jobs.queue import Lane
from tests.machine import ROOT, program
from tests.servers import Site, add_cast, free_port, wait_for
from tests.stack import acts
from tests.stack.stack import Stack, database

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
OURS = {name: service for name, service in SERVICES.items() if "build" in service}


def test_no_secret_has_a_default_and_only_the_web_port_is_published():
    for service in SERVICES.values():
        for name, value in service.get("environment", {}).items():
            if re.search("SECRET|PASSWORD|DATABASE_URL", name):
                assert re.search(r"\$\{\w+:\?", value), name
    assert {name: each["ports"] for name, each in SERVICES.items() if "ports" in each} == {
        "web": ["127.0.0.1:8000:8000"]
    }
    assert re.findall(r"^USER (\w+)", (ROOT / "Dockerfile").read_text(), re.M) == ["castaff"]


def test_postgresql_has_more_shared_memory_than_dockers_default():
    assert int(SERVICES["postgres"]["shm_size"].removesuffix("mb")) >= 256


def test_each_queue_has_its_own_service_and_each_awaited_service_a_health_check():
    queues = [
        match[1] for each in OURS.values() if (match := re.search(r"-Q (\S+)", each["command"]))
    ]
    assert queues == list(Lane)
    for service in SERVICES.values():
        for name, wait in service.get("depends_on", {}).items():
            assert ("healthcheck" in SERVICES[name]) == (wait["condition"] == "service_healthy")


@pytest.mark.stack
def test_the_deployment_check_is_clean_and_a_missing_secret_is_refused(tmp_path):
    site = Site(tmp_path, CASTAFF_URL="https://castaff.example.com")
    assert "no issues" in site.run("manage", "check", "--deploy", "--fail-level", "WARNING").stdout
    site.environment["DATABASE_URL"] = "postgres://127.0.0.1/unused"
    assert "Set CASTAFF_SECRET_KEY" in site.run("verify", check=False).stderr


@pytest.mark.stack
def test_the_services_issue_a_notice_and_a_dump_restores_it(tmp_path):
    address = f"127.0.0.1:{free_port()}"

    def get(path):
        request = Request(
            f"http://{address}{path}", headers={"Cookie": f"castaff_session={cookie}"}
        )
        with urlopen(request) as response:
            return response.read().decode()

    with database() as url, Stack(tmp_path, url, CASTAFF_BIND=address) as stack:
        stack.start_redis()
        stack.run(*shlex.split(OURS["migrate"]["command"])[1:])
        running = {
            n: stack.start(*shlex.split(s["command"])) for n, s in OURS.items() if n != "migrate"
        }
        stack.do(add_cast)
        cookie = stack.do(acts.session_cookie)
        stack.wait_until_ready(running["web"], "Listening at")
        assert json.loads(get("/readyz")) == {"database": True, "broker": True}

        # Documents are held up, and a calculation goes through all the same.
        # Both are entered first, because adding a contract waits for whoever holds the ledger.
        first, second = stack.do(acts.in_review), stack.do(acts.ready)
        with stack.stalled_at("notices_document") as writer:
            stack.do(acts.approve, first)
            writer()
            assert stack.query("SELECT COUNT(*) FROM notices_calculation") == [(1,)]
            stack.do(acts.calculate, second)
            wait_for(
                lambda: stack.query("SELECT COUNT(*) FROM notices_calculation") == [(2,)],
                "a calculation",
            )
        assert stack.do(acts.outcome, first)[0] == "final"
        assert re.search(r"job=\d+ \S+ Finished issue job", running["issuer"].log.read_text())
        assert re.search(r'request=\w{16} "GET /readyz" 200', running["web"].log.read_text())
        wait_for(lambda: "Last looked for lost jobs" in get("/status/"), "beat")

        stack.kill(stack.redis_process)
        assert json.loads(get("/readyz")) == {"database": True, "broker": False}
        assert "Redis does not answer" in get("/status/")

        dump = subprocess.run(
            [program("pg_dump"), "--format=custom", url], capture_output=True, check=True
        )
        with database() as restored:
            words = [
                program("pg_restore"),
                "--no-owner",
                "--single-transaction",
                "--dbname",
                restored,
            ]
            subprocess.run(words, input=dump.stdout, check=True)
            stack.environment["DATABASE_URL"] = restored
            assert stack.run("verify").stdout == "Documents checked: 1. With faults: 0.\n"
