"""Where each stream's records lie, in the folder or the store, and reading them back by time."""

import os
import re
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from rsn_agent.errors import AgentError
from rsn_agent.miniseed import Codes, Damage, Record, decode_only
from rsn_agent.segments import Segment
from rsn_agent.store import Store
from rsn_agent.streams import Span, Stream, storable

# Small enough to decode for the sake of one record, large enough to keep the index small.
_BLOCK_BYTES = 64 * 1024
_BLOCK_GAP_NS = 100_000_000
_MOST_STRANGERS = 10
_CHANNEL = re.compile(r"[A-Za-z0-9-]{0,2}\.[A-Za-z0-9]{3}")
# Bounding the end on both sides keeps the search short however much the folder holds.
_OVERLAPPING = (
    "location = ? AND channel = ? AND rate_hz = ? AND end_ns > ? AND end_ns <= ? AND start_ns < ?"
)


class FileChangedError(AgentError):
    """A file no longer holds what the index said. The next scan reads it afresh."""


@dataclass
class Block:
    """Bytes in which a stream's records run on without a gap, perhaps among other streams'."""

    span: Span
    offset: int
    stop: int
    records: list[Record]

    def own_bytes(self, data: bytes) -> bytes:
        return b"".join(data[item.offset : item.offset + item.length] for item in self.records)


def checked(item: Record | Damage) -> Record | Damage:
    """A record whose codes the server could not take counts as damage."""
    if isinstance(item, Damage) or _CHANNEL.fullmatch(Stream.of(item).name):
        return item
    reason = f"{str(item.codes)!r} lacks a location of up to 2 characters and a channel of 3"
    return Damage(item.offset, item.length, reason)


def blocks_of(records: Iterable[Record]) -> list[Block]:
    blocks: list[Block] = []
    latest: dict[Stream, Block] = {}
    for record in records:
        span = Span(Stream.of(record), record.segment.start_ns, record.segment.end_ns)
        stop = record.offset + record.length
        block = latest.get(span.stream)
        if (
            block
            and abs(span.start_ns - block.span.end_ns) <= _BLOCK_GAP_NS
            and stop - block.offset <= _BLOCK_BYTES
        ):
            start_ns = min(span.start_ns, block.span.start_ns)
            block.span = Span(span.stream, start_ns, max(span.end_ns, block.span.end_ns))
            block.stop = stop
            block.records.append(record)
        else:
            latest[span.stream] = Block(span, record.offset, stop, [record])
            blocks.append(latest[span.stream])
    return blocks


