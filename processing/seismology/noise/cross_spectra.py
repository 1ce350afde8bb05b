"""dv/v by moving-window cross-spectra (Clarke et al. 2011), as de Wit et al. use them."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d

from processing.seismology.noise.coda import (
    Changes,
    Curves,
    Floats,
    coda_lags,
    codas_of,
    folded,
    norms,
    stretches,
)
from processing.seismology.noise.correlation import Spectra
from processing.seismology.noise.resampling import Singles
from processing.seismology.noise.settings import CodaSettings
from processing.seismology.noise.stretching import similarities

_STEP_SHARE = 0.1
# A taper makes a delay read short, so each round measures what the one before it left.
_ROUNDS = 3
# One window of unrelated noise looks coherent, so a delay's error is judged from this many.
_POOLED_WINDOWS = 5
_STACKS_AT_A_TIME = 16
_TINY = np.float32(1e-20)


def cross_spectra(stacks: Singles, references: Singles, settings: CodaSettings) -> Changes:
    """The slope of the windows' delays against their lags. One reference for all, or one each.

    The first round starts from the best of a coarse set of stretches, so that every phase is
    within half a cycle of the line and none needs unwrapping.
    """
    stacks, references = folded(stacks, settings), folded(references, settings)
    trials = stretches(settings, 4)
    starts = trials[similarities(stacks, references, trials, settings).argmax(axis=1)]
    windows = _Windows(settings)
    shared = Curves(references, settings) if len(references) == 1 else None
    parts = []
    for first in range(0, len(stacks), _STACKS_AT_A_TIME):
        some = slice(first, first + _STACKS_AT_A_TIME)
        curves = shared or Curves(references[some], settings)
        parts.append(windows.measure(codas_of(stacks[some], settings), curves, starts[some]))
    change, error, cc = np.concatenate(parts, axis=1)
    return Changes(100 * change, 100 * error, cc)


class _Windows:
    def __init__(self, settings: CodaSettings) -> None:
        made = settings.correlation
        self._lags = coda_lags(settings).astype(np.float32)
        self._size = round(settings.window_s * made.rate_hz)
        self._step = max(round(_STEP_SHARE * self._size), 1)
        firsts = self._lags[0, : self._lags.shape[1] - self._size + 1 : self._step]
        # The true centres: a step is a whole number of samples, whatever was asked for.
        self._centres_s = (firsts + (self._size - 1) / 2) / made.rate_hz
        width_hz = made.high_hz - made.low_hz
        count = math.ceil(2 * width_hz * settings.window_s)
        hertz = made.low_hz + (np.arange(count) + 0.5) * width_hz / count
        self._omegas = (2 * np.pi * hertz).astype(np.float32)
        waves = np.exp(-1j * np.outer(np.arange(self._size) / made.rate_hz, self._omegas))
        tapered = waves * np.hanning(self._size + 2)[1:-1, None]
        self._basis = tapered.astype(np.complex64).view(np.float32)
        # Overlapping windows and frequencies repeat each independent value 1 / this many times.
        self._independence = width_hz / count * self._step / made.rate_hz
        self._pool = round(_POOLED_WINDOWS * self._size / self._step)

    def measure(self, codas: Singles, references: Curves, change: Floats) -> Floats:
        """Rows of changes, errors and coefficients."""
        flat = codas.reshape(len(codas), -1)
        scale = norms(flat)
        current = self._spectra(codas / scale[:, None, None])
        power = self._pooled(_power(current))
        for _ in range(_ROUNDS):
            stretched = references.at((1 + change[:, None, None]).astype(np.float32) * self._lags)
            stretched /= norms(stretched.reshape(flat.shape))[:, None, None]
            left, error = self._slope(current, power, self._spectra(stretched))
            change = (1 + change) * (1 + left) - 1
        cc = np.einsum("ij,ij->i", flat, stretched.reshape(flat.shape)) / scale
        return np.array([change, error, cc.clip(-1, 1)])

    def _slope(self, current: Spectra, power: Singles, reference: Spectra) -> tuple[Floats, Floats]:
        cross = current * reference.conj()
        sizes = np.abs(cross)
        leverage = _along(sizes, self._omegas**2) + _TINY
        advances_s = _along(sizes * np.angle(cross), self._omegas) / leverage
        ones = np.ones_like(self._omegas)
        shared = self._pooled(_along(np.ascontiguousarray(cross.real), ones)).clip(0)
        coherence = (shared**2 / (power * self._pooled(_power(reference)) + _TINY)).clip(0, 0.9999)
        # One over the variance of each delay
        weights = 2 * len(ones) * coherence / (1 - coherence) * leverage
        weights /= self._pooled(_along(sizes, ones)) + _TINY
        moment = (weights @ self._centres_s**2).sum(axis=1, dtype=float) + 1e-12
        slope = ((weights * advances_s) @ self._centres_s).sum(axis=1) / moment
        return slope, 1 / np.sqrt(moment * self._independence)

    def _spectra(self, codas: Singles) -> Spectra:
        """Stacks by sides by windows by frequencies."""
        windows = sliding_window_view(codas, self._size, axis=2)[:, :, :: self._step]
        spectra = np.ascontiguousarray(windows).reshape(-1, self._size) @ self._basis
        return spectra.view(np.complex64).reshape(*windows.shape[:3], -1)

    def _pooled(self, values: Singles) -> Singles:
        return uniform_filter1d(values, self._pool, axis=2).clip(0)


def _along(values: NDArray, weights: Singles) -> Singles:
    """The weighted sum over the last axis, as one matrix product."""
    return (values.reshape(-1, len(weights)) @ weights).reshape(values.shape[:-1])


def _power(spectra: Spectra) -> Singles:
    parts = spectra.view(np.float32)
    return _along(parts * parts, np.ones(parts.shape[-1], np.float32))
