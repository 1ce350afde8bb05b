"""When a site was not being monitored."""

from collections import defaultdict

from processing.events.recordings import ground_motion_sensors
from processing.vibration.deafness import deaf_spans
from rsn.clock import to_ns
from stations.archive import coverage
from stations.models import Channel, Sensor, Site, Stream
from stations.spans import Span, merged, uncovered, within


def unmonitored(site: Site, period: Span) -> list[Span]:
    """The times at which no sensor had a response, and live data or extremes on every channel."""
    streams = [
        one for one in site.streams.all() if one.is_continuous or one.kind == Stream.Kind.PEAKS
    ]
    received = coverage.received(streams, period)
    by_channel: dict[int, list[Span]] = defaultdict(list)
    for stream in streams:
        by_channel[stream.channel_id] += received[stream.pk]
    for channel in {one.channel for one in streams if received[one.pk]}:
        own = [one for one in streams if one.channel_id == channel.pk]
        heard = uncovered(period, deaf_spans(site, channel, own, period))
        spans = merged(by_channel[channel.pk])
        by_channel[channel.pk] = [part for span in heard for part in within(span, spans)]
    watched = [
        span for one in ground_motion_sensors(site) for span in _watched(one, period, by_channel)
    ]
    return uncovered(period, merged(watched, coverage.NO_GAP_NS))


def _watched(sensor: Sensor, period: Span, by_channel: dict[int, list[Span]]) -> list[Span]:
    described, holes = [], []
    for channel in sensor.channels.all():
        for span, has_response in _epochs(channel, period):
            described.append(span)
            holes += uncovered(span, by_channel[channel.pk]) if has_response else [span]
    return [part for span in merged(described) for part in uncovered(span, holes)]


def _epochs(channel: Channel, period: Span) -> list[tuple[Span, bool]]:
    with_response = set(channel.epochs.exclude(response=None).values_list("pk", flat=True))
    found = []
    for epoch in channel.current_epochs:
        start_ns = to_ns(epoch.start) if epoch.start else period.start_ns
        span = Span(start_ns, to_ns(epoch.end) if epoch.end else period.end_ns)
        found += [(part, epoch.pk in with_response) for part in within(period, [span])]
    return found
