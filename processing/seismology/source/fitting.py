"""Equation 1, fitted to one spectrum, or to all those of a phase with one corner between them.

Once the corner is given, the logarithm of equation 1 is a straight line in the plateau and t*. So
every corner is tried, and the trade-off between corner and t* is mapped whole, where an iteration
would stop somewhere along it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import ndimage, optimize, special

from processing.seismology.filters import Samples
from processing.seismology.source.estimates import interval
from processing.seismology.source.spectra import Spectrum

DRAWS = 400
# Corners are tried in these steps of their logarithm, to this factor beyond the usable band.
_STEP, _BEYOND = 0.02, 8.0
# The corner is a bound if one at the end of those tried is this likely, beside the best.
_OPEN = 0.1
# If it is not, corners further than this factor beyond the band are ruled out.
_NEAR = 2.0
# Tapers and responses are not known better than this, however well a spectrum fits.
_LEAST_SCATTER, _USUAL_SCATTER = 0.03, 0.2
_MOST_CORRELATION = 0.8
# Directivity and the ground under a site move the corner that it sees, in the logarithm by these.
_SITE_SCATTERS = (0.02, 0.05, 0.1, 0.2, 0.4)
# The chance that a spectrum is of something else altogether
_WILD = 0.01
_SHARES = (np.arange(DRAWS) + 0.5) / DRAWS
_NORMAL = special.ndtri(_SHARES)

Band = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Corner:
    """Equally likely corners. It `may_be_less` or `may_be_more` than the usable band can show."""

    hz: Samples
    band_hz: Band
    may_be_less: bool
    may_be_more: bool

    @property
    def fitted_hz(self) -> Samples:
        """Below the band only the plateau times f0² is seen, and a free corner would run away."""
        return np.maximum(self.hz, self.band_hz[0]) if self.may_be_less else self.hz

    @property
    def stated_hz(self) -> Samples:
        return np.minimum(self.fitted_hz, self.band_hz[1]) if self.may_be_more else self.fitted_hz


class Lines(NamedTuple):
    """For each corner: the level at the middle frequency, and t*. Then χ², with t* free and not."""

    level: Samples
    t_star_s: Samples
    free_misfit: Samples
    misfit: Samples


class Misfit:
    """How well each corner explains a spectrum, with the best plateau and t* for that corner."""

    def __init__(self, spectrum: Spectrum) -> None:
        usable, clean_m_s = spectrum.is_usable, spectrum.clean_m_s
        self._hz, self._logs = spectrum.hz[usable], np.log(clean_m_s)
        self.band_hz = float(self._hz[0]), float(self._hz[-1])
        self.corners_hz = _trial_corners_hz(self.band_hz)
        self._freedom = len(self._hz) - 3
        counts, share = spectrum.counts[usable], (spectrum.noise_m_s[usable] / clean_m_s) ** 2
        known = share * (1 + share) / (4 * counts) + spectrum.doubt[usable]
        # Scattered waves average out within a bin, but the ripples of path and site do not.
        shape, scatter = (1 + 1 / counts) / 2, _USUAL_SCATTER
        for _ in range(2):
            self._weigh(1 / (known + scatter**2 * shape))
            residuals = self._residuals()
            scatter = _scatter(residuals, known, shape)
        weights = 1 / (known + scatter**2 * shape)
        self._weigh(weights / _redundancy(residuals * np.sqrt(weights)))
        self._tried = self._lines(self.corners_hz)
        self._least = float(self._tried.misfit.min())

    @cached_property
    def likelihood(self) -> Samples:
        """Of each trial corner, with the plateau and a t* of zero or more integrated out."""
        z = self._tried.t_star_s / self._error_s
        # Student's form, since the scatter was itself taken from these few bins.
        logs = -(self._freedom + 1) / 2 * np.log(self._widening(self._tried.misfit))
        logs += special.log_ndtr(z) + np.minimum(z, 0) ** 2 / 2
        return np.exp(logs - logs.max())

    def best(self, corner_hz: float) -> tuple[float, float]:
        """The plateau and t* that go with this corner."""
        line = self._lines(np.array([corner_hz]))
        t_star_s = max(float(line.t_star_s[0]), 0)
        return math.exp(line.level[0] + math.pi * self._middle_hz * t_star_s), t_star_s

    def draw(self, corners_hz: Samples, random: np.random.Generator) -> tuple[Samples, Samples]:
        """A plateau and a t* for each corner, as likely as the spectrum makes them."""
        level, t_star_s, _, misfit = self._lines(corners_hz)
        widening = np.sqrt(self._widening(misfit))
        error_s = self._error_s * widening
        above_zero = np.log(random.permutation(_SHARES)) + special.log_ndtr(t_star_s / error_s)
        t_star_s = np.maximum(t_star_s - error_s * special.ndtri_exp(above_zero), 1e-9)
        level = level + normal_draws(random) * widening / math.sqrt(self._weights.sum())
        return np.exp(level + math.pi * self._middle_hz * t_star_s), t_star_s

    def region(self) -> Samples:
        """The 90% region of corner and t*: rows of a corner, and the least and greatest t*."""
        most = self._least + self._freedom * (0.1 ** (-2 / self._freedom) - 1)
        inside = np.log(self.corners_hz[self._tried.misfit <= most])
        corners_hz = np.exp(np.linspace(inside[0] - _STEP, inside[-1] + _STEP, 33))
        _, t_star_s, free_misfit, _ = self._lines(corners_hz)
        reach_s = self._error_s * np.sqrt(np.maximum(most - free_misfit, 0))
        return np.column_stack([corners_hz, t_star_s - reach_s, t_star_s + reach_s]).clip(0)

    def _weigh(self, weights: Samples) -> None:
        self._weights = weights
        self._middle_hz = float(weights @ self._hz / weights.sum())
        self._error_s = 1 / (math.pi * math.sqrt(weights @ (self._hz - self._middle_hz) ** 2))

    def _widening(self, misfit: Samples) -> Samples:
        return 1 + np.maximum(misfit - self._least, 0) / self._freedom

    def _lines(self, corners_hz: Samples) -> Lines:
        logs = self._logs + np.log(1 + np.outer(corners_hz**-2, self._hz**2))
        level = logs @ self._weights / self._weights.sum()
        logs -= level[:, None]
        t_star_s = (
            logs @ (self._weights * (self._middle_hz - self._hz)) * math.pi * self._error_s**2
        )
        free = logs**2 @ self._weights - (t_star_s / self._error_s) ** 2
        return Lines(level, t_star_s, free, free + (np.minimum(t_star_s, 0) / self._error_s) ** 2)

    def _residuals(self) -> Samples:
        corners_hz = self.corners_hz[::3]
        corner_hz = corners_hz[self._lines(corners_hz).misfit.argmin()]
        plateau_m_s, t_star_s = self.best(corner_hz)
        shape = np.log1p((self._hz / corner_hz) ** 2) + math.pi * t_star_s * self._hz
        return self._logs - math.log(plateau_m_s) + shape


def own_corner(misfit: Misfit) -> Corner:
    return _corner(misfit.corners_hz, misfit.likelihood, misfit.band_hz)


def joint_corner(misfits: Sequence[Misfit]) -> Corner:
    """Sites may disagree by more than their errors, and the interval then widens to match.

    Its band reaches as low as half of the sites do, since the plateau of the others is a guess
    below that, and as high as a quarter of them do.
    """
    lows_hz, highs_hz = np.array([one.band_hz for one in misfits]).T
    band_hz = float(np.median(lows_hz)), float(np.quantile(highs_hz, 0.75))
    corners_hz = _trial_corners_hz(band_hz)
    each = np.array([np.interp(corners_hz, one.corners_hz, one.likelihood) for one in misfits])
    each += _WILD * each.mean(axis=1, keepdims=True)
    blurred = (ndimage.gaussian_filter1d(each, s / _STEP, mode="nearest") for s in _SITE_SCATTERS)
    logs = np.array([np.log(rows).sum(axis=0) for rows in blurred])
    return _corner(corners_hz, np.exp(logs - logs.max()).sum(axis=0), band_hz)


def normal_draws(random: np.random.Generator) -> Samples:
    """Evenly spread over the normal distribution, so that few of them give steady quantiles."""
    return random.permutation(_NORMAL)


def _trial_corners_hz(band_hz: Band) -> Samples:
    low_hz, high_hz = band_hz
    return np.exp(np.arange(math.log(low_hz / _BEYOND), math.log(high_hz * _BEYOND), _STEP))


def _corner(corners_hz: Samples, likelihood: Samples, band_hz: Band) -> Corner:
    low_hz, high_hz = band_hz
    may_be_less, may_be_more = (likelihood[[0, -1]] > _OPEN * likelihood.max()).tolist()
    best_hz = corners_hz[likelihood.argmax()]
    may_be_less, may_be_more = may_be_less or best_hz < low_hz, may_be_more or best_hz > high_hz
    # All corners far beyond the band fit alike, so their sheer number would outweigh a clear peak.
    likelihood = likelihood * (may_be_less | (corners_hz > low_hz / _NEAR))
    likelihood = likelihood * (may_be_more | (corners_hz < high_hz * _NEAR))
    edges = math.log(corners_hz[0]) + _STEP * (np.arange(len(corners_hz) + 1) - 0.5)
    below = np.concatenate([[0], np.cumsum(likelihood)]) / likelihood.sum()
    hz = np.exp(np.interp(_SHARES, below, edges))
    median_hz = interval(hz)[0]
    return Corner(
        hz,
        band_hz,
        bool(may_be_less or median_hz < low_hz),
        bool(may_be_more or median_hz > high_hz),
    )


def _scatter(residuals: Samples, known: Samples, shape: Samples) -> float:
    """What must be added to the known variance for χ² to equal the degrees of freedom."""

    def excess(scatter: float) -> float:
        return float((residuals**2 / (known + scatter**2 * shape)).sum()) - (len(residuals) - 3)

    if excess(_LEAST_SCATTER) <= 0:
        return _LEAST_SCATTER
    return optimize.brentq(excess, _LEAST_SCATTER, 4 * np.abs(residuals).max(), rtol=0.01)


def _redundancy(scaled: Samples) -> float:
    """How many neighbouring bins count as one, since a site's resonance spans several."""
    correlation = float(scaled[1:] @ scaled[:-1]) / max(float(scaled @ scaled), 1e-30)
    correlation += (2 + 3 * correlation) / len(scaled)  # What the fit itself has absorbed
    correlation = min(max(correlation, 0), _MOST_CORRELATION)
    return (1 + correlation) / (1 - correlation)
