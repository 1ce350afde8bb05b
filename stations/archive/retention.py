"""Which waveforms have outlived their network's retention, and which windows must stay."""

from datetime import date, timedelta
from typing import cast

from django.db.models import Q, QuerySet, Sum
from django.utils import timezone

from rsn.clock import DAY_NS, from_ns, midnight_ns, to_ns
from rsn.ledger.claims import Claim
from stations.models import ArchiveFile, Network, Site
from stations.signals import holds_wanted
from stations.spans import Span, merged, within
from stations.tasks import SEAL

SHORTEST_DAYS = 7
# Time for a mistaken setting to be noticed, and for data that came late to be searched and held.
GRACE = timedelta(days=3)
_DAYS_IN_A_TURN = 2000


def set_retention(network: Network, days: int | None) -> None:
    is_shorter = days is not None and days < (network.retention_days or days + 1)
    if is_shorter:
        network.retention_from = timezone.now() + GRACE
    network.retention_days = days
    network.save(update_fields=["retention_days", "retention_from"])


def bytes_older_than(network: Network, days: int) -> int:
    return _older_than(network, days).aggregate(size=Sum("size_bytes"))["size"] or 0


def expired(network: Network) -> QuerySet[ArchiveFile]:
    now, begins = timezone.now(), network.retention_from
    if network.retention_days is None or begins is None or now < begins:
        return ArchiveFile.objects.none()
    rows = _older_than(network, network.retention_days)
    return rows.filter(is_sealed=True, is_thinned=False, written_at__lt=now - GRACE)


def held(site: Site, day: date) -> list[Span]:
    """What its owner, or any network that it was ever shared with, wants kept of the day."""
    window = Span(midnight_ns(day), midnight_ns(day) + DAY_NS)
    users = Q(pk=site.network_id) | Q(pk__in=site.shares.values("network"))
    spans = []
    for network in Network.objects.filter(users):
        holds = network.holds.filter(
            start__lt=from_ns(window.end_ns), end__gt=from_ns(window.start_ns)
        )
        spans += [Span(to_ns(hold.start), to_ns(hold.end)) for hold in holds]
        for _, wanted in holds_wanted.send(Site, network=network, site=site, window=window):
            spans += cast(list[Span], wanted)
    return within(window, merged(spans))


def reconsider(network: Network, first: date, last: date) -> None:
    """After a hold has gone: have these days thinned again."""
    rows = ArchiveFile.objects.filter(stream__site__in=network.sites, day__range=(first, last))
    rows.update(is_thinned=False, written_at=timezone.now())


def find_expired(claim: Claim) -> None:
    with claim.finishing():
        for network in Network.objects.exclude(retention_days=None):
            for stream_id, day in expired(network).values_list("stream", "day")[:_DAYS_IN_A_TURN]:
                SEAL.owe(f"{stream_id}:{day}", network.slug)


def _older_than(network: Network, days: int) -> QuerySet[ArchiveFile]:
    oldest_kept = (timezone.now() - timedelta(days=days)).date()
    return ArchiveFile.objects.filter(stream__site__network=network, day__lt=oldest_kept)
