"""The spans of the continuous streams that the server has not acknowledged.

It holds times, not samples, so an outage of any length costs a few rows. Callers commit.
"""

import sqlite3

from rsn_agent.streams import Span, Stream, storable

_OF_STREAM = "location = ? AND channel = ? AND rate_hz = ?"
# Joining across less than this keeps jittering stamps from making a row for every record.
_JOIN_NS = 100_000_000


class Outbox:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def add(self, span: Span) -> None:
        near = [span, *(held for held, _ in self._pop(span.widened(_JOIN_NS), refused_too=False))]
        start_ns, end_ns = min(s.start_ns for s in near), max(s.end_ns for s in near)
        self._insert(Span(span.stream, start_ns, end_ns), refused=False)

    def remove(self, span: Span) -> None:
        for held, refused in self._pop(span, refused_too=True):
            self._insert(held._replace(end_ns=span.start_ns), refused)
            self._insert(held._replace(start_ns=span.end_ns), refused)

    def set_aside(self, span: Span) -> None:
        """Keep a span that the server refused out of the way, until `retry_refused`."""
        self.remove(span)
        self._insert(span, refused=True)

    def retry_refused(self) -> None:
        self._db.execute("UPDATE outbox SET refused = 0 WHERE refused = 1")

    def overlaps(self, span: Span) -> bool:
        query = f"SELECT 1 FROM outbox WHERE {_OF_STREAM} AND start_ns < ? AND end_ns > ?"
        return bool(self._db.execute(query, (*span.stream, span.end_ns, span.start_ns)).fetchone())

    def newest(self, start_ns: int, end_ns: int, count: int) -> list[Span]:
        """The latest spans that are due, cut to the window."""
        rows = self._db.execute(
            "SELECT location, channel, rate_hz, max(start_ns, :start), min(end_ns, :end)"
            " FROM outbox WHERE refused = 0 AND end_ns > :start AND start_ns < :end"
            " ORDER BY end_ns DESC LIMIT :count",
            {"start": storable(start_ns), "end": storable(end_ns), "count": count},
        )
        return [Span(Stream(*row[:3]), *row[3:]) for row in rows]

    def _pop(self, span: Span, refused_too: bool) -> list[tuple[Span, bool]]:
        where = f"WHERE {_OF_STREAM} AND start_ns < ? AND end_ns > ? AND +refused <= ?"
        values = (*span.stream, storable(span.end_ns), storable(span.start_ns), refused_too)
        rows = self._db.execute(f"SELECT start_ns, end_ns, refused FROM outbox {where}", values)
        held = [(Span(span.stream, start, end), bool(refused)) for start, end, refused in rows]
        self._db.execute(f"DELETE FROM outbox {where}", values)
        return held

    def _insert(self, span: Span, refused: bool) -> None:
        if span.start_ns < span.end_ns:
            values = (*span.stream, span.start_ns, span.end_ns, refused)
            self._db.execute("INSERT INTO outbox VALUES (?, ?, ?, ?, ?, ?)", values)
