"""Events' spectra with their noise and fits, as a figure for `rsn analyse source --plot`."""

from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np

from processing.seismology.source.event import RayResult, SourceResult

# A browser can draw about this many.
MOST_EVENTS = 24


def spectra_figure(events: Sequence[tuple[str, SourceResult]]) -> Any:
    """A row for each event, with P beside S. A site's name in the legend hides or shows it."""
    from plotly.colors import qualitative
    from plotly.subplots import make_subplots

    titles = [f"{escape(name)}: {phase}" for name, _ in events for phase in "PS"]
    figure = make_subplots(len(events), 2, subplot_titles=titles, shared_yaxes=True)
    colours: dict[str, str] = {}
    for row, (_, result) in enumerate(events, start=1):
        for ray in (one for one in result.rays if one.own):
            site, is_new = ray.observed.site, ray.observed.site not in colours
            colour = colours.setdefault(site, qualitative.Dark24[len(colours) % 24])
            lines = _lines(ray, colour, is_new)
            figure.add_traces(lines, rows=row, cols="PS".index(ray.observed.ray.phase) + 1)
    figure.update_xaxes(type="log", title_text="Frequency (Hz)")
    figure.update_yaxes(type="log", exponentformat="power")
    figure.update_yaxes(title_text="Displacement (m·s)", col=1)
    title = "Spectra (solid), their fits (dashed) and noise (dotted)"
    if len(events) == MOST_EVENTS:
        title += f", for the first {MOST_EVENTS} events"
    return figure.update_layout(height=160 + 420 * len(events), title_text=title)


def _lines(ray: RayResult, colour: str, is_in_legend: bool) -> list[dict[str, Any]]:
    spectrum, site = ray.observed.spectrum, ray.observed.site
    assert spectrum
    assert ray.own
    fitted = np.where(spectrum.is_usable, ray.own.curve_m_s, np.nan)
    curves = {"solid": spectrum.signal_m_s, "dash": fitted, "dot": spectrum.noise_m_s}
    return [
        {
            "type": "scatter",
            "mode": "lines",
            "x": spectrum.hz,
            "y": values,
            "name": site,
            "legendgroup": site,
            "showlegend": is_in_legend and dash == "solid",
            "connectgaps": True,
            "opacity": 0.4 if dash == "dot" else 1,
            "line": {"color": colour, "dash": dash, "width": 1.2},
        }
        for dash, values in curves.items()
    ]
