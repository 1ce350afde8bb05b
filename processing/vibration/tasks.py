"""The jobs of this app, and what comes to owe them."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Q, QuerySet
from django.dispatch import receiver
from django.utils import timezone

from processing.events.blast_log import ROUGH_WITHIN
from processing.events.models import Event
from processing.events.models.events import RECENT
from processing.events.signals import blasts_changed, data_searched, event_changed
from processing.vibration.deafness import FOUND_WITHIN
from processing.vibration.models import Stale
from processing.vibration.models.records import Record, reach_of
from rsn.clock import SECOND_NS, from_ns, to_ns
from rsn.ledger.jobs import Job
from rsn.ledger.models import Queue
from rsn.prepared import prepared
from stations.models import Epoch, Network, Site
from stations.signals import channel_died, data_arrived, holds_wanted, metadata_changed
from stations.spans import Span, uncovered, within

REVISE = Job("vibration.revise", Queue.LIVE, "processing.vibration.revising.revise_some")
RIPEN = Job("vibration.ripen", Queue.LIVE, "processing.vibration.revising.ripen", every_s=30)
REJUDGE = Job("vibration.rejudge", Queue.BATCH, "processing.vibration.rejudging.rejudge_some")
RESCREEN = Job(
    "vibration.rescreen", Queue.BATCH, "processing.vibration.rescreening.rescreen_some", urgency=-1
)
MAIL = Job("vibration.mail", Queue.BATCH, "processing.vibration.reports.mailing.mail", every_s=3600)

# After large events, and before small ones. A backlog comes after every event.
_LIVE, _BACKLOG = 11.0, -11.0
_GATHER_S = 2.0
# Longer than any one import of metadata takes
_JUST_NOW = timedelta(hours=1)
# A site answers a request in whole records, which can reach past it.
_BEYOND_A_REQUEST_NS = 60 * SECOND_NS


def owe_revision(network: Network, newest_ns: int, delay_s: float = _GATHER_S) -> None:
    is_live = timezone.now() - from_ns(newest_ns) < RECENT
    REVISE.owe(network.pk, network.slug, delay_s, _LIVE if is_live else _BACKLOG)


def mark_stale(network: Network, spans: Iterable[Span], **how: Any) -> None:
    rows = [Stale(network=network, **vars(span), **how) for span in spans]
    if Stale.objects.bulk_create(rows, 500):
        owe_revision(network, max(row.end_ns for row in rows))


def owe_screening(network: Network, site: Site, span: Span | None = None) -> None:
    """Of that span of its stored data, or else of all."""
    past = Span(0, to_ns(timezone.now()))
    for one in within(past, [span or past]) if site.streams.exists() else ():
        RESCREEN.owe(f"{network.pk}:{site.pk}:{one.start_ns}:{one.end_ns}", network.slug)


@receiver(event_changed)
def note_event(event: Event, **others: Any) -> None:
    if event.preferred_origin_id or event.records.exists():
        mark_stale(event.network, [event.window])


@receiver(blasts_changed)
def note_blasts(network: Network, times: list[datetime], **others: Any) -> None:
    now = timezone.now()
    spans = {time: Span(to_ns(time), to_ns(time) + SECOND_NS) for time in times}
    mark_stale(network, [span for time, span in spans.items() if time < now])
    # Again once it has been fired, and once a rough time's minutes have passed
    for time, span in spans.items():
        for at in {time, time + ROUGH_WITHIN}:
            if at >= now:
                network.stale.create(**vars(span), ripe_at=at)


@receiver(data_searched)
def note_shaking(network: Network, site: Site, span: Span, **heard: Any) -> None:
    from processing.vibration.screening import keep_shaking, loud_spans

    loud = loud_spans(network, site, span, heard["recording"], heard["extremes"])
    keep_shaking(network, site, loud)
    mark_stale(network, loud, site=site)


@receiver(data_arrived)
def note_data(site: Site, continuous: list[Span], requested: list[Span], **others: Any) -> None:
    unasked = [part for span in requested for part in _unasked(site, span)]
    for network in site.networks:
        found = (_touched(network.pk, site.pk, *reach_of(s)) for s in continuous + requested)
        spans = {Span(*row) for rows in found for row in rows}
        mark_stale(network, spans, site=site, has_new_data=True)
        if unasked:
            owe_screening(network, site, Span(unasked[0].start_ns, unasked[-1].end_ns))


@prepared
def _touched(
    network_id: int, site_id: int, start_ns: int, end_ns: int, first: datetime, last: datetime, /
) -> QuerySet[Record, tuple[int, int]]:
    records = Record.objects.filter(network=network_id, site=site_id).standing()
    return records.reaching(start_ns, end_ns, first, last).values_list("first_ns", "last_ns")


def _unasked(site: Site, span: Span) -> list[Span]:
    """What was imported with no search for events. It counts as monitored all the same."""
    rows = site.requests.filter(
        end_ns__gt=span.start_ns - _BEYOND_A_REQUEST_NS,
        start_ns__lt=span.end_ns + _BEYOND_A_REQUEST_NS,
    )
    asked = [
        Span(start_ns - _BEYOND_A_REQUEST_NS, end_ns + _BEYOND_A_REQUEST_NS)
        for start_ns, end_ns in rows.values_list("start_ns", "end_ns")
    ]
    return uncovered(span, asked)


@receiver(metadata_changed)
def note_metadata(network: Network, spans: list[Span], **others: Any) -> None:
    records = network.records.standing().order_by()
    found = (records.filter(last_ns__gt=span.start_ns, first_ns__lt=span.end_ns) for span in spans)
    touched = {Span(*row) for rows in found for row in rows.values_list("first_ns", "last_ns")}
    mark_stale(network, touched, has_new_data=True)
    # The signal does not say whose sensors have changed.
    since = timezone.now() - _JUST_NOW
    changed = Epoch.objects.filter(Q(created_at__gt=since) | Q(replaced_at__gt=since))
    whole = Span(min(one.start_ns for one in spans), max(one.end_ns for one in spans))
    for site in network.sites.filter(pk__in=changed.values("channel__sensor__site")):
        owe_screening(network, site, whole)


@receiver(channel_died)
def note_dead_channel(network: Network, site: Site, **others: Any) -> None:
    now = timezone.now()
    records = network.records.filter(site=site).standing()
    rows = records.touching(Span(to_ns(now - FOUND_WITHIN), to_ns(now)))
    spans = [Span(*row) for row in rows.values_list("first_ns", "last_ns")]
    mark_stale(network, spans, site=site, has_new_data=True)


@receiver(holds_wanted)
def hold_records(network: Network, site: Site, window: Span, **others: Any) -> list[Span]:
    """Withdrawn ones too, since their versions stay on record."""
    rows = network.records.filter(site=site).touching(window).values_list("first_ns", "last_ns")
    return [Span(*row) for row in rows]
