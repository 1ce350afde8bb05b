"""P and S onsets at one site: which channels to read, and what to accept."""

import cmath
import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from processing.seismology.channel_faults import is_copy, is_flat
from processing.seismology.filters import Samples
from processing.seismology.onset_timing import Timing, Window, time_onset
from processing.seismology.particle_motion import across_p
from processing.seismology.recording import SECOND_NS, Component, Recording, to_ns
from processing.seismology.velocity_model import Phase

Polarity = Literal["positive", "negative"]

# All that is above the microseisms; then bands that escape wind and traffic, or machinery.
_P_BANDS = ((2.0, math.inf), (8.0, math.inf), (2.0, 12.0))
# S is lower in frequency than the P coda in which it arrives.
_S_BANDS = ((1.0, 15.0), (2.0, math.inf))
_MIN_P_SNR = 2.5
_MIN_S_SNR = 2.0
# P on horizontals or S on a vertical is easily the other phase, so it must be clearer.
_OFF_AXIS = 1.5


@dataclass(frozen=True)
class Onset:
    """The arrival lies from `lower_s` before the time to `upper_s` after it."""

    site: str
    phase: Phase
    time_ns: int
    lower_s: float
    upper_s: float
    component: str
    polarity: Polarity | None
    snr: float

    @property
    def uncertainty_s(self) -> float:
        return (self.lower_s + self.upper_s) / 2


def pick_p(recording: Recording, earliest_ns: int, latest_ns: int) -> Onset | None:
    """On the vertical, unless the horizontals hear it clearly first or the vertical not at all."""
    window = Window(earliest_ns, latest_ns, signal_s=0.25)
    verticals, horizontals = _live_channels(recording, window)
    best = _clear(time_onset(verticals, window, _P_BANDS), _MIN_P_SNR)
    other = _clear(time_onset(horizontals, window, _P_BANDS), _OFF_AXIS * _MIN_P_SNR)
    if other and (not best or other.time_ns + to_ns(other.upper_s + best.lower_s) < best.time_ns):
        best = other
    if best is None:
        return None
    # Decimation can remove a short first swing and leave the second.
    return _onset(recording, "P", best, None if recording.decimated else _polarity(best))


def pick_s(recording: Recording, earliest_ns: int, latest_ns: int, p_ns: int) -> Onset | None:
    """On the horizontals together or across P's line of motion, or else on a lone vertical."""
    lag_s = (earliest_ns - p_ns) / SECOND_NS
    window = Window(earliest_ns, latest_ns, min(max(lag_s / 2, 0.1), 0.5), quiet_from_ns=p_ns)
    verticals, horizontals = _live_channels(recording, window)
    upright = time_onset(verticals, window, _S_BANDS)
    if not horizontals:
        best = _clear(upright, _OFF_AXIS * _MIN_S_SNR)
        return _onset(recording, "S", best, None, widen=2.0) if best else None
    best = _clear(time_onset(horizontals, window, _S_BANDS), _MIN_S_SNR)
    if best and _is_p_like(_clear(upright, _MIN_S_SNR), best):
        best = None
    # Along a shallow ray, as in a mine, P's coda is on the horizontals and S partly vertical.
    across = across_p(verticals + horizontals, p_ns, earliest_ns, latest_ns)
    # P's own coda grows across that line too, so a rise there must be clearer, against that coda.
    later = replace(window, quiet_from_ns=(p_ns + earliest_ns) // 2)
    other = _clear(time_onset(across, later, _S_BANDS), _OFF_AXIS * _MIN_S_SNR)
    if other and (best is None or other.snr > _OFF_AXIS * best.snr):
        best = other
    return _onset(recording, "S", best, None) if best else None


def _is_p_like(upright: Timing | None, level: Timing) -> bool:
    """What moves the vertical more than both horizontals is likely another event's P wave."""
    if upright is None or abs(upright.time_ns - level.time_ns) > to_ns(0.3):
        return False
    return upright.rms_counts > level.rms_counts or upright.snr > 2 * level.snr


def _clear(timing: Timing | None, min_snr: float) -> Timing | None:
    return timing if timing and timing.snr >= min_snr else None


def _live_channels(recording: Recording, window: Window) -> tuple[list[Component], list[Component]]:
    """Verticals and horizontals, without those that are flat or repeat another."""
    live: list[Component] = []
    seen: list[Samples] = []
    for component in sorted(recording.components, key=lambda c: not c.is_vertical):
        pieces = component.cut(window.earliest_ns - SECOND_NS, window.latest_ns)
        if pieces:
            counts = np.concatenate([piece.samples for piece in pieces])
            if not is_flat(counts) and not is_copy(counts, seen):
                live.append(component)
            seen.append(counts)
    return [c for c in live if c.is_vertical], [c for c in live if not c.is_vertical]


def _polarity(timing: Timing) -> Polarity | None:
    """Positive is upward ground motion, whichever way the channel points or is wired."""
    component = timing.component
    if not component.is_vertical or not timing.first_motion:
        return None
    sign = timing.first_motion * (1 if component.dip_deg < 0 else -1)
    if component.response is not None:
        # At 10 Hz a seismometer's phase is near 0°, an accelerometer's 90°, a geophone's between.
        gain = complex(component.response.at(np.array([10.0]))[0])
        sign *= 1 if (gain * cmath.rect(1, -math.pi / 4)).real >= 0 else -1
    return "positive" if sign > 0 else "negative"


def _onset(
    recording: Recording, phase: Phase, timing: Timing, polarity: Polarity | None, widen: float = 1
) -> Onset:
    lower_s, upper_s = round(widen * timing.lower_s, 6), round(widen * timing.upper_s, 6)
    name, snr = timing.component.name, round(timing.snr, 1)
    return Onset(recording.site, phase, timing.time_ns, lower_s, upper_s, name, polarity, snr)
