"""When a network had enough of its sites to notice an event."""

import math
from collections import defaultdict
from datetime import date

from django.db.models import Count

from rsn.clock import SECOND_NS, day_of
from stations.archive import coverage
from stations.models import Network, Overview, Stream
from stations.spans import Span, merged, within

FEWEST_SITES = 3


def listening(network: Network, window: Span) -> list[Span]:
    """While data came from at least three sites, and from half of those that sent any."""
    streams = list(Stream.objects.filter(site__in=network.sites.all(), is_continuous=True))
    received = coverage.received(streams, window)
    by_site: dict[int, list[Span]] = defaultdict(list)
    for stream in streams:
        by_site[stream.site_id] += within(window, received[stream.pk])
    sending = [merged(spans, SECOND_NS) for spans in by_site.values() if spans]
    needed = max(FEWEST_SITES, math.ceil(len(sending) / 2))
    steps = [(s.start_ns, 1) for spans in sending for s in spans]
    steps += [(s.end_ns, -1) for spans in sending for s in spans]
    found, count, since_ns = [], 0, 0
    for at_ns, step in sorted(steps):
        count += step
        if (count, step) == (needed, 1):
            since_ns = at_ns
        elif (count, step) == (needed - 1, -1):
            found.append(Span(since_ns, at_ns))
    return merged(found)


def days_listening(network: Network, window: Span) -> list[date]:
    """The UTC days with filed data from at least three sites. It is quick over months."""
    filed = Overview.objects.filter(
        stream__site__in=network.sites.all(),
        stream__is_continuous=True,
        day__range=(day_of(window.start_ns), day_of(window.end_ns)),
    )
    days = filed.order_by().values("day").annotate(sites=Count("stream__site", distinct=True))
    return list(days.filter(sites__gte=FEWEST_SITES).values_list("day", flat=True))
