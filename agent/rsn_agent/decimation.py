"""Filter version 1: a zero-phase low-pass onto whole multiples of the output period, UTC.

The kernel is a Kaiser-windowed sinc in continuous time, so the response is the same from every
input rate. A digitiser samples evenly even when its stamps drift or jitter: the record that holds
an output's time says where the kernel is centred, and from there samples are counted, not timed.
An output therefore depends on the records under its kernel and on nothing else.
"""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import groupby
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from rsn_agent.protocol import CONTINUOUS_RATE_HZ
from rsn_agent.segments import SECOND_NS, Segment, settle, unbroken_runs

# The response is flat up to this fraction of the output rate, and stopped from one half.
PASSBAND_FRACTION = 0.4
_CUTOFF_FRACTION = (PASSBAND_FRACTION + 0.5) / 2
# Kaiser's formulas give 94 dB for this length and shape, which leaves room above 80 dB for a
# frequency and its image to add up.
_HALF_WIDTH_PERIODS = 30
_KAISER_BETA = 9.4
# Interpolating linearly in a table this fine is right to a millionth.
_TABLE_STEPS_PER_PERIOD = 1024
_GAIN_STEPS_PER_PERIOD = 32
_BATCH_VALUES = 1 << 15
# Each cut of a segment rounds its start, so a sample's time may be this much early.
_ROUNDING_NS = 2


