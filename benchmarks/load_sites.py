"""Many simulated sites that speak the agent's protocol, to a server on loopback, for a set time.

Every network has the same ten sites, which play the same few minutes over and over, each network
from its own place in them. In some turns they hold an event.
"""

import heapq
import http.client
import json
import math
import threading
import time
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from demo import district, simulator
from rsn_agent import miniseed, protocol
from rsn_agent.decimation import decimate
from rsn_agent.segments import SECOND_NS, Segment

INTERVAL_S, RATE_HZ, LOOP_S = 10, 200, 120
SOURCE = district.Source(60.4, district.MINES[0], 1.3)
_MORE = (district.Place(-3.5, -3.2, -0.4), district.Place(3.0, 5.0, -0.4))
LAYOUT = [
    replace(one, rate_hz=RATE_HZ)
    for one in (*district.SITES, *(replace(district.SITES[0], place=one) for one in _MORE))
]
_THREADS, _LONGEST_UPLOAD_S = 48, 600


@cache
def _loop(number: int, rate_hz: int, is_shaken: bool) -> NDArray[np.int32]:
    if rate_hz == RATE_HZ:
        site = replace(LAYOUT[number], station=str(number))
        return simulator.record(site, [SOURCE] * is_shaken, 0, LOOP_S)
    thrice = (Segment(0, RATE_HZ, np.tile(row, 3)) for row in _loop(number, RATE_HZ, is_shaken))
    middle = LOOP_S * SECOND_NS, 2 * LOOP_S * SECOND_NS
    return np.array([decimate([one])[0].between(*middle).samples for one in thrice])


@dataclass
class Site:
    number: int
    zero_s: int  # When the first loop with an event starts
    loops_per_event: int
    start_s: int
    token: str = ""
    sent_s: int = 0  # The server has acknowledged all from the start up to this.
    requests: tuple[protocol.Request, ...] = ()

    @property
    def described(self) -> district.SimulatedSite:
        return replace(LAYOUT[self.number % len(LAYOUT)], station=f"L{self.number:04}")

    def event_times_s(self, start_s: float, end_s: float) -> list[float]:
        first_s, step_s = self.zero_s + SOURCE.time_s, self.loops_per_event * LOOP_S
        turns = (math.ceil((at_s - first_s) / step_s) for at_s in (start_s, end_s))
        return [first_s + turn * step_s for turn in range(*turns)]

    def counts(self, rate_hz: int, start_s: int, end_s: int) -> NDArray[np.int32]:
        pieces = []
        while start_s < end_s:
            turn, at_s = divmod(start_s - self.zero_s, LOOP_S)
            length_s = min(end_s - start_s, LOOP_S - at_s)
            loop = _loop(self.number % len(LAYOUT), rate_hz, turn % self.loops_per_event == 0)
            pieces.append(loop[:, at_s * rate_hz : (at_s + length_s) * rate_hz])
            start_s += length_s
        return np.hstack(pieces)

    def upload(self, end_s: int) -> protocol.Upload:
        seconds = self.counts(RATE_HZ, self.sent_s, end_s).reshape(3, -1, RATE_HZ)
        peaks = tuple(
            protocol.Peaks("", f"EP{letter}", self.sent_s, row.min(1).tolist(), row.max(1).tolist())
            for letter, row in zip(simulator.ORIENTATIONS, seconds, strict=True)
        )
        parts = [protocol.Part(self._records(50, self.sent_s, end_s), protocol.FILTER_VERSION)]
        ripe = [one for one in self.requests if one.end_ns < end_s * SECOND_NS]
        for one in ripe:
            records = self._records(RATE_HZ, one.start_ns // SECOND_NS, one.end_ns // SECOND_NS + 1)
            parts.append(protocol.Part(records, protocol.AS_RECORDED, one.id))
        answers = tuple(protocol.Answer(one.id, protocol.Outcome.ANSWERED) for one in ripe)
        return protocol.Upload("load", tuple(parts), peaks, answers)

    def _records(self, rate_hz: int, start_s: int, end_s: int) -> bytes:
        station, rows = f"L{self.number:04}", self.counts(rate_hz, start_s, end_s)
        return b"".join(
            miniseed.encode(
                miniseed.Codes(district.NETWORK_CODE, station, "", f"EP{letter}"),
                Segment(start_s * SECOND_NS, rate_hz, row),
            )
            for letter, row in zip(simulator.ORIENTATIONS, rows, strict=True)
        )


def make_sites(count: int, event_every_s: int) -> list[Site]:
    """The networks' events are spread evenly in time."""
    for number in range(min(count, len(LAYOUT))):
        _loop(number, 50, False), _loop(number, 50, True)
    networks, loops = math.ceil(count / len(LAYOUT)), max(event_every_s // LOOP_S, 1)
    offsets_s = (n // len(LAYOUT) * loops * LOOP_S // networks for n in range(count))
    return [Site(number, offset_s, loops, 0) for number, offset_s in enumerate(offsets_s)]


@dataclass
class Fleet:
    """After a failure a site waits, and then sends all that it owes, as an agent does."""

    sites: list[Site]
    ports: list[int]
    statuses: Counter[int] = field(default_factory=Counter)  # 0 is no answer
    taken_s: list[float] = field(default_factory=list)

    def start(self, seconds: float, backlog_s: int = INTERVAL_S) -> list[threading.Thread]:
        now_s = time.time()
        self._end_s, self._lock = now_s + seconds, threading.Lock()
        for site in self.sites:
            site.start_s = site.sent_s = int(now_s) - backlog_s
            site.zero_s += site.start_s
        step_s = INTERVAL_S / len(self.sites)
        self._due = [(now_s + n * step_s, n) for n in range(len(self.sites))]
        threads = [threading.Thread(target=self._work, daemon=True) for _ in range(_THREADS)]
        for thread in threads:
            thread.start()
        return threads

    def stop(self) -> None:
        self._end_s = 0

    def _work(self) -> None:
        links = [http.client.HTTPConnection("127.0.0.1", port, timeout=60) for port in self.ports]
        while True:
            with self._lock:
                if not self._due or max(self._due[0][0], time.time()) > self._end_s:
                    return
                due_s, number = heapq.heappop(self._due)
            time.sleep(max(due_s - time.time(), 0))
            if not self._end_s:
                return
            wait_s = self._send(self.sites[number], links[self.statuses.total() % len(links)])
            next_s = time.time() + wait_s if wait_s else max(due_s + INTERVAL_S, time.time() + 1)
            with self._lock:
                heapq.heappush(self._due, (next_s, number))

    def _send(self, site: Site, link: http.client.HTTPConnection) -> float:
        """How long to wait, if it was not taken."""
        began_s = time.time()
        end_s = min(int(began_s), site.sent_s + _LONGEST_UPLOAD_S)
        headers = {"Authorization": f"Bearer {site.token}", "Content-Type": protocol.CONTENT_TYPE}
        try:
            link.request(
                "POST", protocol.UPLOAD_PATH, protocol.pack_upload(site.upload(end_s)), headers
            )
            answer = link.getresponse()
            status, body = answer.status, answer.read()
        except (OSError, http.client.HTTPException):
            link.close()
            status = 0
        with self._lock:
            self.statuses[status] += 1
        if status != 200:
            return max(INTERVAL_S, int(answer.getheader("Retry-After", 0)) if status else 0)
        site.sent_s, site.requests = end_s, protocol.unpack_reply(json.loads(body)).requests
        self.taken_s.append(time.time() - began_s)
        return 0
