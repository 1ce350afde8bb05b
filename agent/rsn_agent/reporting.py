"""The site's status: what it says, and when it is worth its bytes."""

import logging
import math
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from rsn_agent.budget import Budget, Mode, Purpose
from rsn_agent.protocol import Status
from rsn_agent.recording import Recording
from rsn_agent.segments import SECOND_NS
from rsn_agent.settings import AgentSettings
from rsn_agent.state import Notes

log = logging.getLogger("rsn_agent")

_EVERY_S = 300
# Data is live if it is within an interval and this much of the newest. Channels fill their
# records at different speeds, so they end at different times.
LIVE_S = 60


class Reporter:
    def __init__(
        self,
        settings: AgentSettings,
        recording: Recording,
        budget: Budget,
        notes: Notes,
        clock: Callable[[], float],
    ) -> None:
        self.held: set[Purpose] = set()  # What waits for the budget
        self._settings, self._recording, self._budget = settings, recording, budget
        self._notes, self._clock = notes, clock
        self._last: Status | None = None
        self._last_s = 0.0

    def has_news(self) -> bool:
        last = self._last
        now = (self._recording.fault, self._held_back(), self._budget.interval_s())
        return not last or (last.fault, last.held_back, last.interval_s) != now

    def is_outdated(self) -> bool:
        """Whether the last report would mislead, if no other followed it."""
        return self.has_news() or bool(self._last and self._last.backlog_s != self._backlog_s())

    def forget(self) -> None:
        """Make the next upload carry a report."""
        self._last_s = -math.inf

    def due(self) -> Status | None:
        is_due = self.has_news() or abs(self._clock() - self._last_s) >= _EVERY_S
        return self._status() if is_due else None

    def delivered(self, status: Status) -> None:
        if status.held_back and status.held_back != (self._last and self._last.held_back):
            log.warning("%s", status.held_back)
        self._last, self._last_s = status, self._clock()

    def _status(self) -> Status:
        recording, budget = self._recording, self._budget
        status = Status(
            timing_percent=recording.intake.timing_percent,
            held_start_ns=recording.index.oldest_ns(),
            held_end_ns=recording.newest_ns(),
            interval_s=budget.interval_s(),
            is_thrifty=budget.mode() is not Mode.FULL,
            backlog_s=self._backlog_s(),
            month_bytes=budget.used_bytes,
            budget_bytes=budget.limit_bytes or None,
            held_back=self._held_back(),
            fault=recording.fault,
            conflicts=self._notes.get("conflicts", 0),
        )
        with suppress(OSError):
            disk = shutil.disk_usage(self._settings.state)
            status = replace(status, disk_free_bytes=disk.free, disk_total_bytes=disk.total)
        return replace(status, clock_ns=time.time_ns())

    def _backlog_s(self) -> float:
        live_s = LIVE_S + self._budget.interval_s(self._budget.wanted_mode)
        before_ns = (self._recording.newest_ns() or 0) - round(live_s * SECOND_NS)
        return round(self._recording.outbox.backlog_s(before_ns), 1)

    def _held_back(self) -> str | None:
        budget = self._budget
        subject = f"The monthly budget of {self._settings.budget_mb:,g} MB"
        if (mode := budget.mode()) is Mode.HEARTBEATS:
            return f"{subject} is spent, so all data is held back until next month."
        doom = "will not last the month. All data is held back once it is spent."
        held = {
            "all channels but the vertical": mode is not budget.wanted_mode,
            "requested windows": Purpose.REQUEST in self.held,
            "the backlog": Purpose.BACKLOG in self.held,
        }
        if not (names := [name for name, is_held in held.items() if is_held]):
            return f"{subject} {doom}" if budget.is_too_small else None
        listed = " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
        return f"{subject} holds back {listed}, to keep live data going." + (
            f" It {doom}" * budget.is_too_small
        )