class Index:
    def __init__(
        self, db: sqlite3.Connection, store: Store, folder: Path | None, site: str
    ) -> None:
        self._db = db
        self._store = store
        self._folder = folder
        self.site = site
        self.strangers: set[str] = set()  # Some of the other sites that this run has come across

    def is_ours(self, codes: Codes) -> bool:
        if codes.site != self.site and len(self.strangers) < _MOST_STRANGERS:
            self.strangers.add(codes.site)
        return codes.site == self.site

    def add(self, block: Block, data: bytes, file: int | None = None, position: int = 0) -> None:
        """Note a block of the data, which lies at this position in a file, or in none."""
        span = block.span
        if file is not None:
            # A recorder that keeps writing one file anew would fill the store with its versions.
            self._db.execute(
                f"DELETE FROM blocks WHERE {_OVERLAPPING}"
                " AND +file IS NULL AND start_ns >= ? AND +end_ns <= ?",
                (*self._bounds(span), span.start_ns, span.end_ns),
            )
        crc = zlib.crc32(data[block.offset : block.stop])
        place = (file, position + block.offset, block.stop - block.offset, crc)
        added = self._db.execute(
            "INSERT INTO blocks VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (*span.stream, span.start_ns, span.end_ns, *place),
        )
        self._db.execute(
            "INSERT INTO streams VALUES (?, ?, ?, ?) ON CONFLICT (location, channel, rate_hz)"
            " DO UPDATE SET longest_block_ns = max(longest_block_ns, excluded.longest_block_ns)",
            (*span.stream, storable(span.end_ns - span.start_ns)),
        )
        assert added.lastrowid is not None
        self._store.keep(added.lastrowid, span.end_ns, block.own_bytes(data), file is None)

    def has_copy(self, record: Record, data: bytes) -> bool:
        """Whether the store holds these very bytes."""
        span = Span(Stream.of(record), record.segment.start_ns, record.segment.end_ns)
        query = (
            "SELECT 1 FROM blocks JOIN copies ON block = id"
            f" WHERE {_OVERLAPPING} AND instr(records, ?)"
        )
        return bool(self._db.execute(query, (*self._bounds(span), data)).fetchone())

    def oldest_ns(self) -> int | None:
        query = (
            "SELECT start_ns FROM blocks"
            " WHERE location = ? AND channel = ? AND rate_hz = ? ORDER BY end_ns LIMIT 1"
        )
        starts = [row[0] for stream in self.streams() for row in self._db.execute(query, stream)]
        return min(starts, default=None)

    def held(self, start_ns: int, end_ns: int) -> list[Span]:
        """For each stream with data in the window, from where that starts to where it ends."""
        spans = []
        for stream in self.streams():
            first_ns, last_ns = self._db.execute(
                f"SELECT min(start_ns), max(end_ns) FROM blocks WHERE {_OVERLAPPING}",
                self._bounds(Span(stream, start_ns, end_ns)),
            ).fetchone()
            if first_ns is not None:
                spans.append(Span(stream, max(first_ns, start_ns), min(last_ns, end_ns)))
        return spans

    def newest_ns(self, limit_ns: int) -> int | None:
        """Where the data ends, leaving out what is stamped beyond the limit."""
        query = (
            "SELECT max(end_ns) FROM blocks"
            " WHERE location = ? AND channel = ? AND rate_hz = ? AND end_ns <= ?"
        )
        ends = [self._db.execute(query, (*s, limit_ns)).fetchone()[0] for s in self.streams()]
        return max((end for end in ends if end is not None), default=None)

    def read(self, span: Span) -> list[Segment]:
        """The whole records that overlap the span, unsettled."""
        blocks = self._db.execute(
            "SELECT records, file, path, position, length, blocks.crc FROM blocks"
            " LEFT JOIN copies ON block = blocks.id LEFT JOIN files ON file = files.id"
            f" WHERE {_OVERLAPPING}",
            self._bounds(span),
        ).fetchall()
        return [
            segment
            for copy, *place in blocks
            for segment in self._segments(span.stream, copy or self._bytes(*place))
            if segment.start_ns < span.end_ns and segment.end_ns > span.start_ns
        ]

    def _segments(self, stream: Stream, data: bytes) -> Iterator[Segment]:
        for item in decode_only(data, stream.codes(self.site).__eq__):
            if isinstance(item, Record) and Stream.of(item) == stream:
                yield item.segment

    def _bytes(self, file: int, name: bytes, position: int, length: int, crc: int) -> bytes:
        assert self._folder
        path = self._folder / os.fsdecode(name)
        try:
            with path.open("rb") as handle:
                handle.seek(position)
                data = handle.read(length)
        except OSError:
            data = b""
        if len(data) != length or zlib.crc32(data) != crc:
            with self._db:
                self._db.execute("DELETE FROM files WHERE id = ?", (file,))
            raise FileChangedError(f"{path} changed while it was being sent.")
        return data

    def streams(self) -> list[Stream]:
        rows = self._db.execute("SELECT location, channel, rate_hz FROM streams ORDER BY 1, 2, 3")
        return [Stream(*row) for row in rows]

    def _bounds(self, span: Span) -> tuple[object, ...]:
        (longest_ns,) = self._db.execute(
            "SELECT max(longest_block_ns) FROM streams"
            " WHERE location = ? AND channel = ? AND rate_hz = ?",
            span.stream,
        ).fetchone()
        times_ns = (span.start_ns, span.end_ns + (longest_ns or 0), span.end_ns)
        return (*span.stream, *map(storable, times_ns))
