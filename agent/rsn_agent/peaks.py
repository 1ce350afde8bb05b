"""Each second's extremes at the full rate, which show the vibration that decimation removes."""

from collections.abc import Iterable

import numpy as np

from rsn_agent.protocol import Peaks
from rsn_agent.segments import SECOND_NS, Segment


def peaks_of(location: str, channel: str, segments: Iterable[Segment]) -> list[Peaks]:
    """For settled segments, the extremes of every UTC second that holds a sample."""
    runs: list[Peaks] = []
    for segment in segments:
        first_s = segment.start_ns // SECOND_NS
        seconds = range(first_s, segment.time_ns(len(segment) - 1) // SECOND_NS + 1)
        edges = [min(segment.index_from(s * SECOND_NS), len(segment) - 1) for s in seconds]
        minima = np.minimum.reduceat(segment.samples, edges).tolist()
        maxima = np.maximum.reduceat(segment.samples, edges).tolist()
        if not runs or first_s > runs[-1].start_s + len(runs[-1].minima):
            runs.append(Peaks(location, channel, first_s, [], []))
        run = runs[-1]
        if first_s < run.start_s + len(run.minima):
            minima[0] = min(minima[0], run.minima.pop())
            maxima[0] = max(maxima[0], run.maxima.pop())
        run.minima.extend(minima)
        run.maxima.extend(maxima)
    return runs
