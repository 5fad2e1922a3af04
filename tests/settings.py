"""The product's own settings, kept away from any real data or queue."""

import atexit
import os
import shutil
import tempfile

from tests.machine import POSTGRES_URL, clean_environment

_kept = clean_environment()
os.environ.clear()
os.environ.update(_kept, DJANGO_SETTINGS_MODULE=__name__)
os.environ["CASTAFF_DATA_DIR"] = _folder = tempfile.mkdtemp(prefix="castaff-test-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
# The workers of pytest-xdist inherit that of the process which started them.
os.environ.setdefault("CASTAFF_TEST_RUN_FOLDER", _folder)
if os.environ.get("CASTAFF_TEST_ENGINE") == "postgresql":
    os.environ.update(DATABASE_URL=POSTGRES_URL, CASTAFF_SECRET_KEY="for the tests only " * 3)

from castaff.config.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
