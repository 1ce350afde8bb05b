"""Rises in each second's full-rate extremes, which show shaking too quick for 50 Hz."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from processing.seismology.recording import SECOND_NS, Trace

BACKGROUND_S = 5
# Ground swings both ways, and a spike, a step or a dropout one way. A digitiser's own filter can
# give a spike a rebound of up to 0.22.
_LEAST_REBOUND = 0.3


class Swing(NamedTuple):
    """A second of shaking. `is_first` if the second before it was calm."""

    start_ns: int
    ratio: float
    counts: float
    is_first: bool


def swings(extremes: Trace, threshold: float) -> list[Swing]:
    """`extremes` has two values for each second of UTC: its minimum, then its maximum."""
    skip = round(extremes.start_ns % SECOND_NS * 2 / SECOND_NS) % 2
    values = extremes.samples[skip:]
    lows, highs = values[: len(values) // 2 * 2].reshape(-1, 2).T
    if len(lows) < BACKGROUND_S + 2:
        return []
    middles, sizes = (
        np.sort(sliding_window_view(each[:-1] / 2, BACKGROUND_S))
        for each in (highs + lows, highs - lows)
    )
    middle, background = middles[:, BACKGROUND_S // 2], sizes[:, BACKGROUND_S // 2]
    up, down = highs[BACKGROUND_S:] - middle, middle - lows[BACKGROUND_S:]
    lesser, greater = np.minimum(up, down), np.maximum(up, down)
    # A channel that stood still has no background to rise over.
    ratio = ((up + down) / 2 / np.where(sizes[:, 0] > 0, background, np.inf)) ** 2
    shaken = (ratio >= threshold) & (lesser >= np.maximum(_LEAST_REBOUND * greater, 2 * background))
    return [
        Swing(
            extremes.time_ns(skip + 2 * (k + BACKGROUND_S)),
            float(ratio[k]),
            float(greater[k]),
            not shaken[k - 1],
        )
        for k in np.flatnonzero(shaken).tolist()
        if k
    ]
