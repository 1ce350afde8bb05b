"""The records that a visitor may see, by the rights of stations.access."""

from django.db.models import Q

from processing.vibration.models import Record
from processing.vibration.models.records import RecordQuerySet
from stations.access import Right, Visitor, networks_for, regulated, waveform_sites_for
from stations.models import Network


def scopes_of(visitor: Visitor, network: Network | None = None) -> list[Q]:
    """One condition for each network, as plain ids, which the database can follow an index for."""
    viewed, chosen = networks_for(visitor, Right.VIEW), regulated(visitor)
    if network:
        viewed, chosen = viewed.filter(pk=network.pk), chosen.filter(network=network)
    whole = set(viewed.values_list("pk", flat=True))
    pairs = chosen.exclude(sites=None).values_list("network", "sites")
    return [Q(network=pk) for pk in whole] + [
        Q(network=pk, site=site) for pk, site in pairs if pk not in whole
    ]


def scope_of(visitor: Visitor, network: Network | None = None) -> Q:
    return Q(*scopes, _connector=Q.OR) if (scopes := scopes_of(visitor, network)) else Q(pk__in=[])


def records_for(visitor: Visitor, network: Network | None = None) -> RecordQuerySet:
    rows = Record.objects.filter(scope_of(visitor, network))
    return rows.prefetch_related("site", "network", "event")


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
