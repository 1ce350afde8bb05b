"""Putting a sensor in at a site, swapping it, or correcting what is known of it."""

import zlib
from collections.abc import Sequence
from datetime import datetime
from enum import StrEnum
from typing import Any

from django.utils import timezone

from rsn.errors import InputError
from rsn.ledger.transactions import owing
from stations.metadata import stationxml
from stations.metadata.data_sheets import TURNS
from stations.metadata.descriptions import SiteDescription
from stations.metadata.merging import merge_sites, span_of
from stations.models import Epoch, Network, Sensor, Site
from stations.signals import metadata_changed


class Change(StrEnum):
    CORRECT = "correct"
    SWAP = "swap"


@owing()
def install(
    network: Network, site: SiteDescription, old: Sensor | None, change: Change | None
) -> tuple[Site, list[str]]:
    """The site, and any notes for the user."""
    start = site.channels[0].epoch.start
    before = old.latest_epochs if old else []
    _refuse_others_codes(site, old)
    if change == Change.SWAP:
        gone = _end(before, start)
    else:
        kept = {(one.location_code, one.code, one.epoch.start) for one in site.channels}
        gone = [epoch for epoch in before if _identity(epoch) not in kept]
        Epoch.objects.filter(pk__in=[e.pk for e in gone]).update(replaced_at=timezone.now())
        _move_swap(before, start)
    notes = merge_sites(network, [site]).notes
    if gone and old and old.site.streams.exists():
        spans = [span_of(start, None)] + [
            span_of(e.start, None) for e in gone if change != Change.SWAP
        ]
        metadata_changed.send(Network, network=network, spans=spans)
    stored = Site.objects.get(code=site.code)
    if old and change == Change.CORRECT:
        first = site.channels[0]
        new = stored.sensors.get(location_code=first.location_code, code=first.code[:2])
        calibrations = old.calibrations.filter(installed_at=before[0].start if before else None)
        calibrations.update(sensor=new, installed_at=start)
        _tidy(old)
    return stored, notes


def channels_of(sensor: Sensor) -> list[Any]:
    """As ObsPy channels, with all that their files gave."""
    files = [zlib.decompress(epoch.stationxml) for epoch in sensor.latest_epochs]
    return [stationxml.parse(data, str(sensor))[0][0][0] for data in files]


def station_in(data: bytes, name: str, code: str) -> tuple[str, Any]:
    """The ObsPy station with this code, or else the file's only one, and its own code."""
    if not stationxml.is_xml(data):
        raise InputError(f"{name} is not StationXML.")
    inventory = stationxml.parse(data, name)
    found = {f"{net.code}.{one.code}".upper(): one for net in inventory for one in net if len(one)}
    if code in found or len(found) == 1:
        return (code, found[code]) if code in found else found.popitem()
    listed = ", ".join(list(found)[:12]) or "no station with channels"
    raise InputError(f"{name} holds {listed}. Give the site's code as it is there.")


def latest_channels(channels: Sequence[Any]) -> list[Any]:
    in_order = sorted(channels, key=lambda one: one.start_date.ns if one.start_date else -(2**63))
    return list({(one.location_code, one.code): one for one in in_order}.values())


def turn(channels: Sequence[Any], azimuth_deg: float) -> None:
    """Point each sensor's first horizontal this way, and keep the other's angle to it."""
    firsts = {
        (one.location_code, one.code[:2]): float(one.azimuth)
        for one in channels
        if TURNS.get(one.code[-1]) == 0 and one.azimuth is not None
    }
    for one in channels:
        if one.code[-1] in TURNS:
            first = firsts.get((one.location_code, one.code[:2]))
            is_known = first is not None and one.azimuth is not None
            apart = float(one.azimuth) - (first or 0) if is_known else TURNS[one.code[-1]]
            one.azimuth = (azimuth_deg + apart) % 360


def _refuse_others_codes(site: SiteDescription, old: Sensor | None) -> None:
    """Or the new description would pass for a correction of that sensor's whole past."""
    codes = {(one.location_code, one.code[:2]) for one in site.channels}
    for sensor in Sensor.objects.filter(site__code=site.code):
        if sensor != old and sensor.latest_epochs and (sensor.location_code, sensor.code) in codes:
            raise InputError(
                f"This site has a sensor with the codes {sensor} already. Give other codes, or use "
                "“Change or swap” on that one."
            )


def _move_swap(latest: list[Epoch], start: datetime | None) -> None:
    """An earlier epoch that ended where the corrected one began goes on meeting it."""
    for epoch in latest:
        earlier = Epoch.objects.filter(channel=epoch.channel, replaced_at=None, end=epoch.start)
        for one in earlier if epoch.start else ():
            if start and (one.start is None or one.start < start):
                earlier.update(end=start)


def _identity(epoch: Epoch) -> tuple[str, str, datetime | None]:
    return epoch.channel.sensor.location_code, epoch.channel.code, epoch.start


def _end(epochs: list[Epoch], moment: datetime | None) -> list[Epoch]:
    if moment is None:
        raise InputError("Say when the new sensor went in.")
    for epoch in epochs:
        if epoch.start and moment <= epoch.start:
            raise InputError(
                f"The old sensor went in at {epoch.start:%Y-%m-%d %H:%M} UTC, so the swap must "
                "be after that."
            )
    ending = [epoch for epoch in epochs if epoch.covers(moment)]
    Epoch.objects.filter(pk__in=[epoch.pk for epoch in ending]).update(end=moment)
    return ending


def _tidy(sensor: Sensor) -> None:
    """Channels whose codes were a mistake have no data, and now no epoch."""
    described = Epoch.objects.filter(replaced_at=None).values("channel")
    sensor.channels.filter(streams=None).exclude(pk__in=described).delete()
    if not sensor.channels.exists():
        sensor.delete()
