"""A network's calibrations: finding one, adding one, and which events have yet to get it."""

from dataclasses import asdict
from typing import Any

from django.db import transaction
from django.db.models import Max

from processing.events.models import Calibration, NetworkSettings
from processing.events.models.events import EventQuerySet
from processing.seismology.magnitude_scale import IASPEI, PAPER, Scale
from rsn.accounts.models import User
from stations.models import Network

PRESETS = {
    "paper": ("Gaull and Gregson, Australia", PAPER),
    "iaspei": ("IASPEI, Wood-Anderson", IASPEI),
}


def uncalibrated(network: Network) -> Calibration:
    name, scale = PRESETS["paper"]
    return Calibration(
        network=network,
        version=0,
        name=name,
        coefficients=asdict(scale),
        created_at=network.created_at,
    )


def in_use(network: Network) -> Calibration:
    chosen = NetworkSettings.objects.filter(network=network).values("calibration")
    return network.calibrations.filter(pk__in=chosen).first() or uncalibrated(network)


def version_of(network: Network, version: int) -> Calibration | None:
    return (
        network.calibrations.filter(version=version).first() if version else uncalibrated(network)
    )


@transaction.atomic
def add_version(
    base: Calibration,
    name: str,
    scale: Scale,
    corrections: dict[str, float],
    author: User,
    **evidence: Any,
) -> Calibration:
    """It changes no magnitude until it is applied."""
    network = Network.objects.select_for_update(no_key=True).get(pk=base.network_id)
    last = network.calibrations.aggregate(last=Max("version"))["last"] or 0
    return network.calibrations.create(
        version=last + 1,
        name=name[:120],
        based_on=base.version,
        coefficients=asdict(scale),
        corrections=corrections,
        author=author,
        **evidence,
    )


def measured(network: Network) -> EventQuerySet:
    """The events whose magnitudes come from the network's own amplitudes."""
    return network.events.own().exclude(preferred_magnitude=None)


def behind(network: Network) -> EventQuerySet:
    """Those whose magnitudes are not yet by the calibration in use."""
    return measured(network).exclude(preferred_magnitude__calibration=in_use(network).pk)
