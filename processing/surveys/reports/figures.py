"""Figures as Plotly's plain data, so that a page and a command draw the same ones.

A colour that starts with -- is one of the pages' CSS variables.
"""

import html
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils import timezone

from processing.seismology.site_response.disturbance import Dropped
from rsn.clock import from_ns

Plain = dict[str, Any]
BAND_COLOURS = ("--accent", "--s", "--event", "--good")
BAND_DASHES = ("solid", "dot", "dash", "dashdot")
_TICKS = [m * 10.0**e for e in range(-2, 4) for m in (1, 2, 3, 5)]


@dataclass(frozen=True)
class Figure:
    title: str
    caption: str
    data: list[Plain]
    layout: Plain = field(default_factory=dict)
    shape: str = "wide"  # Or "square", "strip" or "rose"

    @property
    def plain(self) -> Plain:
        return {"data": self.data, "layout": self.layout}


def axis(title: str, **more: Any) -> Plain:
    return {"title": {"text": title, "standoff": 6}, **more}


def log_axis(title: str, **more: Any) -> Plain:
    return axis(title, type="log", tickvals=_TICKS, ticktext=[f"{one:g}" for one in _TICKS], **more)


def time_axis() -> Plain:
    return axis(f"Time ({timezone.get_current_timezone_name()})", type="date")


def clock(time_ns: int) -> str:
    """Plotly knows no zones, so it is given the time on the page's clock."""
    return f"{timezone.localtime(from_ns(time_ns)):%Y-%m-%d %H:%M:%S.%f}"[:-3]


def as_text(text: str) -> str:
    """Plotly takes a name as markup."""
    return html.escape(text, quote=False)


def line(x: Any, y: Any, name: str, colour: str, dash: str = "solid", width: float = 2) -> Plain:
    style = {"color": colour, "dash": dash, "width": width}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": name, "line": style}


def image(x: Any, y: Any, z: Any, unit: str, colours: Any = "Viridis", **more: Any) -> Plain:
    bar = {"title": {"text": unit, "side": "right"}, "thickness": 10, "outlinewidth": 0}
    return {
        "type": "heatmap",
        "x": x,
        "y": y,
        "z": z,
        "name": "",
        "hoverongaps": False,
        "colorscale": colours,
        "colorbar": bar | more.pop("colorbar", {}),
        **more,
    }


def shading(stretches: Sequence[Dropped], low: float, high: float) -> Plain:
    """Grey boxes over what was dropped, as one trace."""
    boxes = [(clock(one.start_ns), clock(one.end_ns)) for one in stretches]
    return {
        "type": "scatter",
        "mode": "none",
        "x": [corner for start, end in boxes for corner in (start, start, end, end, start, None)],
        "y": [low, high, high, low, low, None] * len(boxes),
        "fill": "toself",
        "fillpattern": {"shape": "/", "fgcolor": "--edge", "bgcolor": "--surface", "size": 6},
        "name": "Dropped",
        "showlegend": False,
    }