def gain(frequencies_hz: NDArray[Any], rate_hz: float = CONTINUOUS_RATE_HZ) -> NDArray[np.float64]:
    """The filter's real, zero-phase response for this output rate. It is 1 at 0 Hz."""
    taps = _kernel_table()[1][:: _TABLE_STEPS_PER_PERIOD // _GAIN_STEPS_PER_PERIOD].copy()
    taps[1:] *= 2
    cycles = np.asarray(frequencies_hz, np.float64) / (rate_hz * _GAIN_STEPS_PER_PERIOD)
    # A cosine series in an angle is a Chebyshev series in its cosine.
    response = np.polynomial.chebyshev.chebval(np.cos(2 * np.pi * cycles), taps / taps.sum())
    return np.where(np.abs(cycles) <= 0.5, response, 0.0)


def reach_ns(rate_hz: float) -> int:
    """How much input on either side of an output is enough, with room for stamps that drift."""
    return round(1.6 * _HALF_WIDTH_PERIODS * SECOND_NS / rate_hz)


def decimate(
    segments: Iterable[Segment],
    rate_hz: float = CONTINUOUS_RATE_HZ,
    touching_ns: tuple[int, int] | None = None,
) -> list[Segment]:
    """One channel at a lower rate, wherever the data covers the whole kernel.

    Segments may come in any order and may repeat. With `touching_ns`, a start and an end, only
    the outputs that depend on a sample in that span are made.
    """
    settled = settle(segments)[0]
    if any(segment.rate_hz <= rate_hz for segment in settled):
        raise ValueError(f"Only data above {rate_hz:g} Hz can be decimated to that rate.")
    runs = unbroken_runs(settled)
    return [output for run in runs for output in _decimate_run(run, rate_hz, touching_ns)]


def _decimate_run(
    run: list[Segment], rate_hz: float, touching_ns: tuple[int, int] | None
) -> Iterator[Segment]:
    samples = np.concatenate([segment.samples for segment in run])
    wanted = range(len(samples))
    if touching_ns:
        edges_ns = [time_ns - _ROUNDING_NS for time_ns in touching_ns]
        wanted = range(*(sum(segment.index_from(t) for segment in run) for t in edges_ns))
    if not wanted:
        return
    period_ns = SECOND_NS / Fraction(rate_hz)
    for (input_hz, dtype), (first, positions) in _place_outputs(run, period_ns):
        side = math.ceil(_HALF_WIDTH_PERIODS * input_hz / rate_hz)
        centres, phases = np.divmod(positions, _steps_per_sample(input_hz))
        low = np.searchsorted(centres, max(side - 1, wanted.start - side))
        high = np.searchsorted(centres, min(len(samples) - side, wanted.stop + side - 1))
        if low < high:
            fractions = phases[low:high] / _steps_per_sample(input_hz)
            values = _convolve(samples, centres[low:high], fractions, side, rate_hz / input_hz)
            yield Segment(round((first + int(low)) * period_ns), rate_hz, _as_type(values, dtype))


def _place_outputs(
    run: list[Segment], period_ns: Fraction
) -> Iterator[tuple[tuple[float, np.dtype[Any]], tuple[int, NDArray[np.int64]]]]:
    """For each stretch of one rate and type: its first output's number since 1970, and where
    its outputs fall, in steps from the run's first sample.

    Times are rounded in exact arithmetic to a grid of steps that starts in 1970, so that the
    nanosecond lost when a segment is cut does not change the weights.
    """
    ends_ns = [segment.start_ns for segment in run[1:]] + [run[-1].end_ns]
    count = 0
    pairs = zip(run, ends_ns, strict=True)
    for kind, stretch in groupby(pairs, lambda pair: (pair[0].rate_hz, pair[0].samples.dtype)):
        steps = _steps_per_sample(kind[0])
        step_ns = SECOND_NS / Fraction(kind[0]) / steps
        above, below = (period_ns / step_ns).as_integer_ratio()
        spans: list[range] = []
        positions: list[int] = []
        for segment, end_ns in stretch:
            origin = math.floor(segment.start_ns / step_ns + Fraction(1, 2)) - count * steps
            spans.append(range(*(math.ceil(t / period_ns) for t in (segment.start_ns, end_ns))))
            positions += [(2 * n * above + below) // (2 * below) - origin for n in spans[-1]]
            count += len(segment)
        yield kind, (spans[0].start, np.array(positions, np.int64))


def _steps_per_sample(input_hz: float) -> int:
    """Steps of about a microsecond, the precision of a miniSEED 2 stamp."""
    return max(1, round(1e6 / input_hz))


def _convolve(
    samples: NDArray[Any],
    centres: NDArray[np.int64],
    fractions: NDArray[np.float64],
    side: int,
    ratio: float,
) -> NDArray[np.float64]:
    windows = sliding_window_view(samples, 2 * side)
    offsets = np.arange(1 - side, side + 1)
    values = np.empty(len(centres))
    size = max(1, _BATCH_VALUES // (2 * side))
    for first in range(0, len(centres), size):
        batch = slice(first, first + size)
        distinct, which = np.unique(fractions[batch], return_inverse=True)
        weights = np.interp(np.abs(offsets - distinct[:, None]) * ratio, *_kernel_table(), right=0)
        # Sensors sit on offsets far larger than their signal, so 0 Hz must pass exactly.
        weights /= weights.sum(axis=1, keepdims=True)
        # A matrix product would be faster, but its rounding depends on the size of the batch.
        values[batch] = (windows[centres[batch] + 1 - side] * weights[which]).sum(axis=1)
    return values


def _as_type(values: NDArray[np.float64], dtype: np.dtype[Any]) -> NDArray[Any]:
    """The filter overshoots at a step, so a channel at full scale must be held within its type."""
    if dtype.kind == "f":
        return np.clip(values, np.finfo(dtype).min, np.finfo(dtype).max).astype(dtype)
    return np.clip(np.rint(values), -(2**31), 2**31 - 1).astype(np.int32)


@cache
def _kernel_table() -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Distance from the centre in output periods, and the kernel there."""
    periods = np.arange(_HALF_WIDTH_PERIODS * _TABLE_STEPS_PER_PERIOD + 1) / _TABLE_STEPS_PER_PERIOD
    window = np.i0(_KAISER_BETA * np.sqrt(1 - (periods / _HALF_WIDTH_PERIODS) ** 2))
    return periods, np.sinc(2 * _CUTOFF_FRACTION * periods) * window
