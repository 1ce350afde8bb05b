"""A channel's least and greatest values through a long stretch, without reading it all."""

import math
from dataclasses import dataclass

import numpy as np

from rsn.clock import SECOND_NS
from stations.archive.overviews import BIN_NS, Bins, empty_bins, read_overview
from stations.archive.reading import read
from stations.models import Channel, Stream
from stations.spans import Span


@dataclass(frozen=True)
class Envelope:
    start_ns: int
    step_ns: int
    bins: Bins


def needs_reading(window: Span, bins: int) -> bool:
    """Whether the stored overviews are too coarse to give about this many bins."""
    return window.end_ns - window.start_ns < bins * BIN_NS / 2


def envelope(channel: Channel, window: Span, bins: int) -> Envelope:
    """In about this many bins, of a second at least.

    It takes in the full-rate peaks, so shaking that is too quick for 50 Hz still shows.
    """
    streams = channel.streams.all()
    continuous = [one for one in streams if one.is_continuous]
    peaks = [one for one in streams if one.kind == Stream.Kind.PEAKS]
    if not needs_reading(window, bins):
        layers = [read_overview(one, window.start_ns, window.end_ns) for one in continuous + peaks]
        return _reduced(window.start_ns // BIN_NS * BIN_NS, BIN_NS, layers, bins)
    layers = [_by_second(stream, window) for stream in peaks]
    if all(np.isnan(layer).all() for layer in layers):
        layers = [_by_second(stream, window) for stream in continuous]
    return _reduced(window.start_ns // SECOND_NS * SECOND_NS, SECOND_NS, layers, bins)


def _by_second(stream: Stream, window: Span) -> Bins:
    first_s, stop_s = window.start_ns // SECOND_NS, -(-window.end_ns // SECOND_NS)
    bins = empty_bins(stop_s - first_s)
    for segment in read(stream, first_s * SECOND_NS, stop_s * SECOND_NS):
        offsets_ns = (
            segment.start_ns - first_s * SECOND_NS + np.arange(len(segment)) * segment.period_ns
        )
        seconds, edges = np.unique(offsets_ns // SECOND_NS, return_index=True)
        rows = seconds.astype(int).clip(0, len(bins) - 1)
        bins[rows, 0] = np.fmin(bins[rows, 0], np.minimum.reduceat(segment.samples, edges))
        bins[rows, 1] = np.fmax(bins[rows, 1], np.maximum.reduceat(segment.samples, edges))
    return bins


def _reduced(start_ns: int, step_ns: int, layers: list[Bins], bins: int) -> Envelope:
    low, high = np.fmin.reduce(layers)[:, 0], np.fmax.reduce(layers)[:, 1]
    factor = max(math.floor(len(low) / bins), 1)
    edges = np.arange(0, len(low), factor)
    both = np.column_stack([np.fmin.reduceat(low, edges), np.fmax.reduceat(high, edges)])
    return Envelope(start_ns, step_ns * factor, both)
