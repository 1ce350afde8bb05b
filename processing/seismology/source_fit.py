"""The source on a grid that best explains the triggers around one taken for a P wave."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from processing.seismology.recording import SECOND_NS
from processing.seismology.source_grid import SourceGrid
from processing.seismology.trigger import Trigger

# The difference of two triggers' times on 50 Hz data is good to about this.
_TRIGGER_ERROR_S = 0.1
# A layered model is seldom right to better than this share of a travel time.
_SPEED_ERROR = 0.05
# An S trigger counts for less, so that arrivals which fit as either are taken for P.
_S_WORTH = 0.6
# Gusts and traffic often pass a trigger's threshold, but seldom by much: worth against ratio.
_STRENGTH = (6.0, 16.0), (0.7, 1.0)
# Three silent sites nearer to the source cancel one that triggered.
_SILENCE_COST = 0.3
# Of sources that fit alike the nearest is likeliest, since most events are too small to carry.
_REMOTENESS_COST = 0.15
# This many of the best nodes are scored again with their silent sites.
_SHORTLIST = 200
# The shortlist rests on this many triggers, which bounds the work in a large network.
_FIRST_TRIGGERS = 32


@dataclass(frozen=True, eq=False)
class TriggerTable:
    """Triggers in time order: seconds after the first, and each one's row in the grid."""

    triggers: tuple[Trigger, ...]
    times_s: np.ndarray
    sites: np.ndarray
    ratios: np.ndarray

    @classmethod
    def of(cls, triggers: Iterable[Trigger], grid: SourceGrid) -> "TriggerTable":
        ordered = tuple(sorted(triggers, key=lambda t: (t.time_ns, t.site, t.ratio)))
        return cls(
            ordered,
            np.array([(t.time_ns - ordered[0].time_ns) / SECOND_NS for t in ordered]),
            np.array([grid.sites.index(t.site) for t in ordered]),
            np.array([t.ratio for t in ordered]),
        )


@dataclass(frozen=True, eq=False)
class SourceFit:
    """`p` and `s` index the table; the arrays hold a value for each site."""

    score: float
    node: int
    origin_s: float
    p: tuple[int, ...]
    s: tuple[int, ...]
    p_s: np.ndarray
    s_s: np.ndarray
    tolerance_s: np.ndarray


def best_fit(
    seed: int,
    free: np.ndarray,
    table: TriggerTable,
    grid: SourceGrid,
    min_sites: int,
    model_error_s: float,
) -> SourceFit | None:
    """The best source that has `seed` among its first P triggers, if it has P at enough sites."""
    home, floor_s = table.sites[seed], _TRIGGER_ERROR_S + 2 * model_error_s
    after_s = (table.times_s - table.times_s[seed]).astype(np.float32)
    later = free & (np.arange(len(free)) >= seed)
    reach_s = (1 + _SPEED_ERROR) * grid.p_reach_s[home, table.sites] + floor_s
    could_be_p = np.flatnonzero(later & (after_s <= reach_s))
    if len(set(table.sites[could_be_p].tolist())) < min_sites:
        return None
    could_be_s = np.flatnonzero(later & (after_s <= grid.s_reach_s[home, table.sites] + floor_s))
    search = _Search(grid, table, home, after_s, floor_s)
    node, score = search.best_node(could_be_p, could_be_s[could_be_s != seed])
    # On a coarse grid a later trigger can anchor an event better than its very first does.
    just_before = (after_s <= 0) & (-after_s <= grid.p_reach_s[table.sites, home])
    could_be_p = np.union1d(could_be_p, np.flatnonzero(free & just_before))
    p = search.matches(could_be_p, node, s_wave=False)
    if len(p) < min_sites or score < 0.6 * min_sites:
        return None
    s = search.matches(np.setdiff1d(could_be_s, p), node, s_wave=True)
    origin_s = float(np.median(table.times_s[p] - grid.p_s[table.sites[p], node]))
    tolerance_s = search.tolerance_s(np.arange(len(grid.sites)), np.array([node]))[:, 0]
    times = grid.p_s[:, node], grid.s_s[:, node], tolerance_s
    return SourceFit(score, node, origin_s, tuple(p), tuple(s), *times)


