"""Causal filters for finding onsets: none of them moves energy ahead of an arrival."""

from functools import lru_cache

import numpy as np
from numba import njit
from numpy.typing import NDArray
from scipy import signal

Samples = NDArray[np.float64]

# Anti-alias filters are flat up to this share of the sampling rate, and ring above it.
FLAT_SHARE = 0.4
FINITE_FILTER_S = 0.8

# Without fast math, so that a sum is rounded alike wherever it falls in an array.
exact_kernel = njit(cache=True, nogil=True, error_model="numpy")


@lru_cache(maxsize=256)
def four_pole_high_pass(rate_hz: float, corner_hz: float) -> Samples:
    """Butterworth sections. They take longer to design than to run over an event."""
    return signal.butter(4, corner_hz, "highpass", fs=rate_hz, output="sos")


@lru_cache(maxsize=256)
def _sections(rate_hz: float, low_hz: float, high_hz: float) -> Samples:
    high_pass = signal.butter(2, low_hz, "highpass", fs=rate_hz, output="sos")
    if high_hz < FLAT_SHARE * rate_hz:
        low_pass = signal.butter(2, high_hz, fs=rate_hz, output="sos")
        high_pass = np.vstack([high_pass, low_pass])
    # Zero-phase anti-alias filters ring ahead of a sharp onset, but only in this stop band.
    no_ringing = signal.cheby2(6, 60, FLAT_SHARE * rate_hz, fs=rate_hz, output="sos")
    return np.vstack([high_pass, no_ringing])


def band_passed(samples: Samples, rate_hz: float, low_hz: float, high_hz: float) -> Samples:
    return signal.sosfilt(_sections(rate_hz, low_hz, high_hz), samples - samples[0])


@lru_cache(maxsize=64)
def finite_band_pass(rate_hz: float, low_hz: float, high_hz: float) -> Samples:
    """Taps of the same filter with a finite memory, so that no result depends on older data."""
    count = round(FINITE_FILTER_S * rate_hz)
    taps = signal.sosfilt(_sections(rate_hz, low_hz, high_hz), signal.unit_impulse(count))
    fade = signal.windows.hann(2 * count)[count:] ** 0.5
    taps *= fade
    # Raw counts can sit on an offset a million times their noise, and ride on microseisms a
    # thousand times it: neither a constant nor a slope may pass.
    trends = np.vander(np.arange(count), 2).T
    smooth = trends * fade
    return taps - np.linalg.solve(trends @ smooth.T, trends @ taps) @ smooth


@lru_cache(maxsize=256)
def delay_samples(rate_hz: float, low_hz: float, high_hz: float) -> int:
    """How late the filter makes an onset: the time that it takes to reach half of its peak."""
    size = np.abs(finite_band_pass(rate_hz, low_hz, high_hz))
    return int(np.argmax(size >= size.max() / 2))
