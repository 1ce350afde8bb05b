"""What follows from an event's solution: its suggested type, and its alerts."""

from datetime import timedelta
from functools import partial

from django.db import transaction

from processing.events.alerting import tell_of
from processing.events.models import Event
from processing.events.richter.versions import behind
from processing.events.solutions import locked
from processing.events.suggesting import Suggestion, suggest
from processing.events.tasks import RECALIBRATE
from rsn.ledger.claims import Claim

_RIVALS_WITHIN = timedelta(minutes=10)


def assess_event(claim: Claim) -> None:
    with claim.finishing():
        event = locked(Event(pk=int(claim.key)))
        tell_of(event, _store_suggestion(event))
        # It may fit an entry of the blast log better than one that had been taken for that.
        around = event.time - _RIVALS_WITHIN, event.time + _RIVALS_WITHIN
        rivals = event.network.events.queue().filter(time__range=around, suggested_type="blast")
        for rival in rivals.exclude(pk=event.pk).with_solutions()[:20]:
            transaction.on_commit(partial(_store_suggestion, rival))
        # It may have been worked out just as another calibration was being applied.
        if behind(event.network).filter(pk=event.pk).exists():
            RECALIBRATE.owe(event.network_id, event.network.slug)


def assess_queue(claim: Claim) -> None:
    """After the zones, hours or blast log have changed. That wakes nobody."""
    for event in Event.objects.filter(network=int(claim.key)).queue().with_solutions().iterator():
        _store_suggestion(event)


def _store_suggestion(event: Event) -> Suggestion:
    found = suggest(event)
    if (found.type, found.reason) != (event.suggested_type, event.suggestion):
        # Only onto the solution that it was made from.
        same = Event.objects.filter(pk=event.pk, preferred_origin=event.preferred_origin_id)
        same.update(suggested_type=found.type, suggestion=found.reason)
    return found
