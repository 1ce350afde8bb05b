"""One site's talk with the server: uploads of a size that suits the link, and what replies ask."""

import logging
import time
from collections import deque

from rsn_agent import __version__
from rsn_agent.budget import SMALLEST_UPLOAD_BYTES
from rsn_agent.link import Link, LinkError, RefusedError, TooLargeError
from rsn_agent.protocol import Answer, Part, Peaks, Request, Upload
from rsn_agent.reporting import Reporter

log = logging.getLogger("rsn_agent")

_LARGEST_UPLOAD_BYTES = 1_000_000
_FIRST_UPLOAD_BYTES = 128_000
# Live data waits while an upload is under way, so none should take much longer than this.
_UPLOAD_S = 5.0


class SiteChangedError(LinkError):
    """The token has come to stand for another site."""


class Exchange:
    def __init__(self, link: Link, site: str, reporter: Reporter) -> None:
        self.reporter = reporter
        self.requests: tuple[Request, ...] = ()
        self.wants_log = False
        self.uploads = 0
        self.last_refusal = ""
        self.upload_bytes = _FIRST_UPLOAD_BYTES
        self._link, self._site = link, site
        self._largest_bytes = _LARGEST_UPLOAD_BYTES
        self._recent_problems: deque[str] = deque(maxlen=100)

    def send(
        self,
        parts: tuple[Part, ...] = (),
        peaks: tuple[Peaks, ...] = (),
        answers: tuple[Answer, ...] = (),
        log_text: str | None = None,
    ) -> None:
        status = self.reporter.due()
        started_s = time.monotonic()
        reply = self._link.send(Upload(__version__, parts, peaks, answers, status, log_text))
        if reply.site != self._site:
            raise SiteChangedError(f"The token is now for {reply.site}, not {self._site}.")
        self._suit_link(sum(len(part.records) for part in parts), time.monotonic() - started_s)
        if status:
            self.reporter.delivered(status)
        self.requests, self.wants_log = reply.requests, reply.wants_log
        self.uploads += 1
        for problem in reply.problems:
            if problem not in self._recent_problems:
                self._recent_problems.append(problem)
                log.warning("%s: the server set data aside: %s", reply.site, problem)

    def shrink_for(self, error: RefusedError) -> bool:
        if not isinstance(error, TooLargeError) or self.upload_bytes <= SMALLEST_UPLOAD_BYTES:
            return False
        self._largest_bytes = self.upload_bytes = max(self.upload_bytes // 2, SMALLEST_UPLOAD_BYTES)
        log.info("%s Uploads now hold up to %d bytes.", error, self.upload_bytes)
        return True

    def start_small(self) -> None:
        """After a failure: a link that keeps dropping may never carry a large upload whole."""
        self.upload_bytes = max(self.upload_bytes // 2, SMALLEST_UPLOAD_BYTES)

    def note_refusal(self, error: RefusedError, consequence: str) -> None:
        # If a heartbeat fails too, the fault is the link's and not the data's.
        self.send()
        self.last_refusal = f"{error} {consequence}."
        if self.last_refusal not in self._recent_problems:
            self._recent_problems.append(self.last_refusal)
            log.error("%s", self.last_refusal)

    def _suit_link(self, size_bytes: int, taken_s: float) -> None:
        # A small upload's time is all latency, and says nothing of the link's speed.
        if size_bytes >= self.upload_bytes / 8:
            fitting_bytes = min(size_bytes * _UPLOAD_S / max(taken_s, 1e-3), 4 * self.upload_bytes)
            fitting_bytes = max(fitting_bytes, SMALLEST_UPLOAD_BYTES)
            self.upload_bytes = round(min(fitting_bytes, self._largest_bytes))
