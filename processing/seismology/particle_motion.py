"""Turning three channels across the line along which P moved the ground, where S is clearest."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from processing.seismology.filters import band_passed
from processing.seismology.recording import SECOND_NS, Component, Trace, to_ns

# P's first swings, before scattered waves blur its direction.
_PULSE_S = 0.1
# The share of their power that lies along one line, for that line to be P's.
_LINEAR_SHARE = 0.8
# Across a steeper ray than this lie the horizontals themselves.
_STEEP = math.cos(math.radians(30))
# The picker reads this far to either side of its window.
_MARGIN_NS = 4 * SECOND_NS


def across_p(
    components: Sequence[Component], p_ns: int, earliest_ns: int, latest_ns: int
) -> list[Component]:
    """Two channels, each named for the one that it is most like, or none if they would not help.

    The vertical comes first. A sensor's channels are square to each other and have one gain, so
    their azimuths need not be known.
    """
    pieces = [c.cut(p_ns - _MARGIN_NS, latest_ns + _MARGIN_NS) for c in components]
    if [len(traces) for traces in pieces] != [1, 1, 1] or not components[0].is_vertical:
        return []
    first = pieces[0][0]
    if any(abs(first.index(t.start_ns)) > 0.5 or t.rate_hz != first.rate_hz for (t,) in pieces):
        return []
    count = min(len(trace.samples) for (trace,) in pieces)
    counts = np.array([trace.samples[:count] for (trace,) in pieces])
    start, end = (round(first.index(t)) for t in (p_ns, min(p_ns + to_ns(_PULSE_S), earliest_ns)))
    if start < first.rate_hz or not start + 4 <= end <= count:
        return []
    pulse = np.array([band_passed(row[:end], first.rate_hz, 2, math.inf)[start:] for row in counts])
    powers, axes = np.linalg.eigh(pulse @ pulse.T)
    if powers[2] <= _LINEAR_SHARE * powers.sum() or abs(axes[0, 2]) > _STEEP:
        return []
    return [
        replace(
            components[int(np.argmax(np.abs(axis)))],
            traces=(Trace(first.start_ns, first.rate_hz, axis @ counts),),
        )
        for axis in axes.T[:2]
    ]
