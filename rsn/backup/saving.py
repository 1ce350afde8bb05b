"""Taking a backup while the server runs, without holding it up.

The tables are read at one instant. Files come and go meanwhile, as days are sealed, so they are
copied first; then come those that the instant's index adds, and if one has gone, a later instant.
"""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from django.apps import apps
from django.conf import settings
from django.core.files.storage import storages
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone
from tqdm import tqdm

from rsn import stored_files
from rsn.backup.manifest import FORMAT, SECRET_KEY, Manifest, member_of
from rsn.backup.tables import check_is_in_use, lines_of, tables_of
from rsn.errors import InputError

_MOST_INSTANTS = 50


def save(path: Path) -> Manifest:
    """The file appears once it is whole, and only its owner can read it."""
    check_is_in_use()
    stored_files.check_reachable()
    draft = path.with_name(f"{path.name}.{os.getpid()}.partial")
    try:
        draft.touch(0o600)
        with draft.open("wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as backup:
                saved = _Saver(backup).save()
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise InputError(f"No backup was written to {path}: {error}.") from error
    finally:
        draft.unlink(missing_ok=True)
    return saved


class _Saver:
    def __init__(self, backup: ZipFile) -> None:
        self.backup = backup
        self.sha256: dict[str, str] = {}
        self.members: dict[str, str] = {}

    def save(self) -> Manifest:
        unmatched = self._copy(stored_files.indexed(), "archive")
        for number in range(2, _MOST_INSTANTS):
            with _one_instant():
                index = stored_files.indexed()
                before, unmatched = unmatched, self._copy(index, f"archive-{number}")
                # What is wrong in the same way twice running is damage, not change.
                if unmatched <= before:
                    return self._finish(index, sorted(path for path, _ in unmatched))
        raise InputError("The archive changes faster than it can be copied. Try again later.")

    def _copy(self, index: dict[str, str], folder: str) -> set[tuple[str, str]]:
        """Those not yet in hand. Returns the index's entries that no file matches."""
        for path, _ in tqdm(sorted(self._lacking(index)), "Files", disable=None):
            member = f"{folder}/{path}"
            try:
                # Stored as they are, since miniSEED is compressed already.
                entry = ZipInfo(member, timezone.now().timetuple()[:6])
                with (
                    storages["archive"].open(path) as source,
                    self.backup.open(entry, "w", force_zip64=True) as copy,
                ):
                    self.sha256[member] = stored_files.digest_of(source, copy)
            except FileNotFoundError:
                continue
            self.members[path] = member
        return self._lacking(index)

    def _lacking(self, index: dict[str, str]) -> set[tuple[str, str]]:
        return {
            (p, sha) for p, sha in index.items() if self.sha256.get(self.members.get(p, "")) != sha
        }

    def _finish(self, index: dict[str, str], faulty: list[str]) -> Manifest:
        made_at = timezone.now().isoformat()
        rows = {
            table: self._write(member_of(table), lines_of(model)) - 1
            for table, model in tqdm(tables_of(apps).items(), "Tables", disable=None)
        }
        self._write(SECRET_KEY, iter([str(settings.SECRET_KEY).encode()]))
        newest = [list(one) for one in MigrationLoader(None).graph.leaf_nodes()]
        files = {path: member for path, member in self.members.items() if path in index}
        manifest = Manifest(
            FORMAT, settings.RSN_VERSION, made_at, newest, rows, files, self.sha256, faulty
        )
        manifest.write(self.backup)
        return manifest

    def _write(self, member: str, lines: Iterator[bytes]) -> int:
        digest, count = hashlib.sha256(), 0
        with self.backup.open(member, "w", force_zip64=True) as file:
            for line in lines:
                file.write(line)
                digest.update(line)
                count += 1
        self.sha256[member] = digest.hexdigest()
        return count


@contextmanager
def _one_instant() -> Iterator[None]:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                yield
            return
        # Not `atomic`, which takes the lock that writers need.
        cursor.execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")
