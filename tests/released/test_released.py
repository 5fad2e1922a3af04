"""Data as each release stored it must open whole. The databases beside this file never change."""

import gzip
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.servers import Site

OPEN_EVERY_PAGE = """
from django.test import Client
from castaff.accounts.models import User
from castaff.market.models import Contract
from castaff.notices.models import Notice

client = Client(headers={"Host": "localhost"})
user = User.objects.get(username="preparer")
client.force_login(user, "django.contrib.auth.backends.ModelBackend")
paths = ["/", "/audit/", "/imports/1/", *(f"/contracts/{each}/" for each in Contract.objects.all())]
for part in ("review/", "evidence.zip"):
    paths += [f"/notices/{each.pk}/{part}" for each in Notice.objects.all()]
print({client.get(path, follow=True).status_code for path in paths})
"""


def row_counts(path):
    with closing(sqlite3.connect(path)) as database:
        tables = [
            name
            for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
        ]
        return {
            name: database.execute(f"SELECT COUNT(*) FROM {name}").fetchone()[0] for name in tables
        }


@pytest.mark.stack
@pytest.mark.parametrize("name", ["format-1.sqlite3.gz"])
def test_a_released_database_opens_whole(tmp_path, name):
    stored = tmp_path / "stored.sqlite3"
    stored.write_bytes(gzip.decompress(Path(__file__).with_name(name).read_bytes()))
    site = Site(tmp_path)
    site.run("restore", str(stored))

    before, after = row_counts(stored), row_counts(tmp_path / "data" / "castaff.sqlite3")
    assert [table for table, count in before.items() if after.get(table, 0) < count] == []
    assert (
        site.run("verify").stdout
        == f"Documents checked: {before['notices_document']}. With faults: 0.\n"
    )
    assert site.shell(OPEN_EVERY_PAGE) == "{200}"
