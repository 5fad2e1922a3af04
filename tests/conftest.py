import pytest
from django.test import Client
from hypothesis import settings

from castaff.accounts.models import User

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark every test that touches the database, so that CI can run them on each engine."""
    for item in items:
        if "db" in item.fixturenames and not item.get_closest_marker("django_db"):
            item.add_marker(pytest.mark.django_db)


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
def signed_in():
    def sign_in(user):
        client = Client()
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        return client

    return sign_in
