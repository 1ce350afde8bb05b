"""Putting a backup in place of an installation's contents.

Its rows go into tables as its own release had them, and are then migrated like any others.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from django.apps import apps
from django.conf import settings
from django.core.files import File
from django.core.files.storage import storages
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.loader import MigrationLoader
from tqdm import tqdm

from rsn import stored_files
from rsn.backup.manifest import SECRET_KEY, Manifest, damaged, member_of, verified
from rsn.backup.tables import is_in_use, load, tables_of
from rsn.errors import InputError
from rsn.home import prepare, store_secret_key
from rsn.operations.models import Process
from rsn.operations.presence import SILENT_AFTER, running
from rsn.schema import Targets, create_tables


@contextmanager
def opened(path: Path) -> Iterator[tuple[ZipFile, Manifest]]:
    try:
        backup = ZipFile(path)
    except (BadZipFile, ValueError, NotImplementedError) as error:
        raise damaged(path, error) from error
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error
    with backup:
        yield backup, verified(backup)


def restore(path: Path, *, may_replace: bool) -> Manifest:
    with opened(path) as (backup, manifest):
        targets = [(app, name) for app, name in manifest.migrations]
        if set(targets) - set(MigrationLoader(None).disk_migrations):
            raise InputError(f"{path} is from a later RSN, {manifest.version}. Upgrade first.")
        prepare()
        stored_files.check_reachable()
        _check_way_is_clear(may_replace)
        # SQLite can change its schema only with these checks off, and not switch them within.
        with connection.constraint_checks_disabled(), transaction.atomic():
            _load_tables(backup, manifest, targets)
            _load_files(backup, manifest)
            store_secret_key(settings.RSN_HOME, backup.read(SECRET_KEY).decode())
    for name in set(stored_files.present()) - {*manifest.files, *manifest.faulty}:
        storages["archive"].delete(name)
    prepare()
    Process.objects.all().delete()
    return manifest


def _check_way_is_clear(may_replace: bool) -> None:
    if not may_replace and (is_in_use() or any(stored_files.present())):
        raise InputError(
            "This installation already holds data, and nothing was changed. Restore into an empty "
            "RSN_HOME, database and archive, or give --replace to erase what is here."
        )
    if running().exists():
        raise InputError(
            f"The server is running. Stop it, wait {SILENT_AFTER.seconds} s, and restore again."
        )


def _load_tables(backup: ZipFile, manifest: Manifest, targets: Targets) -> None:
    _drop_tables()
    tables = tables_of(create_tables(targets))
    if connection.vendor == "postgresql":  # Adding a foreign key has made its check immediate.
        connection.cursor().execute("SET CONSTRAINTS ALL DEFERRED")
    for table in tqdm(manifest.rows, "Tables", disable=None):
        try:
            with backup.open(member_of(table)) as lines:
                load(tables[table], lines)
        except (DataError, IntegrityError) as error:
            cause = " ".join(str(error).split())
            raise InputError(f"This database refuses a row of {table}: {cause}") from error
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)
    connection.check_constraints()


def _drop_tables() -> None:
    """RSN's own, in a database that may have others."""
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for table in (*tables_of(apps), "django_migrations"):
            cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)}{cascade}")


def _load_files(backup: ZipFile, manifest: Manifest) -> None:
    for path, member in tqdm(manifest.files.items(), "Files", disable=None):
        if path in manifest.faulty and storages["archive"].exists(path):
            continue  # The copy that is here may be the good one.
        try:
            with backup.open(member) as file:
                storages["archive"].save(path, File(file))
        except OSError as error:
            raise InputError(
                f"{path} cannot be written: {error.strerror}. Mend that, and restore again with "
                "--replace."
            ) from error
