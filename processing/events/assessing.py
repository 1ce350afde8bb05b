"""What follows from an event's solution: its suggested type, and its alerts."""

from processing.events.alerting import tell_of
from processing.events.models import Event
from processing.events.solutions import locked
from processing.events.suggesting import Suggestion, suggest
from rsn.ledger.claims import Claim


def assess_event(claim: Claim) -> None:
    with claim.finishing():
        event = locked(Event(pk=int(claim.key)))
        tell_of(event, _store_suggestion(event))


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
