"""Charts as Plotly takes them. static/rsn/js/pages/charts.js draws them.

A colour is written as "--name", after a variable of theme.css.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from html import escape
from typing import Any

from django.utils import timezone

Spec = dict[str, Any]


@dataclass(frozen=True)
class Chart:
    """`label` says what it shows, to those who cannot see it."""

    label: str
    x: Spec
    y: Spec
    traces: list[Spec]
    layout: Spec = field(default_factory=dict)

    @property
    def spec(self) -> Spec:
        has_names = sum("name" in trace for trace in self.traces) > 1
        traces = [trace | {"showlegend": "name" in trace} for trace in self.traces]
        layout = {"showlegend": has_names} | self.layout
        return {"x": self.x, "y": self.y, "traces": traces, "layout": layout}


def plain(text: str) -> str:
    """Plotly takes text as markup, and knows few entities beside these."""
    return escape(text, quote=False)


def axis(title: str, **more: Any) -> Spec:
    return {"title": plain(title), "zeroline": False} | more


def time_axis(**more: Any) -> Spec:
    return axis(f"Time ({timezone.get_current_timezone_name()})", type="date", **more)


def shown_time(moment: datetime | float) -> str:
    """Plotly knows no time zones, so it is given the page's clock."""
    at = moment if isinstance(moment, datetime) else datetime.fromtimestamp(moment, UTC)
    return f"{timezone.localtime(at):%Y-%m-%d %H:%M:%S}"


def dots(
    x: Iterable, y: Iterable, colour: str = "--accent", symbol: str = "circle", **more: Any
) -> Spec:
    marker = {"color": colour, "size": 7, "symbol": symbol, "opacity": 0.8}
    return {"x": _listed(x), "y": _listed(y), "mode": "markers", "marker": marker} | more


def line(
    x: Iterable, y: Iterable, colour: str = "--edge", dash: str = "solid", **more: Any
) -> Spec:
    look = {"color": colour, "width": 1.5, "dash": dash}
    return {"x": _listed(x), "y": _listed(y), "mode": "lines", "line": look} | more


def _listed(values: Iterable) -> list[Any]:
    """JSON has no NaN."""
    return [
        None if one != one else float(f"{one:.6g}") if isinstance(one, float) else one
        for one in values
    ]
