"""Charts of ground motion against its limits."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from frontend.charts import Chart, Spec, axis, dots, line, plain, shown_time, time_axis
from processing.vibration.curves import drawn_curve, swings_of, telling_swing
from processing.vibration.judging import end_of, start_of
from processing.vibration.models import Limit, Record, Standing, Verdict
from processing.vibration.predicting import Law, Prediction
from processing.vibration.waveforms import outline, velocities_mm_s

_DASHES = ("solid", "dash", "dot", "dashdot")
_LOG = {
    "type": "log",
    "dtick": 1,
    "minor": {"showgrid": True, "gridcolor": "--tint"},
    "exponentformat": "none",
}


def over_time(records: Sequence[Record], limits: Sequence[Limit]) -> Chart:
    times = [one.time for one in records]
    first, last = min(times) - timedelta(hours=1), max(times) + timedelta(hours=1)
    traces = _points([(one, shown_time(one.time), one.ppv_vector_mm_s) for one in records])
    for n, limit in enumerate(_distinct([one for one in limits if one.level_mm_s])):
        ends = max(start_of(limit), first), min(end_of(limit) or last, last)
        for level in (
            filter(None, (limit.level_mm_s, limit.ceiling_mm_s)) if ends[0] < ends[1] else ()
        ):
            name = f"{plain(limit.name)}, {level:g} mm/s"
            traces.append(
                line(
                    map(shown_time, ends),
                    [level] * 2,
                    "--bad",
                    _DASHES[(n + (level != limit.level_mm_s)) % 4],
                    name=name,
                )
            )
    if missing := [one for one in records if one.ppv_vector_mm_s is None]:
        # In a strip of their own: they have no size, and may have been the largest.
        codes, x = [one.site.code for one in missing], [shown_time(one.time) for one in missing]
        more = {"name": "Missing", "yaxis": "y2", "hovertext": codes, "hoverinfo": "x+text"}
        traces.append(dots(x, [0] * len(x), "--warn", "square-open", **more))
    strip = {"yaxis2": {"domain": [0.92, 1], "visible": False, "fixedrange": True}}
    y = axis("Vector peak (mm/s)", domain=[0, 0.9 if missing else 1], **_LOG)
    return Chart("Peak velocity over time", time_axis(), y, traces, strip)


def against_frequency(records: Sequence[Record], limits: Sequence[Limit]) -> Chart:
    """Of one record, every half-cycle that a curve is tested on. Of several, one of each."""
    points: list[tuple[Record, object, float | None]]
    if len(records) == 1:
        points = [(records[0], hz, mm_s) for hz, mm_s in swings_of(records[0])]
    else:
        points = [(one, *peak) for one in records if (peak := telling_swing(one, limits))]
    curves = [
        line(*drawn_curve(limit), "--bad", _DASHES[n % 4], name=plain(limit.name))
        for n, limit in enumerate(_distinct([one for one in limits if one.curve]))
    ]
    x, y = axis("Frequency, by zero crossings (Hz)", **_LOG), axis("Component peak (mm/s)", **_LOG)
    return Chart("Peak velocity against frequency", x, y, [*_points(points), *curves])


def waveforms(record: Record) -> list[Chart]:
    found = velocities_mm_s(record)
    reach = 1.05 * max((float(np.abs(trace.samples).max()) for _, _, trace in found), default=1)
    charts = []
    for number, (_, direction, trace) in enumerate(found, 1):
        drawn = line(*outline(trace, 1500), "--trace")
        drawn["line"]["width"] = 0.8
        x = axis(f"Seconds after {shown_time(record.window_start)}" * (number == len(found)))
        y = axis(f"{direction} (mm/s)", range=[-reach, reach])
        charts.append(Chart(f"Ground velocity, {direction}", x, y, [drawn]))
    return charts


def site_law(law: Law, planned: Prediction | None) -> Chart:
    traces = [dots([x for x, _ in law.points], [y for _, y in law.points], name="Final")]
    if law.lower_bounds:
        distances, peaks = zip(*law.lower_bounds, strict=True)
        traces.append(dots(distances, peaks, "--warn", "triangle-up-open", name="At least"))
    if fit := law.fit:
        scaled = np.geomspace(fit.nearest, fit.furthest, 20)
        traces.append(line(scaled, fit.median_mm_s(scaled), name="Median"))
        traces.append(line(scaled, fit.upper_mm_s(scaled), "--bad", "dash", name="95% stay under"))
    if planned:
        both = planned.median_mm_s, planned.upper_mm_s
        traces.append(
            dots([planned.scaled_distance] * 2, both, "--event", "diamond", name="Planned")
        )
    # Its blasts may span less than a decade.
    ticks = [step * 10**power for power in range(-1, 6) for step in (1, 2, 3, 5, 7)]
    x = axis("Scaled distance (m/√kg)", type="log", tickvals=ticks, exponentformat="none")
    y = axis("Vector peak (mm/s)", **_LOG)
    return Chart("Peak velocity against scaled distance", x, y, traces)


def _points(points: Sequence[tuple[Record, object, float | None]]) -> list[Spec]:
    def look(record: Record) -> tuple[str, str, str]:
        if record.verdict == Verdict.EXCEEDED:
            return "Exceeded", "--bad", "x"
        is_final = record.standing == Standing.FINAL
        return (
            ("Final", "--accent", "circle")
            if is_final
            else ("At least", "--warn", "triangle-up-open")
        )

    groups: dict[tuple[str, str, str], list[tuple[object, float, str]]] = {}
    for record, x, mm_s in points:
        if mm_s:
            groups.setdefault(look(record), []).append((x, mm_s, record.site.code))
    return [
        dots(x, y, colour, symbol, name=name, hovertext=list(codes))
        for (name, colour, symbol), rows in groups.items()
        for x, y, codes in [zip(*rows, strict=True)]
    ]


def _distinct(limits: Sequence[Limit]) -> list[Limit]:
    """Sites often have the same one."""
    return list(
        {(one.name, one.terms, one.first_day, one.last_day): one for one in limits}.values()
    )
