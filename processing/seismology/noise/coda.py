"""What the ways of measuring a coda share: its samples, and reading between them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from processing.seismology.noise.resampling import Singles
from processing.seismology.noise.settings import CodaSettings

Floats = NDArray[np.float64]

# Straight lines between samples this close shift no phase by more than 0.0001 radian.
_SAMPLES_IN_A_CYCLE = 40


@dataclass(frozen=True, eq=False)
class Changes:
    """For each stack: dv/v, positive when faster, and how like the stretched reference it is."""

    percent: Floats
    error_percent: Floats
    cc: Floats


class Curves:
    """Correlations that can be read at any lag."""

    def __init__(self, rows: Singles, settings: CodaSettings) -> None:
        made = settings.correlation
        self._denser = math.ceil(_SAMPLES_IN_A_CYCLE * made.high_hz / made.rate_hz)
        size = fft.next_fast_len(rows.shape[1] + 32, real=True)
        spectra = fft.rfft(rows.astype(np.float32, copy=False), size) * self._denser
        self._dense = fft.irfft(spectra, size * self._denser)
        self._middle = rows.shape[1] // 2 * self._denser

    def at(self, lags: NDArray[np.floating]) -> Singles:
        """Lags in samples. Their first axis goes with the rows, unless there is only one row."""
        count, length = self._dense.shape
        places = lags.astype(np.float32) * np.float32(self._denser)
        places += np.float32(self._middle)
        np.clip(places, 0, length - 2, out=places)
        whole = np.floor(places)
        places -= whole
        index = whole.astype(np.intp)
        if count > 1:
            index += (length * np.arange(count)).reshape(-1, *[1] * (lags.ndim - 1))
        flat = self._dense.ravel()
        before = flat.take(index)
        return before + places * (flat[1:].take(index) - before)


def coda_lags(settings: CodaSettings) -> NDArray[np.intp]:
    """In samples: a row for the positive side and, if both are measured, its mirror image."""
    rate_hz = settings.correlation.rate_hz
    first = math.ceil(settings.start_s * rate_hz - 1e-6)
    lags = np.arange(first, math.floor(settings.last_s * rate_hz + 1e-6) + 1)
    return np.array([lags, -lags])[: settings.side_count]


def folded(rows: Singles, settings: CodaSettings) -> Singles:
    """Single-precision rows, with their two sides averaged if the settings say so."""
    rows = np.atleast_2d(rows).astype(np.float32, copy=False)
    return (rows + rows[:, ::-1]) / 2 if settings.sides == "average" else rows


def codas_of(rows: Singles, settings: CodaSettings) -> Singles:
    """Rows by sides by lags, as `coda_lags` has them."""
    first, last = coda_lags(settings)[0, [0, -1]] + rows.shape[1] // 2
    sides = (rows, rows[:, ::-1])[: settings.side_count]
    return np.stack([side[:, first : last + 1] for side in sides], axis=1)


def stretches(settings: CodaSettings, in_a_cycle: float, spare: int = 0) -> Floats:
    """Trial changes, as fractions, this many to each cycle that they move the coda's end by."""
    most = settings.max_change_percent / 100
    count = math.ceil(most * settings.last_s * settings.correlation.high_hz * in_a_cycle)
    return np.arange(-count - spare, count + spare + 1) * most / count


def norms(rows: Singles) -> Singles:
    return np.sqrt(np.einsum("ij,ij->i", rows, rows)) + np.float32(1e-30)
