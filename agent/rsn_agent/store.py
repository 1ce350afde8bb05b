"""The agent's own copy of the full-rate records, up to a set size, oldest out first.

The copies lie in the database, so that a record, its place in the outbox and how far the source
has been read are committed together or not at all. Callers commit.
"""

import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from rsn_agent.errors import AgentError
from rsn_agent.outbox import Outbox, Standing
from rsn_agent.segments import SECOND_NS
from rsn_agent.streams import Span, Stream

# The recorder and the system may share the disk, so the store stops growing with this much left.
RESERVE_BYTES = 200_000_000
# Even so it may have this much, which answers requests for the last hours.
_LEAST_STORE_BYTES = 30_000_000
# Noting that data has been sent takes room too, and that is what frees the store.
_LAST_BYTES = 10_000_000
_BELIEVABLE_AGE_NS = range(-600 * SECOND_NS, 10 * 365 * 86_400 * SECOND_NS)
_LOSS_SHOWN_S = 3600
_OLDEST = """
SELECT block, length(records), file IS NULL, location, channel, rate_hz, start_ns, end_ns
FROM copies JOIN blocks ON block = id ORDER BY age_ns
"""


class DiskFullError(AgentError):
    """There is no room for more records. They stay in the source."""


class Store:
    def __init__(
        self, db: sqlite3.Connection, outbox: Outbox, folder: Path, size_mb: float
    ) -> None:
        self._db = db
        self._outbox = outbox
        self._folder = folder
        self._size_bytes = self._limit_bytes = round(size_mb * 1e6)
        self._room_bytes = 0
        self._lost_at_s: float | None = None

    @property
    def fault(self) -> str | None:
        if self._lost_at_s is not None and time.monotonic() < self._lost_at_s + _LOSS_SHOWN_S:
            return "The store is full, and its oldest data is dropped before it has been sent."
        if self._room_bytes < RESERVE_BYTES and self._limit_bytes < self._size_bytes:
            return "The disk is nearly full, so the store keeps less than its set size."
        return None

    @property
    def used_bytes(self) -> int:
        return self._one("SELECT bytes FROM copied")

    def measure_disk(self) -> None:
        """Call before taking in more."""
        free_bytes = shutil.disk_usage(self._folder).free
        reusable_bytes = self._one("PRAGMA freelist_count") * self._one("PRAGMA page_size")
        self._room_bytes = free_bytes + reusable_bytes
        fits_bytes = self.used_bytes + reusable_bytes + max(free_bytes - RESERVE_BYTES, 0)
        self._limit_bytes = min(self._size_bytes, max(fits_bytes, _LEAST_STORE_BYTES))

    def keep(self, block: int, end_ns: int, records: bytes, is_only_copy: bool) -> None:
        age_ns = self._age_ns(end_ns)
        if not is_only_copy and not self._is_worth_copying(age_ns, len(records)):
            return
        self._room_bytes -= len(records)
        self._db.execute("INSERT INTO copies VALUES (?, ?, ?)", (block, age_ns, records))
        self._drop(self.used_bytes - self._limit_bytes)

    def make_room(self) -> None:
        """Before taking records that no file holds. Raises if the disk has no room for them."""
        if self._room_bytes < _LAST_BYTES:
            with self._db:
                self._drop(2 * _LAST_BYTES - self._room_bytes)
            self.measure_disk()
        if self._room_bytes < _LAST_BYTES:
            raise DiskFullError(f"The disk of {self._folder} is full. Recording waits for room.")

    def fit(self) -> None:
        """Give back the room that a smaller size than before leaves over."""
        if self.used_bytes > self._size_bytes:
            while (excess_bytes := self.used_bytes - self._size_bytes) > 0:
                with self._db:
                    self._drop(min(excess_bytes, _LAST_BYTES))
            self._db.executescript("PRAGMA incremental_vacuum")

    def holds_only_copy_of_unsent(self) -> bool:
        return any(is_precious for _, _, is_precious in self._oldest())

    def _is_worth_copying(self, age_ns: int, size_bytes: int) -> bool:
        if self._room_bytes < _LAST_BYTES:
            return False
        if self.used_bytes + size_bytes <= self._limit_bytes:
            return True
        oldest_ns = self._db.execute("SELECT min(age_ns) FROM copies").fetchone()[0]
        return oldest_ns is not None and age_ns > oldest_ns

    def _age_ns(self, end_ns: int) -> int:
        """Data from a clock that is far out takes its turn by arrival, not by its stamp."""
        if time.time_ns() - end_ns in _BELIEVABLE_AGE_NS:
            return end_ns
        return self._one("SELECT ifnull(max(age_ns), 0) + 1 FROM copies")

    def _drop(self, wanted_bytes: int) -> None:
        """Only the set size, and never a short disk, pushes out what would then be lost."""
        if wanted_bytes <= 0:
            return
        beyond_size_bytes = self.used_bytes - self._size_bytes
        dropped = []
        for block, size_bytes, is_precious in self._oldest():
            if wanted_bytes <= 0 or (is_precious and beyond_size_bytes <= 0):
                break
            if is_precious:
                self._lost_at_s = time.monotonic()
            dropped.append((block,))
            wanted_bytes -= size_bytes
            beyond_size_bytes -= size_bytes
            self._room_bytes += size_bytes
        self._db.executemany("DELETE FROM copies WHERE block = ?", dropped)

    def _oldest(self) -> Iterator[tuple[int, int, bool]]:
        """Each copy, its size, and whether it is all there is of data still to be sent."""
        with closing(self._db.execute(_OLDEST)) as rows:
            for block, size_bytes, is_only_copy, *extent in rows:
                span = Span(Stream(*extent[:3]), *extent[3:])
                yield block, size_bytes, is_only_copy and self._outbox.overlaps(span, Standing.HELD)

    def _one(self, query: str) -> int:
        return int(self._db.execute(query).fetchone()[0])
