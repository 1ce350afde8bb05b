"""Making RSN_HOME and its database ready for use."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from filelock import FileLock

from rsn.errors import InputError

_MIGRATION_LOCK = int.from_bytes(b"RSN")


def prepare() -> None:
    make_home()
    with FileLock(settings.RSN_HOME / "prepare.lock"):
        _migrate()


def make_home() -> None:
    try:
        settings.RSN_HOME.mkdir(mode=0o700, parents=True, exist_ok=True)
        (settings.RSN_HOME / "prepare.lock").touch()
    except OSError as error:
        raise InputError(
            f"RSN_HOME ({settings.RSN_HOME}) cannot be used as a folder: {error.strerror}."
        ) from error


@cache
def secret_key(home: Path) -> str:
    """The installation's own key, made when it is first needed."""
    path = home / "secret-key"
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    with FileLock(home / "secret-key.lock"):
        if not path.exists() or not path.read_text():
            store_secret_key(home, secrets.token_urlsafe(48))
        return path.read_text().strip()


def store_secret_key(home: Path, key: str) -> None:
    (home / "secret-key").touch(mode=0o600)
    (home / "secret-key").write_text(key)


def _migrate() -> None:
    from django.db.migrations.executor import MigrationExecutor

    with _alone_on_database():
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


@contextmanager
def _alone_on_database() -> Iterator[None]:
    """Processes on other machines share PostgreSQL, but not this machine's file lock."""
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
