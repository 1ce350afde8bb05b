"""The share of each UTC day for which a site's continuous data has come."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import mean

from django.utils import timezone

from rsn.clock import DAY_NS, SECOND_NS, midnight_ns, to_ns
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
    streams = Stream.objects.filter(site__in=sites, is_continuous=True).select_related("channel")
    spans = coverage.received(list(streams), Span(days[0].start_ns, until_ns))
    found: dict[int, dict[int, dict[str, list[Span]]]] = defaultdict(lambda: defaultdict(dict))
    for stream in streams:
        channels = found[stream.site_id][stream.channel.sensor_id]
        letter = stream.channel.orientation
        channels[letter] = merged(channels.get(letter, []) + spans[stream.pk])
    return {
        site: [
            Day(when, max((_share(site, one, day) for one in found[site.pk].values()), default=0))
            for when, day in zip(dates, days, strict=True)
        ]
        for site in sites
    }


def _share(site: Site, channels: dict[str, list[Span]], day: Span) -> float:
    shares = [
        sum(span.length_ns for span in within(day, spans)) / day.length_ns
        for spans in channels.values()
    ]
    # A thrifty site is meant to send one channel.
    return max(shares) if site.status.get("is_thrifty") else mean(shares)
