"""An array's waves through time, its dispersion curve, its slowness plane and its response."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from processing.seismology.filters import Samples
from processing.surveys.measuring.array import ArrayPart, Pick
from processing.surveys.reports import array_tables, figures
from processing.surveys.reports.array_tables import ArrayReport
from processing.surveys.reports.figures import Figure, Plain
from processing.surveys.reports.report import listed

_OUTSIDE = "Crosses are outside the array’s limits, or no more coherent than noise."
_MOST_PICKS_DRAWN = 4000


def overview(report: ArrayReport) -> list[Figure]:
    parts = array_tables.parts_of(report)
    if not (planes := array_tables.planes_of(report)):
        return []
    axis_s_km, mean, strongest, best = planes
    track = [pick for part in parts for pick in part.track]
    circles = parts[0].limits.slowness_s_km(best.wave.frequency_hz)
    time, compass = {"xaxis": figures.time_axis()}, {"range": [0, 360], "dtick": 90}
    wave = f"{best.wave.back_azimuth_deg:.0f}° and {best.wave.slowness_s_km:.3g} s/km"
    towards = "A peak lies towards its source, and can be trusted between the circles."
    axis_rad_km, response = array_tables.response_of(parts[0])
    wavenumbers = parts[0].limits.resolution_rad_km, parts[0].limits.side_lobe_rad_km / 2
    return [
        Figure(
            "Back-azimuth",
            f"Where the strongest wave of each window comes from. {_OUTSIDE}",
            _through_time(track, lambda pick: round(pick.wave.back_azimuth_deg, 1)),
            time | {"yaxis": figures.axis("Back-azimuth (°)", **compass), "showlegend": True},
        ),
        _plane(
            "Slowness plane: the most coherent window",
            f"From {figures.clock(best.start_ns)[:19]}: {wave}. {towards}",
            (axis_s_km, strongest, circles, "s/km"),
        ),
        Figure(
            "Slowness",
            _OUTSIDE,
            _through_time(track, lambda pick: round(pick.wave.slowness_s_km, 4)),
            time | {"yaxis": figures.axis("Slowness (s/km)", rangemode="tozero")},
        ),
        _plane("Slowness plane: all windows", towards, (axis_s_km, mean, circles, "s/km")),
        _dispersion(report, parts),
        _plane(
            "The array’s own response",
            "To a wave from straight below. The circles are its limits of resolution and aliasing.",
            (axis_rad_km, response, wavenumbers, "rad/km"),
        ),
    ]


def details(report: ArrayReport) -> list[Figure]:
    return []


def _marks(x: list, y: list, is_resolved: Sequence[bool], size: int) -> list[Plain]:
    kinds = (
        (False, "Outside the limits", "x-thin-open", "--edge"),
        (True, "Resolved", "circle", "--accent"),
    )
    return [
        {
            "type": "scatter",
            "mode": "markers",
            "name": name,
            "x": [one for one, flag in zip(x, is_resolved, strict=True) if flag == kind],
            "y": [one for one, flag in zip(y, is_resolved, strict=True) if flag == kind],
            "marker": {"symbol": symbol, "color": colour, "size": size},
        }
        for kind, name, symbol, colour in kinds
    ]


def _through_time(track: list[Pick], value: Callable[[Pick], float]) -> list[Plain]:
    times = [figures.clock(one.start_ns) for one in track]
    is_resolved = [one.wave.standing == "resolved" for one in track]
    return _marks(times, list(map(value, track)), is_resolved, 6 if len(track) < 300 else 4)


def _dispersion(report: ArrayReport, parts: list[ArrayPart]) -> Figure:
    points = array_tables.dispersion_of(report)
    picks = list(array_tables.picks(report))
    picks = picks[:: len(picks) // _MOST_PICKS_DRAWN + 1]
    cloud = {
        "type": "scatter",
        "mode": "markers",
        "name": "Picks",
        "x": [one["frequency_hz"] for one in picks],
        "y": [one["slowness_s_km"] for one in picks],
        "marker": {"color": "--edge", "size": 3, "opacity": 0.5},
    }
    hz = np.geomspace(*report.settings.band_hz, 40)
    least, most = np.transpose([parts[0].limits.slowness_s_km(one) for one in hz])
    limits = [
        figures.line(listed(hz, 4), listed(least, 4), "Resolution", "--s", "dash", 1.5),
        figures.line(listed(hz, 4), listed(most, 4), "Aliasing", "--s", "dot", 1.5),
    ]
    medians = [round(one.slowness_s_km, 4) for one in points]
    at_hz = [round(one.frequency_hz, 3) for one in points]
    curve = _marks(at_hz, medians, [one.standing == "resolved" for one in points], 9)
    top = 1.5 * max(medians, default=float(most.max()))
    caption = "The median of the picks at each frequency. Trust it between the two limits."
    return Figure(
        "Dispersion",
        caption if points else "The record is too short for a dispersion curve.",
        [cloud, *limits, *curve],
        {
            "xaxis": figures.log_axis("Frequency (Hz)"),
            "yaxis": figures.axis("Slowness (s/km)", range=[0, top]),
            "showlegend": True,
        },
    )


def _plane(
    title: str, caption: str, plane: tuple[Samples, Samples, tuple[float, float], str]
) -> Figure:
    axis, power, radii, unit = plane
    steps, turn = listed(axis, 5), np.linspace(0, 2 * math.pi, 91)
    circles = [
        figures.line(
            listed(r * np.sin(turn), 5), listed(r * np.cos(turn), 5), "", "#ffffff", dash, 1
        )
        | {"hoverinfo": "skip", "showlegend": False}
        for r, dash in zip(radii, ("dash", "dot"), strict=True)
    ]
    reach = {"range": [steps[0], steps[-1]], "constrain": "domain", "showgrid": False}
    layout = {
        "xaxis": figures.axis(f"East ({unit})", **reach),
        "yaxis": figures.axis(f"North ({unit})", scaleanchor="x", **reach),
    }
    picture = figures.image(steps, steps, listed(power, 2), "Relative power", zsmooth="best")
    return Figure(title, caption, [picture, *circles], layout, "square")
