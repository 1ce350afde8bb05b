"""Telling a spike or a step in the counts from ground motion, by its shape after a filter.

Within the pass band a spike and a step each have one known shape, whatever the rate at which they
arose and whether or not they were decimated since. An arrival brings a coda, and fits neither.
"""

from functools import lru_cache

import numpy as np

from processing.seismology.filters import Samples, exact_kernel, finite_band_pass
from processing.seismology.locator.compiled import kernel

# With this many trial times to a sample, the nearest leaves about 0.2% of a glitch's energy.
_TRIALS_PER_SAMPLE = 16
_MISFIT_SHARE = 0.015
# A second of noise seldom holds more than this many times its mean energy.
_NOISE_ALLOWANCE = 2.0
# A weak arrival is within that allowance too, but a glitch leaves at most this share of its own.
_LEFT_SHARE = 0.35


@lru_cache(maxsize=32)
def glitch_shapes(rate_hz: float, low_hz: float, high_hz: float, length: int) -> Samples:
    """Filtered spikes, then steps, at every time in a window, one to a row, of unit energy."""
    taps = finite_band_pass(rate_hz, low_hz, high_hz)
    size = 4 * (length + len(taps))
    radians = 2j * np.pi * np.fft.rfftfreq(size)
    spike = np.fft.rfft(taps, size)
    step = np.append(0, spike[1:] / radians[1:])
    shifts = np.exp(-np.outer(np.arange(0, length, 1 / _TRIALS_PER_SAMPLE), radians))
    shapes = np.fft.irfft(np.vstack([spike * shifts, step * shifts]), size)
    # A step's mean was lost in the division; well before the step its response is zero.
    shapes = shapes[:, :length] - shapes[:, [-length]]
    return np.ascontiguousarray(shapes / np.linalg.norm(shapes, axis=1, keepdims=True))


@exact_kernel
def is_glitch(window: Samples, noise_power: float, shapes: Samples, reach: int) -> bool:
    """Whether only noise is left once the best spike or step is taken out of a filtered window.

    Two steps are tried as well, because a dropout filled with zeros is a pair of them. A shape
    peaks within `reach` samples of its start.
    """
    total, noise = _dot(window, window), noise_power * len(window)
    allowed = _NOISE_ALLOWANCE * noise + _MISFIT_SHARE * total
    spikes, steps = shapes[: len(shapes) // 2], shapes[len(shapes) // 2 :]
    rest, first, second = window.copy(), np.zeros(len(window)), np.zeros(len(window))
    by_spike = _refit(window.copy(), np.zeros(len(window)), spikes, reach)
    by_step = _refit(rest, first, steps, reach)
    if min(by_spike, by_step) <= min(allowed, noise + _LEFT_SHARE * (total - noise)):
        return True
    if by_step > 0.75 * total:
        return False  # A second step can take out no more than the first.
    _refit(rest, second, steps, reach)
    _refit(rest, first, steps, reach)
    return _refit(rest, second, steps, reach) <= min(allowed, total / 3)


@exact_kernel
def _refit(rest: Samples, fitted: Samples, shapes: Samples, reach: int) -> float:
    """Put `fitted` back into `rest`, take the best shape out instead, and give the energy left."""
    peak = 0
    for i in range(len(rest)):
        rest[i] += fitted[i]
        if abs(rest[i]) > abs(rest[peak]):
            peak = i
    best, size = 0, 0.0
    first, last = (peak - reach) * _TRIALS_PER_SAMPLE, (peak + 1) * _TRIALS_PER_SAMPLE
    for stride in (_TRIALS_PER_SAMPLE // 4, 1):
        for trial in range(max(first, 0), min(last, len(shapes)), stride):
            product = _dot(shapes[trial], rest)
            if abs(product) > abs(size):
                best, size = trial, product
        first, last = best - stride, best + stride
    for i in range(len(rest)):
        fitted[i] = size * shapes[best, i]
        rest[i] -= fitted[i]
    return _dot(rest, rest)


@kernel
def _dot(a: Samples, b: Samples) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total
