"""castaff as a user installs it: outside the checkout, with only its declared dependencies."""

import subprocess
import sys
import venv

import pytest
import requests
from lxml import html

from tests.machine import ROOT
from tests.servers import Site, wait_for

pytestmark = [pytest.mark.stack, pytest.mark.package]


def pip(python, *words):
    subprocess.run([python, "-m", "pip", "--quiet", *words], check=True, capture_output=True)


@pytest.fixture(scope="module")
def installation(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installation")
    venv.create(folder, with_pip=True)
    return folder


def press(session, url, action, **fields):
    page = html.fromstring(session.get(url).text, base_url=url)
    form = next(each for each in page.forms if action in each.action)
    return session.post(form.action, dict(form.form_values()) | fields)


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_the_demo_serves_styled_pages_and_issues_a_pdf(installation, tmp_path, origin):
    python, source = installation / "bin" / "python", f"git+{ROOT.as_uri()}"
    if origin == "wheel":
        pip(sys.executable, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
        (source,) = tmp_path.glob("*.whl")
    pip(python, "uninstall", "--yes", "castaff")
    pip(python, "install", "--no-compile", "--constraint", ROOT / "constraints.txt", source)
    before = set(installation.rglob("*"))

    home = {"HOME": str(tmp_path), "XDG_DATA_HOME": str(tmp_path / "share")}
    home |= {"PYTHONPATH": "", "PYTHONPYCACHEPREFIX": str(installation.parent / "compiled")}
    with Site(tmp_path, installation / "bin", **home) as site, requests.Session() as session:
        site.serve("demo")
        desk = press(session, f"{site.url}/sign-in/", "demo", role="approver")
        for path in html.fromstring(desk.text).xpath("//link/@href | //script/@src"):
            assert session.get(site.url + path).ok, path
        assert "--accent" in session.get(f"{site.url}/static/castaff/castaff.css").text
        notice = press(session, f"{site.url}/notices/3/review/", "approve").url
        links = "//a[starts-with(., 'Download the Final')]/@href"
        (link,) = wait_for(
            lambda: html.fromstring(session.get(notice).text).xpath(links), "the PDF"
        )
        assert session.get(site.url + link).content.startswith(b"%PDF")

    assert list(tmp_path.rglob("castaff-demo/castaff.sqlite3"))
    assert set(installation.rglob("*")) == before
