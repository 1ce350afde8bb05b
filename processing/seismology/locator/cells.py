"""Cells of the search grid: how they are split and scored."""

import itertools
import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from processing.seismology.locator import likelihoods
from processing.seismology.locator.compiled import Floats, Integers, kernel
from processing.seismology.locator.picks import Picks
from processing.seismology.travel_times import Predictor

Size = tuple[float, float, float]

# The first cells are about this many, before they are split in eight.
ROOT_CELLS = 64
# Predicted times are worked this many at once, which bounds memory whatever the number of picks.
BATCH_TIMES = 2**18
UNKNOWN_VARIATION = 1e6

# The rows of an array of cells. WEIGHT is the log of the volume that a cell stands for.
EAST, NORTH, DEPTH, WEIGHT = range(4)


class Level(NamedTuple):
    """The children of some cells. Scores are indexed by child, then by parent."""

    parents: Floats
    steps_km: Floats
    size_km: Size
    value: Floats  # the log-likelihood at the centre
    bound: Floats  # the most that it may reach anywhere in the cell
    variation: Floats  # for each parent: see likelihoods.variation

    def cells(self, chosen: Integers) -> Floats:
        """The children at these indices of the flattened scores."""
        return _children(self.parents, self.steps_km, chosen)


@dataclass(frozen=True)
class Scorer:
    picks: Picks
    predict: Predictor
    robust: bool
    network_km: Floats  # the middle of the sensors' extent: east, north and depth
    network_width_km: float

    def split(self, parents: Floats, size_km: Size) -> Level:
        """Halves the cells along their long sides, so that they tend to cubes."""
        steps_km, size_km = _halved(size_km)
        batch = max(BATCH_TIMES // (len(self.picks.used) * len(steps_km)), 32)
        if parents.shape[1] <= batch:
            level = Level(parents, steps_km, size_km, *self._score(parents, steps_km))
        else:
            parts = [
                self._score(parents[:, start : start + batch].copy(), steps_km)
                for start in range(0, parents.shape[1], batch)
            ]
            scores = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
            level = Level(parents, steps_km, size_km, *scores)
        if max(size_km) > self.network_width_km:
            self._distrust_around_network(level)
        return level

    def _distrust_around_network(self, level: Level) -> None:
        """Inside a cell that dwarfs the network, times vary in ways that no far point shows."""
        offsets_km = level.parents[:3].T - self.network_km + level.steps_km[:-1, None]
        reach_km = np.array(level.size_km) / 2 + self.network_width_km / 2
        if not level.size_km[DEPTH]:
            reach_km[DEPTH] = math.inf
        around = (np.abs(offsets_km) <= reach_km).all(axis=2)
        level.bound[around] = 0
        level.variation[around.any(axis=0)] = UNKNOWN_VARIATION

    def _score(self, parents: Floats, steps_km: Floats) -> tuple[Floats, Floats, Floats]:
        picks = self.picks
        times_s = self.predict(_points(parents, steps_km))
        times_s = times_s.reshape(len(picks.used), len(steps_km), -1)
        total, each_s = likelihoods.variation(times_s, picks.variances_s2, picks.timed)
        data = (times_s, picks.times_s, picks.variances_s2, picks.timed)
        if self.robust:
            value, bound = likelihoods.equal_differential_time(*data, each_s)
            # EDT compares pairs of picks, so its finest features are wider by the root of two.
            total /= math.sqrt(2)
        else:
            value, bound = likelihoods.least_squares(*data, total)
        return value, bound, total


def root_cells(corners_km: Floats) -> tuple[Floats, Size]:
    """A coarse grid of nearly cubic cells over a box, which may have no height."""
    east, north, down = extent = (corners_km[1] - corners_km[0]).tolist()
    side_km = max(
        (east * north * down / ROOT_CELLS) ** (1 / 3),
        (east * north / ROOT_CELLS) ** (1 / 2),
        down / ROOT_CELLS,
    )
    counts = [max(round(length / side_km), 1) for length in extent]
    size_km = (east / counts[0], north / counts[1], down / counts[2])
    cells = np.empty((4, math.prod(counts)))
    cells[WEIGHT] = sum(math.log(side) for side in size_km if side)
    cells[:3] = ((np.indices(counts).reshape(3, -1).T + 0.5) * size_km + corners_km[0]).T
    return cells, size_km


@lru_cache(maxsize=1024)
def _halved(size_km: Size) -> tuple[Floats, Size]:
    """The steps from a cell's centre to each child's and last to itself, and a child's size."""
    long_km = max(size_km) / math.sqrt(2)
    sides = [(-side / 4, side / 4) if side > long_km else (0.0,) for side in size_km]
    east, north, down = (side / len(steps) for side, steps in zip(size_km, sides, strict=True))
    return np.array([*itertools.product(*sides), (0.0, 0.0, 0.0)]), (east, north, down)


@kernel
def _points(parents: Floats, steps_km: Floats) -> Floats:
    families = parents.shape[1]
    points = np.empty((3, len(steps_km) * families))
    for axis in range(3):
        for member in range(len(steps_km)):
            out, step = points[axis, member * families :], steps_km[member, axis]
            for f in range(families):
                out[f] = parents[axis, f] + step
    return points


@kernel
def _children(parents: Floats, steps_km: Floats, chosen: Integers) -> Floats:
    cells = np.empty((4, len(chosen)))
    share = math.log(len(steps_km) - 1)
    for i in range(len(chosen)):
        child, family = divmod(chosen[i], parents.shape[1])
        for axis in range(3):
            cells[axis, i] = parents[axis, family] + steps_km[child, axis]
        cells[WEIGHT, i] = parents[WEIGHT, family] - share
    return cells
