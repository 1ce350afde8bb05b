"""Ground-motion records of known size, and shaking that should make one."""

from datetime import timedelta

import numpy as np

from demo import simulator
from demo.district import SITES
from processing.vibration.forms import LimitForm
from processing.vibration.models import Limit, Record
from processing.vibration.presets import PRESETS
from processing.vibration.versions import revising
from rsn.clock import SECOND_NS, to_ns
from rsn_agent import miniseed
from rsn_agent.segments import Segment

SCHOOL = next(site for site in SITES if site.station == "SCH")


def add_limit(site, preset="", first_day="2020-01-01", **given):
    blank = LimitForm(instance=Limit(network=site.network))
    values = {one.name: one.value() for one in blank} | PRESETS.get(preset, {"name": "Licence"})
    values |= {"site": site.code, "first_day": first_day, **given}
    form = LimitForm(values, instance=blank.instance)
    assert form.is_valid(), form.errors
    return form.save()


def record_values(time, mm_s, hz=20, **more):
    """All of it is on the north component."""
    parts = [
        {
            "direction": d,
            "stream": f"XX.SCH..DP{d}",
            "epoch": None,
            "ppv_mm_s": size,
            "swings": [[hz, size]],
        }
        for d, size in zip("ZNE", (0.01, mm_s, 0.01), strict=True)
    ]
    return {
        "time": time,
        "window_start": time,
        "window_end": time + timedelta(seconds=10),
        "first_ns": to_ns(time),
        "last_ns": to_ns(time) + 10**10,
        "kind": "blast",
        "standing": "final" if mm_s else "missing",
        "ppv_vector_mm_s": mm_s,
        "high_hz": 160,
        "components": parts if mm_s else [],
    } | more


def add_record(site, time, mm_s, **more):
    with revising(site.network) as revise:
        return revise(Record(network=site.network, site=site), record_values(time, mm_s, **more))


def shake_the_school(field, at_s, mm_s, before_s=30, after_s=30):
    """Two seconds at 60 Hz, on top of its noise."""
    start_s = at_s - before_s
    counts = simulator.record(SCHOOL, [], start_s, at_s + after_s).astype(float)
    times_s = np.arange(counts.shape[1]) / 400 - before_s
    burst = np.sin(np.pi * times_s.clip(0, 2) / 2) ** 2 * np.sin(2 * np.pi * 60 * times_s)
    counts += np.outer([0.48, 0.6, 0.64], burst * mm_s * 2e5)
    field.agent("XX.SCH")
    with (field.folder / "recordings" / "SCH" / f"{at_s}.mseed").open("wb") as file:
        for letter, samples in zip("ZNE", counts.round().astype(np.int32), strict=True):
            codes = miniseed.Codes("XX", "SCH", "", f"DP{letter}")
            file.write(miniseed.encode(codes, Segment(start_s * SECOND_NS, 400, samples)))
