import gc
import sqlite3
from contextlib import closing
from decimal import Decimal

import pytest
from django.db import connection
from django.test import Client
from hypothesis import settings

from castaff.accounts.models import User
from castaff.config.folders import DATABASE_FILE
from castaff.demo.script import contract
from castaff.documents.models import Issuer
from castaff.notices.preparing.share_data import ValuationEntries, enter_valuation
from tests import layout
from tests.examples import announced, issued
from tests.servers import migrated

IN_MEMORY = "file:memorydb_default?mode=memory&cache=shared"  # Django's name for it
LONG = ("browser", "stack", "years")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    """Mark every test that touches the database, so that CI can run them on each engine."""
    for item in items:
        if "db" in item.fixturenames and not item.get_closest_marker("django_db"):
            item.add_marker(pytest.mark.django_db)
    yield
    # The long ones first, so that no worker is left with one at the end.
    items.sort(key=lambda item: not any(map(item.get_closest_marker, LONG)))


def pytest_collection_finish():
    gc.freeze()  # what is loaded by now stays for good


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings):
    """Start SQLite's test database as a migrated copy, so that each worker need not migrate."""
    if connection.vendor != "sqlite":
        yield
        return
    with closing(sqlite3.connect(IN_MEMORY, uri=True)) as memory:
        with closing(sqlite3.connect(migrated() / DATABASE_FILE)) as source:
            source.backup(memory)
        yield


@pytest.fixture(autouse=True)
def _layout_put_off(request, monkeypatch):
    if not request.node.get_closest_marker("laid_out"):
        monkeypatch.setattr("castaff.documents.render.render_pdf", layout.put_off)


def _user(name, **roles):
    return User.objects.create_user(name, f"{name}@example.com", "a long password", **roles)


@pytest.fixture
def viewer(db):
    return _user("viewer")


@pytest.fixture
def preparer(db):
    return _user("preparer", is_preparer=True)


@pytest.fixture
def colleague(db):
    return _user("colleague", is_preparer=True, is_approver=True)


@pytest.fixture
def approver(db):
    return _user("approver", is_approver=True)


@pytest.fixture
def administrator(db):
    return _user("administrator", is_staff=True)


@pytest.fixture
def superuser(db):
    return _user("superuser", is_staff=True, is_superuser=True)


@pytest.fixture
def no_reentry(db):
    """For tests of what comes after it."""
    Issuer.objects.create(pk=1, blind_reentry=False)


@pytest.fixture
def signed_in():
    def sign_in(user):
        client = Client()
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        return client

    return sign_in


@pytest.fixture
def closed_out(preparer, approver):
    """A cash offer has ended AC6."""
    offer = {"type": "cash_offer", "offer_price": "50"}
    script = announced(preparer, offer, contracts=[contract("AC6", "future", 100)])
    script.prices({"AC6 2040-09": "50"}).ratio()
    entries = ValuationEntries(bid_date=None, rates={90: Decimal(3)})
    enter_valuation(**script.signed(), entries=entries)
    return issued(script, approver)
