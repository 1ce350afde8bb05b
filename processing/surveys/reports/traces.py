"""A station's traces, to mark windows on."""

import numpy as np

from processing.seismology.recording import Trace
from processing.surveys.reports import figures
from processing.surveys.reports.figures import Figure
from processing.surveys.reports.report import listed
from processing.surveys.sources.stations import Source
from rsn.clock import SECOND_NS
from rsn.errors import InputError
from stations.spans import Span

LONGEST_NS = 3600 * SECOND_NS
_COLUMNS = 1200


def traces_of(source: Source, station: str, window: Span) -> Figure:
    """Up to an hour from the first data in the window, as the least and greatest of each column."""
    if window.length_ns <= 0:
        raise InputError("The stretch must end after it starts.")
    sensor = source.best(source.named(station), window, top_hz=0)
    start_ns = sensor.spans[0].start_ns
    shown = Span(start_ns, min(sensor.spans[-1].end_ns, start_ns + LONGEST_NS))
    components = [one for one in sensor.read(shown) if one.traces]
    outlines = [[_outline(trace, shown) for trace in one.traces] for one in components]
    peak = max((np.abs(values).max() for one in outlines for _, values in one), default=0) or 1
    data = []
    for n, parts in enumerate(outlines):
        times = [time for own, _ in parts for time in (*own, None)]
        values = np.concatenate([[*(own / peak / 1.8 - n), np.nan] for _, own in parts])
        data.append(
            figures.line(times, listed(values, 3), components[n].name[-3:], "--ink", width=0.7)
        )
    names = {"tickvals": [-n for n in range(len(data))], "ticktext": [one["name"] for one in data]}
    layout = {"xaxis": figures.time_axis(), "yaxis": figures.axis("", fixedrange=True, **names)}
    return Figure(sensor.station, "", data, layout)


def _outline(trace: Trace, shown: Span) -> tuple[list[str], np.ndarray]:
    step = max(1, round(shown.length_ns / SECOND_NS * trace.rate_hz / _COLUMNS))
    firsts = np.arange(0, len(trace.samples), step)
    samples = trace.samples - trace.samples.mean()
    pairs = np.column_stack(
        [np.minimum.reduceat(samples, firsts), np.maximum.reduceat(samples, firsts)]
    )
    return [figures.clock(trace.time_ns(n)) for n in np.repeat(firsts, 2).tolist()], pairs.ravel()
