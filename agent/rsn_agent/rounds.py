"""One round of sending: live data, then requested windows, then the backlog."""

import sqlite3
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from rsn_agent.answerer import Answerer
from rsn_agent.budget import Budget, Mode, Purpose
from rsn_agent.errors import AgentError
from rsn_agent.exchange import Exchange
from rsn_agent.index import FileChangedError
from rsn_agent.link import RefusedError
from rsn_agent.outbox import Standing
from rsn_agent.recent_log import RecentLog
from rsn_agent.recording import Recording
from rsn_agent.reporting import LIVE_S
from rsn_agent.segments import SECOND_NS
from rsn_agent.sender import Sender

# The budget pays for this much as live data, since some recorders write a file only each hour.
_RECENT_NS = 3900 * SECOND_NS
_RETRY_REFUSED_S = 6 * 3600
_FILE_CHANGES_PER_ROUND = 20


class Rounds:
    def __init__(
        self,
        db: sqlite3.Connection,
        recording: Recording,
        exchange: Exchange,
        budget: Budget,
        recent_log: RecentLog,
        clock: Callable[[], float],
    ) -> None:
        self.exchange = exchange
        self._db, self._recording, self._budget = db, recording, budget
        self._recent_log, self._clock = recent_log, clock
        self._sender = Sender(db, recording, exchange, budget)
        self._answerer = Answerer(recording, exchange, budget)
        self._retry_refused_at_s = self._heartbeat_s = 0.0

    def make(self, final: bool, stop: threading.Event) -> None:
        exchange = self.exchange
        exchange.last_refusal = ""
        self._release(final)
        for attempts_left in reversed(range(_FILE_CHANGES_PER_ROUND)):
            try:
                self._send_all(final, stop)
                break
            except FileChangedError:
                if not attempts_left:
                    raise
        if final and exchange.reporter.is_outdated():
            exchange.reporter.forget()
            exchange.send()
        self._send_log()
        if final and exchange.last_refusal:
            raise RefusedError(exchange.last_refusal)
        if final and self._recording.blockage:
            raise AgentError(self._recording.blockage)

    def _release(self, final: bool) -> None:
        # A full disk must not keep the status, which tells of it, from being sent.
        with suppress(sqlite3.Error), self._db:
            if self._budget.mode() is Mode.FULL:
                self._recording.outbox.release(Standing.HELD)
            if final or time.monotonic() >= self._retry_refused_at_s:
                self._recording.outbox.release(Standing.REFUSED)
                self._retry_refused_at_s = time.monotonic() + _RETRY_REFUSED_S

    def _send_all(self, final: bool, stop: threading.Event) -> None:
        closed: set[int] = set()
        live_due_s = 0.0
        while not stop.is_set():
            is_whole = self._recording.collect(whole=final)
            if is_whole or time.monotonic() >= live_due_s:
                self._send_live(stop)
                live_due_s = time.monotonic() + self._budget.interval_s()
            # Until the index is whole, it would be wrong to tell the server what is missing.
            if is_whole and self._catch_up(closed, final, stop):
                return

    def _send_live(self, stop: threading.Event) -> None:
        uploads = self.exchange.uploads
        if (newest_ns := self._recording.newest_ns()) is not None:
            start_ns = newest_ns - round((LIVE_S + self._budget.interval_s()) * SECOND_NS)
            while not stop.is_set() and self._sender.send(Purpose.LIVE, start_ns, newest_ns):
                pass
        if self.exchange.uploads == uploads and self._is_heartbeat_due():
            self.exchange.send()
            self._heartbeat_s = self._clock()
        self._send_log()

    def _is_heartbeat_due(self) -> bool:
        if self._budget.mode() is not Mode.HEARTBEATS:
            return True
        silent_s = abs(self._clock() - self._heartbeat_s)
        return silent_s >= self._budget.interval_s() or self.exchange.reporter.has_news()

    def _send_log(self) -> None:
        if self.exchange.wants_log:
            try:
                self.exchange.send(log_text=self._recent_log.text())
            except RefusedError as error:
                self.exchange.note_refusal(error, "The log is not sent")
            self.exchange.wants_log = False

    def _catch_up(self, closed: set[int], final: bool, stop: threading.Event) -> bool:
        """Answer requests and send the backlog. False if live data is due before that is done."""
        due_s = time.monotonic() + self._budget.interval_s()
        while self._answerer.send(closed, final) or self._send_backlog():
            if stop.is_set() or (not final and time.monotonic() >= due_s):
                return False
        is_backlog_held = bool(self._recording.outbox.newest(-(2**63), 2**63, 1))
        held = {Purpose.REQUEST: self._answerer.is_held, Purpose.BACKLOG: is_backlog_held}
        self.exchange.reporter.held = {purpose for purpose in held if held[purpose]}
        return True

    def _send_backlog(self) -> bool:
        newest_ns = self._recording.newest_ns() or 0
        if self._budget.limit_bytes and self._sender.send(Purpose.LIVE, newest_ns - _RECENT_NS):
            return True
        return not self._answerer.is_held and self._sender.send(Purpose.BACKLOG)
