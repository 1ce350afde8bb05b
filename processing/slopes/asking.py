"""A monitor's standing request for more than the continuous stream, and what it costs."""

import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from processing.slopes.models import Monitor
from processing.slopes.models.monitors import HOUR_NS
from rsn.clock import DAY_NS, SECOND_NS
from rsn_agent.protocol import CONTINUOUS_RATE_HZ
from stations import requests
from stations.archive.reading import newest_ns, read
from stations.models import Channel, Site, Stream
from stations.spans import Span, merged

# Compressed ground noise, with its headers
_BYTES_PER_SAMPLE = 2
_MONTH_DAYS = 30
_HOURS_IN_A_TURN = 48


@dataclass(frozen=True)
class Cost:
    """What one site would send beyond its continuous stream."""

    site: Site
    channel_count: int
    month_bytes: int
    past_bytes: int
    budget_bytes: int | None


def recorded_rate_hz(channel: Channel) -> float | None:
    """By its metadata, or else by its newest samples."""
    if rates := [epoch.rate_hz for epoch in channel.current_epochs[-1:] if epoch.rate_hz]:
        return rates[0]
    streams = channel.streams.filter(kind=Stream.Kind.RECORDED)
    if (end_ns := newest_ns(streams)) is None:
        return None
    return next((s.rate_hz for s in read(streams.get(), end_ns - 60 * SECOND_NS, end_ns)), None)


def to_ask(monitor: Monitor, channels: Sequence[Channel]) -> list[Channel]:
    """Those whose sites do not send them unasked at the monitor's rate."""
    rate_hz, in_use = monitor.working_rate_hz, set(monitor.network.sites.filter(is_retired=False))
    return [
        channel
        for channel in channels
        if channel.sensor.site in in_use
        and (rate_hz > CONTINUOUS_RATE_HZ or channel.sensor.site.status.get("is_thrifty"))
        and not any(stream.is_continuous for stream in requests.streams_at(channel, rate_hz))
    ]


def costs_of(monitor: Monitor, channels: Sequence[Channel]) -> list[Cost]:
    """Empty if nothing would be asked for. What is in the archive already would cost less."""
    now_ns, end_ns = time.time_ns(), monitor.span.end_ns
    past_s = max(min(now_ns, end_ns) - first_asked_ns(monitor), 0) / SECOND_NS
    month_s = min(max(end_ns - now_ns, 0), _MONTH_DAYS * DAY_NS) / SECOND_NS
    if not monitor.is_active or not (past_s or month_s):
        return []
    rates: dict[Site, float] = defaultdict(float)
    asked, rate_hz = to_ask(monitor, channels), monitor.working_rate_hz
    for channel in asked:
        samples = min(rate_hz, recorded_rate_hz(channel) or rate_hz)
        rates[channel.sensor.site] += samples * _BYTES_PER_SAMPLE * monitor.minutes_per_hour / 60
    return [
        Cost(
            site,
            sum(channel.sensor.site == site for channel in asked),
            round(rate * month_s),
            round(rate * past_s),
            site.status.get("budget_bytes") if site.network_id == monitor.network_id else None,
        )
        for site, rate in rates.items()
    ]


def first_asked_ns(monitor: Monitor) -> int:
    earliest_ns = time.time_ns() - round(monitor.past_days * DAY_NS)
    return max(monitor.span.start_ns, earliest_ns // HOUR_NS * HOUR_NS)


def askable_ns(monitor: Monitor) -> int:
    """Only what is past is asked for: an agent that runs now and then answers at once."""
    unit_ns = min(monitor.step_ns, HOUR_NS)
    return min(time.time_ns() // unit_ns * unit_ns, monitor.span.end_ns)


def ask_further(monitor: Monitor, channels: Sequence[Channel]) -> None:
    """Oldest first, since that is what a site's disk loses first."""
    asked, end_ns = to_ask(monitor, channels), askable_ns(monitor)
    if asked:
        end_ns = min(end_ns, monitor.asked_ns + _HOURS_IN_A_TURN * HOUR_NS)
        for window in merged(monitor.listening(Span(monitor.asked_ns, end_ns))):
            requests.request_rate(asked, window, monitor.working_rate_hz)
    monitor.asked_ns = max(monitor.asked_ns, end_ns)


def stop_asking(monitor: Monitor, channels: Sequence[Channel]) -> None:
    """Other monitors of these sensors may have relied on the same requests, and ask again."""
    if asked := to_ask(monitor, channels):
        requests.withdraw(asked, monitor.span, monitor.working_rate_hz)
        others = Monitor.objects.filter(sensors__channels__in=asked).exclude(pk=monitor.pk)
        for other in others.distinct():
            Monitor.objects.filter(pk=other.pk).update(asked_ns=first_asked_ns(other))


def awaited_hours(monitor: Monitor, channels: Sequence[Channel]) -> dict[str, float]:
    """By site."""
    one_each = {channel.sensor: channel for channel in to_ask(monitor, channels)}.values()
    window = Span(first_asked_ns(monitor), time.time_ns())
    waiting = requests.awaited(one_each, window, monitor.working_rate_hz)
    return {code: sum(s.length_ns for s in spans) / HOUR_NS for code, spans in waiting.items()}
