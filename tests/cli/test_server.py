import os
import pty
import stat
from urllib.request import urlopen

import pytest

from tests.machine import ROOT
from tests.servers import BIN, PASSWORD, Site, migrated, staffed, started_demo
from tests.stack import acts

pytestmark = pytest.mark.stack


def page(site, path):
    with urlopen(site.url + path) as response:
        return response.read().decode()


def test_serve_asks_for_the_first_administrator_and_offers_no_demo_sign_in(tmp_path):
    keyboard, terminal = pty.openpty()
    with Site(tmp_path, BIN, CASTAFF_DEMO="1") as site:
        process = site.start("castaff", "serve", "--port", "0", stdin=os.ttyname(terminal))
        for prompt, answer in [
            ("Username", "first"),
            ("Email", ""),
            ("Password:", PASSWORD),
            ("again", PASSWORD),
        ]:
            site.wait_until_ready(process, prompt)
            os.write(keyboard, f"{answer}\n".encode())
        site.url = site.wait_until_ready(process, r"running at (http://\S+)/")[1]
        assert "Try a role" not in page(site, "/")
        assert "--accent" in page(site, "/static/castaff/castaff.css")
        assert site.shell("from django.conf import settings as s; print(s.DEBUG)") == "False"
    assert stat.S_IMODE((tmp_path / "data" / "secret-key").stat().st_mode) == 0o600


def test_serve_without_a_terminal_says_how_to_make_one_and_the_demo_keeps_out(tmp_path):
    site = Site(tmp_path).copy_of(migrated())
    assert "createsuperuser" in site.run("serve", check=False).stderr
    refused = site.run("demo", "--data", str(tmp_path / "data"), check=False)
    assert (refused.returncode, "holds real data" in refused.stderr) == (2, True)


def test_the_demo_keeps_its_data_and_ignores_a_real_database(tmp_path):
    first = (started_demo() / "castaff-0.log").read_text()
    assert [each.split()[0] for each in first.splitlines()] == ["Loading", "castaff"]
    with Site(tmp_path, DATABASE_URL=f"sqlite:///{tmp_path}/real.sqlite3") as site:
        site.copy_of(started_demo() / "data").serve("demo", "--data", "data")
        assert "Try a role" in page(site, "/")
    assert "Loading the sample data" not in site.logs
    assert not (tmp_path / "real.sqlite3").exists()


WITHOUT_HARFBUZZ_SUBSET = """
from cffi import FFI

def dlopen(self, name, flags=0, real=FFI.dlopen):
    if "harfbuzz-subset" in str(name):
        raise OSError("not installed")
    return real(self, name, flags)

FFI.dlopen = dlopen
"""


def test_without_harfbuzz_subset_there_is_one_line_of_advice(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(WITHOUT_HARFBUZZ_SUBSET)
    path = os.pathsep.join([str(tmp_path), str(ROOT)])
    with Site(tmp_path, BIN, PYTHONPATH=path).copy_of(staffed()) as site:
        (notice,) = site.do(acts.approved_with_no_worker, 1)
        site.serve()
        assert site.do(acts.outcome, notice)[0] == "final"
    advice, running = site.logs.splitlines()
    assert advice.endswith("apt install libharfbuzz-subset0")
    assert running.startswith("castaff is running")


def test_without_pango_the_package_is_named(tmp_path):
    (tmp_path / "weasyprint.py").write_text("raise OSError('cannot load library libpango')")
    refused = Site(tmp_path, BIN, PYTHONPATH=str(tmp_path)).run("serve", check=False)
    assert (refused.returncode, "apt install libpango-1.0-0" in refused.stderr) == (2, True)
