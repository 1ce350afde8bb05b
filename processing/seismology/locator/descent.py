"""Narrow searches for the highest point, which follow only a few cells from level to level."""

from dataclasses import dataclass

import numpy as np

from processing.seismology.locator.cells import WEIGHT, Level, Scorer, Size, root_cells
from processing.seismology.locator.compiled import Floats, Integers, kernel

# A cell is smooth when its corners are within this many standard deviations of its centre...
SMOOTH = 1.25
# ...and, if it is at the peak, the log-likelihood differs by less than this among its siblings.
STEEP = 4.0
FINEST_KM = 1e-4
DESCENT_CELLS = 32
THOROUGH_CELLS = 256
NEARBY_KM = 10.0
CLIMB_CELLS = 16
# Enough to place the peak to about a twentieth of the narrowest standard deviation.
CLIMB_LEVELS = 4


@dataclass(frozen=True)
class Summit:
    point_km: Floats
    value: float
    log_mass: float  # of the cell that holds it, and so less than that of the whole posterior


def descend(scorer: Scorer, level: Level, count: int = DESCENT_CELLS) -> Summit:
    """Follows the best cells and the most promising ones until the best is smooth."""
    while True:
        chosen = _best_of(level.value, level.bound, count)
        family = chosen[0] % len(level.variation)
        if level.variation[family] < SMOOTH or max(level.size_km) < FINEST_KM:
            siblings = level.value[:, family].tolist()
            if max(siblings) - min(siblings) < STEEP or max(level.size_km) < FINEST_KM:
                return _summit(level, chosen)
        level = scorer.split(level.cells(chosen), level.size_km)


def descend_near_network(scorer: Scorer, corners_km: Floats) -> Summit:
    """A thorough descent where peaks are sharpest, and so most easily missed."""
    reach_km = 2 * scorer.network_width_km + NEARBY_KM
    middle_km = scorer.network_km.clip(*corners_km)
    nearby_km = np.array([middle_km - reach_km, middle_km + reach_km]).clip(*corners_km)
    return descend(scorer, scorer.split(*root_cells(nearby_km)), THOROUGH_CELLS)


def climb(scorer: Scorer, cells: Floats, values: Floats, size_km: Size) -> Summit:
    """The highest point among cells that are already smooth."""
    cells = cells.take(_best_of(values[None], values[None], CLIMB_CELLS), axis=1)
    for _ in range(CLIMB_LEVELS):
        level = scorer.split(cells, size_km)
        chosen = _best_of(level.value, level.value, CLIMB_CELLS)
        cells, size_km = level.cells(chosen), level.size_km
    return _summit(level, chosen)


def _summit(level: Level, chosen: Integers) -> Summit:
    cell, value = level.cells(chosen[:1])[:, 0], level.value.item(chosen[0])
    return Summit(cell[:3], value, value + cell[WEIGHT])


@kernel
def _best_of(value: Floats, bound: Floats, count: int) -> Integers:
    """Flat indices: a quarter by value, the highest first, and the rest by their bounds."""
    children, families = value.shape
    count = min(count, value.size)
    chosen, scores = np.empty(count, np.int64), np.empty(count)
    taken = np.zeros(value.size, np.int64)
    quarter = (count + 3) // 4
    for first, last, trust in ((0, quarter, 0.0), (quarter, count, 0.9)):
        if first == last:
            break
        filled = first
        for child in range(children):
            for f in range(families):
                # Large cells all have perfect bounds, so the value settles ties.
                score = value[child, f] + trust * (bound[child, f] - value[child, f])
                if (filled == last and score <= scores[last - 1]) or taken[child * families + f]:
                    continue
                filled = min(filled + 1, last)
                place = filled - 1
                while place > first and scores[place - 1] < score:
                    scores[place], chosen[place] = scores[place - 1], chosen[place - 1]
                    place -= 1
                scores[place], chosen[place] = score, child * families + f
        for place in range(first, last):
            taken[chosen[place]] = 1
    return chosen
