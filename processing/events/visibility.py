"""The events and amplitudes that a visitor may see, by the rights of stations.access."""

from django.db.models import Exists, OuterRef, Q, QuerySet

from processing.events.models import Amplitude, Event
from processing.events.models.events import EventQuerySet
from stations.access import Right, Visitor, networks_for, regulated


def events_for(visitor: Visitor) -> EventQuerySet:
    return Event.objects.filter(network__in=networks_for(visitor, Right.VIEW))


def amplitudes_for(visitor: Visitor) -> QuerySet[Amplitude]:
    """The current ground motion of catalogue events, newest first."""
    chosen = regulated(visitor).filter(network=OuterRef("event__network"), sites=OuterRef("site"))
    return (
        Amplitude.objects.filter(
            Q(event__network__in=networks_for(visitor, Right.VIEW)) | Exists(chosen),
            is_current=True,
            event__state__in=[Event.State.UNREVIEWED, Event.State.CONFIRMED],
        )
        .select_related("site", "event__network")
        .order_by("-event__time", "event", "hypocentral_km", "pk")
    )
