"""Waveforms for looking at: an event's, or any stretch of the continuous streams."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from processing.events.models import Event
from processing.events.recordings import DIRECTIONS, SiteData, component_of, ground_motion_sensors
from processing.seismology.deconvolution import Row
from processing.seismology.display import causal_motion_mm, clipped_spans, measured_traces
from processing.seismology.ground_motion import MotionSettings
from processing.seismology.recording import Component, Trace
from rsn.clock import SECOND_NS, from_ns, to_ns
from stations.archive.envelopes import envelope
from stations.models import Channel, Site, Stream
from stations.spans import Span, uncovered

LONGEST_VIEW_S = 70 * 86_400
# The last letters of the channels that each component stands for
LETTERS = {"Z": "Z3", "N": "N1", "E": "E2"}


class Unit(StrEnum):
    COUNTS = "counts"
    VELOCITY = "velocity"
    DISPLACEMENT = "displacement"
    MEASURED = "measured"  # The displacement that the magnitude is read from


@dataclass(frozen=True)
class ShownTrace:
    start_ns: int
    step_s: float
    values: NDArray  # For an envelope, the least and greatest of each step in turn; NaN in gaps
    is_decimated: bool = False
    is_envelope: bool = False


@dataclass(frozen=True)
class ShownComponent:
    stream: str
    traces: list[ShownTrace]
    azimuth_deg: float | None = None
    dip_deg: float = 0
    unit: Unit = Unit.COUNTS
    clipped: list[tuple[int, int]] = field(default_factory=list)


def of_event(data: SiteData, unit: Unit) -> list[ShownComponent]:
    """A channel with no response stays in counts, and says so by its unit."""
    return [_shown(one, unit, data.recording.decimated) for one in data.recording.components]


def as_measured(event: Event, data: dict[str, SiteData]) -> dict[str, list[ShownComponent]]:
    """Each site's traces in and before its window, as they are turned and filtered for it."""
    magnitude, shown = event.preferred_magnitude, {}
    is_simulated = magnitude and magnitude.settings.get("wood_anderson")
    row = Row.WOOD_ANDERSON if is_simulated else Row.DISPLACEMENT
    for one in event.amplitudes.filter(is_current=True).select_related("site"):
        if one.window_start and one.window_end and (found := data.get(one.site.code)):
            start_ns = min(to_ns(one.window_start), to_ns(one.onset or one.window_start))
            window, band = (start_ns, to_ns(one.window_end)), MotionSettings(one.low_hz or 1)
            traces = measured_traces(found.recording, *window, band, row, step=2)
            shown[one.site.code] = [
                ShownComponent(
                    name,
                    [_as_shown(trace, trace.samples, found.recording.decimated)],
                    *_angles(direction),
                    Unit.DISPLACEMENT,
                )
                for name, (direction, trace) in traces.items()
            ]
    return shown


def samples_of(site: Site, window: Span, letters: str) -> list[ShownComponent]:
    """Full-rate samples wherever they have come, and the continuous stream's between them."""
    shown = []
    for channel in _continuous_channels(site, letters):
        epoch = channel.epoch_at(from_ns(window.start_ns))
        streams = {(one.kind, one.is_continuous): one for one in channel.streams.all()}
        recorded = streams.get((Stream.Kind.RECORDED, True)) or streams.get(
            (Stream.Kind.RECORDED, False)
        )
        sharp = component_of(recorded, epoch, window).traces if recorded else ()
        traces = [_as_shown(trace, trace.samples, False) for trace in sharp]
        if decimated := streams.get((Stream.Kind.DECIMATED, True)):
            for gap in uncovered(window, [Span(trace.start_ns, trace.end_ns) for trace in sharp]):
                coarse = component_of(decimated, epoch, gap).traces
                traces += [_as_shown(trace, trace.samples, True) for trace in coarse]
        clipped = [span for trace in sharp for span in clipped_spans(trace)]
        shown.append(ShownComponent(str(channel), traces, clipped=clipped))
    return shown


def envelopes_of(site: Site, window: Span, letters: str, bins: int) -> list[ShownComponent]:
    shown = []
    for channel in _continuous_channels(site, letters):
        found = envelope(channel, window, bins)
        trace = ShownTrace(
            found.start_ns, found.step_ns / SECOND_NS, found.bins.ravel(), is_envelope=True
        )
        has_data = not np.isnan(found.bins).all()
        shown.append(ShownComponent(str(channel), [trace] if has_data else []))
    return shown


def _continuous_channels(site: Site, letters: str) -> Sequence[Channel]:
    """Of those that end in one of the letters. A site may have had several sensors."""
    return [
        channel
        for sensor in ground_motion_sensors(site)
        for channel in sensor.channels.all()
        if channel.orientation in letters and any(s.is_continuous for s in channel.streams.all())
    ]


def _shown(component: Component, unit: Unit, is_decimated: bool) -> ShownComponent:
    response = None if unit == Unit.COUNTS else component.response
    traces = [
        _as_shown(
            trace,
            causal_motion_mm(trace, response, displacement=unit == Unit.DISPLACEMENT)
            if response
            else trace.samples,
            is_decimated,
        )
        for trace in component.traces
    ]
    return ShownComponent(
        component.name,
        traces,
        component.azimuth_deg,
        component.dip_deg,
        unit if response else Unit.COUNTS,
        [span for trace in component.traces for span in clipped_spans(trace)],
    )


def _as_shown(trace: Trace, values: NDArray, is_decimated: bool) -> ShownTrace:
    return ShownTrace(trace.start_ns, 1 / trace.rate_hz, values, is_decimated)


def _angles(direction: str) -> tuple[float | None, float]:
    return DIRECTIONS.get(direction, (None, 0))
