"""A site's counts around its windows, for an analyst to see them on."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from processing.events.models import Event
from processing.events.setup import Setup
from processing.events.windows import data_of
from processing.seismology.recording import Trace
from processing.sources.models import RaySpectrum
from rsn.clock import SECOND_NS, to_ns

_MOST_COLUMNS = 2000


def seismogram(event: Event, spectra: Sequence[RaySpectrum], zero_ns: int) -> list[dict[str, Any]]:
    """For the spectra of one site: each channel's pieces, in seconds after `zero_ns`."""
    code, setup = spectra[0].site.code, Setup.of_event(event)
    if code not in setup.sites:
        return []
    data = data_of(replace(setup, sites={code: setup.sites[code]}), event).get(code)
    moments = (t for one in spectra for t in (one.noise_start, one.arrival, one.window_end))
    times_ns = [to_ns(moment) for moment in moments if moment]
    margin_ns = (max(times_ns) - min(times_ns)) // 3 or SECOND_NS
    span_ns = min(times_ns) - margin_ns, max(times_ns) + margin_ns
    return [
        {"name": one.name, "pieces": [_piece(trace, zero_ns) for trace in one.cut(*span_ns)]}
        for one in (data.recording.components if data else ())
    ]


def _piece(trace: Trace, zero_ns: int) -> dict[str, Any]:
    """A long one is thinned to the least and greatest of each few samples in turn."""
    counts, step_s = trace.samples - np.median(trace.samples), 1 / trace.rate_hz
    if (group := len(counts) // _MOST_COLUMNS) > 2:
        columns = counts[: len(counts) // group * group].reshape(-1, group)
        counts = np.column_stack([columns.min(axis=1), columns.max(axis=1)]).ravel()
        step_s *= group / 2
    start_s = (trace.start_ns - zero_ns) / SECOND_NS
    return {"start_s": start_s, "step_s": step_s, "counts": counts.tolist()}
