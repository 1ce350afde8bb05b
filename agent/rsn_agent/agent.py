"""The agent: it keeps recording whatever happens, and makes a round of sending when it can."""

import hashlib
import logging
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import Self

from rsn_agent import __version__
from rsn_agent.budget import Budget
from rsn_agent.errors import AgentError
from rsn_agent.exchange import Exchange, SiteChangedError
from rsn_agent.folder import check_folder
from rsn_agent.link import AddressError, Link, LinkError, RefusedError, TokenError, pause_s
from rsn_agent.outbox import Outbox
from rsn_agent.protocol import Upload
from rsn_agent.recent_log import RecentLog
from rsn_agent.recording import Recording
from rsn_agent.reporting import Reporter
from rsn_agent.rounds import Rounds
from rsn_agent.settings import AgentSettings
from rsn_agent.state import Notes, open_state, state_error

log = logging.getLogger("rsn_agent")

# The source is read at least this often, however rare the uploads.
_POLL_S = 10.0
# Even with only heartbeats to send, a new month or a fault is noticed in this time.
_LONGEST_ROUND_S = 60.0


class Agent:
    """Holds the state folder until it is closed. Any thread may use it, one at a time."""

    def __init__(self, settings: AgentSettings, clock: Callable[[], float] = time.time) -> None:
        """The clock, in seconds since 1970, paces the budget and the status reports."""
        self._settings, self._clock = settings, clock
        self._recording: Recording | None = None
        self._rounds: Rounds | None = None
        with ExitStack() as stack, self._state_errors():
            self._db = stack.enter_context(open_state(settings.state))
            self._notes = Notes(self._db)
            self._log = stack.enter_context(closing(RecentLog(settings)))
            self._budget = Budget(self._db, settings, clock)
            self._link = stack.enter_context(closing(Link(settings, self._budget.spend)))
            # A folder that has worked before may be on a disk that is not mounted yet.
            if settings.folder and self._notes.get("source") != settings.source:
                check_folder(settings.folder)
            stack.callback(self._stop_recording)
            if site := self._notes.get("site", settings.site):
                self._recording = Recording(self._db, settings, site)
            self._resources = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._resources.close()

    def sync(self, final: bool = False, stop: threading.Event | None = None) -> None:
        """One round: send all there is, or a heartbeat, and answer the requests that are ready.

        A final round expects no more data: it answers every request with what there is, and
        fails if the server refused anything or the source could not be read.
        """
        stop = stop or threading.Event()
        self._log.listen_here()
        with self._state_errors():
            try:
                self._rounds = self._rounds or self._connect()
                self._rounds.make(final, stop)
            except SiteChangedError:
                self._rounds = None
                raise
            except LinkError:
                if self._rounds:
                    self._rounds.exchange.start_small()
                self._record(stop, until_s=None if final else 0)
                raise

    def resend(self) -> None:
        """Count nothing as sent, as for a server that has been restored from a backup."""
        with self._state_errors(), self._db:
            Outbox(self._db).add_all_held()

    def run(self, stop: threading.Event) -> None:
        """A round every interval until stopped. Raises only for a wrong token or address."""
        failures = 0
        complaint = ""
        while not stop.is_set():
            started_s = time.monotonic()
            try:
                self.sync(stop=stop)
            except AgentError as error:
                if self._is_wrong_setting(error):
                    raise
                if str(error) != complaint:
                    log.warning("%s The agent keeps trying.", error)
                failures, complaint = failures + 1, str(error)
                asked_s = error.retry_after_s if isinstance(error, LinkError) else 0
                wait_s = max(pause_s(failures, self._budget.interval_s()), asked_s)
                self._wait(stop, time.monotonic() + wait_s)
            else:
                if failures:
                    log.info("Sending to %s again.", self._link.server)
                failures, complaint = 0, ""
                longest_s = max(self._settings.interval_s, _LONGEST_ROUND_S)
                self._wait(stop, started_s + min(self._budget.interval_s(), longest_s))

    def _wait(self, stop: threading.Event, until_s: float) -> None:
        poll_s = min(self._settings.interval_s, _POLL_S)
        while until_s - time.monotonic() > poll_s and not stop.wait(poll_s):
            with suppress(sqlite3.Error):
                self._record(stop, until_s)
        stop.wait(until_s - time.monotonic())

    def _record(self, stop: threading.Event, until_s: float | None) -> None:
        """Take in what the source has, all of it if there is no time to stop at."""
        while self._recording and not self._recording.collect(whole=until_s is None):
            if stop.is_set() or (until_s is not None and time.monotonic() >= until_s):
                return

    def _stop_recording(self) -> None:
        if self._recording:
            self._recording.close()

    def _is_wrong_setting(self, error: AgentError) -> bool:
        """Settings that have worked before are not wrong, and recording must go on."""
        if isinstance(error, TokenError):
            return self._notes.get("token") != self._token_digest()
        is_new = self._notes.get("server") != self._link.server
        return is_new and isinstance(error, AddressError | RefusedError)

    def _token_digest(self) -> str:
        return hashlib.sha256(f"{self._link.server} {self._settings.token}".encode()).hexdigest()

    def _connect(self) -> Rounds:
        settings, server = self._settings, self._link.server
        site = self._link.send(Upload(__version__)).site
        if not self._recording or self._recording.site != site:
            recording = Recording(self._db, settings, site)
            self._stop_recording()
            self._recording = recording
        self._note_destination()
        log.info("Agent %s sends %s from %s to %s.", __version__, site, settings.source, server)
        reporter = Reporter(settings, self._recording, self._budget, self._notes, self._clock)
        exchange = Exchange(self._link, site, reporter)
        return Rounds(self._db, self._recording, exchange, self._budget, self._log, self._clock)

    def _note_destination(self) -> None:
        server = self._link.server
        facts = {"server": server, "token": self._token_digest(), "source": self._settings.source}
        with self._db:
            if (before := self._notes.get("server", server)) != server:
                log.warning("The server was %s, so all that is held is sent again.", before)
                Outbox(self._db).add_all_held()
            for name, value in facts.items():
                if self._notes.get(name) != value:
                    self._notes.set(name, value)

    @contextmanager
    def _state_errors(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise state_error(self._settings.state, error) from error
