"""Moving from one event to the next."""

from datetime import timedelta
from typing import Any

from django.db.models import Q

from processing.events.models import Event
from processing.events.models.events import EventQuerySet
from processing.events.regrouping import LONGEST_SELECTION_S
from processing.events.selection import ORDERS, ordered


def steps_from(event: Event, order: str = "") -> dict[str, Any]:
    """The ids of the events on either side. The queue runs forward in time, and wraps round."""
    others = event.network.events.exclude(pk=event.pk)
    queue, catalogue = others.queue(), others.catalogue()
    steps = {
        "queue_next": _first(_after(queue, event)) or _first(queue.order_by("time", "pk")),
        "queue_previous": _first(_before(queue, event)) or _first(queue.order_by("-time", "-pk")),
        "next": _first(_after(catalogue, event)),
        "previous": _first(_before(catalogue, event)),
        "others_in_queue": queue.count(),
    }
    return steps | _sorted_steps(event, order) if order in ORDERS and queue.exists() else steps


def _sorted_steps(event: Event, order: str) -> dict[str, Any]:
    """Through the queue as the analyst has sorted it."""
    both = event.network.events.filter(Q(state=Event.State.UNREVIEWED) | Q(pk=event.pk))
    ids = list(ordered(both, order).values_list("public_id", flat=True))
    place = ids.index(event.public_id)
    return {"queue_next": ids[(place + 1) % len(ids)], "queue_previous": ids[place - 1]}


def nearby(event: Event) -> EventQuerySet:
    """The events that it could be merged with."""
    reach = timedelta(seconds=LONGEST_SELECTION_S)
    others = event.network.events.standing().exclude(pk=event.pk).with_solutions()
    return others.filter(time__range=(event.time - reach, event.time + reach)).order_by("time")


def _after(events: EventQuerySet, event: Event) -> EventQuerySet:
    later = Q(time__gt=event.time) | Q(time=event.time, pk__gt=event.pk)
    return events.filter(later).order_by("time", "pk")


def _before(events: EventQuerySet, event: Event) -> EventQuerySet:
    earlier = Q(time__lt=event.time) | Q(time=event.time, pk__lt=event.pk)
    return events.filter(earlier).order_by("-time", "-pk")


def _first(events: EventQuerySet) -> str | None:
    return events.values_list("public_id", flat=True).first()
