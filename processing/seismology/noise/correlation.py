"""Correlating windows of noise and stacking them (Bensen et al. 2007)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from processing.seismology.noise.resampling import Singles
from processing.seismology.noise.settings import CorrelationSettings

Spectra = NDArray[np.complex64]

# A gap adds nothing to a correlation, so a window is worth keeping while most of it is there.
LEAST_PRESENT = 0.75
_WIDEST_RAMP_HZ = 1.0
_TINY = np.float32(1e-30)
_PRODUCTS_AT_A_TIME, _SAMPLES_AT_A_TIME = 1 << 18, 1 << 22


@dataclass(frozen=True, eq=False)
class Stacks:
    """Mean correlations, a row each, with zero lag in the middle, and the data behind each.

    A positive lag is a later arrival at the second channel. A row with no data is NaN.
    """

    values: Singles
    seconds: NDArray[np.float64]

    def __add__(self, other: "Stacks") -> "Stacks":
        sums = self.sums + other.sums
        return Stacks.from_sums(sums, self.seconds + other.seconds)

    @property
    def sums(self) -> NDArray[np.float64]:
        return np.nan_to_num(self.values) * self.seconds[:, None]

    @classmethod
    def from_sums(cls, sums: NDArray[np.floating], seconds: NDArray[np.float64]) -> "Stacks":
        weights = np.where(seconds > 0, seconds, np.nan)
        return cls((sums / weights[:, None]).astype(np.float32), seconds)

    @classmethod
    def empty(cls, count: int, settings: CorrelationSettings) -> "Stacks":
        shape = count, 2 * settings.lag_samples + 1
        return cls(np.full(shape, np.nan, np.float32), np.zeros(count))


def correlate(
    channels: Iterable[Singles], pairs: Sequence[tuple[int, int]], settings: CorrelationSettings
) -> Stacks:
    """Each pair's stack over the whole windows of channels that are on one grid.

    A window's spectrum is computed once for all of its pairs, and the stack is taken before the
    inverse transform. Identical channels give 1 at zero lag.
    """
    size, _, shape = _band(settings)
    prepared = [_spectra(row, settings) for row in channels]
    spectra = np.stack([one for one, _ in prepared])
    present = np.stack([share for _, share in prepared])
    first, second = np.array(pairs).T
    step = max(_SAMPLES_AT_A_TIME // size, 1)
    some = (slice(start, start + step) for start in range(0, len(pairs), step))
    products = (_summed_products(spectra, first[one], second[one]) for one in some)
    sums = np.concatenate([_in_time(one, settings) for one in products])
    sums *= settings.window_s * size / (2 * np.sum(shape**2))
    return Stacks.from_sums(sums, (present @ present.T)[first, second] * settings.window_s)


def _in_time(products: Spectra, settings: CorrelationSettings) -> Singles:
    (size, bins, _), lags = _band(settings), settings.lag_samples
    cross = np.zeros((len(products), size // 2 + 1), np.complex64)
    cross[:, bins] = products
    whole = fft.irfft(cross, size)
    return np.hstack([whole[:, size - lags :], whole[:, : lags + 1]])


def _summed_products(spectra: Spectra, first: NDArray, second: NDArray) -> Spectra:
    """From channels by windows by frequencies, to pairs by frequencies."""
    if spectra.shape[1] < 4:
        both = zip(first, second, strict=True)
        return np.stack([(spectra[a].conj() * spectra[b]).sum(axis=0) for a, b in both])
    step = max(_PRODUCTS_AT_A_TIME // (len(spectra) * max(spectra.shape[:2])), 1)
    parts = []
    for start in range(0, spectra.shape[2], step):
        part = np.ascontiguousarray(spectra[:, :, start : start + step].transpose(2, 0, 1))
        parts.append((part.conj() @ part.transpose(0, 2, 1))[:, first, second])
    return np.concatenate(parts).T


def _spectra(row: Singles, settings: CorrelationSettings) -> tuple[Spectra, NDArray[np.float64]]:
    """The band of each window, and the share of each window that counts."""
    size, bins, shape = _band(settings)
    count = settings.window_samples
    padded = np.zeros((len(row) // count, size), np.float32)
    windows = padded[:, :count]
    gaps, present = _detrend(row[: len(padded) * count].reshape(-1, count), windows)
    if settings.whitening != "after":
        spectra = fft.rfft(padded)
        band = spectra[:, bins]
        band = (_whitened(band) if settings.whitening == "before" else band) * shape
        spectra[:] = 0
        spectra[:, bins] = band
        windows[:] = fft.irfft(spectra, size)[:, :count]
        if gaps is not None:
            windows[gaps] = 0
    _normalise(windows, settings)
    band = fft.rfft(padded)[:, bins]
    if settings.whitening == "after":
        band = _whitened(band) * shape
    else:
        band = band * shape
        band /= np.linalg.norm(band, axis=1, keepdims=True) / np.linalg.norm(shape) + _TINY
    band *= np.sqrt(present, dtype=np.float32)[:, None]
    return band, present


def _detrend(given: Singles, out: Singles) -> tuple[NDArray[np.bool_] | None, NDArray[np.float64]]:
    """Take out each window's line. A flat window, like a missing one, counts for nothing."""
    basis = _line(given.shape[1])
    with np.errstate(invalid="ignore", over="ignore"):
        lines = given @ basis.T
        np.subtract(given, lines @ basis, out=out)
    present, gaps = np.ones(len(given)), None
    for n in np.flatnonzero(~np.isfinite(lines).all(axis=1)):
        gaps = ~np.isfinite(given) if gaps is None else gaps
        has = ~gaps[n]
        out[n], present[n] = 0, has.mean()
        if present[n] >= LEAST_PRESENT:
            known = basis[:, has].T
            out[n, has] = given[n, has] - known @ np.linalg.lstsq(known, given[n, has])[0]
    is_flat = np.fmax.reduce(given, axis=1) == np.fmin.reduce(given, axis=1)
    return gaps, np.where(is_flat | (present < LEAST_PRESENT), 0, present)


def _normalise(windows: Singles, settings: CorrelationSettings) -> None:
    if settings.normalisation == "one-bit":
        windows[:] = (windows > 0).view(np.int8) - (windows < 0).view(np.int8)
    else:
        windows /= np.abs(windows).max(axis=1, keepdims=True) + _TINY
        limits = settings.clip_deviations * windows.std(axis=1, keepdims=True)
        np.clip(windows, -limits, limits, out=windows)


def _whitened(band: Spectra) -> Spectra:
    return band * (1 / (np.abs(band) + _TINY))


@lru_cache(maxsize=8)
def _line(count: int) -> Singles:
    slope = np.linspace(-1, 1, count)
    return np.array([np.full(count, count**-0.5), slope / np.linalg.norm(slope)], np.float32)


@lru_cache(maxsize=8)
def _band(settings: CorrelationSettings) -> tuple[int, slice, Singles]:
    """The transform's size, which keeps every lag from wrapping round; the bins; their weights."""
    size = fft.next_fast_len(settings.window_samples + settings.lag_samples, real=True)
    hertz = fft.rfftfreq(size, 1 / settings.rate_hz)
    ramp_hz = min(settings.low_hz / 2, _WIDEST_RAMP_HZ)
    outside = np.maximum(settings.low_hz - hertz, hertz - settings.high_hz).clip(0) / ramp_hz
    first, last = np.flatnonzero(outside < 1)[[0, -1]]
    bins = slice(first, last + 1)
    return size, bins, (np.cos(np.pi / 2 * outside[bins]) ** 2).astype(np.float32)
