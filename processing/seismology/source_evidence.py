"""How much likelier triggers are from each node of a grid than by chance, in natural logarithms."""

from typing import NamedTuple

import numpy as np

from processing.seismology.locator.compiled import Integers, Singles, bits_of, kernel
from processing.seismology.source_grid import SourceGrid

# A layered model is seldom right to better than this share of a travel time.
SPEED_ERROR = 0.05
# One arrival in twenty, e⁻³, sets off its trigger beyond the tolerance.
_DECAYS = 3.0
# An S wave this close behind P is in P's trigger, which may then move the ground either way.
_MERGED_S = 0.4
_NEVER = np.float32(-100)


class Trial(NamedTuple):
    """Triggers, of which the first is taken for `phase` (0 for P, 1 for S) and fixes the time.

    `floors_s` are their tolerances apart from the model's. `surprise` has a row for each phase:
    less the log of the chance that such a trigger falls in a given second.
    """

    phase: int
    sites: Integers
    after_s: Singles
    floors_s: Singles
    surprise: Singles


def evidence(grid: SourceGrid, trial: Trial, nodes: np.ndarray) -> tuple[Singles, np.ndarray]:
    """By phase, site and node: the evidence of the best trigger, and which that is."""
    shape = 2, len(grid.sites), len(nodes)
    support, chosen = np.zeros(shape, np.float32), np.zeros(shape, np.int32)
    p_s, s_s, cell_s = (each.take(nodes, axis=1) for each in (grid.p_s, grid.s_s, grid.cell_s))
    _each_site(p_s, s_s, cell_s, trial, support, chosen)
    return support, chosen


def rough_evidence(grid: SourceGrid, trial: Trial, count: int) -> Singles:
    """At every node, the sum over sites, of the first `count` triggers."""
    by_site = np.argsort(trial.sites[:count], kind="stable")
    return _all_sites(grid.p_s, grid.s_s, grid.cell_s, trial, by_site)


def warm_up() -> None:
    """Compiles or loads the kernels."""
    table, one = np.ones((2, 1), np.float32), np.ones(1, np.float32)
    trial, shape = Trial(0, np.zeros(1, np.int64), one, one, table), (2, 2, 1)
    _each_site(table, table, table, trial, np.zeros(shape, np.float32), np.zeros(shape, np.int32))
    _all_sites(table, table, table, trial, trial.sites)


@kernel
def _each_site(
    p_s: Singles, s_s: Singles, cell_s: Singles, trial: Trial, support: Singles, chosen: np.ndarray
) -> None:
    worth = np.zeros((2, p_s.shape[1]), np.float32)
    for k, site in enumerate(trial.sites):
        _weigh(p_s, s_s, cell_s, trial, k, worth)
        for phase in range(2):
            for node in range(p_s.shape[1]):
                if worth[phase, node] > support[phase, site, node]:
                    support[phase, site, node], chosen[phase, site, node] = worth[phase, node], k


@kernel
def _all_sites(
    p_s: Singles, s_s: Singles, cell_s: Singles, trial: Trial, by_site: Integers
) -> Singles:
    count = p_s.shape[1]
    total = np.zeros(count, np.float32)
    worth, best = np.zeros((2, count), np.float32), np.zeros((2, count), np.float32)
    for place, k in enumerate(by_site):
        _weigh(p_s, s_s, cell_s, trial, k, worth)
        for phase in range(2):
            for node in range(count):
                best[phase, node] = max(best[phase, node], worth[phase, node])
        if place + 1 == len(by_site) or trial.sites[by_site[place + 1]] != trial.sites[k]:
            for node in range(count):
                total[node] += best[0, node] + best[1, node]
                best[0, node] = best[1, node] = 0
    return total


@kernel
def _weigh(
    p_s: Singles, s_s: Singles, cell_s: Singles, trial: Trial, k: int, worth: Singles
) -> None:
    """Trigger k's evidence at each node, as the phase that it fits better and not as both."""
    home, site, zero = trial.sites[0], trial.sites[k], np.float32(0)
    seed_s = s_s[home] if trial.phase else p_s[home]
    after_s, floor_s, vague_s = trial.after_s[k], trial.floors_s[0], trial.floors_s[k]
    p_surprise, s_surprise = trial.surprise[0, k], trial.surprise[1, k]
    either = max(p_surprise, s_surprise)
    # The seed is of its phase, and the other triggers at its site are of the other.
    if site == home and (k == 0) == (trial.phase == 0):
        s_surprise = _NEVER
    elif site == home:
        p_surprise = either = _NEVER
    p_here, p_home, s_here = p_s[site], p_s[home], s_s[site]
    cell_here, cell_home, as_p, as_s = cell_s[site], cell_s[home], worth[0], worth[1]
    for node in range(len(seed_s)):
        model_s = np.float32(SPEED_ERROR) * abs(p_here[node] - p_home[node])
        model_s += np.float32(0.5) * (cell_here[node] + cell_home[node])
        lapse_s = after_s + seed_s[node]
        is_merged = s_here[node] - p_here[node] < np.float32(_MERGED_S)
        p = _fitted(either if is_merged else p_surprise, lapse_s - p_here[node], vague_s + model_s)
        # S is twice as hard to time and to predict.
        s = _fitted(s_surprise, lapse_s - s_here[node], vague_s + floor_s + model_s + model_s)
        as_p[node] = p if p >= s else zero
        as_s[node] = s if s > p else zero


@kernel
def _fitted(surprise: np.float32, off_s: np.float32, tolerance_s: np.float32) -> np.float32:
    """Plus the log of a two-sided exponential density: most triggers are sharp, a few are not."""
    misfit = abs(off_s) / tolerance_s
    # A float's bits are its logarithm to within 0.03, and unlike log they let the loop vectorise.
    log_width = np.float32(bits_of(np.float32(2 / _DECAYS) * tolerance_s)) * np.float32(8.262958e-8)
    value = surprise - np.float32(_DECAYS) * misfit - (log_width - np.float32(87.99997))
    return value if misfit <= np.float32(1) else np.float32(0)
