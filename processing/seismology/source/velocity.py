"""Ground velocity in a window and in the noise before it, on a sensor's sound channels.

Its high-pass filter is causal, unlike that for peak motion: otherwise S would spread back into the
P window, and both into the noise.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from processing.seismology.channel_faults import FAULT_WORDS, Fault, deaf_channels
from processing.seismology.channel_windows import ChannelWindow, channel_windows
from processing.seismology.deconvolution import is_usable, upper_limit_hz
from processing.seismology.filters import Samples
from processing.seismology.recording import SECOND_NS, Component, Recording, Response, Trace
from processing.seismology.source.windows import EDGE_SHARE, MIN_SAMPLES, UnusableError, Window

# The filter's corner, in cycles for each window, and its settling time, in periods of that corner
_CORNER_CYCLES, _LOWEST_CORNER_HZ, _SETTLING = 0.1, 0.1, 2.0
# The filter's tail outlasts a window, which spoils the spectrum up to this multiple of its corner.
_CLEAR_OF_FILTER = 3.0
_LEAST_CYCLES = 2.0
_FALL = np.cos(np.linspace(0, np.pi / 2, 8)) ** 2
_WORDS = FAULT_WORDS | {Fault.TOO_SHORT: FAULT_WORDS[Fault.CUT_SHORT]}


@dataclass(frozen=True, eq=False)
class Velocity:
    """In m/s, a row for each component. The high-pass filter is still in it."""

    components: tuple[Component, ...]
    signal: Samples
    noise: Samples
    rate_hz: float
    corner_hz: float
    band_hz: tuple[float, float]
    notes: tuple[str, ...]


def ground_velocity(recording: Recording, window: Window, noise: Window) -> Velocity:
    responses = [c.response for c in recording.components if c.response and is_usable(c.response)]
    corner_hz = max(
        _LOWEST_CORNER_HZ, _CORNER_CYCLES / window.length_s, *map(_sensor_corner_hz, responses)
    )
    lead_s = (window.start_ns - noise.start_ns) / SECOND_NS + _SETTLING / corner_hz
    channels = channel_windows(recording, window.start_ns, window.end_ns, lead_s, 0)
    live = _live(channels, noise)
    rate_hz = live[0][1].rate_hz
    count = round(window.length_s * rate_hz)
    if count < MIN_SAMPLES:
        raise UnusableError(
            f"The window is too short: {count} samples, and it needs {MIN_SAMPLES}."
        )
    if noise.length_s < max(window.length_s / 4, MIN_SAMPLES / rate_hz):
        raise UnusableError("There is too little data before P to measure the noise.")
    high_hz = min(_high_hz(response, rate_hz) for _, _, response in live)
    motion, first = _deconvolved(live, window.start_ns, count, (corner_hz, high_hz))
    quiet_from = max(0, first - round((window.start_ns - noise.start_ns) * rate_hz / SECOND_NS))
    signal = motion[:, first : first + count]
    quiet = motion[:, quiet_from : quiet_from + round(noise.length_s * rate_hz)]
    hears = ~_is_dead(signal, quiet)
    for (channel, _, _), is_heard in zip(live, hears, strict=True):
        channel.fault = None if is_heard else Fault.DEAD
    return Velocity(
        tuple(channel.component for channel, _, _ in live if not channel.fault),
        signal[hears],
        quiet[hears],
        rate_hz,
        corner_hz,
        (max(_LEAST_CYCLES * rate_hz / count, _CLEAR_OF_FILTER * corner_hz), high_hz),
        _faults(channels),
    )


def high_pass(hz: Samples, corner_hz: float) -> NDArray[np.complex128]:
    """Butterworth's, of the fourth order."""
    s = 1j * hz / corner_hz
    return s**4 / ((s**2 + 0.76537 * s + 1) * (s**2 + 1.84776 * s + 1))


@lru_cache(maxsize=3)  # A site's channels, which each of its windows asks about
def _high_hz(response: Response, rate_hz: float) -> float:
    return upper_limit_hz(response, rate_hz, rate_hz / 1000)


