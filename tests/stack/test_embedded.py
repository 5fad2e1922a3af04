import sqlite3
from contextlib import closing
from urllib.request import Request, urlopen

import pytest

from tests.servers import Site, staffed, wait_for
from tests.stack import acts

pytestmark = pytest.mark.stack


def query(site, sql):
    with (
        closing(sqlite3.connect(site.folder / "data" / "castaff.sqlite3", timeout=30)) as database,
        database,
    ):
        return database.execute(sql).fetchall()


def test_the_server_is_killed_and_restarted_with_jobs_pending(tmp_path):
    with Site(tmp_path).copy_of(staffed()) as site:
        notices = site.do(acts.approved_with_no_worker, 8)
        server = site.serve()
        wait_for(lambda: query(site, "SELECT 1 FROM notices_document"), "the first document")
        site.kill(server)
        assert query(site, "SELECT 1 FROM jobs_job WHERE state = 'running'")
        site.serve()
        assert [site.do(acts.outcome, each) for each in notices] == [("final", 1, 1, 1, 200)] * 8

        cookie = {"Cookie": f"castaff_session={site.do(acts.session_cookie)}"}
        with urlopen(Request(f"{site.url}/status/", headers=cookie)) as response:
            assert (
                "embedded@castaff takes bulk, calculations, documents" in response.read().decode()
            )


def test_backup_and_restore_while_it_runs(tmp_path):
    backup = str(tmp_path / "backup.sqlite3")
    with Site(tmp_path).copy_of(staffed()) as site:
        (notice,) = site.do(acts.approved_with_no_worker, 1)
        site.serve()
        site.do(acts.outcome, notice)
        site.run("backup", backup)
        assert "never overwritten" in site.run("backup", backup, check=False).stderr

        query(site, "DROP TRIGGER notices_document_no_update")
        query(site, "UPDATE notices_document SET pdf = x'00'")
        assert site.run("verify", check=False).returncode == 1
        assert "before-restore" in site.run("restore", backup).stdout
        assert site.run("verify").stdout == "Documents checked: 1. With faults: 0.\n"
        with urlopen(f"{site.url}/readyz") as response:
            assert response.status == 200

    (tmp_path / "data" / "castaff.sqlite3").write_bytes(b"ruined" * 1000)
    (tmp_path / "data" / "castaff.sqlite3-wal").unlink(missing_ok=True)
    site.run("restore", backup)
    assert "checked: 1." in site.run("verify").stdout


def test_what_is_not_a_usable_backup_changes_nothing(tmp_path):
    site = Site(tmp_path).copy_of(staffed())
    newer, foreign, text = (tmp_path / name for name in ("newer", "foreign", "text"))
    site.run("backup", str(newer))
    with closing(sqlite3.connect(newer)) as database, database:
        database.execute("INSERT INTO django_migrations VALUES (999, 'notices', '0999_later', '')")
    with closing(sqlite3.connect(foreign)) as database:
        database.execute("CREATE TABLE other (a)")
    text.write_text("not a database at all")
    for path, cause in [
        (newer, "a newer castaff"),
        (foreign, "not a castaff backup"),
        (text, "damaged"),
    ]:
        assert cause in site.run("restore", str(path), check=False).stderr
    assert query(site, "SELECT COUNT(*) FROM accounts_user") == [(2,)]
