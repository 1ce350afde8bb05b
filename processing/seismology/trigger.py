"""A site's triggers, from its continuous stream in several bands and its full-rate peaks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from processing.seismology import sta_lta
from processing.seismology.detection_settings import DEFAULTS, TOP_HZ, DetectionSettings
from processing.seismology.filters import FINITE_FILTER_S
from processing.seismology.locator.compiled import Singles
from processing.seismology.peak_trigger import BACKGROUND_S, Swing, swings
from processing.seismology.recording import SECOND_NS, Component, Recording, Trace, to_ns

MIN_RATE_HZ = 10.0
# Onsets at a site that are closer together than this are one arrival.
_HOLD_NS = to_ns(0.4)
# The direction of an arrival is judged over this time, and its size over twice that.
_FIRST_SWINGS_S = 0.3
# A second of the peaks belongs to an onset that lies from this long before it to this long after
# its start.
_SAME_NS = to_ns(1.5), to_ns(1.2)
# Small events near a site shake it most at about this frequency.
TYPICAL_HZ = 10.0


@dataclass(frozen=True)
class Trigger:
    """`error_s` is half a second for one from the peaks, which give no finer time.

    `upright` is the vertical's share of the new power, against one horizontal's: high for P and
    low for S. It is None without both, and `peak_mm_s` is None without a response.
    """

    site: str
    time_ns: int
    ratio: float
    error_s: float = 0.0
    upright: float | None = None
    peak_mm_s: float | None = None


class _Onset(NamedTuple):
    time_ns: int
    ratio: float
    is_glitch: bool
    taps: Singles


Channels = Sequence[tuple[Component, Trace]]


def lead_ns(settings: DetectionSettings) -> int:
    """Data before a time that can bear on a trigger at it. One can be found with less."""
    windows_s = max(settings.lta_s + 3 * settings.sta_s, BACKGROUND_S)
    return to_ns(windows_s + sta_lta.REST_S + FINITE_FILTER_S + sta_lta.STUCK_S + 3)


def lag_ns(settings: DetectionSettings) -> int:
    """Data after a time that can bear on a trigger at it. Most are found with half of it."""
    return to_ns(sta_lta.LOOK_BACK_S + 4 * settings.sta_s + sta_lta.LOOK_AHEAD_S + 1.2)


def find_triggers(
    recording: Recording,
    start_ns: int,
    end_ns: int,
    settings: DetectionSettings = DEFAULTS,
    peaks: Sequence[Component] = (),
) -> list[Trigger]:
    """The onsets in [start, end), in time order. `peaks` hold each second's minimum and maximum.

    Each component is searched alone, so that a dead or noisy one cannot mask the others.
    """
    window = start_ns - lead_ns(settings), end_ns + lag_ns(settings)
    channels = [(c, trace) for c in recording.components for trace in c.cut(*window)]
    shaken = [
        (swing, component)
        for component in (peaks if settings.high_hz >= TOP_HZ else ())
        for trace in component.cut(*window)
        for swing in swings(trace, settings.trigger_ratio)
    ]
    # Decimation leaves of a short, sharp pulse just what it leaves of a spike. The peaks differ.
    seconds = {swing.start_ns // SECOND_NS for swing, _ in shaken}
    onsets = [
        onset
        for _, trace in channels
        for onset in _onsets(trace, settings)
        if not onset.is_glitch
        or seconds & {(onset.time_ns + ns) // SECOND_NS for ns in (0, _HOLD_NS)}
    ]
    triggers = [_described(recording.site, one, channels) for one in _arrivals(onsets, settings)]
    triggers += _from_peaks(recording.site, shaken, triggers)
    return sorted((t for t in triggers if start_ns <= t.time_ns < end_ns), key=lambda t: t.time_ns)


def _onsets(trace: Trace, settings: DetectionSettings) -> Iterator[_Onset]:
    if trace.rate_hz < MIN_RATE_HZ:
        return
    rate_hz, threshold = round(trace.rate_hz, 1), float(settings.trigger_ratio)
    for band_hz in settings.bands_hz(rate_hz):
        band = sta_lta.band_of(rate_hz, *band_hz, settings.sta_s, settings.lta_s)
        for index, ratio, is_glitch in sta_lta.rises(trace.samples, band, threshold):
            yield _Onset(trace.time_ns(index), round(min(ratio, 1e12), 2), is_glitch, band.taps)


def _arrivals(onsets: list[_Onset], settings: DetectionSettings) -> Iterator[_Onset]:
    """One onset for each arrival: the first clear one's time, with the strongest one's ratio."""
    onsets.sort(key=lambda onset: onset[:2])
    for index, first in enumerate(onsets):
        if index and first.time_ns - onsets[index - 1].time_ns <= _HOLD_NS:
            continue
        together = [o for o in onsets[index : index + 24] if o.time_ns - first.time_ns <= _HOLD_NS]
        best = max(together, key=lambda onset: onset.ratio)
        clear = min(best.ratio, 2 * settings.trigger_ratio)
        yield best._replace(time_ns=next(o.time_ns for o in together if o.ratio >= clear))


def _described(site: str, onset: _Onset, channels: Channels) -> Trigger:
    gained: dict[bool, list[float]] = {True: [], False: []}
    sizes_mm_s = []
    for component, trace in channels:
        at, span = round(trace.index(onset.time_ns)), round(_FIRST_SWINGS_S * trace.rate_hz)
        power, counts = sta_lta.first_swings(trace.samples, onset.taps, at, span)
        if power >= 0:
            gained[component.is_vertical].append(power)
            sizes_mm_s.append(_mm_s(counts, component))
    up, level = (sum(gained[key]) / max(len(gained[key]), 1) for key in (True, False))
    upright = round(up / (up + level), 2) if all(gained.values()) and up + level else None
    peak_mm_s = max(filter(None, sizes_mm_s), default=None)
    return Trigger(site, onset.time_ns, onset.ratio, 0.0, upright, peak_mm_s)


def _from_peaks(
    site: str, shaken: list[tuple[Swing, Component]], known: Sequence[Trigger]
) -> list[Trigger]:
    """For the first second of any shaking that the continuous stream did not show."""
    times_ns = np.array([trigger.time_ns for trigger in known], dtype=np.int64)
    firsts = {
        swing.start_ns: (swing, component)
        for swing, component in sorted(shaken, key=lambda pair: pair[0].ratio)
        if swing.is_first
    }
    triggers = []
    for start_ns, (swing, component) in firsts.items():
        first, last = np.searchsorted(times_ns, [start_ns - _SAME_NS[0], start_ns + _SAME_NS[1]])
        if first == last and start_ns - SECOND_NS not in firsts:
            ratio, size_mm_s = round(swing.ratio, 2), _mm_s(swing.counts, component)
            triggers.append(Trigger(site, start_ns + SECOND_NS // 2, ratio, 0.5, None, size_mm_s))
    return triggers


def _mm_s(counts: float, component: Component) -> float | None:
    if component.response is None:
        return None
    table = component.response
    gain = abs(
        table.counts_per_m_s.take(table.frequencies_hz.searchsorted(TYPICAL_HZ), mode="clip")
    )
    return float(f"{1000 * counts / gain:.3g}") if gain > 0 else None


def warm_up() -> None:
    """Compiles or loads the kernels."""
    band = sta_lta.band_of(50.0, 5.0, 20.0, DEFAULTS.sta_s, DEFAULTS.lta_s)
    sta_lta.rises(np.zeros(1), band, DEFAULTS.trigger_ratio)
    sta_lta.first_swings(np.zeros(1), band.taps, 0, 1)
