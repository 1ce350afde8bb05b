"""A throwaway installation for a benchmark, on SQLite unless DATABASE_URL says otherwise."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import django


@contextmanager
def scratch_home() -> Iterator[Path]:
    """Import whatever uses Django inside it."""
    with TemporaryDirectory(prefix="rsn-benchmark-") as folder:
        os.environ.update(
            RSN_HOME=folder,
            RSN_TILE_URL="none",
            DJANGO_SETTINGS_MODULE="rsn.settings",
            DJANGO_ALLOW_ASYNC_UNSAFE="true",  # Playwright keeps an event loop in this thread.
        )
        django.setup()
        from rsn.home import prepare

        prepare()
        yield Path(folder)
