"""A network's settings for source parameters, and measuring again when they change."""

from collections.abc import Mapping

from processing.events.models import Event
from processing.events.tasks import BACKLOG
from processing.seismology.source.settings import SourceSettings
from processing.sources.models import SourceSetup
from processing.sources.tasks import MEASURE, MEASURE_ALL
from rsn.errors import InputError
from rsn.ledger.claims import Claim
from rsn.ledger.transactions import owing
from stations.models import Network

DEFAULTS = SourceSettings()
_AT_A_TIME = 200


def given_settings(network: Network) -> dict[str, float]:
    rows = SourceSetup.objects.filter(network=network)
    return rows.values_list("settings", flat=True).first() or {}


def checked(given: Mapping[str, float | None]) -> SourceSettings:
    """What is None keeps its default."""
    try:
        return SourceSettings(**{name: one for name, one in given.items() if one is not None})
    except ValueError as error:
        raise InputError(str(error)) from error


def use_settings(network: Network, given: Mapping[str, float | None]) -> None:
    """The whole catalogue follows, since values made with different constants do not compare."""
    checked(given)
    settings = {name: one for name, one in given.items() if one is not None}
    with owing():
        SourceSetup.objects.update_or_create(network=network, defaults={"settings": settings})
        MEASURE_ALL.owe(f"{network.pk}:0", network.slug)


def measure_catalogue(claim: Claim) -> None:
    """A few events at a time, so that no transaction keeps uploads waiting."""
    network_id, after = map(int, claim.key.split(":"))
    events = Event.objects.own().catalogue().filter(network=network_id, pk__gt=after).order_by("pk")
    ids = list(events.values_list("pk", flat=True)[:_AT_A_TIME])
    with claim.finishing():
        for event_id in ids:
            MEASURE.owe(event_id, claim.work.scope, urgency=BACKLOG)
        if len(ids) == _AT_A_TIME:
            MEASURE_ALL.owe(f"{network_id}:{ids[-1]}", claim.work.scope)
