"""Each second's extremes at the full rate, which show the vibration that decimation removes."""

from collections.abc import Iterable, Iterator

import numpy as np

from rsn_agent.protocol import Peaks
from rsn_agent.segments import SECOND_NS, Segment, unbroken_runs
from rsn_agent.streams import Span


def peaks_of(span: Span, segments: Iterable[Segment]) -> Iterator[Peaks]:
    """From settled segments, the extremes of the UTC seconds that the span touches.

    A second with samples missing is left out: its peaks could be too low, and would change if
    the rest arrived.
    """
    # When stamps jitter, a record can complete a second that lies just outside it.
    _, start_ns, end_ns = span.widened(span.stream.duration_ns(1))
    for run in unbroken_runs(segments):
        first_s = max(run[0].time_ns(-1) // SECOND_NS + 1, start_ns // SECOND_NS)
        stop_s = min(run[-1].end_ns // SECOND_NS, end_ns // SECOND_NS + 1)
        if first_s < stop_s:
            samples = np.concatenate([segment.samples for segment in run])
            *edges, stop = _indexes_of(range(first_s, stop_s + 1), run)
            minima = np.minimum.reduceat(samples[:stop], edges).tolist()
            maxima = np.maximum.reduceat(samples[:stop], edges).tolist()
            yield Peaks(span.stream.location, span.stream.channel, first_s, minima, maxima)


def _indexes_of(seconds: range, run: list[Segment]) -> Iterator[int]:
    """Where each second starts among all the run's samples."""
    place = before = 0
    for second in seconds:
        while (index := run[place].index_from(second * SECOND_NS)) == len(run[place]):
            if place + 1 == len(run):
                break
            place, before = place + 1, before + index
        yield before + index
