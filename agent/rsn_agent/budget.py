"""The month's data budget: what has been spent, and what may go so that live data lasts.

What live data will cost until the month ends is put by first. Requests may use the rest, and minor
ones and the backlog all of that but a share which is kept for large events still to come.
"""

import calendar
import math
import sqlite3
import time
from collections.abc import Callable
from contextlib import suppress
from enum import Enum, auto
from typing import NamedTuple

from rsn_agent.link import HEADER_BYTES
from rsn_agent.settings import AgentSettings
from rsn_agent.state import Notes

SMALLEST_UPLOAD_BYTES = 16_000
_THRIFTY_INTERVAL_S = 60.0
_DAY_S = 86_400.0
_HEARTBEAT_S = 3600.0
_HEARTBEAT_BYTES = 2 * HEADER_BYTES
_UPLOAD_OVERHEAD_BYTES = HEADER_BYTES + 200
_PEAK_BYTES_PER_S = 6
# The ground may be noisier, and so the records larger, than of late.
_MARGIN = 1.05
_KEPT_SHARE = 0.1


class Mode(Enum):
    FULL = auto()
    THRIFTY = auto()
    HEARTBEATS = auto()


class Purpose(Enum):
    LIVE = auto()
    REQUEST = auto()
    MINOR_REQUEST = auto()
    BACKLOG = auto()


class _Cost(NamedTuple):
    """A channel's recent records, with the older ones fading over a day."""

    size_bytes: float
    seconds: float
    is_vertical: bool
    seen_s: float


class Budget:
    def __init__(
        self, db: sqlite3.Connection, settings: AgentSettings, clock: Callable[[], float]
    ) -> None:
        self.limit_bytes = round(settings.budget_mb * 1e6)
        self.wanted_mode = self._mode = Mode.THRIFTY if settings.thrifty else Mode.FULL
        self._db, self._notes, self._clock = db, Notes(db), clock
        self._interval_s = settings.interval_s
        self._costs = {name: _Cost(*cost) for name, cost in self._notes.get("costs", {}).items()}
        self._month, self._used_bytes = "", 0

    @property
    def used_bytes(self) -> int:
        # Each month has its own count, so a clock that boots in 1970 wipes nothing.
        month = time.strftime("bytes in %Y-%m", time.gmtime(self._clock()))
        if month != self._month:
            self._month, self._used_bytes = month, self._notes.get(month, 0)
            self._mode = self.wanted_mode
        return self._used_bytes

    def spend(self, size_bytes: int) -> None:
        self._used_bytes = self.used_bytes + size_bytes
        # On a full disk the count goes on in memory.
        with suppress(sqlite3.Error), self._db:
            self._notes.set(self._month, self._used_bytes)
            self._notes.set("costs", self._costs)

    def observe(self, channel: str, size_bytes: int, seconds: float, is_vertical: bool) -> None:
        """Learn what a channel's live records cost."""
        now_s = self._clock()
        before = self._costs.get(channel, _Cost(0, 0, is_vertical, now_s))
        kept = math.exp(-seconds / _DAY_S)
        totals = (before.size_bytes * kept + size_bytes, before.seconds * kept + seconds)
        self._costs = {k: v for k, v in self._costs.items() if abs(now_s - v.seen_s) < _DAY_S}
        self._costs[channel] = _Cost(*totals, is_vertical, now_s)

    def mode(self) -> Mode:
        if not self.limit_bytes:
            return self.wanted_mode
        if self._usable_bytes() < SMALLEST_UPLOAD_BYTES:
            self._mode = Mode.HEARTBEATS
        elif self._mode is not Mode.HEARTBEATS and self.wanted_mode is Mode.FULL:
            # Staying takes less than requests must leave, and going back up takes more, or a
            # small change in the estimate would change the mode.
            if self._mode is Mode.FULL:
                is_affordable = self._spare_bytes(Mode.FULL, margin=1) >= 0
            else:
                is_affordable = self._spare_bytes(Mode.FULL) >= self._kept_bytes()
            self._mode = Mode.FULL if is_affordable else Mode.THRIFTY
        return self._mode

    def interval_s(self, mode: Mode | None = None) -> float:
        match mode or self.mode():
            case Mode.FULL:
                return self._interval_s
            case Mode.THRIFTY:
                return max(self._interval_s, _THRIFTY_INTERVAL_S)
            case Mode.HEARTBEATS:
                is_spent = self.used_bytes + _HEARTBEAT_BYTES > self.limit_bytes
                return _DAY_S if is_spent else _HEARTBEAT_S

    @property
    def is_too_small(self) -> bool:
        """Whether live data will stop before the month ends, even in thrifty mode."""
        return bool(self.limit_bytes) and self._spare_bytes(Mode.THRIFTY, margin=0.95) < 0

    def allowance_bytes(self, purpose: Purpose) -> float:
        if not self.limit_bytes:
            return math.inf
        mode = self.mode()
        if mode is Mode.HEARTBEATS or (purpose is Purpose.BACKLOG and mode is not self.wanted_mode):
            return 0
        if purpose is Purpose.LIVE:
            return self._usable_bytes()
        return self._spare_bytes(mode) - (0 if purpose is Purpose.REQUEST else self._kept_bytes())

    def _usable_bytes(self) -> float:
        heartbeats_bytes = _HEARTBEAT_BYTES * (1 + self._left_s() / _HEARTBEAT_S)
        put_by_bytes = min(heartbeats_bytes, _KEPT_SHARE * self.limit_bytes)
        return self.limit_bytes - self.used_bytes - put_by_bytes

    def _spare_bytes(self, mode: Mode, margin: float = _MARGIN) -> float:
        costs = self._costs.values()
        sent = [cost for cost in costs if cost.is_vertical or mode is Mode.FULL]
        bytes_per_s = (
            sum(cost.size_bytes / cost.seconds for cost in sent)
            + _PEAK_BYTES_PER_S * len(costs)
            + _UPLOAD_OVERHEAD_BYTES / self.interval_s(mode)
        )
        live_bytes = margin * bytes_per_s * self._left_s() + SMALLEST_UPLOAD_BYTES
        return self._usable_bytes() - live_bytes

    def _kept_bytes(self) -> float:
        return _KEPT_SHARE * self.limit_bytes * self._left_s() / (30 * _DAY_S)

    def _left_s(self) -> float:
        now_s = self._clock()
        year, month = time.gmtime(now_s)[:2]
        return calendar.timegm((year + month // 12, month % 12 + 1, 1, 0, 0, 0)) - now_s
