"""From counts to ground velocity and displacement, in a flat band with no phase shift."""

import math
from enum import IntEnum

import numpy as np
from scipy import fft, signal

from processing.seismology.filters import FLAT_SHARE, Samples, four_pole_high_pass
from processing.seismology.recording import SECOND_NS, Response, Trace

# Both ends of the counts fade over this long, so callers give that much beyond their window.
FADE_S = 0.5
# The band fades to nothing at this multiple of its upper limit: 0.9 of Nyquist at most.
_STOP = 1.125
# At the top of the band the nearest of these points is within 1.3% of a crest.
OVERSAMPLING = 8


class Row(IntEnum):
    VELOCITY = 0
    DISPLACEMENT = 1
    WOOD_ANDERSON = 2


def is_usable(response: Response | None) -> bool:
    if response is None or len(response.frequencies_hz) < 1:
        return False
    return bool(np.isfinite(response.counts_per_m_s).all() and response.counts_per_m_s.any())


def upper_limit_hz(response: Response, rate_hz: float, low_hz: float) -> float:
    """0.8 of Nyquist, or less where the instrument has by then fallen to a tenth of its peak."""
    frequencies_hz = np.geomspace(low_hz, FLAT_SHARE * rate_hz, 200)
    gain = np.abs(response.at(frequencies_hz))
    return float(frequencies_hz[np.flatnonzero(gain >= gain.max() / 10)[-1]])


def ground_motion_mm(
    trace: Trace, response: Response, band_hz: tuple[float, float], start_ns: int, times_s: Samples
) -> Samples:
    """Rows of velocity in mm/s, displacement in mm and a Wood-Anderson's trace at unit gain.

    They are at times after `start_ns`, and zero outside the trace.
    """
    low_hz, high_hz = band_hz
    rate_hz, count = trace.rate_hz, len(trace.samples)
    # Fading would spread microseisms and drift into the band, so they go first, through a filter
    # that is undone below along with the instrument.
    guard = four_pole_high_pass(rate_hz, low_hz / 2)
    level = trace.samples[: math.ceil(rate_hz / low_hz)].mean()
    counts = signal.sosfilt(guard, trace.samples - level)
    counts *= signal.windows.tukey(count, min(1.0, 2 * FADE_S * rate_hz / count))

    size = fft.next_fast_len(count + round(8 * rate_hz / low_hz), real=True)
    frequencies_hz = fft.rfftfreq(size, 1 / rate_hz)
    inside = (frequencies_hz > low_hz / 2) & (frequencies_hz < _STOP * high_hz)
    hz = frequencies_hz[inside]
    system = _instrument(response, hz, high_hz) * signal.sosfreqz(guard, hz, fs=rate_hz)[1]
    # The shift puts a point of the fine grid on `start_ns`, so components line up exactly.
    step_s = 1 / (OVERSAMPLING * rate_hz)
    offset_s = (start_ns - trace.start_ns) / SECOND_NS
    shift = np.exp(2j * np.pi * hz * (offset_s % step_s))
    velocity = fft.rfft(counts, size)[inside] * _band(hz, low_hz, high_hz) * shift / system
    spectra = np.zeros((3, len(frequencies_hz)), dtype=complex)
    displacement = velocity / (2j * np.pi * hz)
    spectra[:, inside] = velocity, displacement, displacement * _wood_anderson(hz)

    fine = fft.irfft(spectra, size * OVERSAMPLING)[:, : count * OVERSAMPLING] * OVERSAMPLING * 1000
    fine_s = np.arange(fine.shape[1]) * step_s + offset_s % step_s - offset_s
    return np.array([np.interp(times_s, fine_s, row, left=0, right=0) for row in fine])


def _instrument(response: Response, hz: Samples, high_hz: float) -> np.ndarray:
    """The response, held up where an anti-alias filter takes it towards zero past the band."""
    gain = response.at(hz)
    floor = np.abs(response.at(np.array([high_hz]))) / 2
    return np.where(hz > high_hz, gain * np.maximum(1, floor / np.abs(gain)), gain)


def _wood_anderson(hz: Samples) -> np.ndarray:
    """A pendulum of 0.8 s, with the damping of 0.7 that Uhrhammer and Collins (1990) measured."""
    s, natural = 2j * np.pi * hz, 2 * np.pi / 0.8
    return s**2 / (s**2 + 2 * 0.7 * natural * s + natural**2)


def _band(hz: Samples, low_hz: float, high_hz: float) -> Samples:
    ramp = np.interp(hz, [low_hz / 2, low_hz, high_hz, _STOP * high_hz], [0, 1, 1, 0])
    return (1 - np.cos(np.pi * ramp)) / 2
