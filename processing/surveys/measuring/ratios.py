"""A station's spectral ratios, to a reference or to its own vertical."""

import numpy as np

from processing.seismology.site_response import ratios, sesame
from processing.seismology.site_response.disturbance import (
    Dropped,
    dropped_stretches,
    without_disturbed,
)
from processing.seismology.site_response.ratios import HORIZONTAL
from processing.seismology.site_response.smoothing import highest_peak
from processing.seismology.site_response.spectra import (
    Fate,
)
from processing.surveys.measuring.ratio_pairs import Pair, SiteRatios
from processing.surveys.measuring.signal_ratios import from_cues
from processing.surveys.measuring.task import Outcome, Task, around, pieces
from processing.surveys.method_settings import FURTHEST_EVENT_KM, RatioSettings
from processing.surveys.sources.stations import shared
from rsn.clock import seconds_ns
from rsn.errors import InputError

# The paper found shorter noise unreliable for ratios between sites.
_ENOUGH_NOISE_S = 3600


def steps(task: Task[RatioSettings]) -> list[str]:
    others = [one for one in task.stations if one != task.settings.reference]
    if not others:
        raise InputError("Ratios need a station beside the reference.")
    if task.settings.signal != "noise" and not task.cues:
        raise InputError(
            "The catalogue has no event to use in that time. It must be large enough, within "
            f"{FURTHEST_EVENT_KM} km, and in the data of {task.settings.reference or 'a station'}."
        )
    return others


def measure(task: Task[RatioSettings], station: str) -> Outcome[SiteRatios]:
    pair = Pair(task, station)
    result = from_cues(pair) if task.cues else _from_noise(pair)
    return Outcome(station, task.source.places[station], result, tuple(pair.notes), pair.is_suspect)


def _from_noise(pair: Pair) -> SiteRatios | None:
    sensors = [pair.sensor(name, pair.task.window) for name in pair.names]
    plan = pair.plan(sensors, length_s := pair.settings.noise_window_s)
    groups = pieces(shared(sensors[0].spans, sensors[-1].spans), length_s, length_s)
    dropped: list[Dropped] = []
    peaks_hz = []
    for n, starts_ns in enumerate(groups):
        pair.task.tick(n / len(groups))
        read = [sensor.read(around(starts_ns, length_s)) for sensor in sensors]
        both = pair.spectra(read, [starts_ns] * len(read), plan)
        if not pair.settings.keeps_disturbed:
            both = [without_disturbed(one, [plan.band]) for one in both]
        fates = np.maximum(both[0].fates, both[-1].fates)
        dropped += dropped_stretches(starts_ns, seconds_ns(length_s), fates)
        for window in np.flatnonzero(fates == Fate.KEPT).tolist():
            ratio = pair.add([ratios.amplitudes(one, window, plan) for one in both])
            if (top := highest_peak(ratio[HORIZONTAL])) is not None:
                peaks_hz.append(float(plan.frequencies_hz[top]))
    if (result := pair.tally.result()) is None:
        pair.note(f"{' with '.join(pair.names)} has no usable window of {length_s:g} s.")
        return None
    if not pair.settings.reference:
        curves = result.frequencies_hz, result.means[HORIZONTAL], result.scatters[HORIZONTAL]
        return SiteRatios(result, (), tuple(dropped), sesame.assess(*curves, peaks_hz, length_s))
    if result.counts.max() * length_s < _ENOUGH_NOISE_S:
        pair.note("Ratios to a reference from under an hour of noise can be unreliable.")
    return SiteRatios(result, (), tuple(dropped), None)
