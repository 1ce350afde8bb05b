"""The last seven days at a glance."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from django.utils import timezone

from processing.events.activity.ranking import Rank, rank, tremors
from processing.events.models import Event
from processing.events.models.events import EventQuerySet
from processing.events.richter.completeness import BLASTS
from rsn.clock import SECOND_NS, to_ns
from stations.health.listening import listening
from stations.models import Network
from stations.spans import Span

WEEK = timedelta(days=7)
COMPARED_WITH = 26
_SIZE = "preferred_magnitude__value"


@dataclass(frozen=True)
class Lately:
    """`larger_blast` is only suggested to be one, so it may be the largest event after all."""

    start: datetime
    blast_count: int
    unsized_count: int
    largest: Event | None
    larger_blast: Event | None
    rank: Rank
    unwatched_hours: float


def lately(network: Network) -> Lately:
    now = timezone.now()
    week = {"time__gte": now - WEEK, "time__lt": now}
    ours, blasts = (
        tremors(network).filter(**week),
        network.events.catalogue().filter(BLASTS, **week),
    )
    largest = largest_of(ours).first()
    whole = Span(to_ns(now - WEEK), to_ns(now))
    unwatched_ns = whole.length_ns - sum(one.length_ns for one in listening(network, whole))
    found = rank(network, [now - back * WEEK for back in range(COMPARED_WITH + 2)])
    if found.rate in ("lower", "usual") and unwatched_ns >= whole.length_ns / 10:
        found = replace(found, rate=None, is_recorded=False)  # It may be the outage's doing.
    return Lately(
        now - WEEK,
        blasts.count(),
        ours.filter(**{_SIZE: None}).count(),
        largest,
        larger_blast(blasts, largest),
        found,
        round(unwatched_ns / SECOND_NS / 3600, 1),
    )


def largest_of(events: EventQuerySet) -> EventQuerySet:
    return events.filter(**{f"{_SIZE}__isnull": False}).with_solutions().order_by(f"-{_SIZE}")


def larger_blast(events: EventQuerySet, than: Event | None) -> Event | None:
    """The largest that no analyst has called a blast, though it looks like one, if it is larger."""
    doubtful = largest_of(events.filter(BLASTS, type=Event.Type.UNKNOWN))
    if than and than.preferred_magnitude:
        doubtful = doubtful.filter(**{f"{_SIZE}__gt": than.preferred_magnitude.value})
    return doubtful.first()
