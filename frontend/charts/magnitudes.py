"""Charts of calibration, comparison and completeness."""

from itertools import accumulate
from typing import Any

import numpy as np

from frontend.charts import Chart, axis, dots, line, shown_time, time_axis
from processing.events.models import Calibration
from processing.events.richter.comparing import Comparison
from processing.events.richter.completeness import BIN, Completeness
from processing.events.richter.effect import Effect

_MOST_POINTS = 2000


def site_residuals(effect: Effect, before: str, after: str) -> Chart:
    traces = [
        {
            "type": "box",
            "name": name,
            "x": [site for site, values in sorted(outcome.residuals.items()) for _ in values],
            "y": [
                round(one, 3) for _, values in sorted(outcome.residuals.items()) for one in values
            ],
            "marker": {"color": colour, "size": 3},
            "line": {"width": 1.2},
        }
        for name, outcome, colour in (
            (before, effect.before, "--edge"),
            (after, effect.after, "--accent"),
        )
    ]
    label = "How far each site reads from its events' magnitudes, before and after"
    y = axis("Site − event (ML)", zeroline=True)
    return Chart(label, axis("", type="category"), y, traces, {"boxmode": "group"})


def changes(effect: Effect, before: str) -> Chart:
    rows = effect.changes
    points = dots((old for _, old, _ in rows), (new - old for _, old, new in rows))
    y = axis("Change (ML)", zeroline=True, autorangeoptions={"include": [-0.2, 0.2]})
    return Chart(
        "The change in each event's magnitude", axis(f"ML by {before.lower()}"), y, [points]
    )


def link(calibration: Calibration, base: Calibration) -> Chart:
    fit: Any = calibration.link_fit
    ours, theirs, is_used = np.transpose(fit["pairs"])
    old, new = (one.scale.offset + one.scale.slope * ours for one in (base, calibration))
    used = is_used == 1
    traces = [
        _equal(theirs),
        dots(theirs[used], old[used], "--edge", "circle-open", name="Before"),
        dots(theirs[used], new[used], name="After"),
    ]
    if not used.all():
        traces.append(dots(theirs[~used], new[~used], "--bad", "x", name="Outlier, not used"))
    x = axis(f"{fit['reference']} {fit['magnitude_type']}")
    return Chart("Our magnitudes against theirs, before and after", x, axis("Our ML"), traces)


def drift(site: dict[str, Any]) -> Chart:
    times_s, residuals = zip(*site["residuals"], strict=True)
    y = axis(f"{site['site']} − event (ML)", zeroline=True)
    points = dots(map(shown_time, times_s), residuals)
    return Chart(f"{site['site']}'s residuals over time", time_axis(), y, [points])


def compared_magnitudes(found: Comparison) -> Chart:
    step = len(found.their) // _MOST_POINTS + 1
    theirs, ours = found.theirs.magnitudes[found.their], found.ours.magnitudes[found.our]
    theirs, ours, fits = theirs[::step], ours[::step], found.is_comparable[::step]
    traces = [_equal(theirs), dots(theirs[fits], ours[fits], name="Fit to calibrate on")]
    if not fits.all():
        other = "Another type, or ours is not final"
        traces.append(dots(theirs[~fits], ours[~fits], "--edge", "circle-open", name=other))
    x = axis(f"Their magnitude {found.magnitude_type}")
    return Chart("Our magnitudes against theirs", x, axis("Our ML"), traces)


def compared_positions(found: Comparison) -> Chart:
    east_km, north_km, _ = found.shifts_km[:, :: len(found.their) // _MOST_POINTS + 1]
    x = axis("Ours east of theirs (km)", zeroline=True, autorangeoptions={"include": [0]})
    y = axis(
        "Ours north of theirs (km)",
        zeroline=True,
        scaleanchor="x",
        autorangeoptions={"include": [0]},
    )
    return Chart("Where our epicentres lie from theirs", x, y, [dots(east_km, north_km)])


def frequency_magnitude(found: Completeness) -> Chart:
    at_least = list(accumulate(found.counts[::-1]))[::-1]
    traces = [
        dots(found.magnitudes, at_least, name="This size or larger"),
        dots(
            found.magnitudes,
            (n or None for n in found.counts),
            "--edge",
            "square-open",
            name=f"In each {BIN}",
        ),
    ]
    if found.completeness and found.b_value:
        first, last = found.completeness.value, found.magnitudes[-1]
        ends = [found.complete_count * 10 ** (-found.b_value.value * m) for m in (0, last - first)]
        traces.append(line([first, last], ends, "--event", name=f"b = {found.b_value.value:.2f}"))
        traces.append(line([first] * 2, [1, at_least[0]], "--event", "dot", name="Completeness"))
    x, y = axis(found.magnitude_type), axis("Events", type="log", dtick=1)
    return Chart("How many events there are of each magnitude", x, y, traces)


def _equal(values: np.ndarray) -> dict[str, Any]:
    known = values[np.isfinite(values)]
    ends = [known.min() - 0.1, known.max() + 0.1] if len(known) else []
    return line(ends, ends, dash="dot", hoverinfo="skip")
