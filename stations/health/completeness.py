"""The share of each UTC day for which a site's continuous data has come."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import mean

from django.db.models import prefetch_related_objects
from django.utils import timezone

from rsn.clock import DAY_NS, SECOND_NS, from_ns, midnight_ns, to_ns
from stations.archive import coverage
from stations.models import Site, Stream
from stations.spans import Span, merged, within

# The newest data is still on its way.
_IN_TRANSIT_NS = 120 * SECOND_NS


@dataclass(frozen=True)
class Day:
    date: date
    share: float


def completeness(sites: Sequence[Site], count: int) -> dict[Site, list[Day]]:
    """For the last so many days: the mean over the channels of the site's best-covered sensor."""
    now = timezone.now()
    dates = [now.date() - timedelta(days=back) for back in reversed(range(count))]
    until_ns = max(to_ns(now) - _IN_TRANSIT_NS, midnight_ns(dates[-1]) + SECOND_NS)
    days = [Span(midnight_ns(day), min(midnight_ns(day) + DAY_NS, until_ns)) for day in dates]
    streams = list(Stream.objects.filter(site__in=sites, is_continuous=True))
    spans = coverage.received(streams, Span(days[0].start_ns, until_ns))
    by_channel: dict[int, list[Span]] = defaultdict(list)
    for stream in streams:
        by_channel[stream.channel_id] = merged(by_channel[stream.channel_id] + spans[stream.pk])
    prefetch_related_objects(list(sites), "sensors__channels__epochs")
    return {
        site: [
            Day(when, _share(site, by_channel, day)) for when, day in zip(dates, days, strict=True)
        ]
        for site in sites
    }


def _share(site: Site, by_channel: dict[int, list[Span]], day: Span) -> float:
    best = 0.0
    for sensor in site.sensors.all():
        moments = from_ns(day.start_ns), from_ns(day.end_ns - SECOND_NS)
        shares = [
            sum(span.length_ns for span in within(day, by_channel[channel.pk])) / day.length_ns
            for channel in {one for moment in moments for one in sensor.channels_at(moment)}
        ]
        if shares and sensor.is_of_ground_motion:
            # A thrifty site is meant to send one channel.
            best = max(best, max(shares) if site.status.get("is_thrifty") else mean(shares))
    return best
