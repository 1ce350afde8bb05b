"""Peak ground velocity and displacement at one site, with all that limits them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from processing.seismology import deconvolution
from processing.seismology.channel_faults import CLEAR_OF_NOISE, FAULT_WORDS, Fault, deaf_channels
from processing.seismology.channel_windows import ChannelWindow, channel_windows
from processing.seismology.filters import FLAT_SHARE, Samples
from processing.seismology.orientation import own_direction, turning
from processing.seismology.recording import SECOND_NS, Recording, to_ns

DECIMATED_HIGH_HZ = 20.0
MAX_WINDOW_S = 600.0
NOISE_S = 5.0
# An onset can be this much earlier than its pick or prediction.
EARLY_NS = to_ns(0.3)


@dataclass(frozen=True)
class MotionSettings:
    # About where a Wood-Anderson seismometer's band begins, and a 4.5 Hz geophone's can.
    low_hz: float = 1.0

    def __post_init__(self) -> None:
        if not 0.05 <= self.low_hz <= 10:
            raise ValueError(f"low_hz must be from 0.05 to 10 Hz, not {self.low_hz}.")


@dataclass(frozen=True)
class ComponentPeaks:
    """After turning, `name` is the channel that lies nearest to `direction`."""

    name: str
    direction: str
    ppv_mm_s: float | None = None
    pd_mm: float | None = None
    pd_time_ns: int | None = None
    noise_pd_mm: float | None = None
    fault: str | None = None
    wa_mm: float | None = None  # The same three, through a Wood-Anderson of unit gain
    wa_time_ns: int | None = None
    noise_wa_mm: float | None = None

    def as_wood_anderson(self) -> Self:
        return replace(
            self, pd_mm=self.wa_mm, pd_time_ns=self.wa_time_ns, noise_pd_mm=self.noise_wa_mm
        )


@dataclass(frozen=True)
class GroundMotion:
    site: str
    components: tuple[ComponentPeaks, ...]
    ppv_vector_mm_s: float | None
    pd_vector_mm: float | None
    start_ns: int
    end_ns: int
    low_hz: float
    high_hz: float
    lower_bound: bool
    notes: tuple[str, ...]


class Deconvolved(NamedTuple):
    channels: list[ChannelWindow]
    motions: dict[ChannelWindow, Samples]  # Of those that are alive
    times_s: Samples
    band_hz: tuple[float, float]


DEFAULTS = MotionSettings()


def motion_window(p_ns: int, s_ns: int, next_p_ns: int | None) -> tuple[int, int] | None:
    """From just before P until surface waves have passed, or until the next event's P.

    None if that comes so soon that this event's S wave is not in the window.
    """
    lag_s = max(0.0, (s_ns - p_ns) / SECOND_NS)
    end_ns = s_ns + to_ns(min(6 + 2 * lag_s, 14))
    if next_p_ns is not None:
        end_ns = min(end_ns, next_p_ns - EARLY_NS - to_ns(deconvolution.FADE_S))
    if end_ns < max(p_ns, s_ns) + to_ns(0.5):
        return None
    return p_ns - EARLY_NS, end_ns


def measure(
    recording: Recording,
    start_ns: int,
    end_ns: int,
    settings: MotionSettings = DEFAULTS,
    onset_ns: int | None = None,
) -> GroundMotion:
    """Peaks in a window. Poor data gives faults, never an error.

    Noise is read before the window, or before the onset if that is earlier.
    """
    zero_ns = min(start_ns, onset_ns or start_ns)
    found = deconvolved(recording, zero_ns, end_ns, settings)
    return peaks_of(recording, found, zero_ns, start_ns, end_ns)


def peaks_of(
    recording: Recording, found: Deconvolved, zero_ns: int, start_ns: int, end_ns: int
) -> GroundMotion:
    channels, motions, times_s, band_hz = found
    inside = times_s >= (start_ns - zero_ns) / SECOND_NS
    peaks, turned = _turned_peaks(motions, zero_ns, times_s, inside)
    components = tuple(
        peaks.get(c) or ComponentPeaks(c.component.name, own_direction(c.component), fault=c.fault)
        for c in channels
    )
    ppv_mm_s = pd_mm = None
    if motions:
        ppv_mm_s, pd_mm = np.linalg.norm(turned[:, :2, inside], axis=0).max(axis=1).tolist()
    lower_bound = len(components) < 3 or any(peak.fault for peak in components)
    notes = _notes(channels, components, recording.decimated)
    return GroundMotion(
        recording.site, components, ppv_mm_s, pd_mm, start_ns, end_ns, *band_hz, lower_bound, notes
    )


def deconvolved(
    recording: Recording, start_ns: int, end_ns: int, settings: MotionSettings
) -> Deconvolved:
    """Each live channel's motion on a fine grid, from the noise before the window to its end."""
    if not 0 < end_ns - start_ns <= to_ns(MAX_WINDOW_S):
        raise ValueError(f"A window must end after its start, by {MAX_WINDOW_S:.0f} s at most.")
    low_hz = settings.low_hz
    channels = channel_windows(recording, start_ns, end_ns, NOISE_S + 5 / low_hz, 4 * low_hz)
    band_hz = low_hz, _high_hz(recording, channels, low_hz)
    rate_hz = deconvolution.OVERSAMPLING * max(
        (c.trace.rate_hz for c in channels if c.trace), default=1
    )
    steps = np.arange(-round(NOISE_S * rate_hz), (end_ns - start_ns) * rate_hz / SECOND_NS)
    times_s = steps / rate_hz
    motions = {
        channel: deconvolution.ground_motion_mm(channel.trace, response, band_hz, start_ns, times_s)
        for channel in channels
        if channel.trace and (response := channel.component.response)
    }
    for channel in _deaf(motions, times_s):
        channel.fault = Fault.DEAD
        del motions[channel]
    return Deconvolved(channels, motions, times_s, band_hz)


