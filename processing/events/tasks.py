"""The jobs of this app, and how arriving data comes to owe them."""

from typing import Any

from django.dispatch import receiver
from django.utils import timezone

from processing.events.models import Event, Unsearched
from processing.events.models.events import RECENT, EventQuerySet
from processing.events.signals import event_changed
from rsn.clock import SECOND_NS, from_ns
from rsn.ledger.jobs import Job
from rsn.ledger.models import Queue
from rsn.prepared import insert, prepared
from stations.models import Network, Site
from stations.signals import data_arrived, holds_wanted, metadata_changed
from stations.spans import Span

SEARCH = Job(
    "events.search", Queue.LIVE, "processing.events.triggering.search_site", is_incessant=True
)
ASSOCIATE = Job("events.associate", Queue.LIVE, "processing.events.associating.associate_triggers")
SOLVE = Job("events.solve", Queue.LIVE, "processing.events.solving.solve_event")
# The same, for many old events at once, where it must not hold up new ones
REWORK = Job("events.rework", Queue.BATCH, SOLVE.handler)
RELOCATE = Job("events.relocate", Queue.BATCH, "processing.events.relocating.relocate_some")
CALIBRATE = Job(
    "events.calibrate", Queue.BATCH, "processing.events.calibrating.calibrate_on_blasts"
)
ASSESS = Job("events.assess", Queue.LIVE, "processing.events.assessing.assess_event")
ASSESS_QUEUE = Job("events.assess-queue", Queue.BATCH, "processing.events.assessing.assess_queue")
RECALIBRATE = Job(
    "events.recalibrate", Queue.BATCH, "processing.events.richter.applying.apply_some"
)
POLL = Job("events.poll", Queue.BATCH, "processing.events.richter.polling.poll")
POLL_ALL = Job(
    "events.poll-all", Queue.BATCH, "processing.events.richter.polling.poll_all", every_s=6 * 3600
)
DIGEST = Job("events.digest", Queue.BATCH, "processing.events.digests.send_due", every_s=900)
TUNE = Job("events.tune", Queue.BATCH, "processing.events.tuning.try_some", urgency=-1)

# Looking for new events comes before working out any known one, and a backlog after them all.
_LIVE_SEARCH, BACKLOG = 18, -10
# Sites upload at different moments. A short wait lets one solution take in several of them.
_GATHER_S = 2.0
_LONGEST_SEARCH_NS = 600 * SECOND_NS


def owe_solution(event: Event) -> None:
    if not event.imported_from:
        SOLVE.owe(event.pk, event.network.slug, _GATHER_S, event.urgency)


def note_change(event: Event) -> None:
    """Owe all that follows from an event's solution and review."""
    if event.imported_from:
        return
    ASSESS.owe(event.pk, event.network.slug, urgency=event.urgency + 10)
    event_changed.send(Event, event=event)


def owe_assessments(network: Network) -> None:
    ASSESS_QUEUE.owe(network.pk, network.slug)


def urgency_of_search(newest_ns: int) -> float:
    return _LIVE_SEARCH if timezone.now() - from_ns(newest_ns) < RECENT else BACKLOG


@receiver(data_arrived)
def note_data(site: Site, continuous: list[Span], requested: list[Span], **others: Any) -> None:
    pieces = [
        {"start_ns": at_ns, "end_ns": min(at_ns + _LONGEST_SEARCH_NS, span.end_ns)}
        for span in continuous
        for at_ns in range(span.start_ns, span.end_ns, _LONGEST_SEARCH_NS)
    ]
    for network in site.networks:
        insert([Unsearched(network=network, site=site, **one) for one in pieces])
        if continuous:
            urgency = urgency_of_search(continuous[-1].end_ns)
            SEARCH.owe(f"{network.pk}:{site.pk}", network.slug, urgency=urgency)
        found = (_touching(network.pk, s.start_ns, s.end_ns) for s in continuous + requested)
        for event in {event for events in found for event in events}:
            event.network = network
            owe_solution(event)


@prepared
def _touching(network_id: int, start_ns: int, end_ns: int, /) -> EventQuerySet:
    return Event.objects.filter(network=network_id).touching(Span(start_ns, end_ns))


@receiver(holds_wanted)
def hold_events(network: Network, window: Span, **others: Any) -> list[Span]:
    """Rejected events too, since a rejection can be undone."""
    events = network.events.touching(window).exclude(state=Event.State.WITHDRAWN)
    return [Span(*row) for row in events.values_list("window_start_ns", "window_end_ns")]


@receiver(metadata_changed)
def note_metadata(network: Network, spans: list[Span], **others: Any) -> str:
    ids: set[int] = set()
    for span in spans:
        touched = {"window_end_ns__gt": span.start_ns, "window_start_ns__lt": span.end_ns}
        ids.update(network.events.own().standing().filter(**touched).values_list("pk", flat=True))
    for event_id in ids:
        REWORK.owe(event_id, network.slug)
    if not ids:
        return ""
    return (
        f"Events that the running server will now work out again: {len(ids)}. Reviewed ones keep "
        "their locations until the catalogue is relocated."
    )
