"""A network at a glance."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from frontend.gate import network_page, show
from frontend.map_data import event_marks, site_marks, zone_marks
from frontend.refreshing import unless_unchanged
from processing.events.activity.lately import WEEK, largest_of, lately
from rsn.ledger.models import Work
from stations.access import Right, may
from stations.models import Network, Topic

LATEST = 12
ON_THE_MAP = 200


@network_page(Right.GROUND_MOTION)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    if not may(request.user, Right.VIEW, network):
        return redirect("ground-motion", network.slug)
    catalogue = network.events.catalogue()
    events = list(catalogue.with_solutions()[:ON_THE_MAP])
    sites = list(network.sites.filter(is_retired=False))
    counts = {
        "events": catalogue.count(),
        "unreviewed": network.events.queue().count(),
        "possible": network.events.possible().count(),
        "stopped": Work.objects.filter(scope=network.slug).exhausted().count(),
        "contact": [site.is_in_contact for site in sites],
        "live": sum(site.is_live for site in sites),
    }
    # In a busy week, its largest may be further back.
    week = catalogue.filter(time__gte=timezone.now() - WEEK)
    events += [one for one in largest_of(week)[:LATEST] if one not in events]
    marks = {"sites": site_marks(network, sites), "events": event_marks(events)}
    marks["zones"] = zone_marks(network.zones.all())
    faults = []
    if may(request.user, Right.WATCH, network):
        lasting = network.alerts.filter(topic=Topic.HEALTH, is_lasting=True)
        faults = list(lasting.values("title", "path"))
    latest = [(event.updated_at, event.suggestion) for event in events[:LATEST]]
    return unless_unchanged(
        request,
        # With the hour, since the last seven days move on while nothing happens.
        [counts, marks, faults, latest, timezone.now().hour],
        lambda version: show(
            request,
            network,
            "overview",
            version=version,
            events=events[:LATEST],
            sites=sites,
            counts=counts,
            marks=marks,
            faults=faults,
            **_week(network),
        ),
    )


def _week(network: Network) -> dict[str, object]:
    week = lately(network)
    return {
        "week": week,
        "verdict": f"{week.rank.count_text('week')} {week.rank.size_text('week')}",
    }