def _sensor_corner_hz(response: Response) -> float:
    """Where its gain to acceleration is down to a tenth: 0.32 Hz for a 4.5 Hz geophone."""
    gain = np.abs(response.counts_per_m_s) / response.frequencies_hz
    return float(response.frequencies_hz[np.argmax(gain >= gain.max() / 10)])


def _faults(channels: Sequence[ChannelWindow]) -> tuple[str, ...]:
    return tuple(f"{c.component.name} {_WORDS[c.fault]}." for c in channels if c.fault)


def _live(
    channels: Sequence[ChannelWindow], noise: Window
) -> list[tuple[ChannelWindow, Trace, Response]]:
    # The clipped channel is the one with most of the wave, so the others cannot stand in for it.
    if clipped := [channel for channel in channels if channel.fault == Fault.CLIPPED]:
        raise UnusableError(" ".join(_faults(clipped)))
    live: list[tuple[ChannelWindow, Trace, Response]] = []
    for channel in channels:
        trace, response = channel.trace, channel.component.response
        if channel.fault or not (trace and response):
            continue
        has_noise = any(
            whole.start_ns <= noise.start_ns and noise.end_ns <= whole.end_ns
            for whole in channel.component.traces
        )
        if live and abs(trace.rate_hz / live[0][1].rate_hz - 1) > 1e-4:
            channel.fault = Fault.NO_DATA
        elif noise.length_s and not has_noise:
            channel.fault = Fault.GAP
        else:
            live.append((channel, trace, response))
    if not live:
        raise UnusableError(" ".join(_faults(channels)) or "The site has no channels.")
    return live


def _deconvolved(
    live: Sequence[tuple[ChannelWindow, Trace, Response]],
    start_ns: int,
    count: int,
    band_hz: tuple[float, float],
) -> tuple[Samples, int]:
    """Every channel on the same times, and the index of the sample at `start_ns`."""
    (corner_hz, high_hz), rate_hz = band_hz, live[0][1].rate_hz
    first = min(int(trace.index(start_ns)) for _, trace, _ in live)
    size = first + count + len(_FALL) + round(_SETTLING * rate_hz / corner_hz)
    size = fft.next_fast_len(size, real=True)
    kept = slice(int(min(1.125 * high_hz / rate_hz, 0.5) * size))
    hz = fft.rfftfreq(size, 1 / rate_hz)[kept]
    ramp = np.interp(hz, [high_hz, 1.125 * high_hz], [1, 0])
    passed = high_pass(hz, corner_hz) * np.sin(np.pi / 2 * ramp) ** 2
    rise = np.sin(np.linspace(0, np.pi / 2, round(EDGE_SHARE * first))) ** 2
    spectra = []
    for _, trace, response in live:
        skipped, late = divmod(trace.index(start_ns) - first, 1)
        counts = trace.samples[int(skipped) :][: first + count + len(_FALL)]
        counts = counts - counts[: max(first, 1)].mean()
        counts[: len(rise)] *= rise
        counts[-len(_FALL) :] *= _FALL
        shift = np.exp(2j * np.pi * hz * late / rate_hz)
        spectra.append(fft.rfft(counts, size)[kept] * shift / response.at(np.minimum(hz, high_hz)))
    return fft.irfft(np.array(spectra) * passed, size), first


def _is_dead(signal: Samples, noise: Samples) -> NDArray[np.bool_]:
    """One that is merely square to the wave's motion has the same noise as the others."""
    # Differences keep the long-period noise that removing a response raises out of the peaks.
    peaks, noises = (np.abs(np.diff(part)).max(axis=1) for part in (signal, noise))
    is_deaf = np.array(deaf_channels(peaks.tolist(), noises.tolist()))
    return is_deaf & (np.abs(np.log((noises + 1e-30) / (noises[peaks.argmax()] + 1e-30))) > 1)