def _high_hz(recording: Recording, channels: Sequence[ChannelWindow], low_hz: float) -> float:
    limits = [
        deconvolution.upper_limit_hz(c.component.response, c.trace.rate_hz, low_hz)
        for c in channels
        if c.trace and c.component.response
    ] or [FLAT_SHARE * trace.rate_hz for c in recording.components for trace in c.traces]
    if recording.decimated:
        limits.append(DECIMATED_HIGH_HZ)
    return max(low_hz, round(min(limits, default=low_hz), 2))


def _deaf(motions: dict[ChannelWindow, Samples], times_s: Samples) -> list[ChannelWindow]:
    # A channel that misses part of the window may have missed the event with it.
    whole = [c for c in motions if c.fault in (None, Fault.CLIPPED, Fault.CUT_SHORT)]
    speeds = [np.abs(motions[channel][0]) for channel in whole]
    peaks = [speed[times_s >= 0].max() for speed in speeds]
    noises = [speed[times_s < 0].max() for speed in speeds]
    return [c for c, deaf in zip(whole, deaf_channels(peaks, noises), strict=True) if deaf]


def _turned_peaks(
    motions: dict[ChannelWindow, Samples], start_ns: int, times_s: Samples, inside: np.ndarray
) -> tuple[dict[ChannelWindow, ComponentPeaks], Samples]:
    channels = list(motions)
    directions, matrix = turning([channel.component for channel in channels])
    turned = np.tensordot(matrix, np.array(list(motions.values())), axes=1)
    before, peaks = times_s < 0, {}
    for channel, direction, weights, motion in zip(
        channels, directions, matrix, turned, strict=True
    ):
        # A direction has the faults of every channel that it draws on.
        sources = [c for c, weight in zip(channels, weights, strict=True) if abs(weight) > 0.1]
        velocity, displacement, swing = np.abs(motion)
        crest = np.argmax(displacement * inside)
        heard_noise = all(source.lead_s >= 2 for source in sources)
        peaks[channel] = ComponentPeaks(
            channel.component.name,
            direction,
            ppv_mm_s=float(velocity[inside].max()),
            pd_mm=float(displacement[crest]),
            pd_time_ns=start_ns + to_ns(float(times_s[crest])),
            noise_pd_mm=float(displacement[before].max()) if heard_noise else None,
            fault=next((f for f in Fault if any(source.fault == f for source in sources)), None),
            wa_mm=float(swing[inside].max()),
            wa_time_ns=start_ns + to_ns(float(times_s[np.argmax(swing * inside)])),
            noise_wa_mm=float(swing[before].max()) if heard_noise else None,
        )
    return peaks, turned


def is_noise(peak: ComponentPeaks) -> bool:
    return (peak.pd_mm or 0) < CLEAR_OF_NOISE * (peak.noise_pd_mm or 0)


def _notes(
    channels: Sequence[ChannelWindow], components: Sequence[ComponentPeaks], decimated: bool
) -> tuple[str, ...]:
    notes = [f"{c.component.name} {FAULT_WORDS[c.fault]}." for c in channels if c.fault]
    if not components:
        notes.append("The site has no channels.")
    elif all(peak.direction == "Z" for peak in components):
        notes.append("The site has a vertical channel only.")
    elif len(components) < 3:
        notes.append("The site has fewer than three channels.")
    measured = [peak for peak in components if peak.pd_mm is not None]
    if measured and all(is_noise(peak) for peak in measured):
        notes.append("The displacement is no larger than the noise before it: its peak is noise.")
    if measured and decimated:
        notes.append(f"From decimated data: motion above {DECIMATED_HIGH_HZ:.0f} Hz is missing.")
    return tuple(notes)
