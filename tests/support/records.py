"""Ground-motion records of known size, with no waveform behind them."""

from datetime import timedelta

from processing.vibration.forms import LimitForm
from processing.vibration.models import Limit, Record
from processing.vibration.presets import PRESETS
from processing.vibration.versions import revising
from rsn.clock import to_ns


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
