"""Turning what the outbox lists into the continuous streams and their peaks."""

import logging
from dataclasses import dataclass

from rsn_agent.decimation import decimate, reach_ns
from rsn_agent.index import Index
from rsn_agent.miniseed import Codes, encode
from rsn_agent.peaks import peaks_of
from rsn_agent.protocol import AS_RECORDED, CONTINUOUS_RATE_HZ, FILTER_VERSION, Part, Peaks
from rsn_agent.segments import Segment, join, settle, trim
from rsn_agent.streams import Span

log = logging.getLogger("rsn_agent")

# What is decoded at once, which bounds the agent's memory at any rate.
PIECE_SAMPLES = 250_000
_PEAK_BYTES_PER_S = 16


@dataclass(frozen=True)
class Piece:
    """All that goes to the server for one span. `lost` if the site no longer holds it."""

    span: Span
    parts: tuple[Part, ...]
    peaks: tuple[Peaks, ...]
    lost: bool
    conflicts: int

    @property
    def size_bytes(self) -> int:
        seconds = sum(len(peaks.minima) for peaks in self.peaks)
        return sum(len(part.records) for part in self.parts) + _PEAK_BYTES_PER_S * seconds


def piece_ns(span: Span, sent_hz: float, upload_bytes: int) -> int:
    """How much of a stream fills a quarter of an upload at most, at 8 bytes a sample."""
    sent_samples = upload_bytes / 4 / 8
    rate_hz = span.stream.rate_hz
    return span.stream.duration_ns(min(sent_samples * max(rate_hz / sent_hz, 1), PIECE_SAMPLES))


def gather(index: Index, due: list[Span], upload_bytes: int) -> list[Piece]:
    """One upload's worth of the spans, from the newest end of them all."""
    due = list(due)
    pieces: list[Piece] = []
    room = 0.75 * upload_bytes
    # Pieces whose files are gone take no room, so their number needs a bound of its own.
    while due and room > 0 and len(pieces) < 500:
        due.sort(key=lambda span: span.end_ns)
        span = due.pop()
        cut_ns = span.end_ns - piece_ns(span, CONTINUOUS_RATE_HZ, upload_bytes)
        if cut_ns > span.start_ns:
            due.append(span._replace(end_ns=cut_ns))
            span = span._replace(start_ns=cut_ns)
        pieces.append(_piece(index, span))
        room -= pieces[-1].size_bytes
    return pieces


def records_of(codes: Codes, segments: list[Segment]) -> bytes:
    return b"".join(encode(codes, segment) for segment in join(segments))


def _piece(index: Index, span: Span) -> Piece:
    """Every output that depends on a sample in the span, so that neighbours leave no seam."""
    stream, start_ns, end_ns = span
    codes = stream.codes(index.site)
    segments, losers = settle(index.read(span.widened(2 * reach_ns(CONTINUOUS_RATE_HZ))))
    contradicted = join(trim(losers, start_ns, end_ns))
    if conflicting := sum(map(len, contradicted)):
        log.warning("%s: left out %d samples that other records contradict.", codes, conflicting)
    fast = [segment for segment in segments if segment.rate_hz > CONTINUOUS_RATE_HZ]
    slow = [segment for segment in segments if segment.rate_hz <= CONTINUOUS_RATE_HZ]
    parts = (
        Part(records_of(codes, trim(slow, start_ns, end_ns)), AS_RECORDED),
        Part(records_of(codes, decimate(fast, touching_ns=(start_ns, end_ns))), FILTER_VERSION),
    )
    return Piece(
        span,
        tuple(part for part in parts if part.records),
        tuple(peaks_of(span, fast)),
        lost=not any(s.start_ns < end_ns and s.end_ns > start_ns for s in segments + losers),
        conflicts=len(contradicted),
    )
