"""Stored stacks: a 32-bit scale, then 16 bits for each lag, little-endian."""

import numpy as np

from processing.seismology.noise.correlation import Stacks
from processing.seismology.noise.resampling import Singles
from processing.seismology.noise.tracking import Track
from processing.slopes.models import Monitor, Pair
from rsn.clock import DAY_NS, to_ns

_FULL_SCALE = 2**15 - 1


def pack(values: Singles) -> bytes:
    scale = np.array(max(float(np.abs(values).max()), 1e-30) / _FULL_SCALE, "<f4")
    return scale.tobytes() + np.rint(values / scale).astype("<i2").tobytes()


def unpack(data: bytes | memoryview) -> Singles:
    return np.frombuffer(data, "<i2", offset=4) * np.frombuffer(data, "<f4", 1)


def track_of(monitor: Monitor, pair: Pair, earliest_ns: int = 0) -> Track:
    """Its steps are numbered from 1970."""
    settings, step_ns, span = monitor.coda(pair.coda_start_s), monitor.step_ns, monitor.span

    def load(steps: range) -> Stacks:
        found = Stacks.empty(len(steps), settings.correlation)
        rows = pair.stacks.filter(
            start_ns__gte=max(steps.start * step_ns, span.start_ns, earliest_ns),
            start_ns__lt=min(steps.stop * step_ns, span.end_ns),
        )
        for start_ns, seconds, data in rows.values_list("start_ns", "seconds", "data"):
            place = start_ns // step_ns - steps.start
            found.values[place], found.seconds[place] = unpack(data), seconds
        return found

    is_one_site = pair.first.sensor.site_id == pair.second.sensor.site_id
    return Track(load, monitor.stack_steps, settings, "shared" if is_one_site else "fitted")


def reference_steps(monitor: Monitor, pair: Pair) -> range:
    """Those of its fixed reference."""
    if monitor.reference_start:
        start_ns = to_ns(monitor.reference_start)
    else:
        rows = pair.stacks.filter(start_ns__gte=monitor.span.start_ns).order_by("start_ns")
        start_ns = rows.values_list("start_ns", flat=True).first() or monitor.span.start_ns
    first = start_ns // monitor.step_ns
    return range(first, first + max(round(monitor.reference_days * DAY_NS / monitor.step_ns), 1))
