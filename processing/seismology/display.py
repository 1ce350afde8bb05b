"""Ground motion to pick on. It is not for measuring: its filter is causal, so onsets stay put."""

import numpy as np
from numpy.typing import NDArray
from scipy import fft, signal

from processing.seismology.channel_faults import is_clipped
from processing.seismology.deconvolution import Row, upper_limit_hz
from processing.seismology.filters import four_pole_high_pass
from processing.seismology.ground_motion import MotionSettings, deconvolved
from processing.seismology.orientation import turning
from processing.seismology.recording import Recording, Response, Trace, to_ns

LOW_HZ = 1.0
_FADE_S = 0.5
# Ringing after a digitiser's filter keeps a clipped crest within this share of the limit.
_AT_LIMIT = 0.97


def causal_motion_mm(
    trace: Trace, response: Response, *, displacement: bool
) -> NDArray[np.float64]:
    """Velocity in mm/s, or displacement in mm, above about 1 Hz."""
    rate_hz, count = trace.rate_hz, len(trace.samples)
    # Four poles outweigh the three of a geophone's displacement response.
    low_cut = four_pole_high_pass(rate_hz, LOW_HZ)
    counts = signal.sosfilt(low_cut, trace.samples - trace.samples[: round(rate_hz)].mean())
    counts *= signal.windows.tukey(count, min(1.0, 2 * _FADE_S * rate_hz / count))
    size = fft.next_fast_len(count + round(8 * rate_hz / LOW_HZ), real=True)
    hz = fft.rfftfreq(size, 1 / rate_hz)[1:]
    top_hz = upper_limit_hz(response, rate_hz, LOW_HZ)
    # Past the top the digitiser's own roll-off is left in: undoing it would ring before onsets.
    system = response.at(np.minimum(hz, top_hz)) * (2j * np.pi * hz if displacement else 1)
    spectrum = fft.rfft(counts, size)[1:] / system * np.clip(hz / (LOW_HZ / 4), 0, 1) ** 4
    return 1000 * fft.irfft(np.concatenate([[0], spectrum]), size)[:count]


def clipped_spans(trace: Trace) -> list[tuple[int, int]]:
    """The start and end, in nanoseconds, of each stretch that is at the digitiser's limit."""
    counts = trace.samples.astype(float)
    if not is_clipped(counts):
        return []
    swing = counts - np.median(counts)
    at_limit = np.abs(swing) >= _AT_LIMIT * min(swing.max(), -swing.min())
    edges = np.flatnonzero(np.diff(at_limit, prepend=False, append=False)).reshape(-1, 2)
    return [(trace.time_ns(first), trace.time_ns(stop)) for first, stop in edges.tolist()]


def measured_traces(
    recording: Recording,
    start_ns: int,
    end_ns: int,
    settings: MotionSettings,
    row: Row,
    step: int = 1,
) -> dict[str, tuple[str, Trace]]:
    """By channel, the direction and the very trace that its peaks are read from."""
    _, motions, times_s, _ = deconvolved(recording, start_ns, end_ns, settings)
    if not motions:
        return {}
    directions, matrix = turning([channel.component for channel in motions])
    rows = np.array([motion[row, ::step] for motion in motions.values()])
    first_ns, rate_hz = start_ns + to_ns(float(times_s[0])), 1 / (times_s[step] - times_s[0])
    return {
        channel.component.name: (direction, Trace(first_ns, round(rate_hz, 6), samples))
        for channel, direction, samples in zip(motions, directions, matrix @ rows, strict=True)
    }
