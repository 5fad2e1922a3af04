"""What the tests need from the machine. Lacking it is a skip at a desk and a failure in CI."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
POSTGRES_URL = os.environ.get("CASTAFF_TEST_POSTGRES", "postgres://postgres@127.0.0.1/postgres")


def clean_environment():
    """The environment without anything that would point castaff at real data."""
    return {
        name: value
        for name, value in os.environ.items()
        if name.startswith("CASTAFF_TEST_")
        or not name.startswith(("CASTAFF_", "DATABASE_URL", "REDIS_URL", "EMAIL_URL", "DJANGO_"))
    }


def lacking(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not available")


def program(*names):
    return next(filter(None, map(shutil.which, names)), None) or lacking(names[0])


def shared(path):
    if not SHARED.is_dir():
        pytest.skip("../shared, with other people's notices and figures, is absent")
    return SHARED / path
