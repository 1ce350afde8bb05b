"""Whether a site's magnitude residuals have stepped or drifted, as after a sensor swap."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from processing.seismology.site_corrections import Readings

_LEAST_EACH_SIDE = 5
# The best of all the places to split at reaches about 3.5 by chance.
_SURE = 4.5
_WORTH_SAYING = 0.15


@dataclass(frozen=True)
class Change:
    """`time` is the first after a step, or None for a drift. `size` is later less earlier."""

    size: float
    time: float | None


def find_changes(
    readings: Readings, times: NDArray[np.float64], residuals: NDArray[np.float64]
) -> dict[int, Change]:
    """By site. One site's change shows a little at all others, so each is set aside once found."""
    found: dict[int, Change] = {}
    order = np.argsort(readings.sites, kind="stable")
    rows = np.split(order, np.flatnonzero(np.diff(readings.sites[order])) + 1)
    left, weights = {int(readings.sites[own[0]]): own for own in rows}, np.ones(len(times))
    while len(left) > 2:
        counts = np.bincount(readings.events, weights)[readings.events]
        sums = np.bincount(readings.events, weights * residuals)[readings.events]
        against_others = residuals - (sums - residuals) / np.maximum(counts - 1, 1)
        changes = {
            site: change
            for site, own in left.items()
            for kept in [own[counts[own] > 1]]
            if (change := find_change(times[kept], against_others[kept]))
        }
        if not changes:
            break
        site = max(changes, key=lambda one: abs(changes[one].size))
        found[site], weights[left.pop(site)] = changes[site], 0
    return found


def find_change(times: NDArray[np.float64], residuals: NDArray[np.float64]) -> Change | None:
    if len(times) < 2 * _LEAST_EACH_SIDE:
        return None
    order = np.argsort(times, kind="stable")
    times, values = times[order], residuals[order]
    # From neighbours, so that a step does not pass for scatter.
    noise = max(1.4826 * float(np.median(np.abs(np.diff(values)))) / np.sqrt(2), 0.03)
    values = _without_wild(values, noise)
    values = values - values.mean()
    before = np.arange(_LEAST_EACH_SIDE, len(values) - _LEAST_EACH_SIDE + 1)
    share = before * (len(values) - before) / len(values)
    steps = -values.cumsum()[before - 1] / share
    best = int(np.argmax(steps**2 * share))
    stepped = steps[best] ** 2 * share[best]
    centred = times - times.mean()
    slope = centred @ values / max(centred @ centred, 1e-9)
    drifted = slope**2 * (centred @ centred)
    if drifted > stepped:
        change = Change(float(slope * np.ptp(times)), None)
    else:
        change = Change(float(steps[best]), float(times[before[best]]))
    is_sure = max(stepped, drifted) > (_SURE * noise) ** 2
    return change if is_sure and abs(change.size) >= _WORTH_SAYING else None


def _without_wild(values: NDArray[np.float64], noise: float) -> NDArray[np.float64]:
    padded = np.pad(values, 2, "reflect")
    local = np.median(np.lib.stride_tricks.sliding_window_view(padded, 5), axis=1)
    return values.clip(local - 3 * noise, local + 3 * noise)
