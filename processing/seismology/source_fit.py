"""The source on a grid that best explains the triggers around one taken for its P or S wave.

Evidence is the natural logarithm of how much likelier triggers are from the source than by chance.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from processing.seismology.filters import Samples
from processing.seismology.source_evidence import SPEED_ERROR, Trial, evidence, rough_evidence
from processing.seismology.source_grid import SourceGrid
from processing.seismology.trigger_table import TriggerTable

# The difference of two triggers' times on 50 Hz data is good to about this.
_TRIGGER_ERROR_S = 0.1
# A trigger that moves the ground as the other phase would loses up to this much.
_WRONG_WAY_COST = 2.0
# P comes first, so a trigger that closely follows another is less likely to be one.
_NOT_FIRST_COST = 1.5
# From P to S, the vertical's share of the power falls by more than this.
_LEAST_TURN = 0.2
# An arrival sets off a trigger about one time in two.
_FIRING_COST = 0.7
# A site that is nearer to the source than one that triggered stays silent about one time in five.
_SILENCE_COST = 1.6
# Of sources that fit alike the nearest is likeliest, since most events are too small to carry.
_REMOTENESS_COST = 2.0
# A source that falls this far short, a tenth as sure, is kept for picks to confirm or refute, if
# it has enough sites for that.
_FAINT, _FAINT_SITES = 2.3, 4
# This many of the best nodes are scored again with their silent sites.
_SHORTLIST = 200
# The shortlist rests on this many triggers, which bounds the work in a large network.
_FIRST_TRIGGERS = 40


@dataclass(frozen=True, eq=False)
class SourceFit:
    """`p` and `s` index the table, `evidence` has a value for each, and the rest one for each site.

    `spare` is the evidence beyond what an event needs, and is negative for a faint one.
    """

    spare: float
    node: int
    origin_s: float
    p: tuple[int, ...]
    s: tuple[int, ...]
    evidence: Samples
    p_s: np.ndarray
    s_s: np.ndarray
    tolerance_s: np.ndarray

    @property
    def members(self) -> list[int]:
        return [*self.p, *self.s]


@dataclass(frozen=True, eq=False)
class SourceSearch:
    """`listening` tells, for the time of a trigger, which sites were recording."""

    table: TriggerTable
    grid: SourceGrid
    min_sites: int
    model_error_s: float
    listening: Callable[[int], np.ndarray]

    @property
    def floor_s(self) -> float:
        return _TRIGGER_ERROR_S + 2 * self.model_error_s

    def _needed(self, seed: int, site_count: int) -> float:
        """Enough for about one false event a day: the log of the sources tried in that time.

        Two sites tell fewer places apart than three, and so does a vague time to start from.
        """
        times = math.log(86_400 / (2 * self.floor_s))
        places = 2 * math.log(4 * len(self.grid.sites)) * min(site_count / 3, 1)
        return times + places - min(2 * math.log1p(self.table.errors_s[seed] / self.floor_s), 4)

    def _least(self, seed: int) -> float:
        return min(self._needed(seed, self.min_sites), self._needed(seed, _FAINT_SITES) - _FAINT)

    @cached_property
    def _surprise(self) -> Samples:
        """Of each trigger, as P (row 0) and as S (row 1), if it fell in a given second."""
        # P moves the ground up and down, since it steepens on its way up. S moves it sideways.
        steep = np.clip((np.nan_to_num(self.table.upright, nan=0.4) - 0.4) / 0.3, -1, 1)
        wrong_way = _WRONG_WAY_COST * np.maximum([-steep, steep], 0)
        surprise = -np.log(self.table.chance_hz) - wrong_way - _FIRING_COST
        surprise[0] -= _NOT_FIRST_COST * self.table.follows
        return surprise

    def best_fit(self, seed: int, free: np.ndarray) -> SourceFit | None:
        """The best source that has `seed` among its first triggers, if it makes an event."""
        table, home = self.table, self.table.sites[seed]
        slack_s = self.floor_s + 2 * table.errors_s.max()
        limits_s = -self.grid.p_reach_s[:, home].max(), self.grid.s_reach_s[home].max()
        first, last = table.times_s.searchsorted(
            table.times_s[seed] + np.add(limits_s, [-slack_s, slack_s])
        )
        near = first + np.flatnonzero(free[first:last])
        after_s, sites = table.times_s[near] - table.times_s[seed], table.sites[near]
        earliest_s, latest_s = -self.grid.p_reach_s[sites, home], self.grid.s_reach_s[home, sites]
        near = near[(after_s >= earliest_s - slack_s) & (after_s <= latest_s + slack_s)]
        if len(set(table.sites[near].tolist())) < self.min_sites:
            return None
        is_steep = table.upright[seed] >= 0.7
        fits = (self._fit(seed, phase, near) for phase in ((0,) if is_steep else (0, 1)))
        best = max(filter(None, fits), key=lambda fit: fit.spare, default=None)
        if best and _is_two_events(best, table):
            rest = free.copy()
            rest[list(best.s)] = False
            return self.best_fit(seed, rest) if rest[seed] else None
        return best

    def _fit(self, seed: int, phase: int, near: np.ndarray) -> SourceFit | None:
        table, grid, home = self.table, self.grid, self.table.sites[seed]
        near = near[np.lexsort((near, near < seed))]  # The seed and what follows it come first.
        trial, needed = self._trial(seed, phase, near), self._least(seed)
        if (trial.surprise.max(axis=0) - np.log(trial.floors_s / 1.5)).clip(0).sum() < needed:
            return None
        rough = rough_evidence(grid, trial, _FIRST_TRIGGERS)[grid.nodes_near[home]]
        if len(near) <= _FIRST_TRIGGERS and rough.max() < needed:
            return None
        remoteness = _REMOTENESS_COST * np.log1p(grid.p_s[home, grid.nodes_near[home]])
        count = min(_SHORTLIST, len(rough))
        shortlist = np.sort(np.argpartition(remoteness - rough, count - 1)[:count])
        nodes = grid.nodes_near[home][shortlist]
        support, chosen = evidence(grid, trial, nodes)
        # No trigger counts for more than the best at any other site, so one site carries nothing.
        support = np.minimum(support, np.partition(support.max(axis=0), -2, axis=0)[-2])
        totals = self._with_silences(support.sum(axis=0), nodes, seed)
        best = np.argmax(totals - remoteness[shortlist])
        heard = support[:, :, best] > 0
        site_count = int(heard.any(axis=0).sum())
        needed = self._needed(seed, site_count)
        leeway = _FAINT if site_count >= _FAINT_SITES else 0
        if totals[best] < needed - leeway or site_count < self.min_sites:
            return None
        node, (p, s) = int(nodes[best]), (near[chosen[k, heard[k], best]] for k in (0, 1))
        p_s, s_s = grid.p_s[:, node], grid.s_s[:, node]
        origin_s = float(table.times_s[seed] - (s_s if phase else p_s)[home])
        coarse_s = (grid.cell_s[:, node] + grid.cell_s[home, node]) / 2
        tolerance_s = self.floor_s + SPEED_ERROR * np.abs(p_s - p_s[home]) + coarse_s
        members = tuple(p.tolist()), tuple(s.tolist()), support[:, :, best][heard]
        spare = float(totals[best]) - needed
        return SourceFit(spare, node, origin_s, *members, p_s, s_s, tolerance_s)

    def _trial(self, seed: int, phase: int, near: np.ndarray) -> Trial:
        table, sites = self.table, self.table.sites[near]
        floors_s = self.floor_s + np.hypot(table.errors_s[near], table.errors_s[seed])
        floors_s[0] = self.floor_s
        surprise = self._surprise[:, near]
        after_s = table.times_s[near] - table.times_s[seed]
        singles = (np.ascontiguousarray(one, np.float32) for one in (after_s, floors_s, surprise))
        return Trial(phase, sites, *singles)

    def _with_silences(self, by_site: np.ndarray, nodes: np.ndarray, seed: int) -> np.ndarray:
        """Evidence summed outwards from each node, to where the sum is greatest."""
        by_site = by_site - _SILENCE_COST * (by_site == 0) * self.listening(seed)[:, None]
        nearest_first = np.argsort(self.grid.p_s[:, nodes], axis=0, kind="stable")
        return np.take_along_axis(by_site, nearest_first, axis=0).cumsum(axis=0).max(axis=0)


def _is_two_events(fit: SourceFit, table: TriggerTable) -> bool:
    """Whether its S waves move the ground as its P waves do.

    To a small network, two near events in a row have the times of a far one's P and S.
    """
    p_upright = np.full(len(fit.p_s), np.nan)
    p_upright[table.sites[list(fit.p)]] = table.upright[list(fit.p)]
    turns = p_upright[table.sites[list(fit.s)]] - table.upright[list(fit.s)]
    turns = turns[np.isfinite(turns)]
    return len(turns) >= 3 and bool(np.median(turns) < _LEAST_TURN)
