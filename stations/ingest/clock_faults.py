"""Telling samples whose times cannot be right."""

import time
from collections import defaultdict
from datetime import datetime

from django.db.models import QuerySet

from rsn.clock import DAY_NS, SECOND_NS, to_ns
from rsn.prepared import prepared
from rsn_agent.segments import Segment
from stations.models import Channel, Epoch, SetAside

# A site without GPS may run minutes fast, and its data is still good for S-P times.
_FUTURE_AFTER_NS = 600 * SECOND_NS
# A clock that was never set counts from 1970.
_UNSET_BEFORE_NS = 365 * DAY_NS


def installed_ns(channel: Channel) -> int:
    return installations_ns(channel.sensor.site_id)[channel.pk]


def installations_ns(site_id: int) -> dict[int, int]:
    """For any of the site's channels, by its id, the earliest time that its data can have."""
    found: dict[int, int] = defaultdict(lambda: _UNSET_BEFORE_NS)
    for channel_id, start in _starts(site_id):
        first_ns = max(to_ns(start) if start else 0, _UNSET_BEFORE_NS)
        found[channel_id] = min(found.get(channel_id, first_ns), first_ns)
    return found


@prepared
def _starts(site_id: int, /) -> QuerySet[Epoch, tuple[int, datetime | None]]:
    epochs = Epoch.objects.filter(channel__sensor__site=site_id, replaced_at=None)
    return epochs.order_by().values_list("channel", "start")


def sift(
    segments: list[Segment], installed_ns: int
) -> tuple[list[Segment], dict[SetAside.Reason, list[Segment]]]:
    """The believable samples, and the rest by their fault."""
    latest_ns = time.time_ns() + _FUTURE_AFTER_NS
    future = [segment for segment in segments if segment.end_ns > latest_ns]
    past = [segment for segment in segments if segment.end_ns <= latest_ns]
    early = [segment.part(0, segment.index_from(installed_ns)) for segment in past]
    sound = [segment.part(segment.index_from(installed_ns), len(segment)) for segment in past]
    faults = {SetAside.Reason.FUTURE: future, SetAside.Reason.EARLY: list(filter(len, early))}
    return list(filter(len, sound)), faults
