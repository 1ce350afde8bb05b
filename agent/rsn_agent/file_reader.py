"""Reading what is new in one file, and noting how far it has been read, in one transaction."""

import logging
import os
import sqlite3
import time
import zlib
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import BinaryIO

from rsn_agent.index import checked
from rsn_agent.intake import Intake
from rsn_agent.miniseed import LONGEST_RECORD_BYTES, Damage, Record, decode_only

log = logging.getLogger("rsn_agent")

_CHUNK_BYTES = 64 * 1024
# Read where a chunk holds no whole record: any record that starts in its first half fits in it.
_LONG_CHUNK_BYTES = 2 * LONGEST_RECORD_BYTES
_TAIL_BYTES = 4096
# A recorder that has not finished a record in this time never will.
_ABANDONED_S = 3600


@dataclass
class _File:
    """A row of `files`. The checksums are of the indexed bytes, and of the last of them."""

    id: int | None
    path: bytes
    size: int = -1
    mtime_ns: int = 0
    inode: str | None = None
    indexed_bytes: int = 0
    crc: int = 0
    tail_crc: int = 0
    # Whether the bytes after the indexed ones have been reported as damage.
    reported: bool = False


class FileReader:
    def __init__(self, db: sqlite3.Connection, folder: Path, intake: Intake) -> None:
        self._db = db
        self._folder = folder
        self._intake = intake

    def read(self, name: bytes, allowance: int) -> int:
        """Index about this many more bytes of the file at most, and return how many it was."""
        path = self._folder / os.fsdecode(name)
        with path.open("rb") as handle, self._db:
            status = os.fstat(handle.fileno())
            file = self._resume(name, handle, status)
            before = file.indexed_bytes
            damage = self._advance(file, handle, before + allowance)
            used = file.indexed_bytes - before
            # A size that differs from the file's own brings the next scan back here.
            file.size = status.st_size if used < allowance else file.indexed_bytes - 1
            file.mtime_ns, file.inode = status.st_mtime_ns, str(status.st_ino)
            file.tail_crc = _crc(handle, file.indexed_bytes - _TAIL_BYTES, file.indexed_bytes)
            if time.time() - status.st_mtime < _ABANDONED_S:
                damage = [item for item in damage if not item.unfinished]
            _report(path, file, damage, before)
            self._db.execute(
                "UPDATE files SET (size, mtime_ns, inode, indexed_bytes, crc, tail_crc, reported)"
                " = (?, ?, ?, ?, ?, ?, ?) WHERE id = ?",
                (*astuple(file)[2:], file.id),
            )
        return used

    def _resume(self, name: bytes, handle: BinaryIO, status: os.stat_result) -> _File:
        """The file's row, or a new one if what was indexed is no longer there."""
        row = self._db.execute("SELECT * FROM files WHERE path = ?", (name,)).fetchone()
        if row and _starts_as_indexed(_File(*row), handle, status):
            return _File(*row)
        self._db.execute("DELETE FROM files WHERE path = ?", (name,))
        added = self._db.execute("INSERT INTO files (path) VALUES (?)", (name,))
        return _File(added.lastrowid, name)

    def _advance(self, file: _File, handle: BinaryIO, limit: int) -> list[Damage]:
        """Index up to the last sound record. What follows it may yet be written over."""
        damage: list[Damage] = []
        position = file.indexed_bytes
        while file.indexed_bytes < limit:
            for size in (_CHUNK_BYTES, _LONG_CHUNK_BYTES):
                handle.seek(position)
                data = handle.read(size)
                at_end = len(data) < size
                sound, found = self._index_chunk(file, position, data)
                if sound or at_end:
                    break
            step = sound if sound or at_end else len(data) - LONGEST_RECORD_BYTES
            damage += [
                Damage(position + item.offset, item.length, item.reason, item.unfinished)
                for item in found
                if (at_end or item.offset < step)
                and data[item.offset : item.offset + item.length].strip(b"\0")
            ]
            position += step
            if sound or (not at_end and data[step:].rstrip(b"\0")):
                file.crc = _crc(handle, file.indexed_bytes, position, file.crc)
                file.indexed_bytes = position
            if at_end:
                break
        return damage

    def _index_chunk(self, file: _File, position: int, data: bytes) -> tuple[int, list[Damage]]:
        """Where the chunk's last sound record ends, and the damage in the chunk."""
        assert file.id is not None
        # Some recorders fill a file with zeros and then write into it.
        if not data.rstrip(b"\0"):
            return 0, []
        items = list(decode_only(data, self._intake.index.is_ours))
        sound = len(data)
        for item in reversed(items):
            if isinstance(item, Damage) and item.offset + item.length == sound:
                sound = item.offset
        items = [checked(item) for item in items]
        records = [item for item in items if isinstance(item, Record)]
        self._intake.take(records, data, file.id, position)
        return sound, [item for item in items if isinstance(item, Damage)]


def _starts_as_indexed(file: _File, handle: BinaryIO, status: os.stat_result) -> bool:
    grew = file.inode == str(status.st_ino) and status.st_size > file.size
    # Reading a whole day file again at every poll would cost more than all else together.
    if grew and file.indexed_bytes > _LONG_CHUNK_BYTES:
        return file.tail_crc == _crc(handle, file.indexed_bytes - _TAIL_BYTES, file.indexed_bytes)
    return file.crc == _crc(handle, 0, file.indexed_bytes)


def _crc(handle: BinaryIO, start: int, stop: int, crc: int = 0) -> int:
    handle.seek(max(start, 0))
    while data := handle.read(min(stop - handle.tell(), _CHUNK_BYTES)):
        crc = zlib.crc32(data, crc)
    return crc


def _report(path: Path, file: _File, damage: list[Damage], resumed_at: int) -> None:
    """Log the damage, except for what merely continues a stretch that is already reported."""
    known_until = resumed_at if file.reported else -1
    fresh = []
    for item in damage:
        if item.offset <= known_until:
            known_until = max(known_until, item.offset + item.length)
        else:
            fresh.append(item)
    file.reported = any(item.offset + item.length > file.indexed_bytes for item in damage)
    if fresh:
        log.warning(
            "%s: passed over what is not sound miniSEED, between bytes %d and %d (%s).",
            *(path, fresh[0].offset, fresh[-1].offset + fresh[-1].length, fresh[0].reason),
        )
