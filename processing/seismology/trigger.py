"""STA/LTA on a site's continuous stream. Every window is finite and no state is carried."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d

from processing.seismology.change_point import FORERUNNER_SNR, RINGING_SHARE, aic
from processing.seismology.filters import FINITE_FILTER_S, Samples, delay_samples, finite_band_pass
from processing.seismology.glitches import glitch_shapes, is_glitch
from processing.seismology.recording import Recording, Trace, to_ns

MIN_RATE_HZ = 10.0
# The onset is sought from this long before the ratio crosses its threshold.
_LOOK_BACK_S = 0.6
# This much after the short window tells an arrival's coda from the end of a glitch.
_LOOK_AHEAD_S = 0.6
# Counts that do not change for this long are a filled gap or a stopped digitiser.
_STUCK_S = 1.0
# A trigger has the highest ratio among the components that set off this soon after its first.
_TOGETHER_NS = to_ns(0.15)


@dataclass(frozen=True)
class TriggerSettings:
    # Ambient noise falls with frequency and small, near events do not. The slope below the
    # corner is gentle, so large and distant events pass as well.
    low_hz: float = 5.0
    high_hz: float = 20.0
    # A few periods of the band.
    sta_s: float = 0.4
    # Ten short windows steady the noise level, yet forget a foreshock within seconds.
    lta_s: float = 4.0
    # A ratio of powers, which steady Gaussian noise all but never reaches.
    threshold: float = 6.0
    # Onsets at a site that are closer together than this are one arrival.
    hold_s: float = 0.5

    def __post_init__(self) -> None:
        if not 0 < self.low_hz < self.high_hz:
            raise ValueError("The trigger's band needs 0 < low_hz < high_hz.")
        if not 0.1 <= self.sta_s <= 5 or not 2 * self.sta_s <= self.lta_s <= 120:
            raise ValueError("The trigger needs sta_s of 0.1 to 5, and lta_s of twice that to 120.")
        if not self.threshold > 1 or not 0.1 <= self.hold_s <= 60:
            raise ValueError("The trigger needs a threshold above 1, and hold_s of 0.1 to 60.")

    @property
    def lead_s(self) -> float:
        """Data before a time that can bear on a trigger at it. One can be found with less."""
        windows_s = self.lta_s + 2 * self.sta_s + 2 * self.hold_s
        return windows_s + _LOOK_AHEAD_S + FINITE_FILTER_S + _STUCK_S + 1.0

    @property
    def lag_s(self) -> float:
        """Data needed after a time to decide on it."""
        return _LOOK_BACK_S + self.sta_s + _LOOK_AHEAD_S + 0.4


@dataclass(frozen=True)
class Trigger:
    site: str
    time_ns: int
    ratio: float


DEFAULTS = TriggerSettings()


def find_triggers(
    recording: Recording, start_ns: int, end_ns: int, settings: TriggerSettings = DEFAULTS
) -> list[Trigger]:
    """The onsets in [start, end), in time order.

    Each component is searched alone, so that a dead or noisy one cannot mask the others.
    """
    window = start_ns - to_ns(settings.lead_s), end_ns + to_ns(settings.lag_s)
    onsets = sorted(
        onset
        for component in recording.components
        for trace in component.cut(*window)
        for onset in _onsets(trace, settings)
    )
    triggers, previous_ns = [], None
    for index, (time_ns, _) in enumerate(onsets):
        is_new = previous_ns is None or time_ns - previous_ns > to_ns(settings.hold_s)
        if is_new and start_ns <= time_ns < end_ns:
            together = onsets[index : index + len(recording.components)]
            ratio = max(ratio for other_ns, ratio in together if other_ns - time_ns <= _TOGETHER_NS)
            triggers.append(Trigger(recording.site, time_ns, ratio))
        previous_ns = time_ns
    return triggers


def _onsets(trace: Trace, settings: TriggerSettings) -> Iterator[tuple[int, float]]:
    rate_hz = trace.rate_hz
    if rate_hz < MIN_RATE_HZ or len(trace.samples) < (settings.lta_s + 2) * rate_hz:
        return
    band = rate_hz, min(settings.low_hz, rate_hz / 8), settings.high_hz
    taps = finite_band_pass(*band)
    filtered = np.convolve(trace.samples, taps)[: len(trace.samples)]
    short, back = round(settings.sta_s * rate_hz), round(_LOOK_BACK_S * rate_hz)
    ahead = short + round(_LOOK_AHEAD_S * rate_hz)
    blocks = round(settings.lta_s / settings.sta_s)

    sta, lta = _averages(filtered**2, short, blocks)
    trusted = ~_any_before(_unusable(trace), short * blocks + len(taps))
    ratio = np.divide(sta, lta, out=np.zeros_like(sta), where=trusted & (lta > 0))
    ringing = RINGING_SHARE * _highest(sta[::-1], ahead - short)[::-1]
    above = (ratio >= settings.threshold) & (sta > settings.threshold * ringing)
    rising = above & ~_any_before(above, round(settings.hold_s * rate_hz))
    for index in np.flatnonzero(rising[: len(rising) - ahead]).tolist():
        window = filtered[index - back : index + ahead]
        if is_glitch(window, lta[index], glitch_shapes(*band, len(window))):
            continue
        noise = lta[index] + ringing[index]
        onset = index - back + _onset(window**2 / noise, back + short) - delay_samples(*band)
        yield trace.time_ns(onset), round(float(ratio[index : index + short + 1].max()), 2)


def _onset(power: Samples, latest: int) -> int:
    """The first rise in power over the noise's, though a greater one may follow by `latest`."""
    onset = int(np.argmin(aic(power[: latest + 5])))
    earlier = int(np.argmin(aic(power[:onset]))) if onset else 0
    if earlier and power[earlier:onset].mean() > FORERUNNER_SNR**2:
        return earlier
    return onset


def _averages(power: Samples, short: int, blocks: int) -> tuple[Samples, Samples]:
    """Mean power in the short window from each sample on, and in the long one before it.

    Each is summed afresh: a running sum would carry rounding from wherever the data began.
    """
    sta = np.convolve(power, np.full(short, 1 / short))[short - 1 :]
    lta = np.zeros_like(sta)
    for shift in range(short, short * blocks + 1, short):
        lta[shift:] += sta[:-shift]
    return sta, lta / blocks


def _unusable(trace: Trace) -> np.ndarray:
    """The first samples, which have no past, and those that end a stuck stretch."""
    moved = np.diff(trace.samples, prepend=trace.samples[0]) != 0
    return ~_any_before(moved, round(_STUCK_S * trace.rate_hz))


def _any_before(flags: np.ndarray, count: int) -> np.ndarray:
    """Whether any of the `count` flags before each one is set."""
    return np.append(False, _highest(flags, count)[:-1])


def _highest(values: np.ndarray, count: int) -> np.ndarray:
    """The highest of the `count` values that end with each one."""
    return maximum_filter1d(values, count, mode="constant", origin=(count - 1) // 2)
