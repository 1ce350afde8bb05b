"""The agent's rounds: look at the folder, then send live data, answers and the backlog."""

import logging
import sqlite3
import threading
import time
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Self

from rsn_agent import __version__
from rsn_agent.errors import AgentError
from rsn_agent.folder import Folder, check_folder
from rsn_agent.index import FileChangedError, Index
from rsn_agent.link import AddressError, Link, LinkError, RefusedError, TokenError, pause_s
from rsn_agent.outbox import Outbox
from rsn_agent.protocol import Upload
from rsn_agent.segments import SECOND_NS
from rsn_agent.sender import Sender, SiteChangedError
from rsn_agent.settings import AgentSettings
from rsn_agent.state import destination, open_state, set_destination, state_error

log = logging.getLogger("rsn_agent")

# Data is live if it is within an interval and this much of the newest. Channels fill their
# records at different speeds, so they end at different times.
_LIVE_S = 60
# Stamps further ahead of the computer's clock are a fault, and must not pass for the newest.
_CLOCK_ERROR_NS = 600 * SECOND_NS
_RETRY_REFUSED_S = 6 * 3600
_FILE_CHANGES_PER_ROUND = 20


@dataclass(frozen=True)
class _Site:
    """The parts that can be made only once the server has said whose token it is."""

    index: Index
    folder: Folder
    sender: Sender


class Agent:
    """Holds the state folder until it is closed. Any thread may use it, one at a time."""

    def __init__(self, settings: AgentSettings) -> None:
        check_folder(settings.folder)
        self._settings = settings
        self._resources = ExitStack()
        self._db = self._resources.enter_context(open_state(settings.state))
        self._link = Link(settings.server, settings.token)
        self._resources.callback(self._link.close)
        self._outbox = Outbox(self._db)
        self._site: _Site | None = None
        self._was_accepted = self._has_remarked = False
        self._retry_refused_at_s = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._resources.close()

    def sync(self, final: bool = False, stop: threading.Event | None = None) -> None:
        """One round: send all there is, or a heartbeat, and answer the requests that are ready.

        A final round expects no more data: it answers every request with what there is, and
        fails if the server refused anything.
        """
        try:
            self._round(final, stop or threading.Event())
        except SiteChangedError:
            self._site = None
            raise
        except sqlite3.Error as error:
            raise state_error(self._settings.state, error) from error

    def run(self, stop: threading.Event) -> None:
        """A round every interval until stopped. Raises only for a wrong token or address."""
        interval_s = self._settings.interval_s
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
                stop.wait(max(pause_s(failures, interval_s), asked_s))
            else:
                if failures:
                    log.info("Sending to %s again.", self._link.server)
                failures, complaint = 0, ""
                stop.wait(started_s + interval_s - time.monotonic())

    def _is_wrong_setting(self, error: AgentError) -> bool:
        if self._was_accepted:
            return False
        # At an address that has worked before, a strange answer is a proxy's or a passing one.
        known = destination(self._db)
        is_new = not known or known[0] != self._link.server
        return isinstance(error, TokenError) or (
            is_new and isinstance(error, AddressError | RefusedError)
        )

    def _round(self, final: bool, stop: threading.Event) -> None:
        site = self._site = self._site or self._connect()
        site.sender.last_refusal = ""
        if final or time.monotonic() >= self._retry_refused_at_s:
            self._retry_refused_at_s = time.monotonic() + _RETRY_REFUSED_S
            with self._db:
                self._outbox.retry_refused()
        for attempts_left in reversed(range(_FILE_CHANGES_PER_ROUND)):
            try:
                self._send_all(site, final, stop)
                break
            except FileChangedError:
                if not attempts_left:
                    raise
        self._remark_if_empty(site.index)
        if final and site.sender.last_refusal:
            raise RefusedError(site.sender.last_refusal)

    def _remark_if_empty(self, index: Index) -> None:
        """A digitiser with other codes than the server has for it is a likely first mistake."""
        if self._has_remarked or index.newest_ns(2**63 - 1) is not None:
            return
        self._has_remarked = True
        others = f", only {', '.join(sorted(index.strangers))}" if index.strangers else ""
        log.warning("%s holds no miniSEED of %s%s.", index.folder, index.site, others)

    def _connect(self) -> _Site:
        name = self._link.send(Upload(__version__)).site
        self._was_accepted = True
        set_destination(self._db, self._link.server, name)
        log.info("Sending %s from %s to %s.", name, self._settings.folder, self._link.server)
        index = Index(self._db, self._settings.folder, name)
        return _Site(
            index,
            Folder(self._db, index, self._outbox, self._settings.state),
            Sender(self._db, index, self._outbox, self._link),
        )

    def _send_all(self, site: _Site, final: bool, stop: threading.Event) -> None:
        closed: set[int] = set()
        while not stop.is_set():
            indexed = site.folder.scan(whole=final)
            self._send_live(site, stop)
            # Until the index is whole, it would be wrong to tell the server what is missing.
            if indexed and self._catch_up(site.sender, closed, final, stop):
                return

    def _send_live(self, site: _Site, stop: threading.Event) -> None:
        uploads = site.sender.uploads
        newest_ns = site.index.newest_ns(time.time_ns() + _CLOCK_ERROR_NS)
        if newest_ns is not None:
            start_ns = newest_ns - round((_LIVE_S + self._settings.interval_s) * SECOND_NS)
            while not stop.is_set() and site.sender.send_continuous(start_ns, newest_ns):
                pass
        if site.sender.uploads == uploads:
            site.sender.send()

    def _catch_up(
        self, sender: Sender, closed: set[int], final: bool, stop: threading.Event
    ) -> bool:
        """Answer requests and send the backlog. False if live data is due before that is done."""
        due_s = time.monotonic() + self._settings.interval_s
        while sender.send_answer(closed, final) or sender.send_continuous():
            if stop.is_set() or (not final and time.monotonic() >= due_s):
                return False
        return True
