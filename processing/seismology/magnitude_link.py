"""The line that turns our magnitudes into another catalogue's, with errors in both."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import stats

Floats = NDArray[np.float64]

LEAST_EVENTS = 3
# A slope needs this many events, over this many units of magnitude without the two at each end.
_FOR_A_SLOPE, _LEAST_RANGE = 10, 1.0
_LEAST_SCATTER = 0.1


@dataclass(frozen=True)
class Link:
    """theirs = offset + slope × ours. `offset_error` is that of the line at the events' middle."""

    offset: float
    offset_error: float
    slope: float
    slope_error: float | None  # None where it is held at 1
    scatter: float
    is_used: tuple[bool, ...]


def fit_link(ours: Floats, our_errors: Floats, theirs: Floats, their_errors: Floats) -> Link:
    """Wrong matches are rejected first. The slope stays 1 unless the data rules that out."""
    if len(ours) < LEAST_EVENTS:
        raise ValueError(
            f"It needs {LEAST_EVENTS} matched events with magnitudes, not {len(ours)}."
        )
    if len(ours) >= _FOR_A_SLOPE and np.ptp(np.sort(ours)[2:-2]) >= _LEAST_RANGE:
        sample = slice(None, None, len(ours) // 500 + 1)
        used = _inliers(theirs - stats.siegelslopes(theirs[sample], ours[sample]).slope * ours)
        ratio = float(np.mean(their_errors[used] ** 2) / np.mean(our_errors[used] ** 2))
        slope, error = _deming(ours[used], theirs[used], ratio)
        if abs(slope - 1) > stats.t.ppf(0.995, used.sum() - 2) * error and slope > 0.3:
            return _link(ours, theirs, our_errors, their_errors, used, slope, error)
    return _link(ours, theirs, our_errors, their_errors, _inliers(theirs - ours), 1.0, None)


def _inliers(misses: Floats) -> NDArray[np.bool_]:
    deviations = np.abs(misses - np.median(misses))
    return deviations <= 3.5 * max(1.4826 * float(np.median(deviations)), _LEAST_SCATTER)


def _link(
    ours: Floats,
    theirs: Floats,
    our_errors: Floats,
    their_errors: Floats,
    used: NDArray[np.bool_],
    slope: float,
    slope_error: float | None,
) -> Link:
    misses = (theirs - slope * ours)[used]
    weights = 1 / (their_errors**2 + (slope * our_errors) ** 2)[used]
    offset, scatter = float(np.average(misses, weights=weights)), float(misses.std(ddof=1))
    # The larger of what the stated errors and the scatter say, since a few can agree by chance.
    error = max(1 / math.sqrt(weights.sum()), scatter / math.sqrt(len(misses)))
    return Link(offset, error, slope, slope_error, scatter, tuple(used.tolist()))


def _deming(x: Floats, y: Floats, variance_ratio: float) -> tuple[float, float]:
    """Deming's slope, and its error by leaving each point out in turn."""
    x, y, count = x - x.mean(), y - y.mean(), len(x)

    def slope(xx: Floats, yy: Floats, xy: Floats) -> Floats:
        excess = yy - variance_ratio * xx
        return (excess + np.sqrt(excess**2 + 4 * variance_ratio * xy**2)) / (2 * xy)

    products = np.array([x * x, y * y, x * y])
    sums = products.sum(axis=1, keepdims=True)
    with np.errstate(all="ignore"):
        without = slope(*(sums - products * count / (count - 1)))
        return float(slope(*sums)[0]), float(math.sqrt(count - 1) * without.std())
