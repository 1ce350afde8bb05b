"""The records that a visitor may see, by the rights of stations.access."""

from collections import defaultdict

from django.db.models import F, Q
from django.db.models.lookups import In

from processing.vibration.models import Record
from processing.vibration.models.records import RecordQuerySet
from stations.access import Right, Visitor, networks_for, regulated, waveform_sites_for
from stations.models import Network

# More sites than this soon fill a page from their network's newest records.
MOST_APART = 10


def scopes_of(visitor: Visitor, network: Network | None = None) -> list[Q]:
    """One condition for each network or site, as plain ids, for which there are indexes."""
    viewed, chosen = networks_for(visitor, Right.VIEW), regulated(visitor)
    if network:
        viewed, chosen = viewed.filter(pk=network.pk), chosen.filter(network=network)
    whole = set(viewed.values_list("pk", flat=True))
    scopes, sites = [Q(network=pk) for pk in whole], defaultdict(list)
    for pk, site in chosen.exclude(sites=None).values_list("network", "sites"):
        sites[pk].append(site)
    for pk in sites.keys() - whole:
        apart = [Q(network=pk, site=site) for site in sites[pk]]
        together = Q(In(F("site") + 0, sites[pk]), network=pk)  # Adding 0 hides the site's index.
        scopes += apart if len(apart) <= MOST_APART else [together]
    return scopes


def scope_of(visitor: Visitor, network: Network | None = None) -> Q:
    return Q(*scopes, _connector=Q.OR) if (scopes := scopes_of(visitor, network)) else Q(pk__in=[])


def records_for(visitor: Visitor, network: Network | None = None) -> RecordQuerySet:
    return Record.objects.filter(scope_of(visitor, network)).with_names()


def may_see_waveform(visitor: Visitor, record: Record) -> bool:
    return (
        regulated(visitor).filter(network=record.network_id, sites=record.site_id).exists()
        or waveform_sites_for(visitor).filter(pk=record.site_id).exists()
    )


def same_cause(record: Record, visitor: Visitor) -> list[Record]:
    """This record, and those of its event or blast at other sites, strongest first."""
    cause = Q(event=record.event_id) if record.event_id else Q(blast=record.blast_id or 0)
    others = records_for(visitor, record.network).standing().filter(cause).exclude(pk=record.pk)
    return sorted([record, *others.order_by()], key=lambda one: -(one.ppv_vector_mm_s or 0))
