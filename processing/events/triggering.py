"""Running the trigger on continuous data as it arrives, in whatever order."""

from django.db.models import Count

from processing.events.models import Trigger, Unassociated, Unsearched
from processing.events.recordings import best_data
from processing.events.setup import with_sensors
from processing.events.tasks import ASSOCIATE, SEARCH
from processing.seismology import trigger
from rsn.clock import seconds_ns, to_ns
from rsn.ledger.claims import Claim
from stations.models import Network, Site
from stations.spans import Span, merged

SETTINGS = trigger.TriggerSettings()
# Each turn is kept short, and takes the newest data first, so that a backlog delays nothing live.
_SPANS_IN_A_TURN = 12


def search_site(claim: Claim) -> None:
    # The spans are read before the site's streams, which the same upload may have made.
    network_id, site_id = claim.key.split(":")
    network = Network.objects.get(pk=network_id)
    rows = list(network.unsearched.filter(site=int(site_id)).order_by("-end_ns")[:_SPANS_IN_A_TURN])
    site = with_sensors(Site.objects.all()).get(pk=site_id)
    lead_ns, lag_ns = seconds_ns(SETTINGS.lead_s), seconds_ns(SETTINGS.lag_s)
    # New samples bear on the moments just before them, and are the background of those after.
    spans = merged([Span(row.start_ns - lag_ns, row.end_ns + lead_ns) for row in rows])
    found = [(span, _search(site, span, lead_ns, lag_ns)) for span in spans]
    with claim.finishing():
        changed = [
            time for span, triggers in found for time in _replace(network, site, span, triggers)
        ]
        changed += [time_ns for span in spans for time_ns in _doubtful_events(network, span)]
        Unassociated.objects.bulk_create(
            Unassociated(network=network, time_ns=time_ns) for time_ns in changed
        )
        Unsearched.objects.filter(pk__in=[row.pk for row in rows]).delete()
        if changed:
            ASSOCIATE.owe(network.pk, network.slug)
        if len(rows) == _SPANS_IN_A_TURN:
            SEARCH.owe(claim.key, network.slug)


def _doubtful_events(network: Network, span: Span) -> list[int]:
    """Three triggers made an event while few sites had sent. This site's silence may end it."""
    events = network.events.touching(span).queue().annotate(count=Count("triggers"))
    return [to_ns(time) for time in events.filter(count=3).values_list("time", flat=True)]


def _search(site: Site, span: Span, lead_ns: int, lag_ns: int) -> list[trigger.Trigger]:
    data = best_data(site, Span(span.start_ns - lead_ns, span.end_ns + lag_ns), continuous=True)
    if data is None:
        return []
    return trigger.find_triggers(data.recording, span.start_ns, span.end_ns, SETTINGS)


def _replace(network: Network, site: Site, span: Span, triggers: list[trigger.Trigger]) -> set[int]:
    """Make these the span's triggers, and give the times at which any came, went or changed."""
    rows = site.triggers.filter(
        network=network, time_ns__gte=span.start_ns, time_ns__lt=span.end_ns
    )
    old = dict(rows.values_list("time_ns", "ratio"))
    new = {one.time_ns: round(one.ratio, 2) for one in triggers}
    changed = {time_ns for time_ns in old | new if old.get(time_ns) != new.get(time_ns)}
    rows.filter(time_ns__in=old.keys() - new.keys()).delete()
    for time_ns in changed & new.keys():
        Trigger.objects.update_or_create(
            site=site, network=network, time_ns=time_ns, defaults={"ratio": new[time_ns]}
        )
    return changed
