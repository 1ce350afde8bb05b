"""A rough peak velocity for each second, from what a site always sends.

It only says where to measure. The 50 Hz stream shows slow motion, which a geophone weakens, and
the full-rate extremes show what is too quick for that stream.
"""

from collections.abc import Sequence

import numpy as np

from processing.seismology.deconvolution import is_usable
from processing.seismology.display import LOW_HZ, causal_motion_mm
from processing.seismology.filters import Samples
from processing.seismology.ground_motion import DECIMATED_HIGH_HZ
from processing.seismology.recording import SECOND_NS, Component, Recording, Trace

_GAINS_AT_HZ = np.geomspace(LOW_HZ, 0.9 * DECIMATED_HIGH_HZ, 8)
# Taking a geophone's response out can sharpen a pulse by about this much.
_SHARPENING = 2


def loudness_mm_s(
    recording: Recording,
    extremes: Sequence[Component],
    first_s: int,
    count: int,
    floor_mm_s: float = 0,
) -> Samples:
    """The root of the sum of the channels' squared peaks, for each second from `first_s`.

    A channel that cannot reach `floor_mm_s` at any frequency is passed over, which is quick.
    """
    slow, quick = np.zeros((2, count))
    for component in recording.components:
        if not (response := component.response) or not is_usable(response):
            continue
        least_gain = np.abs(response.at(_GAINS_AT_HZ)).min() / 1000
        for trace in component.cut(
            first_s * SECOND_NS - 5 * SECOND_NS, (first_s + count + 1) * SECOND_NS
        ):
            if (
                len(trace.samples) > trace.rate_hz
                and _SHARPENING * np.ptp(trace.samples) > floor_mm_s * least_gain
            ):
                speed = np.abs(causal_motion_mm(trace, response, displacement=False))
                slow += _by_second(trace, speed, first_s, count) ** 2
    for component in extremes:
        if (response := component.response) and is_usable(response):
            gain = np.abs(response.at(_GAINS_AT_HZ[-1:]))[0] / 1000
            for trace in component.traces:
                swing = np.abs(trace.samples - np.median(trace.samples))
                quick += _by_second(trace, swing / gain, first_s, count) ** 2
    return np.sqrt(np.maximum(slow, quick))


def _by_second(trace: Trace, values: Samples, first_s: int, count: int) -> Samples:
    start_s = (trace.start_ns - first_s * SECOND_NS) / SECOND_NS
    seconds = np.floor(start_s + np.arange(len(values)) / trace.rate_hz + 1e-6).astype(int)
    inside, peaks = (seconds >= 0) & (seconds < count), np.zeros(count)
    np.fmax.at(peaks, seconds[inside], values[inside])
    return peaks
