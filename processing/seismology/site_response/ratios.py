"""Spectral ratios: of a site to a reference (Borcherdt 1970), and of horizontal to vertical.

Arrays have a row for the vertical, one for the horizontals' quadratic mean, and one for each
azimuth. NaN stands for what the sensors or the signal cannot give.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

from processing.seismology.filters import Samples
from processing.seismology.site_response import smoothing, strikes
from processing.seismology.site_response.spectra import (
    EAST,
    NORTH,
    UP,
    Band,
    Spectra,
    Windowing,
    usable_hz,
)

AZIMUTH_STEP_DEG = 5
AZIMUTHS_DEG = np.arange(0, 180, AZIMUTH_STEP_DEG)
VERTICAL, HORIZONTAL, TURNED = 0, 1, slice(2, None)
ROWS = 2 + len(AZIMUTHS_DEG)
PER_OCTAVE = 32
_LEAST_CYCLES = 2
# At this, noise adds 6% to an amplitude.
LEAST_SIGNAL_TO_NOISE = 3.0
# A source this many times as far as the sites are apart spreads alike to both, within a fifth.
LEAST_DISTANCE_RATIO = 5.0


@dataclass(frozen=True)
class RatioPlan:
    band: Band
    bandwidth: float
    window_s: float
    rate_hz: float

    @cached_property
    def frequencies_hz(self) -> Samples:
        return smoothing.log_spaced_hz(self.band, PER_OCTAVE)

    @property
    def is_resolved(self) -> NDArray[np.bool_]:
        """The frequencies that a window is long enough for."""
        return self.frequencies_hz * self.window_s >= _LEAST_CYCLES

    @cached_property
    def windowing(self) -> Windowing:
        """Padded until the narrowest smoothing window holds a dozen frequencies."""
        lobe = smoothing.lobe_ratio(self.bandwidth)
        low_hz = max(self.band[0], _LEAST_CYCLES / self.window_s)
        top_hz = min(lobe * self.band[1], usable_hz(self.rate_hz))
        return Windowing(self.window_s, top_hz, widest_bin_hz=low_hz * (lobe - 1 / lobe) / 12)

    @cached_property
    def smoother(self) -> csc_array:
        bins_hz = self.windowing.frequencies_hz
        return smoothing.konno_ohmachi(bins_hz, self.frequencies_hz, self.bandwidth)


@dataclass(frozen=True)
class Peak:
    """The greatest horizontal ratio, and the ratio square to it.

    `count` is of the windows that are clear there. At an edge of what is known, it may rise beyond.
    """

    frequency_hz: float
    azimuth_deg: float | None
    ratio: float
    across: float | None
    count: int
    is_at_edge: bool


@dataclass(frozen=True, eq=False)
class Ratios:
    """Geometric means over windows. The scatter is a factor: one standard deviation of the logs."""

    frequencies_hz: Samples
    means: Samples
    scatters: Samples
    counts: NDArray[np.int64]

    @cached_property
    def peak(self) -> Peak | None:
        """Where at least half of the windows count, so that one stray event cannot make it."""
        means = np.where(2 * self.counts >= self.counts[HORIZONTAL].max(), self.means, np.nan)
        turned = means[TURNED]
        is_turned = np.isfinite(turned).any()
        curve = turned.max(axis=0) if is_turned else means[HORIZONTAL]
        if not np.isfinite(curve).any():
            return None
        n = int(np.nanargmax(curve))
        frequency_hz = float(self.frequencies_hz[n])
        count = int(self.counts[HORIZONTAL, n])
        is_at_edge = not (0 < n < len(curve) - 1 and np.isfinite(curve[n - 1 : n + 2]).all())
        if not is_turned:
            return Peak(frequency_hz, None, float(curve[n]), None, count, is_at_edge)
        # Power varies with twice the azimuth, so the phase of that finds a flat top's middle.
        doubled = turned[:, n] ** 2 @ np.exp(2j * np.radians(AZIMUTHS_DEG))
        azimuth_deg = float(strikes.strike_of(doubled))
        across = self.means[row_of(azimuth_deg + 90), n]
        return Peak(frequency_hz, azimuth_deg, float(curve[n]), float(across), count, is_at_edge)


class RatioTally:
    def __init__(self, frequencies_hz: Samples) -> None:
        self._frequencies_hz = frequencies_hz
        self._sums = np.zeros((3, ROWS, len(frequencies_hz)))

    def add(self, ratios: Samples) -> None:
        """Of one window."""
        is_known = np.isfinite(ratios) & (ratios > 0)
        logs = np.log(np.where(is_known, ratios, 1))
        self._sums += is_known, logs, logs**2

    def result(self) -> Ratios | None:
        counts, logs, squares = self._sums
        if not counts.any():
            return None
        means = logs / np.where(counts > 0, counts, np.nan)
        variances = (squares - logs * means) / np.where(counts > 1, counts - 1, np.nan)
        scatters = np.exp(np.sqrt(np.maximum(variances, 0)))
        return Ratios(self._frequencies_hz, np.exp(means), scatters, counts.astype(np.int64))


def row_of(azimuth_deg: float) -> int:
    return 2 + round(azimuth_deg / AZIMUTH_STEP_DEG) % len(AZIMUTHS_DEG)


def main_rows(peak: Peak | None) -> list[int]:
    """The vertical, along the peak and across it. Without azimuths the last two are the mean."""
    if peak is None or peak.azimuth_deg is None:
        return [VERTICAL, HORIZONTAL, HORIZONTAL]
    return [VERTICAL, row_of(peak.azimuth_deg), row_of(peak.azimuth_deg + 90)]


def amplitudes(spectra: Spectra, window: int, plan: RatioPlan) -> Samples:
    """One window's smoothed amplitude spectra. Turning comes before smoothing."""
    up, north, east = (spectra.values[window, n] for n in (UP, NORTH, EAST))
    powers = np.array([np.abs(north) ** 2, np.abs(east) ** 2, (north * east.conj()).real])
    cos, sin = np.cos(np.radians(AZIMUTHS_DEG)), np.sin(np.radians(AZIMUTHS_DEG))
    mixing = np.vstack([[0.5, 0.5, 0], np.column_stack([cos**2, sin**2, 2 * cos * sin])])
    smoothed = np.vstack([np.abs(up), np.sqrt(np.maximum(mixing @ powers, 0))]) @ plan.smoother
    is_given = [spectra.has_vertical, spectra.has_horizontals]
    is_given += [spectra.is_oriented] * len(AZIMUTHS_DEG)
    return np.where(np.outer(is_given, plan.is_resolved) & (smoothed > 0), smoothed, np.nan)


def over_vertical(site: Samples) -> Samples:
    ratios = site / site[VERTICAL]
    ratios[VERTICAL] = np.nan
    return ratios


def above_noise(signal: Samples, noise: Samples) -> Samples:
    """The signal where it is clear. Azimuths go together, or the louder ones would be favoured."""
    is_weak = signal < LEAST_SIGNAL_TO_NOISE * noise
    is_weak[TURNED] = is_weak[HORIZONTAL]
    return np.where(is_weak, np.nan, signal)
