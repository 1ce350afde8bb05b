"""Answering one of the server's requests: when, with what, and with which outcome."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from rsn_agent.continuous import piece_ns, records_of
from rsn_agent.decimation import decimate, reach_ns
from rsn_agent.index import Index
from rsn_agent.outbox import Outbox
from rsn_agent.protocol import (
    AS_RECORDED,
    CONTINUOUS_RATE_HZ,
    FILTER_VERSION,
    Answer,
    Outcome,
    Part,
    Request,
)
from rsn_agent.segments import SECOND_NS, Segment, follows, settle, trim
from rsn_agent.streams import Span, Stream

log = logging.getLogger("rsn_agent")

# Recorders write a record when it is full, and some write files only every few minutes.
_GRACE_NS = 300 * SECOND_NS
# A channel with no data this near the window was not in use: it is neither awaited nor missed.
_NEAR_NS = 3600 * SECOND_NS
# The kernel lasts 60 output periods, and all of it must fit in memory.
_LOWEST_RATE_HZ = 1.0


@dataclass(frozen=True)
class Instalment:
    """One upload's share of an answer. The last one carries the outcome."""

    parts: tuple[Part, ...]
    answers: tuple[Answer, ...]


def is_ready(request: Request, index: Index, now_ns: int | None) -> bool:
    """Whether the recorder has passed the window's end, or, given the time, should have."""
    end_ns = request.end_ns
    if request.rate_hz is not None:
        end_ns += reach_ns(max(request.rate_hz, _LOWEST_RATE_HZ))
    if now_ns is not None and now_ns > end_ns + _GRACE_NS:
        return True
    near = _streams(request, index.held(request.start_ns - _NEAR_NS, end_ns + _NEAR_NS))
    passed = _streams(request, index.held(end_ns - 1, end_ns + _NEAR_NS))
    awaited = _leading(near)
    return bool(awaited) and awaited <= {stream.name for stream in passed}


class Answering:
    """An answer under way. It keeps its place while the link is down."""

    def __init__(self, request: Request, index: Index, outbox: Outbox, upload_bytes: int) -> None:
        self.request = request
        self._index = index
        self._outbox = outbox
        self._upload_bytes = upload_bytes
        self._whole: set[str] = set()
        self._delivered = False
        self._refused = False
        self._parts = self._all_parts()
        self._pending: list[Part] = []

    def instalment(self) -> Instalment:
        """What to send next: the same again until `acknowledged` or `refused` is called."""
        while sum(len(part.records) for part in self._pending) < 0.75 * self._upload_bytes:
            part = next(self._parts, None)
            if part is None:
                return Instalment(tuple(self._pending), (Answer(self.request.id, self._outcome()),))
            self._pending.append(part)
        return Instalment(tuple(self._pending), ())

    def acknowledged(self) -> None:
        self._delivered |= bool(self._pending)
        self._pending = []

    def refused(self) -> None:
        self._refused = True
        self._pending = []

    def _outcome(self) -> Outcome:
        if not self._delivered and not self._pending:
            return Outcome.UNAVAILABLE
        request = self.request
        near = self._index.held(request.start_ns - _NEAR_NS, request.end_ns + _NEAR_NS)
        expected = set(request.channels) or _leading([span.stream for span in near])
        whole = expected <= self._whole and not self._refused
        return Outcome.ANSWERED if whole else Outcome.PARTIAL

    def _all_parts(self) -> Iterator[Part]:
        request = self.request
        if request.rate_hz is not None and request.rate_hz < _LOWEST_RATE_HZ:
            log.warning("Request %d asks for less than %g Hz.", request.id, _LOWEST_RATE_HZ)
            return
        for span in self._index.held(request.start_ns, request.end_ns):
            if not _is_asked(request, span.stream):
                continue
            if _is_fast(span.stream):
                yield from self._parts_of(span, request.rate_hz)
                continue
            # Its continuous stream is its full rate, but may be behind, or left out for thrift.
            is_unsent = self._outbox.overlaps(span)
            for part in self._parts_of(span, None):
                if is_unsent:
                    yield part
                else:
                    self._delivered = True

    def _parts_of(self, span: Span, rate_hz: float | None) -> Iterator[Part]:
        if rate_hz is not None and rate_hz >= span.stream.rate_hz:
            rate_hz = None
        version = AS_RECORDED if rate_hz is None else FILTER_VERSION
        step_ns = piece_ns(span, rate_hz or span.stream.rate_hz, self._upload_bytes)
        first: Segment | None = None
        last: list[Segment] = []
        unbroken = True
        for start_ns in range(span.start_ns, span.end_ns, step_ns):
            piece = Span(span.stream, start_ns, min(start_ns + step_ns, span.end_ns))
            if segments := _samples(self._index, piece, rate_hz):
                unbroken &= all(follows(*pair) for pair in pairwise(last + segments))
                first, last = first or segments[0], segments[-1:]
                records = records_of(span.stream.codes(self._index.site), segments)
                yield Part(records, version, self.request.id)
        if first and unbroken and _reach_both_ends(self.request, first, last[0]):
            self._whole.add(span.stream.name)


def _samples(index: Index, span: Span, rate_hz: float | None) -> list[Segment]:
    if rate_hz is None:
        segments = settle(index.read(span.widened(span.stream.duration_ns(1))))[0]
    else:
        recorded = index.read(span.widened(reach_ns(rate_hz)))
        segments = decimate([s for s in recorded if s.rate_hz > rate_hz], rate_hz)
    return trim(segments, span.start_ns, span.end_ns)


def _reach_both_ends(request: Request, first: Segment, last: Segment) -> bool:
    """Whether the samples before the first and after the last would lie outside the window."""
    return first.time_ns(-1) < request.start_ns and last.end_ns >= request.end_ns


def _streams(request: Request, spans: list[Span]) -> list[Stream]:
    return [span.stream for span in spans if _is_asked(request, span.stream)]


def _leading(streams: list[Stream]) -> set[str]:
    """The channels that an answer waits for. Slow ones can take hours to fill a record."""
    return {s.name for s in streams if _is_fast(s)} or {s.name for s in streams}


def _is_asked(request: Request, stream: Stream) -> bool:
    return not request.channels or stream.name in request.channels


def _is_fast(stream: Stream) -> bool:
    return stream.rate_hz > CONTINUOUS_RATE_HZ
