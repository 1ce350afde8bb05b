"""Following a folder: which of its files are new, changed, renamed or gone."""

import logging
import os
import sqlite3
import stat
import time
from collections.abc import Iterator
from pathlib import Path

from rsn_agent.errors import AgentError
from rsn_agent.file_reader import FileReader
from rsn_agent.intake import Intake

log = logging.getLogger("rsn_agent")

# A few seconds of reading, after which live data gets its turn.
_SCAN_BYTES = 16 * 1024 * 1024
# A larger folder is walked whole only as often as this pace allows. In between, the agent looks
# at the subfolders of its newest files, where a recorder writes.
_SMALL_FOLDER_FILES = 2000
_WALK_FILES_PER_S = 200
_NEWEST_FILES = 64

_SEEN = """
CREATE TEMP TABLE IF NOT EXISTS seen (
    path BLOB PRIMARY KEY, size INTEGER, mtime_ns INTEGER, inode TEXT
);
CREATE INDEX IF NOT EXISTS temp.seen_by_inode ON seen (inode);
"""
# Clearing the inode makes the reader check that it is the same file, byte for byte.
_FOLLOW_RENAMES = """
UPDATE OR REPLACE files SET path = (SELECT path FROM seen WHERE inode = files.inode), inode = NULL
WHERE inode != '0' AND inode IN (SELECT inode FROM seen)
AND NOT EXISTS (SELECT 1 FROM seen WHERE path = files.path AND inode = files.inode)
AND NOT EXISTS (SELECT 1 FROM seen JOIN files AS f USING (path, inode) WHERE inode = files.inode)
"""
_DROP_UNCHANGED = """
DELETE FROM seen WHERE (size, mtime_ns, inode) =
(SELECT size, mtime_ns, inode FROM files WHERE path = seen.path)
"""


def check_folder(folder: Path) -> None:
    try:
        os.scandir(folder).close()
    except OSError as error:
        raise AgentError(f"Cannot read the folder {folder}: {error.strerror}.") from error


class Folder:
    def __init__(self, db: sqlite3.Connection, root: Path, intake: Intake, state: Path) -> None:
        self._db = db
        self._root = root
        self._state = state
        self._reader = FileReader(db, root, intake)
        self._next_walk_s = 0.0
        self._unreadable: set[Path] = set()
        db.executescript(_SEEN)

    def close(self) -> None:
        """No file stays open between scans."""

    def collect(self, whole: bool) -> bool:
        """Take in what is new, latest files first. False if more waits."""
        check_folder(self._root)
        self._list_changes(whole or time.monotonic() >= self._next_walk_s)
        allowance = _SCAN_BYTES
        while batch := self._db.execute(
            "SELECT path FROM seen ORDER BY mtime_ns DESC LIMIT 1000"
        ).fetchall():
            for (name,) in batch:
                allowance -= self._read(name, allowance)
                if allowance <= 0:
                    self._next_walk_s = 0.0
                    return False
            with self._db:
                self._db.executemany("DELETE FROM seen WHERE path = ?", batch)
        return True

    def _read(self, name: bytes, allowance: int) -> int:
        path = self._root / os.fsdecode(name)
        try:
            used = self._reader.read(name, allowance)
        except OSError as error:
            self._report(path, error)
            return 0
        self._unreadable.discard(path)
        return used

    def _list_changes(self, whole: bool) -> None:
        """Leave in `seen` the files that need reading."""
        folders = [b""] if whole else self._busy_folders()
        with self._db:
            self._db.execute("DELETE FROM seen")
            insert = "INSERT OR REPLACE INTO seen VALUES (?, ?, ?, ?)"
            count = self._db.executemany(insert, self._walk(folders, whole)).rowcount
            self._db.execute(_FOLLOW_RENAMES)
            if whole:
                self._db.execute("DELETE FROM files WHERE path NOT IN (SELECT path FROM seen)")
                pause_s = count / _WALK_FILES_PER_S if count > _SMALL_FOLDER_FILES else 0
                self._next_walk_s = time.monotonic() + pause_s
            self._db.execute(_DROP_UNCHANGED)

    def _busy_folders(self) -> list[bytes]:
        query = "SELECT path FROM files ORDER BY mtime_ns DESC LIMIT ?"
        names = self._db.execute(query, (_NEWEST_FILES,))
        return list({name[: name.rfind(b"/") + 1] for (name,) in names})

    def _walk(self, folders: list[bytes], descend: bool) -> Iterator[tuple[bytes, int, int, str]]:
        # Links may lead in a circle, or into the agent's own files.
        visited = {self._state.resolve(), self._root.resolve()}
        while folders:
            for name, status in self._entries(folders.pop()):
                if stat.S_ISREG(status.st_mode):
                    yield name, status.st_size, status.st_mtime_ns, str(status.st_ino)
                elif descend and stat.S_ISDIR(status.st_mode):
                    real = (self._root / os.fsdecode(name)).resolve()
                    if real not in visited:
                        visited.add(real)
                        folders.append(name + b"/")

    def _entries(self, prefix: bytes) -> Iterator[tuple[bytes, os.stat_result]]:
        folder = self._root / os.fsdecode(prefix)
        try:
            with os.scandir(folder) as entries:
                # Copying tools write under a hidden name first.
                for entry in (entry for entry in entries if not entry.name.startswith(".")):
                    try:
                        # On Windows the entry's own size lags while a writer has the file open.
                        yield prefix + os.fsencode(entry.name), os.stat(entry)  # noqa: PTH116
                    except OSError as error:
                        self._report(Path(entry), error)
        except OSError as error:
            self._report(folder, error)

    def _report(self, path: Path, error: OSError) -> None:
        if not isinstance(error, FileNotFoundError) and path not in self._unreadable:
            self._unreadable.add(path)
            log.warning("Cannot read %s: %s. It will be tried again.", path, error.strerror)
