"""The events that a visitor may see, by the rights of stations.access."""

from processing.events.models import Event
from processing.events.models.events import EventQuerySet
from stations.access import Right, Visitor, networks_for


def events_for(visitor: Visitor) -> EventQuerySet:
    return Event.objects.filter(network__in=networks_for(visitor, Right.VIEW))
