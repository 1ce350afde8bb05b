"""Running the trigger on continuous data as it arrives, in whatever order."""

from dataclasses import asdict
from datetime import datetime

from django.db.models import QuerySet

from processing.events.detecting import search
from processing.events.models import Event, Trigger, Unassociated, Unsearched
from processing.events.setup import settings_of
from processing.events.signals import data_searched
from processing.events.tasks import ASSOCIATE, BACKLOG, SEARCH, urgency_of_search
from processing.seismology import trigger
from processing.seismology.detection_settings import DEFAULTS
from rsn.clock import from_ns, to_ns
from rsn.ledger.claims import Claim
from rsn.prepared import prepared, prepared_delete
from stations.equipment import site_with_sensors
from stations.models import Network, Site
from stations.spans import Span, merged

# Each turn is kept short, and takes the newest data first, so that a backlog delays nothing live.
_SPANS_IN_A_TURN = 12


def search_site(claim: Claim) -> None:
    # The spans are read before the site's streams, which the same upload may have made.
    network_id, site_id = claim.key.split(":")
    [network] = _network(int(network_id))
    rows = _newest_unsearched(network.pk, int(site_id))
    site = site_with_sensors(int(site_id))
    # No default of the trigger depends on the other sites, so they need not be loaded.
    settings = DEFAULTS.overridden(settings_of(network).detection)
    lead_ns, lag_ns = trigger.lead_ns(settings), trigger.lag_ns(settings)
    # New samples bear on the moments just before them, and are the background of those after.
    spans = merged([Span(row.start_ns - lag_ns, row.end_ns + lead_ns) for row in rows])
    found = [(span, *search(site, span, settings)) for span in spans]
    with claim.finishing():
        changed: list[int] = []
        for span, triggers, heard in found:
            changed += _replace(network, site, span, triggers)
            if heard:
                data_searched.send(Site, network=network, site=site, span=span, **heard._asdict())
        changed += [time_ns for span in spans for time_ns in _doubtful_events(network, span)]
        Unassociated.objects.bulk_create(
            Unassociated(network=network, time_ns=time_ns) for time_ns in changed
        )
        for row in rows:
            _strike_off(row.pk)
        if changed:
            ASSOCIATE.owe(network.pk, network.slug, urgency=urgency_of_search(max(changed)))
        if len(rows) == _SPANS_IN_A_TURN:
            SEARCH.owe(claim.key, network.slug, urgency=BACKLOG)


def _doubtful_events(network: Network, span: Span) -> list[int]:
    """Events that were made without this site. Its silence may change them, or end them."""
    return [to_ns(one) for one in _queued(network.pk, from_ns(span.start_ns), from_ns(span.end_ns))]


@prepared
def _network(network_id: int, /) -> QuerySet[Network]:
    return Network.objects.filter(pk=network_id)


@prepared
def _queued(network_id: int, start: datetime, end: datetime, /) -> QuerySet[Event, datetime]:
    events = Event.objects.queue().filter(network=network_id, time__range=(start, end))
    return events.values_list("time", flat=True)


@prepared
def _newest_unsearched(network_id: int, site_id: int, /) -> QuerySet[Unsearched]:
    rows = Unsearched.objects.filter(network=network_id, site=site_id)
    return rows.order_by("-end_ns")[:_SPANS_IN_A_TURN]


@prepared_delete
def _strike_off(row_id: int, /) -> QuerySet[Unsearched]:
    return Unsearched.objects.filter(pk=row_id)


@prepared
def _triggers(network_id: int, site_id: int, start_ns: int, end_ns: int, /) -> QuerySet[Trigger]:
    rows = Trigger.objects.filter(network=network_id, site=site_id)
    return rows.filter(time_ns__gte=start_ns, time_ns__lt=end_ns)


def _replace(network: Network, site: Site, span: Span, triggers: list[trigger.Trigger]) -> set[int]:
    """Make these the span's triggers, and give the times at which any came, went or changed."""
    rows = _triggers(network.pk, site.pk, span.start_ns, span.end_ns)
    old = {row.time_ns: row.as_found(site.code) for row in rows}
    new = {one.time_ns: one for one in triggers}
    changed = {time_ns for time_ns in old | new if old.get(time_ns) != new.get(time_ns)}
    if gone := [row.pk for row in rows if row.time_ns not in new]:
        Trigger.objects.filter(pk__in=gone).delete()
    for time_ns in changed & new.keys():
        measures = {name: value for name, value in asdict(new[time_ns]).items() if name != "site"}
        Trigger.objects.update_or_create(
            site=site, network=network, time_ns=time_ns, defaults=measures
        )
    return changed
