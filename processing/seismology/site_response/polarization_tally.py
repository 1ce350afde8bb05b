"""Adding up the ellipses of a record piece by piece, so that a day need not fit in memory."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from processing.seismology.filters import Samples
from processing.seismology.site_response import wavelets
from processing.seismology.site_response.disturbance import DISTURBED_RATIO
from processing.seismology.site_response.spectra import (
    EAST,
    NORTH,
    Band,
    Complex,
    Fate,
    Spectra,
    Times,
    Windowing,
    usable_hz,
)

PER_OCTAVE = 10
ELLIPTICITY_BINS = 200


@dataclass(frozen=True)
class WaveletPlan:
    """Windows overlap: an eighth at each end, five periods or more, only feeds the wavelets."""

    bands: tuple[Band, ...]
    rate_hz: float

    @cached_property
    def windowing(self) -> Windowing:
        low_hz, high_hz = min(b[0] for b in self.bands), max(b[1] for b in self.bands)
        top_hz = min(wavelets.HIGHEST_SHARE * high_hz, usable_hz(self.rate_hz))
        return Windowing(4 * max(2, math.ceil(10 / low_hz)), top_hz)

    @property
    def step_s(self) -> float:
        return 0.75 * self.windowing.length_s

    @cached_property
    def cells_hz(self) -> Samples:
        """The lower and upper edge of the frequencies that each wavelet stands for."""
        cells: list[Band] = []
        for low, high in pairwise(sorted({edge for band in self.bands for edge in band})):
            if any(band[0] <= low and high <= band[1] for band in self.bands):
                count = max(1, round(PER_OCTAVE * math.log2(high / low)))
                cells += pairwise(np.geomspace(low, high, count + 1))
        return np.array(cells)

    @property
    def frequencies_hz(self) -> Samples:
        return np.sqrt(self.cells_hz.prod(axis=1))


@dataclass(frozen=True, eq=False)
class Tally:
    """Sums weighted by amplitude, over the windows that were kept."""

    starts_ns: Times  # Of every window, kept or not
    fates: NDArray[np.int8]
    weights: Samples  # Kept window, frequency
    doubled: Complex  # The same, of exp(2i strike)
    ellipticity_sums: Samples  # The same, of ellipticity
    strikes: Samples  # Frequency, degree
    ellipticities: Samples  # Frequency, bin
    axes: Samples  # Frequency, then the major axis's outer product with itself
    level_power: Samples  # NN, EE and NE, then Fourier frequency

    @staticmethod
    def joined(parts: Sequence["Tally"]) -> "Tally":
        """Pieces in time order. One that is loud throughout is scaled down, or it would be all."""
        levels = [one.weights.mean() for one in parts if one.weights.any()]
        most = DISTURBED_RATIO * float(np.quantile(levels or [1], 0.25, method="lower"))
        parts = [one._no_louder_than(most) for one in parts]
        listed = ("starts_ns", "fates", "weights", "doubled", "ellipticity_sums")
        summed = ("strikes", "ellipticities", "axes", "level_power")
        return Tally(
            **{name: np.concatenate([getattr(one, name) for one in parts]) for name in listed},
            **{name: np.sum([getattr(one, name) for one in parts], axis=0) for name in summed},
        )

    def _no_louder_than(self, most: float) -> "Tally":
        if not self.weights.any() or (scale := most / self.weights.mean()) >= 1:
            return self
        sums = ("weights", "doubled", "ellipticity_sums", "strikes", "ellipticities", "axes")
        scaled = {name: getattr(self, name) * scale for name in sums}
        return replace(self, level_power=self.level_power * scale**2, **scaled)


def tally(spectra: Spectra, plan: WaveletPlan) -> Tally:
    values = spectra.values[spectra.fates == Fate.KEPT].swapaxes(0, 1)
    octaves = np.log2(plan.cells_hz[:, 1] / plan.cells_hz[:, 0])
    each = [
        _sums(values, plan.windowing.transform_s, frequency_hz, share)
        for frequency_hz, share in zip(plan.frequencies_hz, octaves, strict=True)
    ]
    weights, doubled, flatness, strikes, shapes, axes = map(np.array, zip(*each, strict=True))
    pairs = ((NORTH, NORTH), (EAST, EAST), (NORTH, EAST))
    power = np.array([(values[a] * values[b].conj()).real.sum(axis=0) for a, b in pairs])
    by_window = weights.T, doubled.T, flatness.T
    return Tally(spectra.starts_ns, spectra.fates, *by_window, strikes, shapes, axes, power)


def _sums(
    values: Complex, transform_s: float, frequency_hz: float, octaves: float
) -> tuple[NDArray, ...]:
    coefficients = wavelets.morlet_coefficients(values, transform_s, frequency_hz)
    eighth = coefficients.shape[-1] // 8
    found = wavelets.ellipses(coefficients[..., eighth:-eighth])
    weights = found.amplitudes * (octaves / eighth)
    level = found.axes[NORTH] + 1j * found.axes[EAST]
    doubled = level * level / np.maximum(level.real**2 + level.imag**2, 1e-300)
    axes = found.axes.reshape(3, -1)
    return (
        weights.sum(axis=1),
        (weights * doubled).sum(axis=1),
        (weights * found.ellipticities).sum(axis=1),
        _histogram(found.strikes_deg, weights, 180),
        _histogram(found.ellipticities * ELLIPTICITY_BINS, weights, ELLIPTICITY_BINS),
        (axes * weights.ravel()) @ axes.T,
    )


def _histogram(values: Samples, weights: Samples, bins: int) -> NDArray:
    return np.bincount(np.minimum(values.ravel().astype(int), bins - 1), weights.ravel(), bins)
