"""The lists that events are shown in, by pages and the API alike."""

from typing import Any

from django.db import models
from django.db.models import F

from processing.events.models import Event
from processing.events.models.events import EventQuerySet


class Shown(models.TextChoices):
    CATALOGUE = "catalogue", "Whole catalogue"
    QUEUE = "queue", "To review"
    UNREVIEWED = "unreviewed", "Automatic"
    CONFIRMED = "confirmed"
    POSSIBLE = "possible", "Possible events"
    REJECTED = "rejected"
    MERGED = "merged"
    WITHDRAWN = "withdrawn"


def shown(events: Any, which: str) -> EventQuerySet:
    if which == Shown.QUEUE:
        return events.queue().order_by("time", "pk")
    if which == Shown.POSSIBLE:
        return events.possible()
    if which in (Shown.REJECTED, Shown.MERGED, Shown.WITHDRAWN):
        return events.filter(state=Event.State(which))
    if which in (Shown.UNREVIEWED, Shown.CONFIRMED):
        return events.catalogue().filter(state=Event.State(which))
    return events.catalogue()


_GRADE, _SIZE = F("preferred_origin__grade"), F("preferred_magnitude__value")
# An event with no location is worse than any grade.
ORDERS = {
    "time": F("time").asc(),
    "-time": F("time").desc(),
    "quality": _GRADE.asc(nulls_last=True),
    "-quality": _GRADE.desc(nulls_first=True),
    "magnitude": _SIZE.asc(nulls_last=True),
    "-magnitude": _SIZE.desc(nulls_last=True),
}


def ordered(events: EventQuerySet, order: str) -> EventQuerySet:
    return events.order_by(ORDERS[order], "time", "pk") if order in ORDERS else events
