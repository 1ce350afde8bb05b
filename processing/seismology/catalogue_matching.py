"""Pairing another catalogue's events with ours, whatever its clock says."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.stats import poisson

Floats = NDArray[np.float64]
# From the indexes of pairs of theirs and ours, whether each pair is near enough on the map
Nearness = Callable[[NDArray[np.int64], NDArray[np.int64]], NDArray[np.bool_]]

# Any time zone, and a clock that is an hour off as well
WIDEST_OFFSET_S = 15 * 3600
_MOST_PAIRS = 2_000_000


def clock_offset_s(theirs_s: Floats, ours_s: Floats, near: Nearness, within_s: float) -> float:
    """How far their clock is ahead: 0, unless another offset pairs far more events than chance.

    Our times must be in order.
    """
    their, our = _pairs(theirs_s, ours_s, near, WIDEST_OFFSET_S)
    if not len(their):
        return 0.0
    apart_s = np.sort(theirs_s[their] - ours_s[our])
    counts = np.searchsorted(apart_s, apart_s + 2 * within_s, "right") - np.arange(len(apart_s))
    best, at_zero = int(np.argmax(counts)), np.count_nonzero(np.abs(apart_s) <= within_s)
    offset_s = float(np.median(apart_s[best : best + counts[best]]))
    # Events cluster in time, so chance is judged from the minutes around that offset.
    around = np.count_nonzero(np.abs(apart_s - offset_s) < 600) - counts[best]
    usual = max(around / 600, len(apart_s) / WIDEST_OFFSET_S) * within_s
    chance = poisson.sf(counts[best] - 2, usual) * len(apart_s)
    is_sure = counts[best] >= 3 and chance < 0.01
    return offset_s if is_sure and (counts[best] > 2 * at_zero or abs(offset_s) < within_s) else 0.0


def match(theirs_s: Floats, ours_s: Floats, near: Nearness, within_s: float) -> dict[int, int]:
    """One of ours at most for each of theirs, the nearest in time first."""
    their, our = _pairs(theirs_s, ours_s, near, within_s)
    found: dict[int, int] = {}
    taken: set[int] = set()
    for pair in np.argsort(np.abs(theirs_s[their] - ours_s[our]), kind="stable"):
        one, other = int(their[pair]), int(our[pair])
        if one not in found and other not in taken:
            found[one] = other
            taken.add(other)
    return found


def _pairs(
    theirs_s: Floats, ours_s: Floats, near: Nearness, within_s: float
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    firsts = np.searchsorted(ours_s, theirs_s - within_s)
    counts = np.searchsorted(ours_s, theirs_s + within_s, "right") - firsts
    if (every := counts.sum() // _MOST_PAIRS + 1) > 1:
        counts[np.arange(len(counts)) % every > 0] = 0
    their = np.repeat(np.arange(len(counts)), counts)
    our = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts - firsts, counts)
    kept = near(their, our)
    return their[kept], our[kept]
