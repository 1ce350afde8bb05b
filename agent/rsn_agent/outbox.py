"""The spans of the continuous streams that the server has not acknowledged.

It holds times, not samples, so an outage of any length costs a few rows. Callers commit.
"""

import sqlite3
from enum import IntEnum

from rsn_agent.streams import Span, Stream, storable

_OF_STREAM = "location = ? AND channel = ? AND rate_hz = ?"
# Joining across less than this keeps jittering stamps from making a row for every record.
_JOIN_NS = 100_000_000


class Standing(IntEnum):
    DUE = 0
    REFUSED = 1  # By the server
    HELD = 2  # By the budget, which let only its peaks go
    LEFT_OUT = 3  # For good, in thrifty mode. Only a request fetches it


class Outbox:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def add(self, span: Span, standing: Standing = Standing.DUE) -> None:
        near = [span, *(held for held, _ in self._pop(span.widened(_JOIN_NS), standing))]
        start_ns, end_ns = min(s.start_ns for s in near), max(s.end_ns for s in near)
        self._insert(Span(span.stream, start_ns, end_ns), standing)

    def add_all_held(self) -> None:
        self._db.execute("DELETE FROM outbox")
        query = "SELECT location, channel, rate_hz, start_ns, end_ns FROM blocks"
        for row in self._db.execute(query):
            self.add(Span(Stream(*row[:3]), *row[3:]))

    def remove(self, span: Span) -> None:
        for held, standing in self._pop(span):
            self._insert(held._replace(end_ns=span.start_ns), standing)
            self._insert(held._replace(start_ns=span.end_ns), standing)

    def set_aside(self, span: Span, standing: Standing) -> None:
        """Keep a span out of the way, until `release`."""
        self.remove(span)
        self.add(span, standing)

    def release(self, standing: Standing) -> None:
        self._db.execute("UPDATE outbox SET standing = 0 WHERE standing = ?", (standing,))

    def overlaps(self, span: Span, up_to: Standing = Standing.LEFT_OUT) -> bool:
        where = f"{_OF_STREAM} AND start_ns < ? AND end_ns > ? AND +standing <= ?"
        values = (*span.stream, span.end_ns, span.start_ns, up_to)
        return bool(self._db.execute(f"SELECT 1 FROM outbox WHERE {where}", values).fetchone())

    def newest(self, start_ns: int, end_ns: int, count: int) -> list[Span]:
        """The latest spans that are due, cut to the window."""
        rows = self._db.execute(
            "SELECT location, channel, rate_hz, max(start_ns, :start), min(end_ns, :end)"
            " FROM outbox WHERE standing = 0 AND end_ns > :start AND start_ns < :end"
            " ORDER BY end_ns DESC LIMIT :count",
            {"start": storable(start_ns), "end": storable(end_ns), "count": count},
        )
        return [Span(Stream(*row[:3]), *row[3:]) for row in rows]

    def backlog_s(self, before_ns: int) -> float:
        """How much is still to be sent from before this time, in the channel with most."""
        rows = self._db.execute(
            "SELECT total(min(end_ns, :before) - start_ns) / 1e9 FROM outbox"
            " WHERE standing < :left_out AND start_ns < :before GROUP BY location, channel",
            {"before": storable(before_ns), "left_out": Standing.LEFT_OUT},
        )
        return max((seconds for (seconds,) in rows), default=0.0)

    def _pop(self, span: Span, only: Standing | None = None) -> list[tuple[Span, Standing]]:
        where = f"{_OF_STREAM} AND start_ns < ? AND end_ns > ? AND +standing = ifnull(?, standing)"
        values = (*span.stream, storable(span.end_ns), storable(span.start_ns), only)
        query = f"SELECT start_ns, end_ns, standing FROM outbox WHERE {where}"
        rows = self._db.execute(query, values).fetchall()
        self._db.execute(f"DELETE FROM outbox WHERE {where}", values)
        return [(Span(span.stream, start, end), Standing(kind)) for start, end, kind in rows]

    def _insert(self, span: Span, standing: Standing) -> None:
        if span.start_ns < span.end_ns:
            values = (*span.stream, span.start_ns, span.end_ns, standing)
            self._db.execute("INSERT INTO outbox VALUES (?, ?, ?, ?, ?, ?)", values)
