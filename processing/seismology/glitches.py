"""Telling a spike or a step in the counts from ground motion, by its shape after a filter.

Within the pass band a spike and a step each have one known shape, whatever the rate at which they
arose and whether or not they were decimated since. An arrival brings a coda, and fits neither.
"""

from functools import lru_cache

import numpy as np

from processing.seismology.filters import Samples, finite_band_pass

# With this many trial times to a sample, the nearest leaves about 0.2% of a glitch's energy.
_TRIALS_PER_SAMPLE = 16
_MISFIT_SHARE = 0.015
# A second of noise seldom holds more than this many times its mean energy.
_NOISE_ALLOWANCE = 2.0


@lru_cache(maxsize=16)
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
    return shapes / np.linalg.norm(shapes, axis=1, keepdims=True)


def is_glitch(window: Samples, noise_power: float, shapes: Samples) -> bool:
    """Whether only noise is left once the best spike or step is taken out of a filtered window.

    Two steps are tried as well, because a dropout filled with zeros is a pair of them.
    """
    total = window @ window
    allowed = _NOISE_ALLOWANCE * noise_power * len(window) + _MISFIT_SHARE * total
    if total - np.max((shapes @ window) ** 2) <= min(allowed, total / 2):
        return True
    return bool(_left_by_two(window, shapes[len(shapes) // 2 :]) <= min(allowed, total / 3))


def _left_by_two(window: Samples, shapes: Samples) -> float:
    """The energy left by the two shapes that fit best, each fitted in turn without the other."""
    fitted = np.zeros((2, len(window)))
    for turn in (0, 1, 0, 1):
        rest = window - fitted[1 - turn]
        shape = shapes[np.argmax(np.abs(shapes @ rest))]
        fitted[turn] = (shape @ rest) * shape
    return float(((window - fitted.sum(axis=0)) ** 2).sum())
