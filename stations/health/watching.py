"""Turning the sites' faults into alerts, every minute."""

from datetime import timedelta

from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone

from rsn.ledger.claims import Claim
from rsn.ledger.transactions import owing
from stations.alerts.raising import Message, end_fault, start_fault
from stations.health.faults import Fault, faults_of
from stations.models import Alert, Network, Site, Topic
from stations.signals import channel_died
from stations.tasks import EXAMINE, WATCH

EXAMINE_EVERY = timedelta(minutes=30)
_TIME_TO_CALL_S = 360


def watch_sites(claim: Claim) -> None:
    # After the server's own outage every site looks silent, until it has had time to call.
    waited = timezone.now() - claim.work.owed_at
    if waited > timedelta(seconds=_TIME_TO_CALL_S + 120):
        with claim.finishing():
            WATCH.owe(claim.key, "", _TIME_TO_CALL_S)
        return
    for site in Site.objects.select_related("network"):
        watch(site)
    is_due = Q(examined_at__lt=timezone.now() - EXAMINE_EVERY, last_data_at__gt=F("examined_at"))
    is_new = Q(examined_at=None, last_data_at__gt=timezone.now() - EXAMINE_EVERY)
    with claim.finishing():
        for site in Site.objects.filter(is_due | is_new).select_related("network"):
            EXAMINE.owe(site.pk, site.network.slug)


def watch(site: Site) -> None:
    rows = site.alerts.filter(topic=Topic.HEALTH, is_lasting=True).select_related("network")
    lasting = {(alert.network, _key_of(alert)): alert for alert in rows}
    faults = faults_of(site, {key for _, key in lasting})
    present = {
        (network, fault.key): fault
        for fault in faults
        for network in ([site.network] if fault.is_owners else site.networks)
    }
    if present.keys() != lasting.keys():
        with owing():
            for network, key in present.keys() - lasting.keys():
                start_fault(network, _message(network, site, present[network, key]))
                if key.startswith("dead "):
                    channel_died.send(Site, network=network, site=site)
            for ended in lasting.keys() - present.keys():
                end_fault(
                    lasting[ended], is_mended=ended[0] in site.networks and not site.is_retired
                )


def faults_now(site: Site, network: Network) -> list[Fault]:
    """Those that this network is told of."""
    lasting = network.alerts.filter(site=site, topic=Topic.HEALTH, is_lasting=True)
    faults = faults_of(site, {_key_of(alert) for alert in lasting})
    return [one for one in faults if site.network_id == network.pk or not one.is_owners]


def _key_of(alert: Alert) -> str:
    return alert.key.partition(" ")[2]


def _message(network: Network, site: Site, fault: Fault) -> Message:
    path = reverse("site", args=[network.slug, site.code])
    title = f"{site.code}: {fault.label}"
    return Message(Topic.HEALTH, f"{site.code} {fault.key}", title, fault.text, path, site)
