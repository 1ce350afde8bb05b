"""Sending one site's data an upload at a time, and what to do when the server refuses one."""

import logging
import sqlite3
import time
from collections import deque

from rsn_agent import __version__
from rsn_agent.answering import Answering, is_ready
from rsn_agent.continuous import Piece, gather
from rsn_agent.index import FileChangedError, Index
from rsn_agent.link import Link, LinkError, RefusedError, TooLargeError
from rsn_agent.outbox import Outbox
from rsn_agent.protocol import Answer, Part, Peaks, Request, Upload

log = logging.getLogger("rsn_agent")

# Short enough on a poor link that live data does not wait long, and that a failure costs little.
UPLOAD_BYTES = 1_000_000
_SMALLEST_UPLOAD_BYTES = 16_000
_SPANS_PER_UPLOAD = 500


class SiteChangedError(LinkError):
    """The token has come to stand for another site."""


class Sender:
    def __init__(self, db: sqlite3.Connection, index: Index, outbox: Outbox, link: Link) -> None:
        self._db = db
        self._index = index
        self._outbox = outbox
        self._link = link
        self._upload_bytes = UPLOAD_BYTES
        self._answering: Answering | None = None
        self._recent_problems: deque[str] = deque(maxlen=100)
        self.requests: tuple[Request, ...] = ()
        self.uploads = 0
        self.last_refusal = ""

    def send(
        self,
        parts: tuple[Part, ...] = (),
        peaks: tuple[Peaks, ...] = (),
        answers: tuple[Answer, ...] = (),
    ) -> None:
        reply = self._link.send(Upload(__version__, parts, peaks, answers))
        if reply.site != self._index.site:
            raise SiteChangedError(f"The token is now for {reply.site}, not {self._index.site}.")
        self.requests = reply.requests
        self.uploads += 1
        for problem in reply.problems:
            if problem not in self._recent_problems:
                self._recent_problems.append(problem)
                log.warning("%s: the server set data aside: %s", reply.site, problem)

    def send_continuous(self, start_ns: int = -(2**63), end_ns: int = 2**63) -> bool:
        """Send the newest of what is due in the window. False if nothing is."""
        due = self._outbox.newest(start_ns, end_ns, _SPANS_PER_UPLOAD)
        pieces = gather(self._index, due, self._upload_bytes)
        if pieces:
            self._deliver(pieces)
        return bool(pieces)

    def send_answer(self, closed: set[int], final: bool) -> bool:
        """Send an instalment for the oldest request that is ready. False if none is.

        `closed` holds those that are dealt with but still listed. One that leaves the list and
        comes back has been opened again.
        """
        closed &= {request.id for request in self.requests}
        waiting = [request for request in self.requests if request.id not in closed]
        if not self._answering or self._answering.request not in waiting:
            ready = (r for r in waiting if final or is_ready(r, self._index, time.time_ns()))
            if not (request := next(ready, None)):
                return False
            self._answering = Answering(request, self._index, self._outbox, self._upload_bytes)
        answering = self._answering
        if self._send_instalment(answering):
            closed.add(answering.request.id)
            self._answering = None
        return True

    def _send_instalment(self, answering: Answering) -> bool:
        """True if it was the last."""
        try:
            instalment = answering.instalment()
        except (FileChangedError, sqlite3.Error):
            self._answering = None
            raise
        try:
            self.send(instalment.parts, answers=instalment.answers)
        except RefusedError as error:
            if self._shrink_for(error):
                self._answering = None
                return False
            self._note_refusal(error, f"Data for request {answering.request.id} is left out")
            answering.refused()
            return not instalment.parts
        answering.acknowledged()
        return bool(instalment.answers)

    def _deliver(self, pieces: list[Piece]) -> None:
        parts = tuple(part for piece in pieces for part in piece.parts)
        peaks = tuple(peaks for piece in pieces for peaks in piece.peaks)
        try:
            if parts or peaks:
                self.send(parts, peaks)
        except RefusedError as error:
            if not self._shrink_for(error):
                self._isolate(pieces, error)
            return
        with self._db:
            for piece in pieces:
                self._outbox.remove(piece.span)
        for name in sorted({piece.span.stream.name for piece in pieces if piece.lost}):
            log.warning("%s.%s: some data was gone before it was sent.", self._index.site, name)

    def _isolate(self, pieces: list[Piece], error: RefusedError) -> None:
        """Send channel by channel and then piece by piece, to set aside only what is refused."""
        streams = dict.fromkeys(piece.span.stream for piece in pieces)
        if len(pieces) == 1:
            name = f"{self._index.site}.{pieces[0].span.stream.name}"
            self._note_refusal(error, f"Data of {name} is kept to be offered again")
            with self._db:
                self._outbox.set_aside(pieces[0].span)
        elif len(streams) > 1:
            for stream in streams:
                self._deliver([piece for piece in pieces if piece.span.stream == stream])
        else:
            for piece in pieces:
                self._deliver([piece])

    def _shrink_for(self, error: RefusedError) -> bool:
        if not isinstance(error, TooLargeError) or self._upload_bytes <= _SMALLEST_UPLOAD_BYTES:
            return False
        self._upload_bytes //= 2
        log.info("%s Uploads now hold up to %d bytes.", error, self._upload_bytes)
        return True

    def _note_refusal(self, error: RefusedError, consequence: str) -> None:
        # If a heartbeat fails too, the fault is the link's and not the data's.
        self.send()
        self.last_refusal = f"{error} {consequence}."
        if self.last_refusal not in self._recent_problems:
            self._recent_problems.append(self.last_refusal)
            log.error("%s", self.last_refusal)
