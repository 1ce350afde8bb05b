"""The rate of events after a blast or a large event."""

import math

import numpy as np

from frontend.charts import Chart, Spec, axis, dots, line
from processing.events.activity.aftermath import Aftermath, Step

_TICKS = {"minorloglabels": "complete", "exponentformat": "none", "dtick": "D2"}


def rate_chart(found: Aftermath) -> Chart:
    ends = found.steps[0].start_hours, found.steps[-1].end_hours
    rates = [(step, step.rate_per_hour) for step in found.steps if step.rate_per_hour]
    counted = [(step, rate) for step, rate in rates if step.count]
    bars = {
        "array": [rate.high - rate.value for _, rate in counted],
        "arrayminus": [rate.value - rate.low for _, rate in counted],
        "color": "--accent",
        "thickness": 1,
        "width": 0,
    }
    traces = [
        dots(
            (_middle(step) for step, _ in counted),
            (rate.value for _, rate in counted),
            name="Counted",
            error_y=bars,
        ),
        dots(
            (_middle(step) for step, _ in rates if not step.count),
            (rate.high for step, rate in rates if not step.count),
            symbol="triangle-down-open",
            name="None: the rate is below this",
        ),
    ]
    if found.omori:
        hours = np.geomspace(*ends, 80)
        traces.append(line(hours, found.omori.rate_per_hour(hours), "--event", name="Omori fit"))
    if usual := found.usual_per_hour:
        name = "Usual rate" if usual.value else "Usual rate: below this"
        traces.append(line(ends, [usual.value or usual.high] * 2, "--ink", "dash", name=name))
    return Chart(
        "Events an hour, against the time since. The table below has the same figures.",
        axis("Hours after", type="log", range=[math.log10(one) for one in ends], **_TICKS),
        axis("Events an hour", type="log", **_TICKS),
        traces,
        {"shapes": [_shaded(step) for step in found.steps if not step.rate_per_hour]},
    )


def _middle(step: Step) -> float:
    return math.sqrt(step.start_hours * step.end_hours)


def _shaded(step: Step) -> Spec:
    across = {"x0": step.start_hours, "x1": step.end_hours, "yref": "paper", "y0": 0, "y1": 1}
    return {"type": "rect", "fillcolor": "--warn", "opacity": 0.15, "line": {"width": 0}} | across
