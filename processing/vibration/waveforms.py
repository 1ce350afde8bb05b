"""The waveform behind a record."""

from processing.seismology.deconvolution import Row
from processing.seismology.display import measured_traces
from processing.seismology.ground_motion import MotionSettings
from processing.seismology.recording import Trace
from processing.vibration.measuring import data_for
from processing.vibration.models import Record
from stations.equipment import with_sensors
from stations.models import Site


def velocities_mm_s(record: Record) -> list[tuple[str, str, Trace]]:
    """Each stream, its direction, and the very points that its peaks were read from."""
    site, window = with_sensors(Site.objects.all()).get(pk=record.site_id), record.window
    if record.low_hz is None or (data := data_for(site, window)) is None:
        return []
    # Its own data may have been lost, and the 50 Hz stream is no stand-in. A true rate drifts.
    if 1.01 * data.rate_hz < (record.rate_hz or 0):
        return []
    band = MotionSettings(record.low_hz)
    traces = measured_traces(data.recording, window.start_ns, window.end_ns, band, Row.VELOCITY)
    return [
        (stream, direction, trace.cut(window.start_ns - 1000, window.end_ns))
        for stream, (direction, trace) in traces.items()
    ]


def outline(trace: Trace, bins: int) -> tuple[list[float], list[float]]:
    """Seconds and values that draw as the whole trace would: each bin's two extremes."""
    size = max(len(trace.samples) // bins, 1)
    rows = trace.samples[: len(trace.samples) // size * size].reshape(-1, size)
    starts = range(0, rows.size, size)
    extremes = zip(starts, rows.argmin(axis=1).tolist(), rows.argmax(axis=1).tolist(), strict=True)
    kept = sorted({start + offset for start, *both in extremes for offset in both})
    return [index / trace.rate_hz for index in kept], trace.samples[kept].tolist()
