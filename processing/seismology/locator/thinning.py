"""When too many cells need splitting, an even sample of them is weighted to stand for all.

The more promising a cell, the surer it is to be taken (after Fearnhead and Clifford 2003), so
a long ridge or a wide sheet of probability is thinned, not cut short.
"""

import math

import numpy as np

from processing.seismology.locator.cells import WEIGHT, Level
from processing.seismology.locator.compiled import Floats, Integers
from processing.seismology.locator.descent import Summit

# About the most cells that are split at one level, which bounds time and memory.
MOST_CELLS = 8192
# Every cell has at least this part of an equal chance, which bounds the weights.
FAIR_CHANCE = 0.25


def thinned(level: Level, rough: Integers, scouted: Summit) -> Floats:
    cells = level.cells(rough)
    # Bounds point to sharp peaks that no centre has met yet, and values to broad ones.
    chances = sum(
        _chances(cells[WEIGHT] + scores.take(rough) / 2, MOST_CELLS // 2)
        for scores in (level.bound, level.value)
    )
    chances = np.clip(chances, FAIR_CHANCE * MOST_CELLS / len(rough), 1)
    beside_peak = np.abs(cells[:3].T - scouted.point_km) <= 2 * np.array(level.size_km)
    chances[beside_peak.all(axis=1)] = 1
    times = _draw(chances)
    cells[WEIGHT] += np.log(np.maximum(times, 1) / chances)
    return cells.compress(times > 0, axis=1)


def _chances(log_promise: Floats, count: int) -> Floats:
    """Proportional to promise, but at most 1, and adding up to `count`."""
    promise = np.exp(np.maximum(log_promise - log_promise.max(), -600))
    threshold = (np.sort(promise).cumsum()[-count:] / np.arange(1, count + 1)).min()
    return np.minimum(promise / threshold, 1)


def _draw(chances: Floats) -> Integers:
    """How often each is taken. Draws are jittered, since a regular comb would beat on the grid."""
    sure = chances == 1
    ends = np.where(sure, 0, chances).cumsum()
    count = math.ceil(ends[-1])
    draws = np.arange(count) + np.random.default_rng(0).random(count)
    return np.bincount(ends.searchsorted(draws[draws < ends[-1]]), minlength=len(chances)) + sure