def _block(values: np.ndarray, sites: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    return values.take(sites[:, None] * values.shape[1] + nodes)


@dataclass(frozen=True, eq=False)
class _Search:
    """Arrays have a row for each trigger or site, and a column for each node."""

    grid: SourceGrid
    table: TriggerTable
    home: int
    after_s: np.ndarray
    floor_s: float

    def tolerance_s(self, sites: np.ndarray, nodes: np.ndarray) -> np.ndarray:
        p_s, cell_s = self.grid.p_s, self.grid.cell_s
        moveout_s = np.abs(_block(p_s, sites, nodes) - p_s[self.home, nodes])
        coarse_s = (_block(cell_s, sites, nodes) + cell_s[self.home, nodes]) / 2
        return self.floor_s + _SPEED_ERROR * moveout_s + coarse_s

    def worth(self, indices: np.ndarray, nodes: np.ndarray, s_wave: bool) -> np.ndarray:
        """Up to 1 for a perfect fit, half of that at the tolerance, and nothing beyond it."""
        sites = self.table.sites[indices]
        travel_s = _block(self.grid.s_s if s_wave else self.grid.p_s, sites, nodes)
        residual_s = self.after_s[indices, None] + self.grid.p_s[self.home, nodes] - travel_s
        misfit = (residual_s / self.tolerance_s(sites, nodes) / (2 if s_wave else 1)) ** 2
        strength = np.interp(self.table.ratios[indices], *_STRENGTH).astype(np.float32)
        return (misfit <= 1) * (1 - misfit / 2) * strength[:, None]

    def _best_of_each_site(self, indices: np.ndarray, worth: np.ndarray) -> np.ndarray:
        best = np.zeros((len(self.grid.sites), worth.shape[1]), dtype=np.float32)
        for site, row in zip(self.table.sites[indices], worth, strict=True):
            np.maximum(best[site], row, out=best[site])
        return best

    def _support(self, p: np.ndarray, s: np.ndarray, nodes: np.ndarray) -> np.ndarray:
        """What each site's triggers are worth. One that fits as P does not count again as S."""
        as_p, as_s = self.worth(p, nodes, s_wave=False), self.worth(s, nodes, s_wave=True)
        _, in_p, in_s = np.intersect1d(p, s, return_indices=True)
        as_s[in_s] *= as_p[in_p] == 0
        return self._best_of_each_site(p, as_p) + _S_WORTH * self._best_of_each_site(s, as_s)

    def best_node(self, p: np.ndarray, s: np.ndarray) -> tuple[int, float]:
        """And its score: support summed outwards from the node, to where the sum is greatest."""
        nodes = self.grid.nodes_near[self.home]
        remoteness = _REMOTENESS_COST * np.log1p(self.grid.p_s[self.home, nodes])
        rough = self._support(p[:_FIRST_TRIGGERS], s[:_FIRST_TRIGGERS], nodes).sum(axis=0)
        shortlist = np.argsort(remoteness - rough, kind="stable")[:_SHORTLIST]
        nodes = nodes[shortlist]
        support = self._support(p, s, nodes)
        support[support == 0] = -_SILENCE_COST
        nearest_first = np.argsort(self.grid.p_s[:, nodes], axis=0, kind="stable")
        scores = np.take_along_axis(support, nearest_first, axis=0).cumsum(axis=0).max(axis=0)
        best = np.argmax(scores - remoteness[shortlist])
        return int(nodes[best]), float(scores[best])

    def matches(self, indices: np.ndarray, node: int, s_wave: bool) -> list[int]:
        """The best-fitting trigger at each site that has one, in time order."""
        worth = self.worth(indices, np.array([node]), s_wave)[:, 0]
        rising = [int(indices[k]) for k in np.argsort(worth, kind="stable") if worth[k] > 0]
        return sorted({self.table.sites[index]: index for index in rising}.values())
