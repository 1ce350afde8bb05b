"""When a channel was sending data, and yet could not hear the ground."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from rsn.clock import to_ns
from stations.archive.overviews import BIN_NS, read_overview
from stations.models import Channel, Site, Stream, Topic
from stations.spans import Span, within

_FLAT_COUNTS = 2
_LEAST_FLAT_BINS = 6
# Health needs two half-hourly looks, each at ten minutes, to call a channel dead.
FOUND_WITHIN = timedelta(minutes=70)


def deaf_spans(site: Site, channel: Channel, streams: Sequence[Stream], period: Span) -> list[Span]:
    """`streams` are the channel's continuous ones and its extremes."""
    if not streams or period.length_ns <= 0:
        return []
    return _flat(streams, period) + found_dead(site, channel, period)


def _flat(streams: Sequence[Stream], period: Span) -> list[Span]:
    """For a minute or more, by the overviews, which outlast retention."""
    has_data = has_moved = np.zeros(1, bool)
    for stream in streams:
        least, most = read_overview(stream, period.start_ns, period.end_ns).T
        # Samples that are not whole numbers are not counts, and may be tiny.
        is_counts = (least == np.rint(least)) & (most == np.rint(most))
        has_data = has_data | ~np.isnan(least)
        has_moved = has_moved | (most - least > _FLAT_COUNTS * is_counts)
    edges = np.flatnonzero(np.diff(has_data & ~has_moved, prepend=False, append=False))
    return [
        Span(first * BIN_NS, last * BIN_NS)
        for first, last in (period.start_ns // BIN_NS + edges.reshape(-1, 2)).tolist()
        if last - first >= _LEAST_FLAT_BINS
    ]


def found_dead(site: Site, channel: Channel, period: Span) -> list[Span]:
    """With its cable cut, a channel still has the digitiser's own noise."""
    key = f"{site.code} dead {channel.sensor}{channel.orientation}"
    alerts = site.alerts.filter(topic=Topic.HEALTH, key=key)
    spans = [
        Span(to_ns(start - FOUND_WITHIN), to_ns(end) if end else period.end_ns)
        for start, end in alerts.values_list("started_at", "ended_at")
    ]
    return within(period, spans)
