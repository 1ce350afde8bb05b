"""Putting channels of any rate and timing on one grid, with their gaps left as gaps."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage

from processing.seismology.noise.settings import USABLE_SHARE, CorrelationSettings, holds_band
from processing.seismology.recording import SECOND_NS, Trace
from processing.seismology.stitching import stitch

Singles = NDArray[np.float32]

_ON_GRID_SAMPLES = 1e-3
# A cubic spline through samples this much denser is true to 0.1% across the usable band.
_DENSER = 2.5


def on_grid(
    pieces: Sequence[Trace],
    start_ns: int,
    count: int,
    settings: CorrelationSettings,
    level: float | None = None,
) -> Singles:
    """Samples at the settings' rate from the start. NaN where none exist that hold the band.

    Single precision must not be spent on an offset, so a level is taken off: by default the first.
    """
    row = np.full(count, np.nan, np.float32)
    rate_hz = settings.rate_hz
    usable = [one for one in pieces if holds_band(settings.high_hz, one.rate_hz)]
    traces = stitch([one for one in usable if len(one.samples)])
    if level is None:
        level = float(traces[0].samples[0]) if traces else 0.0
    level = level if math.isfinite(level) else 0.0
    for trace in traces:
        place = (trace.start_ns - start_ns) * rate_hz / SECOND_NS
        reach = place + (len(trace.samples) - 1) * rate_hz / trace.rate_hz
        first = max(math.ceil(place - _ON_GRID_SAMPLES), 0)
        stop = min(math.floor(reach + _ON_GRID_SAMPLES) + 1, count)
        if first >= stop:
            continue
        samples = trace.samples.astype(np.float64) - level
        if trace.rate_hz == rate_hz and abs(place - round(place)) < _ON_GRID_SAMPLES:
            row[first:stop] = samples[first - round(place) : stop - round(place)]
        else:
            times_s = (np.arange(first, stop) - place) / rate_hz
            row[first:stop] = _at_times(samples, trace.rate_hz, times_s, rate_hz)
    return row


def _at_times(
    samples: NDArray[np.float64], rate_hz: float, times_s: NDArray[np.float64], new_rate_hz: float
) -> NDArray[np.float64]:
    """Through a zero-phase low-pass, so that nothing is aliased and nothing is delayed."""
    ends_s, ends = [0, (len(samples) - 1) / rate_hz], samples[[0, -1]]
    level = samples - np.linspace(ends[0], ends[1], len(samples))
    slower_hz = min(rate_hz, new_rate_hz)
    size = fft.next_fast_len(len(samples) + round(60 * rate_hz / slower_hz), real=True)
    dense_size = fft.next_fast_len(math.ceil(_DENSER * size * slower_hz / rate_hz), real=True)
    spectrum = fft.rfft(level, size)[: dense_size // 2 + 1]
    shares = np.arange(len(spectrum)) * rate_hz / size / slower_hz
    spectrum *= np.sin(np.pi / 2 * np.clip((0.5 - shares) / (0.5 - USABLE_SHARE), 0, 1)) ** 2
    dense = fft.irfft(spectrum, dense_size) * (dense_size / size)
    places = times_s * rate_hz * dense_size / size
    between = ndimage.map_coordinates(dense, [places], order=3, mode="grid-wrap")
    return between + np.interp(times_s, ends_s, ends)
