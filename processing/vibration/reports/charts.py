"""The reports' charts of records against their limits."""

from collections.abc import Sequence
from datetime import timedelta
from itertools import cycle
from typing import Any
from zoneinfo import ZoneInfo

from processing.vibration.curves import drawn_curve
from processing.vibration.judging import end_of, start_of
from processing.vibration.models import Limit, Record, Standing, Verdict
from processing.vibration.periods import Period, SiteOutcome
from rsn.clock import from_ns

_RED, _AMBER, _BLUE, _GREY = "#b3261e", "#8a5200", "#16607a", "#dde1e4"
_DASHES = ("solid", "dashed", "dotted", "dashdot")
Point = tuple[Record, Any, float]


def over_time(paper: Any, period: Period, outcome: SiteOutcome) -> None:
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

    if not outcome.records:
        return
    [axes], zone = paper.figure(height_mm=48), ZoneInfo(period.network.time_zone)
    start = from_ns(period.span.start_ns)
    end = max(from_ns(period.span.end_ns), outcome.records[-1].time + timedelta(minutes=1))
    # In time, and as a share of the height
    whole_height = axes.get_xaxis_transform()
    _points(axes, [(o, o.time, o.ppv_vector_mm_s) for o in outcome.records if o.ppv_vector_mm_s])
    if missing := [one.time for one in outcome.records if one.ppv_vector_mm_s is None]:
        look = {"color": _AMBER, "ms": 4, "fillstyle": "none", "clip_on": False}
        axes.plot(missing, [1] * len(missing), "s", transform=whole_height, label="Missing", **look)
    dashes = cycle(_DASHES)
    for limit in (one.limit for one in outcome.limits):
        for level in filter(None, (limit.level_mm_s, limit.ceiling_mm_s)):
            ends, name = (start_of(limit), end_of(limit) or end), f"{_name(limit)}, {level:g}"
            axes.plot(ends, [level] * 2, color=_RED, linewidth=1, ls=next(dashes), label=name)
    if gaps := [(first, last - first) for first, last in outcome.gap_times]:
        axes.broken_barh(gaps, (0, 1), color=_GREY, transform=whole_height, label="Not monitored")
    axes.xaxis.set_major_locator(locator := AutoDateLocator(tz=zone))
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator, tz=zone, show_offset=False))
    margin = (end - start) / 100
    axes.set(xlim=(start - margin, end + margin), ylabel="Vector peak (mm/s)")
    _finish(axes, "y")


def against_frequency(paper: Any, points: Sequence[Point], limits: Sequence[Limit]) -> None:
    if not points or not (curves := [one for one in limits if one.curve]):
        return
    [axes] = paper.figure(height_mm=48)
    _points(axes, points)
    for limit, dash in zip(curves, cycle(_DASHES)):
        axes.plot(*drawn_curve(limit), color=_RED, linewidth=1, ls=dash, label=_name(limit))
    axes.set(xlabel="Frequency, by zero crossings (Hz)", ylabel="Component peak (mm/s)")
    _finish(axes, "xy")


def _points(axes: Any, points: Sequence[Point]) -> None:
    groups: dict[tuple[str, str, str], list[tuple[Any, float]]] = {}
    for record, x, mm_s in points:
        look = (
            ("Final", _BLUE, "o")
            if record.standing == Standing.FINAL
            else ("At least", _AMBER, "^")
        )
        if record.verdict == Verdict.EXCEEDED:
            look = "Exceeded", _RED, "x"
        groups.setdefault(look, []).append((x, mm_s))
    for (name, colour, marker), own in groups.items():
        axes.plot(*zip(*own, strict=True), marker, color=colour, ms=3.5, label=name)


def _name(limit: Limit) -> str:
    """Matplotlib takes text between dollar signs as a formula, and hides a name after a _."""
    return limit.name[:24].lstrip("_").replace("$", r"\$")


def _finish(axes: Any, logarithmic: str) -> None:
    for name in logarithmic:
        axes.set(**{f"{name}scale": "log"})
        getattr(axes, f"{name}axis").set_major_formatter("{x:g}")
    axes.margins(y=0.12)
    axes.legend(fontsize=7, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
