"""Working out a shaking: the drop, the stress, the recovery, and the same through the coda."""

import contextlib
from collections import defaultdict
from dataclasses import asdict, replace
from statistics import mean, median
from typing import Any

import numpy as np

from processing.seismology.noise import healing
from processing.seismology.noise.clocks import set_right
from processing.seismology.noise.depth import Scattering, sensed_depth_m
from processing.seismology.noise.measuring import Change, combine, measure
from processing.slopes.models import Monitor, Pair, Shaking, Step
from processing.slopes.models.monitors import HOUR_NS
from processing.slopes.shakings import peaks_of
from processing.slopes.stacks import track_of
from processing.vibration.models import Record, Standing
from rsn.clock import to_ns
from rsn.ledger.claims import Claim

# As in the paper, a window of the coda holds six periods, and overlaps the next by half.
_PERIODS = 6
_MOST_WINDOWS = 12
Window = tuple[float, float]
# For the whole coda (None) and each window of it: for each run of steps, the pairs' good changes
Found = dict[Window | None, dict[int, list[Change]]]


def work_out(claim: Claim) -> None:
    rows = Shaking.objects.filter(pk=claim.key)
    if shaking := rows.select_related("monitor", "event").first():
        result = _result(shaking)
        with claim.finishing():
            rows.update(result=result)


def _result(shaking: Shaking) -> dict[str, Any]:
    monitor, time_ns, span = shaking.monitor, to_ns(shaking.time), shaking.span
    steps = monitor.steps.filter(last_ns__gt=span.start_ns, first_ns__lt=span.end_ns)
    # A step that holds the shaking itself is neither before it nor after it.
    before = list(steps.filter(last_ns__lte=time_ns).order_by("start_ns"))
    after = list(steps.filter(first_ns__gte=time_ns).order_by("start_ns"))
    if not (before and after):
        side = "after" if before else "before"
        return {"remark": f"The monitor has no whole step of data {side} this time yet."}
    runs = [after[run.start : run.stop] for run in healing.growing_runs(len(after))]
    hours = [_hours(run, time_ns) for run in runs]
    pairs = monitor.named_pairs()
    found: Found = defaultdict(lambda: defaultdict(list))
    for pair in pairs:
        _measure_pair(monitor, pair, before, runs, found)
    needed = monitor.rule.pairs_needed(len(pairs))
    whole = _course(found.pop(None, {}), hours, needed)
    if not whole["points"]:
        return {"remark": "Too few pairs' correlations after this time are like those before it."}
    rock = Scattering(shaking.mean_free_path_m, shaking.energy_speed_m_s)
    apart_m = median(pair.distance_m for pair in pairs)
    earliest_s = min(pair.coda_start_s for pair in pairs)
    windows = []
    for window in sorted(filter(None, found)):
        start_s, end_s = max(window[0], earliest_s), window[1]
        depth_m = sensed_depth_m(apart_m, (start_s + end_s) / 2, rock)
        place = {"start_s": start_s, "end_s": end_s, "depth_m": depth_m}
        windows.append(place | _course(found[window], hours, needed))
    return whole | _stress(shaking, whole["points"][0]) | {"windows": windows, "remark": ""}


def _measure_pair(
    monitor: Monitor, pair: Pair, before: list[Step], runs: list[list[Step]], found: Found
) -> None:
    track = track_of(monitor, pair)
    reference, *means = (track.mean_of(_numbers(monitor, steps)) for steps in [before, *runs])
    present = [n for n, one in enumerate(means) if one.seconds[0]]
    if not (present and reference.seconds[0]):
        return
    stacks = np.concatenate([means[n].values for n in present])
    whole = measure(stacks, reference.values, track.settings, track.clocks)
    offsets_s = np.array([one.clock_s for one in whole])
    stacks = set_right(stacks, offsets_s, monitor.working_rate_hz)
    changes: dict[Window | None, list[Change]] = {None: whole}
    for start_s, end_s in _windows(monitor):
        # A window that this pair's direct waves take up too much of is left out.
        with contextlib.suppress(ValueError):
            ends = {"start_s": max(start_s, pair.coda_start_s), "end_s": end_s}
            part = replace(track.settings, method="stretching", **ends)  # type: ignore[arg-type]
            changes[start_s, end_s] = measure(stacks, reference.values, part, "shared")
    for window, some in changes.items():
        for n, change, overall in zip(present, some, whole, strict=True):
            if change.is_good and overall.is_good:
                found[window][n].append(change)


def _windows(monitor: Monitor) -> list[Window]:
    end_s = monitor.coda_end_s
    length_s = max(min(_PERIODS / monitor.low_hz, end_s / 2), 2 * end_s / (_MOST_WINDOWS + 1))
    count = int(2 * end_s / length_s + 1e-9) - 1
    return [(n * length_s / 2, min((n + 2) * length_s / 2, end_s)) for n in range(count)]


def _course(changes: dict[int, list[Change]], hours: list[float], needed: int) -> dict[str, Any]:
    """dv/v against time, whose first point is the drop, and the line through the points."""
    rows = [(hours[n], *combine(c), len(c)) for n, c in sorted(changes.items()) if len(c) >= needed]
    fit = healing.fit_healing(*np.array(rows).T[:3]) if rows else None
    names = "hours", "dvv_percent", "error_percent", "pair_count"
    points = [dict(zip(names, row, strict=True)) for row in rows]
    if fit is None:
        return {"points": points, "fit": None}
    is_extrapolated = (fit.recovery_h or 0) > rows[-1][0]
    recovery = {"recovery_hours": fit.recovery_h, "is_extrapolated": is_extrapolated}
    return {"points": points, "fit": asdict(fit) | recovery}


def _stress(shaking: Shaking, drop: dict[str, float]) -> dict[str, Any]:
    """From the mean of the sites' peaks, as in the paper."""
    peaks: list[Record] = peaks_of(shaking) if shaking.ppv_mm_s is None else []
    ppv_mm_s = mean(one.ppv_vector_mm_s or 0 for one in peaks) if peaks else shaking.ppv_mm_s
    if not ppv_mm_s:
        return {"stress": None}
    modulus_pa, speed_m_s = 1e9 * shaking.modulus_gpa, shaking.wave_speed_m_s
    stress_pa = healing.dynamic_stress_pa(modulus_pa, ppv_mm_s / 1000, speed_m_s)
    is_drop = drop["dvv_percent"] < -2 * drop["error_percent"]
    sensitivity = healing.sensitivity_per_pa(drop["dvv_percent"], stress_pa) if is_drop else None
    return {
        "stress": {
            "ppv_mm_s": ppv_mm_s,
            "site_count": len(peaks),
            "is_lower_bound": any(one.standing != Standing.FINAL for one in peaks),
            "stress_kpa": stress_pa / 1000,
            "sensitivity_per_pa": sensitivity,
        }
    }


def _numbers(monitor: Monitor, steps: list[Step]) -> range:
    return range(steps[0].start_ns // monitor.step_ns, steps[-1].start_ns // monitor.step_ns + 1)


def _hours(steps: list[Step], time_ns: int) -> float:
    ends_h = np.array([(s.first_ns - time_ns, s.last_ns - time_ns) for s in steps]).T / HOUR_NS
    return float(10 ** healing.mean_log_hours(*ends_h).mean())
