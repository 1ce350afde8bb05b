"""Minima and maxima in 10 s bins, kept so that long stretches draw without being read.

Bins are counted from 1970. Stored, each is two little-endian 32-bit floats, and NaN if empty.
A record holds the bins that it touches; a day's row holds all 8,640, zlib-compressed.
"""

import zlib
from collections.abc import Sequence
from datetime import date

import numpy as np
from numpy.typing import NDArray

from rsn.clock import DAY_NS, SECOND_NS, day_of, midnight_ns
from rsn_agent.segments import Segment
from stations.archive import coverage
from stations.models import Stream

BIN_NS = 10 * SECOND_NS
Bins = NDArray[np.float32]


def of_segment(segment: Segment) -> bytes:
    first, last = segment.start_ns // BIN_NS, segment.time_ns(len(segment) - 1) // BIN_NS
    edges = np.array([segment.index_from(n * BIN_NS) for n in range(first, last + 2)])
    filled = np.diff(edges) > 0
    bins = empty_bins(len(filled))
    bins[filled, 0] = np.minimum.reduceat(segment.samples, edges[:-1][filled])
    bins[filled, 1] = np.maximum.reduceat(segment.samples, edges[:-1][filled])
    return bins.tobytes()


def add_to_day(stream: Stream, day: date, segments: Sequence[Segment]) -> None:
    row, is_new = stream.overviews.select_for_update().get_or_create(stream=stream, day=day)
    bins = empty_bins(DAY_NS // BIN_NS) if is_new else _bins(zlib.decompress(row.data)).copy()
    for segment in segments:
        _widen(bins, midnight_ns(day), of_segment(segment), segment.start_ns)
    row.data, row.spans = zlib.compress(bins.tobytes()), coverage.pack(segments, bytes(row.spans))
    row.save()


def read_overview(stream: Stream, start_ns: int, end_ns: int) -> Bins:
    """A row of minimum and maximum for each bin from the start's to the end's."""
    bins = empty_bins((end_ns - 1) // BIN_NS - start_ns // BIN_NS + 1)
    recent = stream.records.filter(start_ns__lt=end_ns, end_ns__gt=start_ns)
    for at_ns, data in recent.values_list("start_ns", "overview"):
        _widen(bins, start_ns, bytes(data), at_ns)
    for row in stream.overviews.filter(day__range=(day_of(start_ns), day_of(end_ns - 1))):
        _widen(bins, start_ns, zlib.decompress(row.data), midnight_ns(row.day))
    return bins


def empty_bins(count: int) -> Bins:
    return np.full((count, 2), np.nan, "<f4")


def _bins(data: bytes) -> Bins:
    return np.frombuffer(data, "<f4").reshape(-1, 2)


def _widen(bins: Bins, bins_at_ns: int, data: bytes, data_at_ns: int) -> None:
    shift = data_at_ns // BIN_NS - bins_at_ns // BIN_NS
    more = _bins(data)[max(-shift, 0) : max(len(bins) - shift, 0)]
    target = bins[max(shift, 0) :][: len(more)]
    np.fmin(target[:, 0], more[:, 0], out=target[:, 0])
    np.fmax(target[:, 1], more[:, 1], out=target[:, 1])
