"""Statistics of strikes. A strike is an axis, so they work on the doubled angle."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage, signal

from processing.seismology.filters import Samples
from processing.seismology.site_response.spectra import Complex
from processing.seismology.site_response.wavelets import OMEGA

# Plain noise passes the noise level once in this many records.
NOISE_ODDS = 1000
_SMOOTHING_DEG = 6.0
# A second peak stands this far above the saddle, as a share of the first one's height.
_LEAST_PROMINENCE = 0.1
# Mean square over squared mean, for the length of a vector of three complex Gaussians
_AMPLITUDE_SPREAD = 3 / (math.gamma(3.5) / 2) ** 2


def strike_of(doubled: ArrayLike) -> Samples:
    """Of sums of exp(2i strike), in degrees."""
    return np.degrees(np.angle(np.asarray(doubled))) / 2 % 180


def turn_deg(start_deg: ArrayLike, end_deg: ArrayLike) -> Samples:
    """The shortest turn from one axis to another, clockwise, from −90 up to 90."""
    return (np.subtract(end_deg, start_deg) + 90) % 180 - 90


def noise_level(
    frequencies_hz: Samples, weights: Samples, doubled: Complex, window_s: float
) -> float:
    """The directionality that noise with no direction would reach in the same record.

    `weights` and `doubled` are sums for each window and frequency. It is the greater of two
    estimates: for steady Gaussian noise of this spectrum, and from how the windows really scatter,
    which allows for gusts and for resonances that ring on.
    """
    count, total = len(weights), weights.sum()
    steady = _steady_variance(frequencies_hz, weights.sum(axis=0) / total, count * window_s)
    squared = steady * math.log(NOISE_ODDS)
    if count > 1:
        mean = doubled.sum() / total
        scatter = (np.abs(doubled.sum(axis=1) - mean * weights.sum(axis=1)) ** 2).sum() / total**2
        # Fisher's F with 2 and 2(count − 1) degrees of freedom, since the scatter is estimated.
        squared = max(squared, scatter * count * (NOISE_ODDS ** (1 / (count - 1)) - 1))
    return min(math.sqrt(squared), 1.0)


def peaks_deg(histogram: Samples, noise: float) -> list[float]:
    """Up to two, highest first, of a histogram in bins of 1° from 0. None that noise could make."""
    found = _peaks_deg(histogram, noise, _SMOOTHING_DEG)
    # A lone peak may be broad, and chance would move its top. It has no neighbour to blur into.
    if len(found) == 1:
        return _peaks_deg(histogram, noise, 3 * _SMOOTHING_DEG)[:1] or found
    return found


def _peaks_deg(histogram: Samples, noise: float, smoothing_deg: float) -> list[float]:
    density = ndimage.gaussian_filter1d(histogram / histogram.mean(), smoothing_deg, mode="wrap")
    # The noise level tells how many independent strikes the histogram is worth.
    independent = math.log(NOISE_ODDS) / noise**2
    error = math.sqrt(180 / (2 * math.sqrt(math.pi) * smoothing_deg) / independent)
    lowest = int(np.argmin(density))
    opened = np.take(density, np.arange(lowest, lowest + 181), mode="wrap")
    least = max(_LEAST_PROMINENCE * density.max(), 4 * error)
    found = signal.find_peaks(opened, height=1 + 3 * error, prominence=least)[0]
    highest = sorted(found, key=lambda n: -opened[n])[:2]
    return [float(lowest + n + 0.5 + _vertex(*opened[n - 1 : n + 2])) % 180 for n in highest]


def _vertex(before: float, at: float, after: float) -> float:
    return (before - after) / (2 * min(before - 2 * at + after, -1e-12))


def _steady_variance(frequencies_hz: Samples, shares: Samples, duration_s: float) -> float:
    """Strikes correlate by at most the square of what their wavelets do. This integrates that."""
    widths = (frequencies_hz / OMEGA) ** 2
    joint = widths[:, None] + widths
    apart = frequencies_hz[:, None] - frequencies_hz
    overlap_s = np.exp(-(apart**2) / joint) / np.sqrt(np.pi * joint)
    return float(_AMPLITUDE_SPREAD * (shares @ overlap_s @ shares) / duration_s)
