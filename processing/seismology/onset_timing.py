"""Timing one arrival within a window, on one channel or on several together."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from processing.seismology.change_point import FORERUNNER_SNR, RINGING_SHARE, aic
from processing.seismology.filters import Samples, band_passed, delay_samples
from processing.seismology.recording import SECOND_NS, Component, Trace, to_ns

Band = tuple[float, float]

# Data before the noise window, in which a filter settles.
_SETTLE_S = 1.5
_NOISE_S = 1.5
# A narrower band blurs the onset, so it has to be this much clearer to be preferred.
_CLEARER = 1.5
# Twice the log-likelihood of a 95% interval is 3.84, and about three samples are one reading.
_BRACKET_AIC = 12.0


@dataclass(frozen=True)
class Window:
    """Where an onset may lie, and how much signal after it shows that it is one.

    What comes before `quiet_from_ns` is no part of the noise: for S, that is the P onset.
    """

    earliest_ns: int
    latest_ns: int
    signal_s: float
    quiet_from_ns: int | None = None


@dataclass(frozen=True)
class Timing:
    """`first_motion` is the sign of the first swing in counts, or 0 if it is not clear."""

    time_ns: int
    lower_s: float
    upper_s: float
    component: Component
    snr: float
    rms_counts: float
    first_motion: int


def time_onset(
    components: Sequence[Component], window: Window, bands: Sequence[Band]
) -> Timing | None:
    """The clearest onset in the window, in the first band unless another is much clearer."""
    channels = _aligned(components, window)
    if not channels:
        return None
    rate_hz = channels[0][1].rate_hz
    best = None
    for band in bands:
        timing = _in_band(channels, window, band) if band[0] <= rate_hz / 5 else None
        if timing and (best is None or timing.snr > _CLEARER * best.snr):
            best = timing
    return best


def _aligned(components: Sequence[Component], window: Window) -> list[tuple[Component, Trace]]:
    """The channels that have the window without a gap, cut to the samples that they share."""
    start_ns = window.earliest_ns - to_ns(_NOISE_S + _SETTLE_S)
    end_ns = window.latest_ns + to_ns(2 * window.signal_s)
    middle_ns = (window.earliest_ns + window.latest_ns) // 2
    whole = [
        (component, trace)
        for component in components
        for trace in component.cut(start_ns, end_ns)
        if trace.start_ns <= window.earliest_ns - SECOND_NS and trace.end_ns > middle_ns
    ]
    whole = [(c, t) for c, t in whole if math.isclose(t.rate_hz, whole[0][1].rate_hz, rel_tol=1e-3)]
    if not whole:
        return []
    shared_ns = max(t.start_ns for _, t in whole) - to_ns(0.5 / whole[0][1].rate_hz)
    cuts = [(component, trace.cut(shared_ns, end_ns)) for component, trace in whole]
    count = min(len(trace.samples) for _, trace in cuts)
    return [(c, Trace(t.start_ns, t.rate_hz, t.samples[:count])) for c, t in cuts]


def _in_band(
    channels: Sequence[tuple[Component, Trace]], window: Window, band: Band
) -> Timing | None:
    grid = channels[0][1]
    rate_hz = grid.rate_hz
    rows = np.array([band_passed(trace.samples, rate_hz, *band) for _, trace in channels])
    power = (rows**2).sum(axis=0)
    short, long = max(5, round(window.signal_s * rate_hz)), round(_NOISE_S * rate_hz)
    quiet = round(0.3 * rate_hz)
    if window.quiet_from_ns is not None:
        quiet = max(quiet, round(grid.index(window.quiet_from_ns)))
    first = max(round(grid.index(window.earliest_ns)), quiet + 4)
    last = min(round(grid.index(window.latest_ns)), len(power) - short)
    if last <= first:
        return None

    rise = _Rise(power, quiet, short, long)
    found = rise.onset(first, last, is_first=window.quiet_from_ns is None)
    if found is None:
        return None
    onset, early, late = found
    snr = float(rise.snr(np.array(onset)))
    loudest = int(np.argmax((rows[:, onset : onset + short] ** 2).sum(axis=1)))
    after = rows[loudest, onset : onset + short]
    period_s = 2 * math.pi * math.sqrt((after @ after) / max((np.diff(after) ** 2).sum(), 1e-300))
    period_s = min(period_s / rate_hz, 1 / band[0])
    # Noise hides the start of the first swing, or all of it: a pick errs late more than early.
    hidden_s = period_s / max(snr, 1.0)
    # The filter delays a weak onset by this much, and a strong one by less.
    delay = delay_samples(rate_hz, *band)
    return Timing(
        grid.time_ns(onset - delay),
        lower_s=(early + 1) / rate_hz + hidden_s,
        upper_s=(late + max(delay, 1)) / rate_hz + hidden_s / 2,
        component=channels[loudest][0],
        snr=snr,
        rms_counts=math.sqrt(power[onset : onset + short].mean()),
        first_motion=_first_motion(rows[loudest], onset, max(quiet, onset - long)),
    )


class _Rise:
    """Rises in a filtered signal's power. Positions and lengths are in samples."""

    def __init__(self, power: Samples, quiet: int, short: int, long: int) -> None:
        self.power, self.quiet, self.short, self.long = power, quiet, short, long
        self.energy = np.append(0, np.cumsum(power))

    def _mean(self, first: np.ndarray, last: np.ndarray) -> Samples:
        last = np.minimum(last, len(self.power))
        return (self.energy[last] - self.energy[first]) / np.maximum(last - first, 1)

    def snr(self, at: np.ndarray, length: int | None = None) -> Samples:
        noise = self._mean(np.maximum(self.quiet, at - self.long), at)
        signal = self._mean(at, at + (length or self.short))
        return np.sqrt(signal / (noise + 1e-12 * signal + 1e-300))

    def onset(self, first: int, last: int, is_first: bool) -> tuple[int, int, int] | None:
        """The onset, and how far earlier and later it could be."""
        trials = np.arange(first, last + 1)
        # The middle of the window is the likeliest place: an end must be clearer to win.
        prior = 1 - 0.3 * np.linspace(-1, 1, len(trials)) ** 2
        if not is_first:
            # P's own growth is steep too, but S is also among the largest motion.
            prior *= self._mean(trials, trials + self.short) ** 0.25
        steepest = int(trials[np.argmax(np.log(np.maximum(self.snr(trials), 1)) * prior)])
        start = max(self.quiet, min(first - self.short, steepest - self.long // 2))
        found = self._change(start, steepest + self.short)
        ringing = RINGING_SHARE * self.power[steepest : steepest + 2 * self.short].max()
        while found and is_first:
            earlier = self._change(start, found[0])
            if not earlier or earlier[0] < first or found[0] - earlier[0] < 4:
                break
            if self.snr(np.array(earlier[0]), found[0] - earlier[0]) < FORERUNNER_SNR:
                break
            if self.power[earlier[0] : found[0]].mean() < FORERUNNER_SNR**2 * ringing:
                break
            found = earlier
        return found if found and first <= found[0] <= last else None

    def _change(self, start: int, end: int) -> tuple[int, int, int] | None:
        curve = aic(self.power[start:end])
        if not np.isfinite(curve).any():
            return None
        best = int(np.argmin(curve))
        likely = np.flatnonzero(curve <= curve[best] + _BRACKET_AIC)
        return start + best, best - int(likely[0]), int(likely[-1]) - best


def _first_motion(samples: Samples, onset: int, quiet: int) -> int:
    """The sign of the swing that starts at the onset, if it reaches five times the noise."""
    noise = math.sqrt(np.mean(samples[quiet:onset] ** 2))
    after = samples[onset:]
    swing = after[: np.argmax(np.sign(after) != np.sign(after[0])) or len(after)]
    return int(np.sign(after[0])) if np.abs(swing).max() > 5 * noise else 0
