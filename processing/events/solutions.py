"""Making a solution an event's preferred one."""

from collections.abc import Sequence

from django.db.models import Q

from processing.events.locating import store_picks
from processing.events.magnitudes import store_magnitude
from processing.events.measuring import store_amplitudes
from processing.events.models import Amplitude, Event, Origin, Pick
from processing.events.models.events import EventQuerySet
from processing.events.richter.versions import in_use
from processing.events.tasks import owe_solution
from rsn.accounts.models import User


def locked(event: Event) -> Event:
    """The event as it is now, which nobody else can change until the transaction ends."""
    return Event.objects.select_for_update(no_key=True).get(pk=event.pk)


def neighbours_of(event: Event) -> EventQuerySet:
    """The other events whose waves may lie in this one's window."""
    return event.network.events.touching(event.window).exclude(pk=event.pk).order_by("pk")


def tell_neighbours(event: Event) -> None:
    """An event that comes, moves or goes changes which waves belong to those around it."""
    for other in neighbours_of(event).select_related("network"):
        owe_solution(other)


def rivals_of(event: Event) -> list[Event]:
    """The neighbours that are located, or have yet to be worked out."""
    rows = neighbours_of(event).standing().exclude(~Q(inputs_digest=""), preferred_origin=None)
    return list(rows.with_solutions())


def neighbouring_origins(event: Event) -> list[Origin]:
    return [one.preferred_origin for one in rivals_of(event) if one.preferred_origin]


def prefer(
    event: Event, origin: Origin, amplitudes: Sequence[Amplitude], author: User | None
) -> None:
    stored = store_amplitudes(event, origin, amplitudes, author)
    event.preferred_magnitude = store_magnitude(
        event, origin, stored, in_use(event.network), author
    )
    event.preferred_origin, event.time, event.remark = origin, origin.time, ""
    event.is_distant = False


def prefer_nothing(event: Event, reason: str) -> None:
    event.amplitudes.update(is_current=False)
    event.preferred_origin = event.preferred_magnitude = None
    event.remark = reason


def keep_loose_picks(event: Event, picks: Sequence[Pick], author: User | None) -> None:
    event.loose_picks.set(store_picks(event, picks, author))
