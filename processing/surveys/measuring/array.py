"""An array's waves, ten minutes or so at a step."""

import math
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from processing.seismology.filters import Samples
from processing.seismology.site_response import array_analysis
from processing.seismology.site_response.array_response import ArrayLimits
from processing.seismology.site_response.beams import Wave
from processing.surveys.measuring.array_sensors import Array
from processing.surveys.measuring.task import Outcome, Task
from processing.surveys.method_settings import ArraySettings
from processing.surveys.packing import storable
from rsn.clock import SECOND_NS, from_ns, seconds_ns, to_ns
from rsn.errors import InputError
from stations.spans import Span, merged

MOST_WINDOWS = 20_000
_USUAL_WINDOWS = 4000
_STEP_S = 600


@dataclass(frozen=True)
class Pick:
    start_ns: int
    wave: Wave


@dataclass(frozen=True, eq=False)
class ArrayPart:
    """`picks` has a row for each of `frequencies_hz`. The planes are of the whole band."""

    stations: tuple[str, ...]
    offsets_km: Samples
    limits: ArrayLimits
    track: tuple[Pick, ...]
    frequencies_hz: Samples
    picks: tuple[tuple[Pick, ...], ...]
    axis_s_km: Samples
    mean_plane: Samples
    strongest_plane: Samples


storable(ArrayPart, Pick, Wave, ArrayLimits)


def steps(task: Task[ArraySettings]) -> list[str]:
    """Each is its start, the length of its windows, and its own, so that late data moves none."""
    array, settings = Array(task), task.settings
    spans = merged([span for one in array.sensors for span in one.spans])
    start_ns = -(-(spans[0].start_ns - 1_000_000) // SECOND_NS) * SECOND_NS
    whole_s = sum(span.length_ns for span in spans) / SECOND_NS
    low_hz, high_hz = settings.band_hz
    # Ten cycles, and thirty independent estimates
    usual_s = math.ceil(max(10 / low_hz, 30 / (high_hz - low_hz), 2 * whole_s / _USUAL_WINDOWS))
    window_s = settings.window_s or min(usual_s, _STEP_S, int(whole_s) - 1)
    if not 2 / low_hz <= window_s <= whole_s:
        raise InputError(f"{whole_s:g} s of data is too short for this band and window.")
    if 2 * whole_s / window_s > MOST_WINDOWS:
        raise InputError(f"That is over the limit of {MOST_WINDOWS:,} windows. Lengthen them.")
    block_s = _dispersion_window_s(settings) * settings.averaged_windows
    step_ns = seconds_ns(block_s * max(1, _STEP_S // block_s))
    numbers = {
        n
        for span in spans
        for n in range(
            max(span.start_ns - start_ns, 0) // step_ns, -(-(span.end_ns - start_ns) // step_ns)
        )
    }
    return [
        f"{from_ns(start_ns + n * step_ns).isoformat()} {window_s} {step_ns}"
        for n in sorted(numbers)
    ]


def measure(task: Task[ArraySettings], step: str) -> Outcome[ArrayPart]:
    start, window, step_length = step.split()
    start_ns, window_s = to_ns(datetime.fromisoformat(start)), float(window)
    array, settings = Array(task), task.settings
    span = Span(start_ns, start_ns + int(step_length))
    track_ns = np.arange(span.start_ns, span.end_ns, seconds_ns(window_s / 2))
    length_s = _dispersion_window_s(settings)
    dispersion_ns = np.arange(span.start_ns, span.end_ns - SECOND_NS // 10, seconds_ns(length_s))
    wide, narrow = array.spectra([(track_ns, window_s), (dispersion_ns, length_s)])
    axis_s_km = array.plan.axis_s_km(settings.band_hz)
    track: list[Pick] = []
    total = strongest = np.zeros((len(axis_s_km),) * 2)
    coherence = 0.0
    for n, wave, plane in array.plan.waves(wide, settings.band_hz):
        task.tick(0.5 + n / len(track_ns) / 2)
        track.append(Pick(int(track_ns[n]), wave))
        total = total + plane
        if wave.coherence > coherence:
            coherence, strongest = wave.coherence, plane
    frequencies_hz = array_analysis.dispersion_frequencies_hz(settings.band_hz)
    bands = map(array_analysis.band_around, frequencies_hz)
    found = (array.plan.waves(narrow, band, settings.averaged_windows) for band in bands)
    picks = tuple(tuple(Pick(int(dispersion_ns[n]), wave) for n, wave, _ in one) for one in found)
    shape = tuple(one.station for one in array.sensors), array.plan.offsets_km, array.plan.limits
    # Rounded, so that they pack small
    planes = np.round(256 * np.array([total / max(len(track), 1), strongest])) / 256
    part = ArrayPart(*shape, tuple(track), frequencies_hz, picks, axis_s_km, *planes)
    return Outcome("", None, part, tuple(array.notes))


def _dispersion_window_s(settings: ArraySettings) -> float:
    """Sixty cycles put six frequencies in the narrow band of each pick."""
    return settings.dispersion_window_s or max(10, math.ceil(60 / settings.band_hz[0]))
