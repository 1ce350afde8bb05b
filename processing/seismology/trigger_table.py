"""Triggers as arrays, each with how often its site makes one like it with no event to cause it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from processing.seismology.filters import Samples
from processing.seismology.recording import SECOND_NS
from processing.seismology.source_grid import SourceGrid
from processing.seismology.trigger import Trigger

# A site's noise is judged by its stray triggers over this long.
MEMORY_S = 180.0
# A passing lorry shows within this long to either side. Closer still may be one event's P and S.
AROUND_S, _OWN_S = 20.0, 3.0
# Every wave train holds such weak triggers, so they are noise whatever the neighbours do.
_WEAK_RATIO = 12.0
# However calm it has been, gusts and traffic give a site a ratio of 5 twice a minute, and
# higher ones ever more seldom: rates per second against ratios.
_CALM = np.log([5.0, 50.0, 500.0]), np.log([1 / 30, 1 / 1500, 1 / 10_000])
_NEIGHBOURS = 5
_SOON_S = 1.2


@dataclass(frozen=True, eq=False)
class TriggerTable:
    """In time order: seconds after the first, each one's row in the grid, and its chance rate.

    `errors_s` include the site's clock error. `upright` is NaN where it is not known.
    A trigger `follows` if its site had another just before.
    """

    triggers: tuple[Trigger, ...]
    times_s: Samples
    sites: np.ndarray
    ratios: Samples
    errors_s: Samples
    upright: Samples
    chance_hz: Samples
    follows: np.ndarray

    @classmethod
    def of(
        cls, triggers: Iterable[Trigger], grid: SourceGrid, clock_errors_s: Mapping[str, float]
    ) -> "TriggerTable":
        ordered = tuple(sorted(triggers, key=lambda t: (t.time_ns, t.site, t.ratio)))
        rows = {site: row for row, site in enumerate(grid.sites)}
        times_s = np.array([(t.time_ns - ordered[0].time_ns) / SECOND_NS for t in ordered])
        sites, ratios = (
            np.array([rows[t.site] for t in ordered]),
            np.array([t.ratio for t in ordered]),
        )
        errors_s = np.array([t.error_s + clock_errors_s.get(t.site, 0.0) for t in ordered])
        upright = np.array([t.upright for t in ordered], dtype=float)
        stray = _is_stray(times_s, sites, errors_s, grid) | (ratios < _WEAK_RATIO)
        chance_hz = np.exp(np.interp(np.log(ratios), *_CALM))
        for site in np.unique(sites[stray]):
            own, strays = np.flatnonzero(sites == site), np.flatnonzero(stray & (sites == site))
            chance_hz[own] += _rates_hz(own, strays, times_s, ratios)
        by_site, follows = np.argsort(sites, kind="stable"), np.zeros(len(sites), dtype=bool)
        follows[by_site[1:]] = (np.diff(sites[by_site]) == 0) & (
            np.diff(times_s[by_site]) < _SOON_S
        )
        return cls(ordered, times_s, sites, ratios, errors_s, upright, chance_hz, follows)


def _is_stray(
    times_s: Samples, sites: np.ndarray, errors_s: Samples, grid: SourceGrid
) -> np.ndarray:
    """Whether most of the site's neighbours were calm. A swarm must not pass for noise."""
    own = [np.flatnonzero(sites == site) for site in range(len(grid.sites))]
    stray = np.zeros(len(sites), dtype=bool)
    for site, indices in enumerate(own):
        nearest = [other for other in np.argsort(grid.p_reach_s[site]) if other != site]
        shared = np.zeros(len(indices))
        for other in nearest[:_NEIGHBOURS]:
            theirs_s = times_s[own[other]]
            # As long as S takes from one site to the other.
            reach_s = 2 * grid.p_reach_s[site, other] + errors_s[indices] + 0.5
            first, last = (theirs_s.searchsorted(times_s[indices] + k * reach_s) for k in (-1, 1))
            shared += last > first
        stray[indices] = 2 * shared <= min(_NEIGHBOURS, len(nearest))
    return stray


def _rates_hz(own: np.ndarray, strays: np.ndarray, times_s: Samples, ratios: Samples) -> Samples:
    """For each of a site's triggers, the rate of strays as strong: lately, or just around it.

    Weaker ones count in proportion: where knocks are many, a harder one is no surprise.
    """

    def rate_hz(from_s: float, to_s: float) -> Samples:
        first, last = (times_s[strays].searchsorted(times_s[own] + s) for s in (from_s, to_s))
        others = first[:, None] + np.arange((last - first).max())
        likeness = np.minimum(ratios[strays.take(others, mode="clip")] / ratios[own, None], 1)
        return (likeness * (others < last[:, None])).sum(axis=1) / (to_s - from_s)

    around_hz = (rate_hz(-AROUND_S, -_OWN_S) + rate_hz(_OWN_S, AROUND_S)) / 2
    return np.maximum(rate_hz(-MEMORY_S, -_OWN_S), around_hz)
