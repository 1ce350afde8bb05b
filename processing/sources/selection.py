"""Whose source parameters a visitor may see, and which of them count across a network."""

from django.db.models import Q, QuerySet

from processing.events.models import Event
from processing.events.visibility import events_for
from processing.sources.models import Source, SourceQuerySet
from stations.access import Visitor

_NO_TREMORS = [Event.Type.BLAST, Event.Type.NOISE]


def sources_for(visitor: Visitor) -> SourceQuerySet:
    """The current results of catalogue events, newest first. Some may be outdated."""
    rows = Source.objects.filter(is_current=True, event__in=events_for(visitor).catalogue())
    return rows.with_events().order_by("-event__time", "-pk")


def tremors(events: QuerySet[Event]) -> QuerySet[Event]:
    """A blast is a row of shots and no slipping crack, so it would only blur every trend."""
    seems_not = Q(type=Event.Type.UNKNOWN, suggested_type__in=_NO_TREMORS)
    return events.exclude(Q(type__in=_NO_TREMORS) | seems_not)


def fitted_sources(events: QuerySet[Event]) -> SourceQuerySet:
    """Newest first, and without those that await measuring from a new origin."""
    rows = Source.objects.up_to_date().filter(event__in=events).exclude(phase="")
    return rows.order_by("-event__time", "-pk")
