"""All that a ground-motion record says of one site's shaking."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from processing.seismology.channel_faults import CLEAR_OF_NOISE
from processing.seismology.deconvolution import OVERSAMPLING
from processing.seismology.filters import Samples
from processing.seismology.ground_motion import DEFAULTS, MotionSettings, deconvolved, peaks_of
from processing.seismology.orientation import turning
from processing.seismology.recording import Recording, to_ns

# Records name it, so it changes whenever their numbers would.
METHOD = "rsn-vibration-1"
_LEAST_SWING = 0.02


@dataclass(frozen=True)
class ComponentVibration:
    stream: str
    direction: str
    fault: str | None
    ppv_mm_s: float | None = None
    pd_mm: float | None = None
    pa_mm_s2: float | None = None
    frequency_hz: float | None = None  # Of the half-cycle that holds the peak
    dominant_hz: float | None = None
    # The frequency and peak of each half-cycle that is larger than every slower one
    swings: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class Vibration:
    """Frequencies and duration are None for a peak that does not stand clear of the noise."""

    components: tuple[ComponentVibration, ...]
    low_hz: float
    high_hz: float
    lower_bound: bool
    notes: tuple[str, ...]
    ppv_vector_mm_s: float | None = None
    pd_vector_mm: float | None = None
    pa_vector_mm_s2: float | None = None
    peak_ns: int | None = None
    noise_mm_s: float | None = None
    frequency_hz: float | None = None  # Of the largest component
    dominant_hz: float | None = None
    duration_s: float | None = None


def measure_vibration(
    recording: Recording,
    start_ns: int,
    end_ns: int,
    settings: MotionSettings = DEFAULTS,
    *,
    between_samples: bool = True,
) -> Vibration:
    """Poor data gives faults and notes, never an error."""
    if not between_samples:
        start_ns = _on_a_sample(recording, start_ns)
    found = deconvolved(recording, start_ns, end_ns, settings)
    motion = peaks_of(recording, found, start_ns, start_ns, end_ns)
    notes = tuple(note for note in motion.notes if "noise" not in note)
    plain = {p.name: ComponentVibration(p.name, p.direction, p.fault) for p in motion.components}
    if not found.motions:
        return Vibration(tuple(plain.values()), *found.band_hz, True, notes)

    rate_hz, first = 1 / (found.times_s[1] - found.times_s[0]), int(np.sum(found.times_s < 0))
    _, matrix = turning([channel.component for channel in found.motions])
    whole = np.tensordot(matrix, np.array([rows[:2] for rows in found.motions.values()]), axes=1)
    noise_mm_s = float(np.linalg.norm(whole[:, 0, :first], axis=0).max())
    velocity, displacement = whole[:, 0, first:], whole[:, 1, first:]
    step = 1 if between_samples else OVERSAMPLING
    rows = np.array([velocity, displacement, _derivative(velocity, rate_hz)])[..., ::step]
    lengths = np.linalg.norm(rows, axis=1)
    is_clear = lengths[0].max() > CLEAR_OF_NOISE * noise_mm_s
    hz, power = _spectra(velocity, rate_hz, found.band_hz)
    for n, channel in enumerate(found.motions):
        swings, old = half_cycles(velocity[n], rate_hz), plain[channel.component.name]
        ppv_mm_s, pd_mm, pa_mm_s2 = np.abs(rows[:, n]).max(axis=1).tolist()
        plain[old.stream] = replace(
            old,
            ppv_mm_s=ppv_mm_s,
            pd_mm=pd_mm,
            pa_mm_s2=pa_mm_s2,
            frequency_hz=swings[-1][0] if swings and is_clear else None,
            dominant_hz=float(hz[power[n].argmax()]) if is_clear else None,
            swings=swings,
        )
    largest = max(plain.values(), key=lambda one: one.ppv_mm_s or 0)
    quiet = ("The peak is little above the motion just before it.",) * (not is_clear)
    ppv_mm_s, pd_mm, pa_mm_s2 = lengths.max(axis=1).tolist()
    return Vibration(
        tuple(plain.values()),
        *found.band_hz,
        motion.lower_bound,
        notes + quiet,
        ppv_vector_mm_s=ppv_mm_s,
        pd_vector_mm=pd_mm,
        pa_vector_mm_s2=pa_mm_s2,
        peak_ns=start_ns + to_ns(int(lengths[0].argmax()) * step / rate_hz),
        noise_mm_s=noise_mm_s,
        frequency_hz=largest.frequency_hz,
        dominant_hz=float(hz[power.sum(axis=0).argmax()]) if is_clear else None,
        duration_s=_duration_s(velocity, whole[:, 0, :first], rate_hz) if is_clear else None,
    )


def half_cycles(velocity: Samples, rate_hz: float) -> tuple[tuple[float, float], ...]:
    """Between zero crossings, slowest first: those that are larger than every slower one.

    No other can be over a limit that does not fall with frequency, if none of these is.
    """
    before = np.flatnonzero(np.signbit(velocity[:-1]) != np.signbit(velocity[1:]))
    before = before[velocity[before] != velocity[before + 1]]
    if len(before) < 2:
        return ()
    crossings = before + velocity[before] / (velocity[before] - velocity[before + 1])
    hz = rate_hz / 2 / np.maximum(np.diff(crossings), 1)
    peaks = np.maximum.reduceat(np.abs(velocity), before + 1)[:-1]
    order = np.argsort(hz, kind="stable")
    hz, peaks = hz[order], peaks[order]
    kept = (peaks >= np.maximum.accumulate(peaks)) & (peaks > _LEAST_SWING * peaks.max())
    return tuple(zip(hz[kept].tolist(), peaks[kept].tolist(), strict=True))


def _derivative(rows: Samples, rate_hz: float) -> Samples:
    """By five points, which on the fine grid is right to 0.1% at the top of the band."""
    padded = np.pad(rows, ((0, 0), (2, 2)), "reflect", reflect_type="odd")
    near, far = padded[:, 3:-1] - padded[:, 1:-3], padded[:, 4:] - padded[:, :-4]
    return (8 * near - far) * rate_hz / 12


def _spectra(
    velocity: Samples, rate_hz: float, band_hz: tuple[float, float]
) -> tuple[Samples, Samples]:
    samples, rate_hz = velocity[:, ::OVERSAMPLING], rate_hz / OVERSAMPLING
    size = fft.next_fast_len(max(2 * samples.shape[1], round(40 * rate_hz)), real=True)
    hz = fft.rfftfreq(size, 1 / rate_hz)
    inside = hz >= band_hz[0] / 2
    return hz[inside], np.abs(fft.rfft(samples, size)[:, inside]) ** 2


def _duration_s(velocity: Samples, before: Samples, rate_hz: float) -> float | None:
    """In which the middle 90% of the integral of v² comes, the noise's share aside."""
    energy = np.cumsum((velocity**2).sum(axis=0) - np.median((before**2).sum(axis=0)))
    if energy.max() <= 0:
        return None
    first, last = np.searchsorted(np.maximum.accumulate(energy) / energy.max(), [0.05, 0.95])
    return float(last - first) / rate_hz


def _on_a_sample(recording: Recording, time_ns: int) -> int:
    traces = (trace for one in recording.components for trace in one.traces)
    trace = next((one for one in traces if one.end_ns > time_ns), None)
    return trace.time_ns(round(trace.index(time_ns))) if trace else time_ns
