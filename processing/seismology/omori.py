"""The rate of events after a blast or a large event, by the modified Omori law (Utsu 1961).

    rate(t) = usual + K / (t + c)^p

Times are hours after it. `watched` holds the start and end of each stretch in which an event would
have been seen, so that a gap in the data does not read as quiet.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import exprel, gammaincinv

from processing.seismology.frequency_magnitude import Estimate

Floats = NDArray[np.float64]
LEAST_EVENTS = 10
_P = np.linspace(0.1, 3, 117)
_C_HOURS = np.geomspace(1e-3, 30, 46)
# Half of chi-squared at 95%, with one degree of freedom and with three
_ONE_PARAMETER, _THREE_PARAMETERS = 1.92, 3.91
_MOST_TIMES = 300


@dataclass(frozen=True)
class Omori:
    k: float
    c_hours: float
    p: Estimate
    usual_per_hour: float

    @property
    def is_resolved(self) -> bool:
        """Or else p's interval reaches an end of the search, and only the curve means anything."""
        return bool(_P[0] < self.p.low and self.p.high < _P[-1])

    def rate_per_hour(self, hours: ArrayLike) -> Floats:
        return self.usual_per_hour + self.k * (np.asarray(hours) + self.c_hours) ** -self.p.value


def poisson_rate(count: int, hours: float) -> Estimate:
    """Events an hour, with the exact 95% interval (Garwood 1936)."""
    low = gammaincinv(count, 0.025) if count else 0.0
    return Estimate(count / hours, float(low / hours), float(gammaincinv(count + 1, 0.975) / hours))


def fit_omori(hours: ArrayLike, watched: ArrayLike, usual_per_hour: float) -> Omori | None:
    """By maximum likelihood (Ogata 1983), with p's interval from its profile.

    None if the events are too few, or a steady rate explains them as well.
    """
    all_times, spans = np.asarray(hours, float), np.asarray(watched, float).reshape(-1, 2)
    count = len(all_times)
    if count < LEAST_EVENTS:
        return None
    times, weights = _gathered(all_times)
    trials = [_best_k(times, weights, spans, usual_per_hour, c) for c in _C_HOURS]
    k, likelihood = np.array(trials).transpose(1, 0, 2)
    steady = count * np.log(count / np.diff(spans).sum()) - count
    if likelihood.max() - steady < _THREE_PARAMETERS:
        return None
    best = np.unravel_index(likelihood.argmax(), likelihood.shape)
    allowed = _P[likelihood.max(axis=0) >= likelihood.max() - _ONE_PARAMETER]
    half = (_P[1] - _P[0]) / 2
    p = Estimate(float(_P[best[1]]), float(allowed[0] - half), float(allowed[-1] + half))
    return Omori(float(k[best]), float(_C_HOURS[best[0]]), p, usual_per_hour)


def _gathered(times: Floats) -> tuple[Floats, Floats]:
    """Very many times as a few, each with its count, so that the work is bounded."""
    if len(times) <= _MOST_TIMES:
        return times, np.ones(len(times))
    logs = np.log(times + _C_HOURS[0])
    counts, edges = np.histogram(logs, _MOST_TIMES)
    sums, _ = np.histogram(logs, edges, weights=times)
    return sums[counts > 0] / counts[counts > 0], counts[counts > 0].astype(float)


def _best_k(
    times: Floats, weights: Floats, spans: Floats, usual: float, c_hours: float
) -> tuple[Floats, Floats]:
    """K and the log-likelihood for each p, by expectation and maximisation."""
    shape = (times + c_hours) ** -_P[:, None]
    first, last = np.log(spans + c_hours).T
    power = 1 - _P[:, None]
    # The integral of the shape, in a form that holds at p = 1 too
    area = (np.exp(power * first) * (last - first) * exprel(power * (last - first))).sum(axis=1)
    k = weights.sum() / area
    for _ in range(25 if usual else 0):
        triggered = k[:, None] * shape
        k = (triggered / (usual + triggered)) @ weights / area
    expected = k * area + usual * np.diff(spans).sum()
    return k, np.log(usual + k[:, None] * shape) @ weights - expected
