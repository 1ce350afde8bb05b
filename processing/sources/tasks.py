"""The jobs of this app, and how a changed event comes to owe them."""

from typing import Any

from django.dispatch import receiver

from processing.events.models import Event
from processing.events.signals import event_changed
from rsn.ledger.jobs import Job
from rsn.ledger.models import Queue

MEASURE = Job("sources.measure", Queue.BATCH, "processing.sources.measuring.measure_event")
MEASURE_ALL = Job("sources.measure-all", Queue.BATCH, "processing.sources.setup.measure_catalogue")

# Sites answer a request for full-rate data within seconds of one another.
_GATHER_S = 3.0


def owe_source(event: Event) -> None:
    MEASURE.owe(event.pk, event.network.slug, _GATHER_S, event.urgency)


@receiver(event_changed)
def note_event(event: Event, **others: Any) -> None:
    if event.imported_from:
        return
    if event.preferred_origin_id or event.sources.filter(is_current=True).exists():
        owe_source(event)
