"""The separate peaks of a posterior, found by lowering a water level over its samples."""

from typing import NamedTuple

import numpy as np

from processing.seismology.locator.compiled import Floats, Integers, kernel

# Boxes of half a standard deviation, out to four, are well filled by the samples of one peak.
BOXES = 16
BOXES_PER_DEVIATION = 2
# A peak counts if it is e ** 1.5 = 4.5 times as likely as the pass to a higher one...
PROMINENCE = 1.5
# ...and if it would change what the 95% region shows.
LEAST_SHARE = 0.05

SIDE = BOXES + 2
NEIGHBOURS = (np.indices((3, 3, 3)).reshape(3, -1).T - 1) @ np.array([SIDE**2, SIDE, 1])


class Peak(NamedTuple):
    point_km: Floats
    share: float


def separate_peaks(samples_km: Floats, values: Floats, mean_km: Floats, cov: Floats) -> list[Peak]:
    """Highest first."""
    variances, axes = np.linalg.eigh(cov)
    # The floor of a millimetre makes the axis of a fixed depth harmless.
    scale = axes.T * (BOXES_PER_DEVIATION / np.sqrt(np.maximum(variances, 1e-12)))[:, None]
    best, counts = _fill_boxes(samples_km, values, mean_km, scale)
    boxes = counts.nonzero()[0]
    boxes = boxes[(-values[best[boxes]]).argsort()]
    shares = _flood(boxes, values[best[boxes]], counts[boxes] / len(values))
    return [
        Peak(samples_km[:, best[boxes[i]]], float(shares[i]))
        for i in (shares >= LEAST_SHARE).nonzero()[0]
    ]


@kernel
def _fill_boxes(
    samples_km: Floats, values: Floats, mean_km: Floats, scale: Floats
) -> tuple[Integers, Integers]:
    """Each box's best sample and its number of samples. A border of boxes stays empty."""
    best, counts = np.zeros(SIDE**3, np.int64), np.zeros(SIDE**3, np.int64)
    for i in range(len(values)):
        box = 0
        for axis in range(3):
            along = BOXES / 2 + 0.5
            for k in range(3):
                along += scale[axis, k] * (samples_km[k, i] - mean_km[k])
            box = box * SIDE + 1 + int(min(max(along, 0.0), BOXES - 1.0))
        if counts[box] == 0 or values[i] > values[best[box]]:
            best[box] = i
        counts[box] += 1
    return best, counts


@kernel
def _flood(boxes: Integers, heights: Floats, shares: Floats) -> Floats:
    """The share that drains to each box, for boxes from the highest down: 0 except at peaks."""
    rank = np.zeros(SIDE**3, np.int64)  # from 1; 0 while a box is under water
    owner, dry = np.empty(len(boxes), np.int64), np.empty(len(NEIGHBOURS) + 1, np.int64)
    for i in range(len(boxes)):
        owner[i] = mine = i
        found = 0
        for step in NEIGHBOURS:
            dry[found] = rank[boxes[i] + step] - 1
            found += dry[found] >= 0
        for k in range(found):
            other = owner[dry[k]]
            if other == mine:
                continue
            while owner[other] != other:
                other = owner[other]
            high, low = min(mine, other), max(mine, other)
            if high != low and heights[low] - heights[i] < PROMINENCE:
                owner[low] = mine = high
                shares[high] += shares[low]
                shares[low] = 0
        owner[i] = mine
        rank[boxes[i]] = i + 1
    return shares
