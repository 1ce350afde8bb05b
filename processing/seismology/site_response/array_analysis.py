"""Waves that cross an array: through time in one wide band, and frequency by frequency."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from processing.seismology.filters import Samples
from processing.seismology.site_response.array_response import ArrayLimits, array_limits
from processing.seismology.site_response.beams import CrossSpectra, Scanner, Wave, slowness_axis
from processing.seismology.site_response.smoothing import log_spaced_hz
from processing.seismology.site_response.spectra import Band, Complex

# Cross-spectra are averaged over this share of the frequency on either side.
HALF_BAND = 0.05
DISPERSION_PER_OCTAVE = 6
# 100 m/s, which is slower than surface waves in any but the softest fill
SLOWEST_S_KM = 10.0
Present = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class ArraySpectra:
    """Of the verticals: window, sensor, frequency. `present` says which sensors each window has."""

    frequencies_hz: Samples
    window_s: float
    values: Complex
    present: Present


@dataclass(frozen=True)
class DispersionPoint:
    """The median and quartiles of the picks at a frequency, and whether the array resolves it."""

    frequency_hz: float
    slowness_s_km: float
    lower_s_km: float
    upper_s_km: float
    picks: int
    standing: str


class ArrayPlan:
    """Unless told, the search reaches the first side lobe, so that aliases can be marked."""

    def __init__(self, offsets_km: Samples, method: str, most_s_km: float | None = None) -> None:
        self.offsets_km, self.method, self._most_s_km = offsets_km, method, most_s_km
        self._limits_of = lru_cache(64)(lambda some: array_limits(offsets_km[list(some)]))
        self._scanner_of = lru_cache(2)(self._scanner)

    @cached_property
    def limits(self) -> ArrayLimits:
        limits = self._limits_of(tuple(range(len(self.offsets_km))))
        if limits is None:
            raise ValueError("An array needs three sensors or more, and not in a line.")
        return limits

    def axis_s_km(self, band: Band) -> Samples:
        side_lobe_s_km = 2 * self.limits.slowness_s_km(math.sqrt(band[0] * band[1]))[1]
        most_s_km = self._most_s_km or min(side_lobe_s_km, SLOWEST_S_KM)
        return slowness_axis(self.limits, band[1], most_s_km)

    def waves(
        self, spectra: ArraySpectra, band: Band, averaged: int = 1
    ) -> Iterator[tuple[int, Wave, Samples]]:
        """For each run of so many windows: its first, its strongest wave, and its plane.

        A run is judged by the limits of the sensors that it has throughout.
        """
        for first in range(0, len(spectra.values) - averaged + 1, averaged):
            run = slice(first, first + averaged)
            sensors = np.flatnonzero(spectra.present[run].all(axis=0))
            if scanner := self._scanner_of(tuple(sensors), band):
                cross = _cross_spectra(spectra, spectra.values[run, sensors], band)
                yield first, *scanner.scan(cross, self.method)

    def _scanner(self, sensors: tuple[int, ...], band: Band) -> Scanner | None:
        if (limits := self._limits_of(sensors)) is None:
            return None
        edges_hz = _edges_hz(band)
        centres_hz = (edges_hz[:-1] + edges_hz[1:]) / 2
        return Scanner(self.offsets_km[list(sensors)], limits, centres_hz, self.axis_s_km(band))


def band_around(frequency_hz: float) -> Band:
    return (1 - HALF_BAND) * frequency_hz, (1 + HALF_BAND) * frequency_hz


def dispersion_frequencies_hz(band: Band) -> Samples:
    inner = band[0] / (1 - HALF_BAND), band[1] / (1 + HALF_BAND)
    if inner[1] < 1.05 * inner[0]:
        return np.array([(band[0] + band[1]) / 2])
    return log_spaced_hz(inner, DISPERSION_PER_OCTAVE)


def dispersion_point(frequency_hz: float, picks: Sequence[Wave]) -> DispersionPoint:
    """Picks outside the limits count too: leaving them out would push the median inside."""
    coherent = [one for one in picks if one.standing != "incoherent"]
    counted = sorted(coherent or picks, key=lambda one: one.slowness_s_km)
    lower, median, upper = np.quantile([one.slowness_s_km for one in counted], [0.25, 0.5, 0.75])
    standing = counted[len(counted) // 2].standing
    if 2 * len(coherent) < len(picks):
        standing = "incoherent"
    elif standing == "resolved" and upper - lower > median / 2:
        standing = "scattered"
    return DispersionPoint(frequency_hz, median, lower, upper, len(counted), standing)


def _edges_hz(band: Band) -> Samples:
    count = max(1, round(math.log(band[1] / band[0]) / (2 * HALF_BAND)))
    return np.geomspace(*band, count + 1)


def _cross_spectra(spectra: ArraySpectra, values: Complex, band: Band) -> CrossSpectra:
    """Each sensor's gain is divided out. Bands count by their amplitude."""
    hz, edges_hz = spectra.frequencies_hz, _edges_hz(band)
    bounds = np.searchsorted(hz, edges_hz * (1 - 1e-9))
    sizes = np.linalg.norm(values[..., bounds[0] : bounds[-1] + 1], axis=(0, 2), keepdims=True)
    matrices, powers, centres_hz = [], [], []
    for first, last in pairwise(bounds):
        bins = slice(min(first, len(hz) - 1), max(last, first + 1))
        part = values[..., bins] / sizes
        columns = part.swapaxes(0, 1).reshape(part.shape[1], -1)
        matrix = columns @ columns.conj().T
        scale = np.sqrt(matrix.diagonal().real)
        matrices.append(matrix / np.outer(scale, scale))
        by_bin = (part.real**2 + part.imag**2).sum(axis=(0, 1))
        powers.append(by_bin.sum())
        centres_hz.append(by_bin @ hz[bins] / powers[-1])
    snapshots = np.maximum(np.diff(edges_hz) * spectra.window_s, 1) * len(values)
    shares = np.sqrt(powers) / np.sqrt(powers).sum()
    return CrossSpectra(np.array(matrices), shares, np.array(centres_hz), snapshots)
