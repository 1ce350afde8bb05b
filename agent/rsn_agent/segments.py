"""Runs of evenly spaced samples, and how overlapping runs are settled and joined."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

SECOND_NS = 1_000_000_000
# miniSEED 2 rounds each record's start to a microsecond, so this much is no real offset.
EXACT_NS = 1_000
# Without its optional blockette 1001, a miniSEED 2 stamp is only this fine.
_COARSE_STAMP_NS = 100_000


@dataclass(frozen=True, eq=False)
class Segment:
    """Samples without a gap. Times are nanoseconds since 1970, UTC."""

    start_ns: int
    rate_hz: float
    samples: NDArray[Any]

    def __len__(self) -> int:
        return len(self.samples)

    @property
    def period_ns(self) -> float:
        return SECOND_NS / self.rate_hz

    @property
    def end_ns(self) -> int:
        """When the sample after the last one is due."""
        return self.time_ns(len(self))

    def time_ns(self, index: int) -> int:
        return self.start_ns + round(index * self.period_ns)

    def index_from(self, time_ns: int) -> int:
        """Index of the first sample at or after this time, from 0 to the length."""
        index = math.ceil((time_ns - self.start_ns - 0.5) / self.period_ns)
        return min(max(index, 0), len(self))

    def part(self, first: int, stop: int) -> "Segment":
        return Segment(self.time_ns(first), self.rate_hz, self.samples[first:stop])

    def between(self, start_ns: int, end_ns: int) -> "Segment":
        """The samples from the start up to, and not including, the end."""
        return self.part(self.index_from(start_ns), self.index_from(end_ns))


def trim(segments: Iterable[Segment], start_ns: int, end_ns: int) -> list[Segment]:
    return [part for segment in segments if len(part := segment.between(start_ns, end_ns))]


def settle(segments: Iterable[Segment]) -> tuple[list[Segment], list[Segment]]:
    """Segments in time order with no sample doubled, and the samples that lost a conflict.

    Where two overlap and disagree, the one whose first differing sample is greater takes the
    whole overlap. The rule is arbitrary, but it does not depend on the order of arrival, and it
    never interleaves two recordings.
    """
    kept: list[Segment] = []
    losers: list[Segment] = []
    for segment in _in_order(segments):
        first = len(kept)
        while first and _covered_until(kept[first - 1]) > segment.start_ns:
            first -= 1
        if first == len(kept):
            kept.append(segment)
            continue
        fresh = segment.index_from(_covered_until(kept[-1]))
        overlap = segment.part(0, fresh)
        pieces = [piece for held in kept[first:] for piece in _contest(held, overlap, losers)]
        del kept[first:]
        for piece in [*pieces, segment.part(fresh, len(segment))]:
            # Rivals on different grids or at different rates can still overlap at their edges.
            doubled = piece.index_from(_covered_until(kept[-1])) if kept else 0
            if doubled < len(piece):
                kept.append(piece.part(doubled, len(piece)) if doubled else piece)
    return kept, losers


def join(segments: Iterable[Segment], tolerance_ns: int = EXACT_NS) -> list[Segment]:
    """Join settled segments wherever that moves no sample by more than the tolerance.

    Each is compared with the start of its run, not with its neighbour, so that a drifting
    clock cannot add up.
    """
    runs: list[list[Segment]] = []
    count = 0
    for segment in segments:
        if not runs or not _continues(runs[-1][0], count, segment, tolerance_ns):
            runs.append([])
            count = 0
        runs[-1].append(segment)
        count += len(segment)
    return [
        Segment(run[0].start_ns, run[0].rate_hz, np.concatenate([part.samples for part in run]))
        for run in runs
    ]


def unbroken_runs(segments: Iterable[Segment]) -> list[list[Segment]]:
    """Settled segments, grouped so that each `follows` the one before it."""
    runs: list[list[Segment]] = []
    for segment in segments:
        if not runs or not follows(runs[-1][-1], segment):
            runs.append([])
        runs[-1].append(segment)
    return runs


def follows(earlier: Segment, later: Segment) -> bool:
    """Whether no sample is missing between the two, though their stamps may jitter or drift."""
    step_ns = abs(later.start_ns - earlier.end_ns)
    same_rate = math.isclose(earlier.rate_hz, later.rate_hz, rel_tol=1e-3)
    return same_rate and step_ns <= max(earlier.period_ns / 2, _COARSE_STAMP_NS)


def _in_order(segments: Iterable[Segment]) -> Iterator[Segment]:
    """Without repeats, in an order that the segments alone decide."""

    def extent(segment: Segment) -> tuple[int, int, float]:
        return segment.start_ns, -len(segment), segment.rate_hz

    for _, group in groupby(sorted(filter(len, segments), key=extent), extent):
        tied = list(group)
        if len(tied) > 1:
            distinct = {(s.samples.dtype.str, s.samples.tobytes()): s for s in tied}
            tied = [distinct[content] for content in sorted(distinct)]
        yield from tied


def _continues(head: Segment, count: int, segment: Segment, tolerance_ns: int) -> bool:
    start_error_ns = head.time_ns(count) - segment.start_ns
    end_error_ns = head.time_ns(count + len(segment)) - segment.end_ns
    return max(abs(start_error_ns), abs(end_error_ns)) <= tolerance_ns


def _covered_until(segment: Segment) -> int:
    """A sample less than half a period after the last one is that same sample again."""
    return segment.end_ns - round(segment.period_ns / 2)


def _contest(held: Segment, rival: Segment, losers: list[Segment]) -> list[Segment]:
    theirs = rival.between(held.start_ns - round(held.period_ns / 2), _covered_until(held))
    if not len(theirs):
        return [held]
    first = held.index_from(theirs.start_ns - round(theirs.period_ns / 2))
    stop = held.index_from(_covered_until(theirs))
    ours = held.part(first, stop)
    if np.array_equal(ours.samples, theirs.samples):
        return [held]
    if ours.samples.tolist() > theirs.samples.tolist():
        losers.append(theirs)
        return [held]
    if len(ours):
        losers.append(ours)
    return list(filter(len, [held.part(0, first), theirs, held.part(stop, len(held))]))
