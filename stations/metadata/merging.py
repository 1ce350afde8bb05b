"""Merging described sites into a network. Doing it twice changes nothing."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import pairwise

from django.utils import timezone

from rsn.clock import to_ns
from rsn.errors import InputError
from rsn.ledger.models import Work
from rsn.ledger.transactions import owing
from stations.ingest.receiving import readmit_early_data
from stations.metadata.descriptions import ChannelDescription, SiteDescription
from stations.metadata.positions import check_extent, check_sensors_follow
from stations.models import Channel, Epoch, Network, Share, Site
from stations.signals import metadata_changed
from stations.spans import Span, merged
from stations.streams import channel_of

_DAWN = datetime.min.replace(tzinfo=UTC)
_ALWAYS = Span(0, 2**63 - 1)


@dataclass
class Changes:
    sites: int = 0
    new_sites: int = 0
    changed_sites: int = 0
    new_epochs: int = 0
    corrected_epochs: int = 0
    notes: list[str] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)


@owing()
def merge_sites(network: Network, descriptions: list[SiteDescription]) -> Changes:
    by_code = defaultdict(list)
    for description in sorted(descriptions, key=lambda one: one.since or _DAWN):
        by_code[description.code].append(description)
    changes = Changes(sites=len(by_code))
    for group in by_code.values():
        known = len(changes.spans)
        site = _merge_site(network, group, changes)
        by_channel = defaultdict(list)
        for described in (channel for one in group for channel in one.channels):
            by_channel[_channel(site, described)].append(described)
        for channel, epochs in by_channel.items():
            _merge_epochs(channel, epochs, changes)
        readmit_early_data(site)
        if not site.streams.exists():
            del changes.spans[known:]  # With no data, it has had no part in any result.
    changes.notes += check_extent(list(network.sites.all()))
    if changes.spans:
        replies = metadata_changed.send(Network, network=network, spans=merged(changes.spans))
        changes.notes += [sentence for _, sentence in replies if sentence]
        shares = Share.objects.filter(site__code__in=by_code, site__network=network)
        for borrower in Network.objects.filter(pk__in=shares.values("network")):
            metadata_changed.send(Network, network=borrower, spans=merged(changes.spans))
    # Work that a mistake in the metadata had stopped can go on.
    Work.objects.filter(scope=network.slug).retry()
    return changes


def _merge_site(network: Network, group: list[SiteDescription], changes: Changes) -> Site:
    for a, b in pairwise(group):
        place = ("latitude", "longitude", "elevation_m")
        if a.since == b.since and any(a.fields[name] != b.fields[name] for name in place):
            raise InputError(f"{b.source}: {b.code} is also in {a.source}, at another position.")
    latest = group[-1]
    fields = {name: value for one in group for name, value in one.fields.items()}
    site, is_new = Site.objects.get_or_create(
        code=latest.code, defaults=fields | {"network": network}
    )
    if site.network_id != network.pk:
        raise InputError(f"{latest.source}: the code {site.code} is taken on this server.")
    if any(getattr(site, name) != value for name, value in fields.items()):
        if not any(one.channels for one in group):
            check_sensors_follow(site, latest)
        if any(getattr(site, name) != fields[name] for name in fields.keys() - {"name"}):
            changes.spans.append(_ALWAYS)
        Site.objects.filter(pk=site.pk).update(**fields)
        changes.changed_sites += 1
    changes.new_sites += is_new
    return site


def _channel(site: Site, described: ChannelDescription) -> Channel:
    try:
        return channel_of(site, described.location_code, described.code)
    except InputError as error:
        raise InputError(f"{described.source}: {error}") from error


def _merge_epochs(channel: Channel, described: list[ChannelDescription], changes: Changes) -> None:
    """An epoch that starts when a stored one does corrects it. Any other overlap is refused."""
    distinct = list({bytes(one.epoch.stationxml): one for one in described}.values())
    stored = {epoch.start: epoch for epoch in channel.epochs.filter(replaced_at=None)}
    starts = {one.epoch.start for one in distinct}
    kept = [("stored earlier", epoch) for start, epoch in stored.items() if start not in starts]
    _refuse_overlaps(channel, kept + [(one.source, one.epoch) for one in distinct])
    for one in distinct:
        if one.response_fault:
            changes.notes.append(
                f"{one.source}: the response of {channel} is not used, since {one.response_fault}. "
                "It will give times but no amplitudes."
            )
        old = stored.get(one.epoch.start)
        if old and _are_alike(old, one.epoch):
            continue
        if old:
            old.replaced_at = timezone.now()
            old.save(update_fields=["replaced_at"])
        changes.corrected_epochs += bool(old)
        changes.new_epochs += not old
        changes.spans += [span_of(epoch.start, epoch.end) for epoch in (old, one.epoch) if epoch]
        one.epoch.channel = channel
        one.epoch.save()


def span_of(start: datetime | None, end: datetime | None) -> Span:
    start_ns = max(to_ns(start), 0) if start else 0
    return Span(start_ns, min(to_ns(end), _ALWAYS.end_ns) if end else _ALWAYS.end_ns)


def _are_alike(a: Epoch, b: Epoch) -> bool:
    is_same_file = bytes(a.stationxml) == bytes(b.stationxml)
    return is_same_file and (a.elevation_m, a.end) == (b.elevation_m, b.end)


def _refuse_overlaps(channel: Channel, epochs: list[tuple[str, Epoch]]) -> None:
    for first, second in pairwise(sorted(epochs, key=lambda pair: pair[1].start or _DAWN)):
        if first[1].covers(second[1].start or _DAWN):
            raise InputError(
                f"{channel} has two epochs that overlap: {_name(*first)} and {_name(*second)}. "
                "End the first where the second starts."
            )


def _name(source: str, epoch: Epoch) -> str:
    start = f"{epoch.start:%Y-%m-%d %H:%M:%S}" if epoch.start else "any time"
    end = f"to {epoch.end:%Y-%m-%d %H:%M:%S}" if epoch.end else "onward"
    gain = f", gain {epoch.sensitivity:.6g}" if epoch.sensitivity else ""
    return f"from {start} {end}{gain} ({source})"
