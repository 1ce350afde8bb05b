"""How the picks fit a point: the origin time, and each pick's residual and weight."""

import math
from dataclasses import dataclass
from statistics import NormalDist, median

import numpy as np

from processing.seismology.locator.compiled import Floats, Singles, kernel
from processing.seismology.locator.likelihoods import WRONG_PAIR
from processing.seismology.locator.picks import Picks

# The share of events with sound picks in which one is nevertheless said to disagree.
FALSE_ALARMS = 0.01
# The standard deviation of a Gaussian over its median absolute value.
MEDIAN_TO_DEVIATION = 1.4826


@dataclass(frozen=True)
class Fit:
    """One observation against the location. The residual is observed minus predicted."""

    residual_s: float
    weight: float  # 1 for the pick that counts most
    distance_km: float  # epicentral
    azimuth_deg: float  # of the sensor, from the epicentre
    used: bool
    disagrees: bool


@dataclass(frozen=True)
class Timing:
    """Arrays follow `Picks.used`."""

    origin_ns: int
    residuals_s: Floats
    weights: Floats
    # The misfit of each timed pick, or of its site's S−P time, in standard deviations.
    deviations: list[float]
    disagrees: list[bool]
    clock_scatter_s: float  # among the origin times of untimed sites, when there is no other

    @property
    def rms_s(self) -> float:
        return math.sqrt(self.weights @ self.residuals_s**2 / self.weights.sum())


def fit_times(picks: Picks, predicted_s: Floats, robust: bool) -> Timing:
    origins_s, variances, timed = picks.times_s - predicted_s, picks.variances_s2, picks.timed
    residuals_s, weights = origins_s.copy(), 1 / variances
    origin_ns, scatter_s = 0, 0.0
    if timed:
        if robust and timed > 2:
            origin_s, weights[:timed] = _consensus(origins_s[:timed], variances[:timed])
        else:
            origin_s = weights[:timed] @ origins_s[:timed] / weights[:timed].sum()
        residuals_s[:timed] -= origin_s
        origin_ns = picks.zero_ns + round(origin_s * 1e9)
    deviations = (np.abs(residuals_s) / np.sqrt(variances)).tolist()
    clocks_ns = []
    for p in range(timed, len(origins_s), 2):
        pair = slice(p, p + 2)
        own_s = weights[pair] @ origins_s[pair] / weights[pair].sum()
        residuals_s[pair] -= own_s
        clocks_ns.append(int(picks.used[p].time_ns) + round(own_s * 1e9))
        deviation = abs(origins_s[p] - origins_s[p + 1]) / math.sqrt(variances[pair].sum())
        deviations[pair] = [float(deviation)] * 2
        if robust:
            agreement = math.exp(-0.5 * min(deviation, 20) ** 2)
            weights[pair] *= agreement / (agreement + WRONG_PAIR)
    if not timed:
        origin_ns = sorted(clocks_ns)[(len(clocks_ns) - 1) // 2]
        scatter_s = math.sqrt(sum((each - origin_ns) ** 2 for each in clocks_ns) / len(clocks_ns))
    disagrees = _outliers(deviations)
    weights /= weights.max()
    return Timing(origin_ns, residuals_s, weights, deviations, disagrees, scatter_s / 1e9)


def time_error_s(picks: Picks, timing: Timing, sampled_s: Singles) -> float:
    """One standard deviation: the picks' own scatter, and the trade-off with position."""
    count = picks.timed or len(picks.used)
    shares = timing.weights[:count] / timing.weights[:count].sum()
    shifts_s = shares @ sampled_s[:count]
    shifts_s -= shifts_s.sum() / len(shifts_s)
    variance = shifts_s @ shifts_s / len(shifts_s) + shares**2 @ picks.variances_s2[:count]
    return math.sqrt(variance + timing.clock_scatter_s**2)


def _outliers(deviations: list[float]) -> list[bool]:
    """Beyond chance, by the stated errors and also by the scatter of the other picks."""
    limit = NormalDist().inv_cdf(1 - FALSE_ALARMS / 2 / len(deviations))
    limit *= max(1.0, MEDIAN_TO_DEVIATION * median(deviations))
    return [deviation > limit for deviation in deviations]


@kernel
def _consensus(origins_s: Floats, variances_s2: Floats) -> tuple[float, Floats]:
    """The origin time that most picks agree on, and their weights, on the scale of 1 / variance.

    As in NonLinLoc, a pick's weight is its agreement with all others, and the origin time is the
    mode of the picks' Gaussians under those weights.
    """
    count = len(origins_s)
    weights = np.zeros(count)
    for a in range(count):
        for b in range(a):
            variance = variances_s2[a] + variances_s2[b]
            square = min((origins_s[a] - origins_s[b]) ** 2 / variance, 400.0)
            agreement = math.exp(-0.5 * square) / math.sqrt(variance)
            weights[a] += agreement
            weights[b] += agreement
    origin_s, highest, heaviest, sharpest = 0.0, -1.0, 0.0, 0.0
    for a in range(count):
        height = _mean_shift(origins_s, variances_s2, weights, origins_s[a])[0]
        if height > highest:
            origin_s, highest = origins_s[a], height
        heaviest, sharpest = max(heaviest, weights[a]), max(sharpest, 1 / variances_s2[a])
    for _ in range(100):
        step_s = _mean_shift(origins_s, variances_s2, weights, origin_s)[1]
        origin_s += step_s
        if abs(step_s) < 1e-7:
            break
    for a in range(count):
        weights[a] *= sharpest / heaviest
    return origin_s, weights


@kernel
def _mean_shift(
    origins_s: Floats, variances_s2: Floats, weights: Floats, at_s: float
) -> tuple[float, float]:
    """The height of the summed Gaussians at a time, and a step towards their nearest mode."""
    height = pull = stiffness = 0.0
    for a in range(len(origins_s)):
        gap_s, variance = origins_s[a] - at_s, variances_s2[a]
        term = weights[a] * math.exp(-0.5 * gap_s**2 / variance) / math.sqrt(variance)
        height += term
        pull += term * gap_s / variance
        stiffness += term / variance
    return height, pull / stiffness
