"""Recordings of a network's permanent sites."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import partial

from django.db.models import QuerySet

from processing.events.recordings import component_of, described_component, ground_motion_sensors
from processing.events.setup import position_of
from processing.seismology.recording import Component
from processing.surveys.sources.places import Place
from processing.surveys.sources.stations import Channel, Sensor, Source, shared
from rsn.clock import SECOND_NS, from_ns, to_ns
from stations.archive import coverage
from stations.archive.reading import read
from stations.equipment import with_sensors
from stations.models import Site, Stream
from stations.spans import Span


class ArchiveSource(Source):
    def __init__(self, sites: QuerySet[Site], moment: datetime) -> None:
        self.sites = {site.code: site for site in with_sensors(sites)}
        self.places = {}
        for code, site in self.sites.items():
            at = position_of(site, ground_motion_sensors(site), moment)
            self.places[code] = Place(at.latitude, at.longitude, elevation_m=-1000 * at.depth_km)

    def sensors(self, station: str, window: Span) -> Iterator[Sensor]:
        site = self.sites[station]
        kinds: dict[tuple[int, float, int], list[Stream]] = defaultdict(list)
        for sensor in ground_motion_sensors(site):
            for stream in (
                one for channel in sensor.channels.all() for one in channel.streams.all()
            ):
                if stream.kind != Stream.Kind.PEAKS:
                    kinds[sensor.pk, stream.rate_hz, stream.filter_version].append(stream)
        spans = coverage.stored([one for streams in kinds.values() for one in streams], window)
        for streams in kinds.values():
            if present := {str(one): one for one in streams if spans[one.pk]}:
                channels = tuple(_channel(one, spans[one.pk]) for one in present.values())
                first = present[channels[0].name]
                rate_hz = first.rate_hz or _recorded_hz(first, channels[0].spans[0].start_ns)
                yield Sensor(station, rate_hz, channels, partial(_read, present), site.has_gps)


def _channel(stream: Stream, spans: list[Span]) -> Channel:
    epoch = stream.channel.epoch_at(from_ns(spans[0].start_ns))
    return Channel(
        str(stream), spans, described_component(str(stream), [], epoch, None).is_vertical
    )


def _recorded_hz(stream: Stream, start_ns: int) -> float:
    return float(f"{read(stream, start_ns, start_ns + 10 * SECOND_NS)[0].rate_hz:.4g}")


def _read(streams: dict[str, Stream], names: Sequence[str], window: Span) -> list[Component]:
    """Under the epoch of the window's middle. Across a swap of sensors, the rest is a gap."""
    components = []
    for stream in map(streams.__getitem__, names):
        epoch = stream.channel.epoch_at(from_ns((window.start_ns + window.end_ns) // 2))
        start_ns = to_ns(epoch.start) if epoch and epoch.start else window.start_ns
        end_ns = to_ns(epoch.end) if epoch and epoch.end else window.end_ns
        components.append(
            component_of(stream, epoch, shared([window], [Span(start_ns, end_ns)])[0])
        )
    return components
