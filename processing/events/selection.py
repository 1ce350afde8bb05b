"""The lists that events are shown in, by pages and the API alike."""

from typing import Any

from django.db import models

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
