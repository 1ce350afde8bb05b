"""Correlations with a known change, as sums of sinusoids that can be read at any lag exactly."""

import numpy as np

from processing.seismology.noise.settings import CodaSettings, CorrelationSettings

# Each paper's settings, and the first again at the lowest rate that holds its band
DE_WIT = CodaSettings(CorrelationSettings(500, 6, 30, 10, 2), 0.3, 2, moving_window_s=0.17)
HUANG = CodaSettings(CorrelationSettings(100, 2, 20, 3600, 15), 1, 12, sides="average")
THRIFTY = CodaSettings(CorrelationSettings(80, 6, 30, 10, 2), 0.3, 2, moving_window_s=0.17)


def lags_s(settings):
    made = settings.correlation
    return np.arange(-made.lag_samples, made.lag_samples + 1) / made.rate_hz


def codas(settings, percents, offsets_s=0.0, weak_side=1.0, seed=0):
    """A row for each change. The coda dies away to a twentieth by the largest lag."""
    made, random = settings.correlation, np.random.default_rng(seed)
    count = round(4 * made.max_lag_s * (made.high_hz - made.low_hz))
    hertz, phases = random.uniform(made.low_hz, made.high_hz, count), random.uniform(0, 7, count)
    rows = []
    for percent, offset_s in np.broadcast(percents, offsets_s):
        times_s = (lags_s(settings) - offset_s) * (1 + percent / 100)
        waves = np.cos((2 * np.pi * np.outer(times_s, hertz) + phases).astype(np.float32))
        envelope = np.exp(-3 * np.abs(times_s) / made.max_lag_s)
        side = weak_side + (1 - weak_side) * (1 + np.tanh(times_s * made.low_hz)) / 2
        rows.append(waves.sum(axis=1) * envelope * side / np.sqrt(count / 2))
    return np.array(rows, np.float32)


def band_noise(settings, count, seed=1):
    """Rows of steady noise in the band, with a deviation of 1."""
    made, size = settings.correlation, len(lags_s(settings))
    hertz = np.fft.rfftfreq(size, 1 / made.rate_hz)
    white = np.fft.rfft(np.random.default_rng(seed).normal(size=(count, size)))
    rows = np.fft.irfft(white * ((hertz >= made.low_hz) & (hertz <= made.high_hz)), size)
    return (rows / rows.std()).astype(np.float32)
