"""A grid over the whole volume, refined wherever a peak of probability could hide.

A narrow descent first finds how high the likelihood gets. Then every cell whose bound comes near
that height is split, level by level, until the likelihood is smooth across it. The cells left
whole tile the volume, and are the posterior.
"""

import math
from dataclasses import dataclass

import numpy as np

from processing.seismology.locator.cells import WEIGHT, Level, Scorer, Size, root_cells
from processing.seismology.locator.compiled import Floats, Integers, kernel

# Less than 0.1% of a Gaussian in three dimensions lies further below its peak than this.
DEPTH_OF_INTEREST = 8.2
# A cell is smooth when its corners are within this many standard deviations of its centre.
SMOOTH = 1.0
# The log-likelihood may differ by this much among the children of a cell at the peak.
STEEP = 4.0
# A cell far below the peak is still split if it is large enough to hold this share of the whole.
LOG_SHARE_OF_INTEREST = math.log(1e-4)
# Cells with less than this share are left out of the result.
LOG_NEGLIGIBLE = math.log(1e-9)
FINEST_KM = 1e-4
DESCENT_CELLS = 24
CLIMB_LEVELS = 4
MOST_CELLS = 4096


@dataclass(frozen=True)
class Posterior:
    """Cells as columns of east, north and depth, with their sizes and shares of the probability."""

    centres_km: Floats
    sizes_km: Floats
    shares: Floats
    values: Floats
    peak_km: Floats
    peak_value: float


@dataclass(frozen=True)
class Summit:
    point_km: Floats
    value: float
    log_mass: float  # of the cell that holds it, and so less than that of the whole posterior


def search(scorer: Scorer, corners_km: Floats) -> Posterior:
    level = scorer.split(*root_cells(corners_km))
    scouted = descend(scorer, level)
    top, leaves = scouted.value, []
    while True:
        top = max(top, level.value.max())
        last = max(level.size_km) < FINEST_KM
        rough, kept = _sort_out(
            level.value, level.bound, level.variation, level.parents, top, scouted.log_mass, last
        )
        if len(kept):
            leaves.append((level.cells(kept), level.value.take(kept), level.size_km))
        if not len(rough):
            return _posterior(scorer, leaves, scouted)
        level = scorer.split(_affordable(level, rough), level.size_km)


def descend(scorer: Scorer, level: Level) -> Summit:
    """Follows the most promising cells down until the best of them is smooth."""
    while True:
        best = int(level.value.argmax())
        family = best % len(level.variation)
        # The centre's own value settles ties among large cells, whose bounds are all perfect.
        chosen = _highest(level.bound + 0.1 * level.value)
        siblings = level.value[:, family].tolist()
        smooth = level.variation[family] < SMOOTH and max(siblings) - min(siblings) < STEEP
        if smooth or max(level.size_km) < FINEST_KM:
            return _summit(level, best)
        level = scorer.split(level.cells(chosen), level.size_km)


def _climb(scorer: Scorer, cells: Floats, size_km: Size) -> Summit:
    level = scorer.split(cells, size_km)
    for _ in range(CLIMB_LEVELS - 1):
        level = scorer.split(level.cells(_highest(level.value)), level.size_km)
    return _summit(level, int(level.value.argmax()))


def _summit(level: Level, index: int) -> Summit:
    cell, value = level.cells(np.array([index]))[:, 0], float(level.value.flat[index])
    return Summit(cell[:3], value, value + cell[WEIGHT])


def _highest(scores: Floats) -> Integers:
    flat = scores.ravel()
    if len(flat) <= DESCENT_CELLS:
        return np.arange(len(flat))
    return flat.argpartition(-DESCENT_CELLS)[-DESCENT_CELLS:]


@kernel
def _sort_out(
    value: Floats,
    bound: Floats,
    variation: Floats,
    parents: Floats,
    top: float,
    log_mass: float,
    last: bool,
) -> tuple[Integers, Integers]:
    """The cells to split and those to keep whole, in an order that keeps neighbours together."""
    children, families = value.shape
    rough, kept = np.empty(value.size, np.int64), np.empty(value.size, np.int64)
    roughs = keeps = 0
    for f in range(families):
        lowest = highest = value[0, f]
        for child in range(children):
            lowest, highest = min(lowest, value[child, f]), max(highest, value[child, f])
        spread, weight = highest - lowest, parents[WEIGHT, f] - math.log(children)
        for child in range(children):
            here = value[child, f]
            share = here + weight - log_mass
            if variation[f] > SMOOTH:
                # The slope among siblings and the curvature give a second, local bound.
                hope = min(bound[child, f], here + spread + variation[f] ** 2)
                split = hope > top - DEPTH_OF_INTEREST or share > LOG_SHARE_OF_INTEREST
            else:
                # Against a face of the volume, the likelihood can be steep even at its peak.
                split = spread > STEEP and here + spread > top
            if split and not last:
                rough[roughs] = child * families + f
                roughs += 1
            elif share > LOG_NEGLIGIBLE or here >= highest > top - DEPTH_OF_INTEREST:
                kept[keeps] = child * families + f
                keeps += 1
    return rough[:roughs], kept[:keeps]


def _affordable(level: Level, rough: Integers) -> Floats:
    """The cells to split. Of too many, an even sample is taken and weighted to stand for all.

    The more promising a cell, the surer it is to be taken (Fearnhead and Clifford 2003), so
    a long ridge or a wide sheet of probability is thinned, not cut short.
    """
    cells = level.cells(rough)
    if len(rough) <= MOST_CELLS:
        return cells
    promise = level.bound.take(rough) + cells[WEIGHT]
    promise = np.exp(np.maximum((promise - promise.max()) / 2, -300))
    ranked = np.sort(promise)
    # The threshold at which the chances, each at most 1, add up to the number afforded.
    thresholds = ranked.cumsum()[-MOST_CELLS:] / np.arange(1, MOST_CELLS + 1)
    chances = np.minimum(promise / thresholds.min(), 1)
    cells[WEIGHT] -= np.log(chances)
    # Each draw has its own offset, since a regular comb would beat against the grid.
    draws = np.arange(MOST_CELLS) + np.random.default_rng(len(rough)).random(MOST_CELLS)
    sure = chances >= 1
    ends = np.where(sure, 0, chances).cumsum()
    taken, times = np.unique(ends.searchsorted(draws[draws < ends[-1]]), return_counts=True)
    cells[WEIGHT, taken] += np.log(times)
    sure[taken] = True
    return np.ascontiguousarray(cells[:, sure])


def _posterior(
    scorer: Scorer, leaves: list[tuple[Floats, Floats, Size]], scouted: Summit
) -> Posterior:
    cells = np.concatenate([each[0] for each in leaves], axis=1)
    values = np.concatenate([each[1] for each in leaves])
    sizes_km = np.array([each[2] for each in leaves]).T.repeat([len(e[1]) for e in leaves], axis=1)
    shares = values + cells[WEIGHT]
    shares = np.exp(shares - shares.max())
    # A cell that is within its own roughness of the best may hold the true summit.
    summits = [scouted] + [
        _climb(scorer, group.take(_highest(scores), axis=1), size_km)
        for group, scores, size_km in leaves
        if scores.max() > values.max() - SMOOTH
    ]
    peak = max(summits, key=lambda summit: summit.value)
    return Posterior(cells[:3], sizes_km, shares / shares.sum(), values, peak.point_km, peak.value)
