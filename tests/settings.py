"""The real settings, on a home of the tests' own. DATABASE_URL and CELERY_BROKER_URL apply."""

import atexit
import os
import shutil
import tempfile

os.environ["RSN_HOME"] = tempfile.mkdtemp(prefix="rsn-test-")
os.environ["RSN_TILE_URL"] = "none"
atexit.register(shutil.rmtree, os.environ["RSN_HOME"], ignore_errors=True)

from rsn.settings import *  # noqa: F403
from rsn.settings import DATABASES, RSN_HOME, RSN_LIMITS

RSN_LIMITS = dict.fromkeys(RSN_LIMITS, 0)
WHITENOISE_AUTOREFRESH = True  # Or each test client lists every static file.
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # On a file, so that threads lock one another out as they do in use.
    DATABASES["default"]["TEST"] = {"NAME": RSN_HOME / "test.sqlite3"}
