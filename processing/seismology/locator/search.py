"""A grid over the whole volume, refined wherever a peak of probability could hide.

A narrow descent first finds how high the likelihood gets. Then every cell whose bound comes near
that height is split, level by level, until the likelihood is smooth across it. The cells left
whole are the posterior.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from processing.seismology.locator.cells import WEIGHT, Scorer, Size, root_cells
from processing.seismology.locator.compiled import Floats, Integers, kernel
from processing.seismology.locator.descent import (
    FINEST_KM,
    SMOOTH,
    STEEP,
    Summit,
    climb,
    descend,
    descend_near_network,
)
from processing.seismology.locator.thinning import MOST_CELLS, thinned

# Less than 0.1% of a Gaussian in three dimensions lies further below its peak than this.
DEPTH_OF_INTEREST = 8.2
# A cell far below the peak is still split if it is so large that it holds this much, against the
# cell at the peak. One that holds less than the second figure is left out of the result.
LOG_SHARE_OF_INTEREST = math.log(1e-3)
LOG_NEGLIGIBLE = math.log(1e-7)
# EDT never falls to zero, so in a large volume the places that fit half of the picks would decide
# the covariance. Of N picks, those lie about N below the peak, and they are dropped. The limits
# leave out 0.3% and 0.02% of a Gaussian. The faintest sample's worth of what is left goes too.
DEPTH_FOR_EACH_PICK, DEPTH_LIMITS = 0.9, (7.0, 10.0)
FAINT_SHARE = 5e-4


@dataclass(frozen=True)
class Posterior:
    """Cells as columns of east, north and depth, with their sizes and shares of the probability."""

    centres_km: Floats
    sizes_km: Floats
    shares: Floats
    values: Floats
    peak_km: Floats
    peak_value: float


class Leaves(NamedTuple):
    """The cells of one level that are left whole."""

    cells: Floats
    values: Floats
    size_km: Size


def search(scorer: Scorer, corners_km: Floats) -> Posterior:
    level = scorer.split(*root_cells(corners_km))
    scouted = descend(scorer, level)
    top, leaves, thorough = scouted.value, [], False
    while True:
        scores = (level.value, level.bound, level.variation, level.parents, level.steps_km)
        last = max(level.size_km) < FINEST_KM
        rough, kept, top = _sort_out(
            *scores, scouted.point_km, scouted.log_mass, top, scorer.robust, last
        )
        if len(rough) > MOST_CELLS and not thorough:
            # Thinning can lose a sharp peak, unless it is known beforehand.
            scouted = max(scouted, descend_near_network(scorer, corners_km), key=_height)
            top, thorough = max(top, scouted.value), True
            continue
        if len(kept):
            leaves.append(Leaves(level.cells(kept), level.value.take(kept), level.size_km))
        if not len(rough):
            return _posterior(scorer, leaves, scouted)
        cells = level.cells(rough) if len(rough) <= MOST_CELLS else thinned(level, rough, scouted)
        level = scorer.split(cells, level.size_km)


@kernel
def _sort_out(
    value: Floats,
    bound: Floats,
    variation: Floats,
    parents: Floats,
    steps_km: Floats,
    scouted_km: Floats,
    log_mass: float,
    top: float,
    robust: bool,
    last: bool,
) -> tuple[Integers, Integers, float]:
    """The cells to split and those to keep whole, neighbours together, and the new top value."""
    children, families = value.shape
    rough, kept = np.empty(value.size, np.int64), np.empty(value.size, np.int64)
    roughs = keeps = 0
    for child in range(children):
        for f in range(families):
            top = max(top, value[child, f])
    for f in range(families):
        lowest = highest = value[0, f]
        for child in range(children):
            lowest, highest = min(lowest, value[child, f]), max(highest, value[child, f])
        spread, weight = highest - lowest, parents[WEIGHT, f] - math.log(children)
        # The bounds are estimates, so the peak that is already known does not depend on them.
        known = True
        for axis in range(3):
            half_km = 2.001 * abs(steps_km[0, axis])
            known &= half_km == 0 or abs(parents[axis, f] - scouted_km[axis]) <= half_km
        for child in range(children):
            here = value[child, f]
            share = here + weight - log_mass
            if variation[f] > SMOOTH:
                hope = bound[child, f]
                # Slope and curvature give a tighter bound. Least squares can trust it only in a
                # nearly smooth cell, because a large misfit magnifies every bend in the times.
                if robust or variation[f] < 2 * SMOOTH:
                    hope = min(hope, here + spread + variation[f] ** 2 / 2)
                split = known or hope > top - DEPTH_OF_INTEREST or share > LOG_SHARE_OF_INTEREST
            else:
                # Against a face of the volume, the likelihood can be steep even at its peak.
                split = spread > STEEP and here + spread > top
            if split and not last:
                rough[roughs] = child * families + f
                roughs += 1
            elif known or share > LOG_NEGLIGIBLE:
                kept[keeps] = child * families + f
                keeps += 1
    return rough[:roughs], kept[:keeps], top


def _height(summit: Summit) -> float:
    return summit.value


def _posterior(scorer: Scorer, leaves: list[Leaves], scouted: Summit) -> Posterior:
    cells = np.concatenate([each.cells for each in leaves], axis=1)
    values = np.concatenate([each.values for each in leaves])
    counts = [len(each.values) for each in leaves]
    shares = values + cells[WEIGHT]
    shares = np.exp(shares - shares.max())
    top = values.max()
    bands = np.minimum(4 * (top - values), 400).astype(np.int64)
    totals = np.bincount(bands, shares).cumsum()
    if scorer.robust:
        depth = np.clip(DEPTH_FOR_EACH_PICK * len(scorer.picks.used), *DEPTH_LIMITS)
        totals = totals[: int(4 * depth) + 1]
    faintest = totals.searchsorted((1 - FAINT_SHARE) * totals[-1])
    shares *= (bands <= faintest) / totals[faintest]
    # A cell that is within its own roughness of the best may hold the true summit.
    least = top - SMOOTH**2 / 2
    summits = [climb(scorer, *each) for each in leaves if each.values.max() >= least]
    peak = max([scouted, *summits], key=_height)
    sizes_km = np.array([each.size_km for each in leaves]).T.repeat(counts, axis=1)
    return Posterior(cells[:3], sizes_km, shares, values, peak.point_km, peak.value)
