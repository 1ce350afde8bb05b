"""The plane wave that best explains an array's cross-spectra: the plain beam, and Capon's (1969).

Both rest on a sum over pairs of sensors and frequencies, Re Σ m exp(2πi f s·Δr). For the beam m
is the cross-spectral matrix, and the sum is its power. For Capon's method m is that matrix's
inverse, and the sum is the inverse of its power. The slowness s points towards the source.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import ndimage, special

from processing.seismology.filters import Samples
from processing.seismology.site_response.array_response import ArrayLimits
from processing.seismology.site_response.spectra import Complex

METHODS = ("capon", "bartlett")
# Added to the unit diagonal, so that few windows, or slight errors of gain and place, do no harm.
_LOADING = 0.02
_MOST_STEPS = 100
_CANDIDATES = 6
# A regular array's aliases are as strong as the wave. The fastest of such equals is given.
_FAVOUR_FOR_FAST = 0.03
_NOISE_ODDS = 100


@dataclass(frozen=True, eq=False)
class CrossSpectra:
    """A matrix with a unit diagonal for each narrow band, and the bands' shares, which sum to 1.

    `frequencies_hz` is where each band's power is centred, and `snapshots` counts the independent
    estimates in it.
    """

    matrices: Complex
    shares: Samples
    frequencies_hz: Samples
    snapshots: Samples


@dataclass(frozen=True)
class Wave:
    """`coherence` is the share of the power that the plain beam gathers from it, 0 to 1."""

    back_azimuth_deg: float
    slowness_s_km: float
    frequency_hz: float
    coherence: float
    standing: str


class Scanner:
    """Searches the slowness plane of one set of sensors and bands, again and again."""

    def __init__(
        self, offsets_km: Samples, limits: ArrayLimits, centres_hz: Samples, axis_s_km: Samples
    ) -> None:
        self.limits, self.axis_s_km, self.count = limits, axis_s_km, len(offsets_km)
        self._pairs = np.triu_indices(self.count, 1)
        self._apart_km = offsets_km[self._pairs[0]] - offsets_km[self._pairs[1]]
        # The exponential parts into east and north, so the whole plane is one matrix product.
        self._east, self._north = (
            np.exp(1j * np.outer(axis_s_km, along).astype(np.float32))
            for along in self._phase_rates(centres_hz).T
        )
        self._radii = np.hypot(*np.meshgrid(axis_s_km, axis_s_km))

    def scan(self, cross: CrossSpectra, method: str) -> tuple[Wave, Samples]:
        """The strongest wave, and the power over its greatest: rows north, columns east."""
        beam = self._terms(cross.matrices, cross.shares)
        level, terms = beam
        if method == "capon":
            inverses = np.linalg.inv(cross.matrices + _LOADING * np.eye(self.count))
            level, terms = self._terms(np.negative(inverses), cross.shares)
        plane = level + ((self._north * terms.astype(np.complex64)) @ self._east.T).real
        rates = self._phase_rates(cross.frequencies_hz)
        places = self._climb(self._candidates(plane), terms, rates)
        turns = np.exp(1j * places @ rates.T)
        heights = _power(level + (turns @ terms).real, method)
        slownesses = np.hypot(*places.T)
        n = np.argmax(heights * (1 - _FAVOUR_FOR_FAST * slownesses / self.axis_s_km[-1]))
        coherence = float(beam[0] + (turns[n] @ beam[1]).real)
        frequency_hz, slowness = float(cross.shares @ cross.frequencies_hz), float(slownesses[n])
        standing = self._standing(cross, frequency_hz, slowness, coherence)
        azimuth_deg = math.degrees(math.atan2(*places[n])) % 360
        power = _power(plane, method)
        return Wave(azimuth_deg, slowness, frequency_hz, coherence, standing), power / power.max()

    def _phase_rates(self, frequencies_hz: Samples) -> Samples:
        return -2 * np.pi * (frequencies_hz[:, None, None] * self._apart_km).reshape(-1, 2)

    def _terms(self, matrices: Complex, shares: Samples) -> tuple[float, Complex]:
        scaled = matrices * (shares / self.count**2)[:, None, None]
        level = float(np.trace(scaled.sum(axis=0)).real)
        return level, 2 * scaled[:, self._pairs[0], self._pairs[1]].ravel()

    def _candidates(self, plane: Samples) -> Samples:
        searched = np.where(self._radii <= self.axis_s_km[-1], plane, -np.inf)
        is_top = (searched == ndimage.maximum_filter(searched, 3)) & np.isfinite(searched)
        rows, columns = np.nonzero(is_top)
        best = np.argsort(-plane[rows, columns])[:_CANDIDATES]
        return np.column_stack([self.axis_s_km[columns[best]], self.axis_s_km[rows[best]]])

    def _climb(self, places: Samples, terms: Complex, rates: Samples) -> Samples:
        """Newton's method, from points of the grid to the peaks between them."""
        step_s_km = self.axis_s_km[1] - self.axis_s_km[0]
        products = (rates[:, :, None] * rates[:, None, :]).reshape(-1, 4)
        for _ in range(4):
            waves = terms * np.exp(1j * places @ rates.T)
            slopes, bends = -waves.imag @ rates, (waves.real @ products).reshape(-1, 2, 2)
            is_cap = (np.linalg.det(bends) > 0) & (bends[:, 0, 0] > 0)
            moves = np.linalg.solve(bends[is_cap], slopes[is_cap, :, None])[..., 0]
            places[is_cap] += np.clip(moves, -step_s_km, step_s_km)
        return places

    def _standing(
        self, cross: CrossSpectra, frequency_hz: float, slowness_s_km: float, coherence: float
    ) -> str:
        least, most = self.limits.slowness_s_km(frequency_hz)
        # Noise makes a gamma-distributed beam in each cell of the plane that can be told apart.
        cells = max((2 * self.axis_s_km[-1] / least) ** 2, 1)
        snapshots = 1 / (cross.shares**2 / cross.snapshots).sum()
        chance = special.gammainccinv(snapshots, 1 / (_NOISE_ODDS * cells)) / snapshots
        if coherence < min(chance / self.count, 0.95):
            return "incoherent"
        if slowness_s_km < least:
            return "unresolved"
        if slowness_s_km > most:
            return "aliased"
        return "at edge" if slowness_s_km > 0.98 * self.axis_s_km[-1] else "resolved"


def slowness_axis(limits: ArrayLimits, high_hz: float, most_s_km: float) -> Samples:
    """Fine enough for six points on the shortest ripple that the sum can have."""
    steps = math.ceil(6 * most_s_km * high_hz * limits.aperture_km)
    return np.linspace(-most_s_km, most_s_km, 2 * min(max(steps, 30), _MOST_STEPS) + 1)


def _power(sums: Samples, method: str) -> Samples:
    return 1 / np.maximum(-sums, 1e-9) if method == "capon" else sums
