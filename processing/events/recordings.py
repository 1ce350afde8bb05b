"""Reading what sites recorded, in the form that the science takes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime

from processing.events.setup import position_of
from processing.seismology.recording import Component, Recording, Response, Trace
from processing.seismology.stitching import stitch
from rsn.clock import SECOND_NS, from_ns
from stations.archive.reading import read
from stations.metadata.responses import response_of
from stations.models import Epoch, Sensor, Site, Stream
from stations.spans import Span

# SEED's instrument letters for seismometers, accelerometers and geophones
_GROUND_MOTION = "HLNGP"
_SLOWEST_HZ = 19.9
# What a letter says of a channel that no epoch describes: azimuth and dip
DIRECTIONS = {"Z": (0.0, -90.0), "3": (0.0, -90.0), "N": (0.0, 0.0), "E": (90.0, 0.0)}
# Streams of one sensor differ by this much at their ends, where the filter has nothing to give.
_SAME_COVER_NS = 2 * SECOND_NS


@dataclass(frozen=True)
class SiteData:
    """A recording, and the rows behind each of its components, by the component's name."""

    site: Site
    recording: Recording
    streams: dict[str, Stream]
    epochs: dict[str, int]

    @property
    def rate_hz(self) -> float:
        return min(trace.rate_hz for one in self.recording.components for trace in one.traces)


def best_data(
    site: Site, window: Span, core: Span | None = None, *, continuous: bool = False
) -> SiteData | None:
    """Of the site's sensors and rates, the best one among those that cover most of the core."""
    core = core or window
    moment = from_ns(core.start_ns)
    found = []
    for sensor in ground_motion_sensors(site):
        for streams in _stream_sets(sensor, continuous):
            if data := _load(site, sensor, streams, window, moment):
                found.append(data)
                if _is_all_of(data, sensor, core):
                    break
    covers = [_cover_ns(data.recording, core) for data in found]
    least_ns = max(covers, default=0) - _SAME_COVER_NS
    whole = [data for data, cover_ns in zip(found, covers, strict=True) if cover_ns >= least_ns]
    return max(whole, key=_merit, default=None)


def peaks_of(data: SiteData, window: Span) -> list[Component]:
    """Each second's full-rate minimum and maximum in turn, for the channels of the same sensor."""
    sensor = next(iter(data.streams.values())).channel.sensor
    # A sensor's channels have about the same gain, which is all that is asked of this response.
    like = data.recording.components[0]
    peaks = (
        s for c in sensor.channels.all() for s in c.streams.all() if s.kind == Stream.Kind.PEAKS
    )
    found = (read(stream, window.start_ns, window.end_ns) for stream in peaks)
    return [
        replace(like, traces=tuple(Trace(s.start_ns, s.rate_hz, s.samples) for s in segments))
        for segments in found
    ]


def ground_motion_sensors(site: Site) -> list[Sensor]:
    return [sensor for sensor in site.sensors.all() if sensor.code[1] in _GROUND_MOTION]


def _stream_sets(sensor: Sensor, continuous: bool) -> Iterator[list[Stream]]:
    sets: dict[tuple[float, int], list[Stream]] = {}
    for channel in sensor.channels.all():
        for stream in channel.streams.all():
            if stream.is_continuous or (stream.kind == Stream.Kind.RECORDED and not continuous):
                sets.setdefault((stream.rate_hz, stream.filter_version), []).append(stream)
    yield from (sets[key] for key in sorted(sets))  # As recorded comes first.


def _is_all_of(data: SiteData, sensor: Sensor, core: Span) -> bool:
    """Whether none of the sensor's other streams could add anything."""
    is_whole = _cover_ns(data.recording, core) >= core.end_ns - core.start_ns - _SAME_COVER_NS
    return is_whole and _merit(data)[0] == len(sensor.channels.all())


def _load(
    site: Site, sensor: Sensor, streams: list[Stream], window: Span, moment: datetime
) -> SiteData | None:
    epochs = {stream: stream.channel.epoch_at(moment) for stream in streams}
    components = [component_of(stream, epoch, window) for stream, epoch in epochs.items()]
    present = tuple(component for component in components if component.traces)
    if not present:
        return None
    is_decimated = streams[0].kind == Stream.Kind.DECIMATED
    position = position_of(site, [sensor], moment)
    return SiteData(
        site,
        Recording(site.code, position, present[:3], is_decimated, site.has_gps),
        {str(stream): stream for stream in streams},
        {str(stream): epoch.pk for stream, epoch in epochs.items() if epoch},
    )


def component_of(stream: Stream, epoch: Epoch | None, window: Span) -> Component:
    segments = read(stream, window.start_ns, window.end_ns)
    table = response_of(stream, epoch) if epoch else None
    traces = [Trace(s.start_ns, s.rate_hz, s.samples) for s in segments]
    return described_component(str(stream), traces, epoch, Response(*table) if table else None)


def described_component(
    name: str, pieces: list[Trace], epoch: Epoch | None, response: Response | None
) -> Component:
    traces = stitch([piece for piece in pieces if piece.rate_hz > _SLOWEST_HZ])
    azimuth_deg, dip_deg = DIRECTIONS.get(name[-1], (None, 0.0))
    if epoch and epoch.azimuth_deg is not None:
        azimuth_deg = epoch.azimuth_deg
    if epoch and epoch.dip_deg is not None:
        dip_deg = epoch.dip_deg
    is_described = epoch is not None and _describes(epoch, traces)
    return Component(name, traces, azimuth_deg, dip_deg, response if is_described else None)


def _describes(epoch: Epoch, traces: tuple[Trace, ...]) -> bool:
    """A response made for a slower rate has an anti-alias corner that this data never met."""
    return bool(traces) and (epoch.rate_hz is None or traces[0].rate_hz < 1.01 * epoch.rate_hz)


def _cover_ns(recording: Recording, core: Span) -> float:
    covers = [
        max(min(trace.end_ns, core.end_ns) - max(trace.start_ns, core.start_ns), 0)
        for component in recording.components
        for trace in component.traces
    ]
    return sum(covers) / len(recording.components)


def _merit(data: SiteData) -> tuple[int, int, bool, float]:
    components = data.recording.components
    with_response = sum(component.response is not None for component in components)
    return with_response, len(components), not data.recording.decimated, data.rate_hz
