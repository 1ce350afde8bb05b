"""Sending the continuous streams an upload at a time, and what to do when one is refused."""

import logging
import sqlite3

from rsn_agent.budget import SMALLEST_UPLOAD_BYTES, Budget, Mode, Purpose
from rsn_agent.continuous import Piece, gather
from rsn_agent.exchange import Exchange
from rsn_agent.link import RefusedError
from rsn_agent.outbox import Standing
from rsn_agent.recording import Recording
from rsn_agent.segments import SECOND_NS
from rsn_agent.state import Notes
from rsn_agent.streams import Stream, verticals

log = logging.getLogger("rsn_agent")

_SPANS_PER_UPLOAD = 500
# A channel with nothing this near the newest data is out of use, and cannot be the vertical.
_IN_USE_NS = 3600 * SECOND_NS


class Sender:
    def __init__(
        self, db: sqlite3.Connection, recording: Recording, exchange: Exchange, budget: Budget
    ) -> None:
        self._db, self._recording, self._exchange, self._budget = db, recording, exchange, budget
        self._outbox = recording.outbox

    def send(self, purpose: Purpose, start_ns: int = -(2**63), end_ns: int = 2**63) -> bool:
        """Send the newest of what is due in the window. False if nothing is, or may be."""
        due = self._outbox.newest(start_ns, end_ns, _SPANS_PER_UPLOAD)
        allowance_bytes = self._budget.allowance_bytes(purpose)
        if not due or allowance_bytes < SMALLEST_UPLOAD_BYTES:
            return False
        upload_bytes = int(min(self._exchange.upload_bytes, allowance_bytes))
        pieces = gather(self._recording.index, due, upload_bytes)
        upright = self._verticals(pieces)
        for piece in pieces:
            if purpose is Purpose.LIVE and piece.parts:
                stream, first_ns, last_ns = piece.span
                size_bytes = sum(len(part.records) for part in piece.parts)
                seconds = (last_ns - first_ns) / SECOND_NS
                self._budget.observe(stream.name, size_bytes, seconds, stream in upright)
        streams = {piece.span.stream for piece in pieces}
        self._deliver(pieces, set() if self._budget.mode() is Mode.FULL else streams - upright)
        return True

    def _verticals(self, pieces: list[Piece]) -> set[Stream]:
        end_ns = max(piece.span.end_ns for piece in pieces)
        spans = self._recording.index.held(end_ns - _IN_USE_NS, end_ns + _IN_USE_NS)
        return verticals({span.stream for span in spans} | {p.span.stream for p in pieces})

    def _deliver(self, pieces: list[Piece], peaks_only: set[Stream]) -> None:
        whole = [piece for piece in pieces if piece.span.stream not in peaks_only]
        parts = tuple(part for piece in whole for part in piece.parts)
        peaks = tuple(peaks for piece in pieces for peaks in piece.peaks)
        try:
            if parts or peaks:
                self._exchange.send(parts, peaks)
        except RefusedError as error:
            if not self._exchange.shrink_for(error):
                self._isolate(pieces, peaks_only, error)
            return
        self._note_sent(pieces, peaks_only)

    def _note_sent(self, pieces: list[Piece], peaks_only: set[Stream]) -> None:
        aside = Standing.HELD if self._budget.wanted_mode is Mode.FULL else Standing.LEFT_OUT
        with self._db:
            for piece in pieces:
                if piece.span.stream in peaks_only and not piece.lost:
                    self._outbox.set_aside(piece.span, aside)
                else:
                    self._outbox.remove(piece.span)
            if conflicts := sum(piece.conflicts for piece in pieces):
                notes = Notes(self._db)
                notes.set("conflicts", notes.get("conflicts", 0) + conflicts)
        for name in sorted({piece.span.stream.name for piece in pieces if piece.lost}):
            log.warning("%s.%s: some data was gone before it was sent.", self._recording.site, name)

    def _isolate(self, pieces: list[Piece], peaks_only: set[Stream], error: RefusedError) -> None:
        """Send channel by channel and then piece by piece, to set aside only what is refused."""
        streams = dict.fromkeys(piece.span.stream for piece in pieces)
        if len(pieces) == 1:
            name = f"{self._recording.site}.{pieces[0].span.stream.name}"
            self._exchange.note_refusal(error, f"Data of {name} is kept to be offered again")
            with self._db:
                self._outbox.set_aside(pieces[0].span, Standing.REFUSED)
        elif len(streams) > 1:
            for stream in streams:
                self._deliver([p for p in pieces if p.span.stream == stream], peaks_only)
        else:
            for piece in pieces:
                self._deliver([piece], peaks_only)
