"""What an analyst does to an event. Each change is kept, with its author and time."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from processing.events.entered_picks import Picking, locate_entries, measure_event
from processing.events.locating import as_stored, store_origin
from processing.events.models import Event, Origin
from processing.events.setup import Setup
from processing.events.solutions import locked, prefer, tell_neighbours
from processing.events.tasks import note_change, owe_solution
from rsn.accounts.models import User
from rsn.errors import ConflictError, InputError
from rsn.ledger.transactions import owing

State = Event.State


@dataclass(frozen=True)
class Reviewer:
    """Who makes a change, and the event's count of reviews as they saw it, if they say."""

    user: User
    seen_reviews: int | None = None


@dataclass
class Change:
    event: Event
    summary: list[str]


@contextmanager
def changing(event: Event, reviewer: Reviewer) -> Iterator[Change]:
    """The event, locked. If the block adds to the summary, that is saved as one review."""
    with owing():
        change = Change(locked(event), [])
        event = change.event
        if reviewer.seen_reviews not in (None, event.review_count):
            raise ConflictError(_overtaken(event))
        yield change
        if change.summary:
            event.reviews.create(author=reviewer.user, summary=" ".join(change.summary))
            event.review_count += 1
            event.save()
            owe_solution(event)  # Data may have come while the change was being worked out.
            note_change(event)
            tell_neighbours(event)


def save_picks(
    event: Event, picking: Picking, reviewer: Reviewer, *, is_seen: bool = True
) -> Event:
    """Locate and measure, and make the result the event's preferred solution.

    That confirms it, unless the analyst has yet to see it. Then it waits in the queue.
    """
    setup = Setup.of_event(event)
    located = locate_entries(setup, event, picking)
    amplitudes = measure_event(setup, event, located)
    with changing(event, reviewer) as change:
        origin = store_origin(change.event, located, reviewer.user)
        prefer(change.event, origin, amplitudes, reviewer.user)
        _set_state(change.event, State.CONFIRMED if is_seen else State.UNREVIEWED)
        if not is_seen:
            change.event.author = change.event.author or reviewer.user
        change.summary.append(f"Saved solution {origin.number}, from {origin.pick_count} picks.")
    return change.event


def judge(
    event: Event,
    reviewer: Reviewer,
    *,
    state: Event.State | None = None,
    kind: Event.Type | None = None,
    origin_number: int | None = None,
) -> Event:
    """Set the state or the type, or prefer an origin, which confirms. Noise rejects."""
    origin = None if origin_number is None else _origin(event, origin_number)
    amplitudes = []
    if origin and origin.pk != event.preferred_origin_id:
        amplitudes = measure_event(Setup.of_event(event), event, as_stored(origin))
    with changing(event, reviewer) as change:
        event = change.event
        if origin and origin.pk != event.preferred_origin_id:
            setup = Setup.of_event(event)
            prefer(
                event,
                origin,
                amplitudes or measure_event(setup, event, as_stored(origin)),
                reviewer.user,
            )
            change.summary.append(f"Preferred solution {origin.number}.")
        if kind == Event.Type.NOISE and state == State.CONFIRMED:
            raise InputError("Noise is no event, so it cannot be confirmed.")
        state = State.REJECTED if kind == Event.Type.NOISE else state
        state = state or (State.CONFIRMED if origin else None)
        if state == State.CONFIRMED and not (event.preferred_origin_id or event.is_distant):
            raise InputError(
                "An event with no location cannot be confirmed. Pick it, or reject it."
            )
        if state and state != event.state:
            _set_state(event, state)
            change.summary.append(f"{state.label} it.")
        if kind and kind != event.type:
            event.type = kind
            change.summary.append(f"Set its type to {kind.label.lower()}.")
    return event


def comment(event: Event, author: User, text: str) -> None:
    """It changes nothing of the event, so it never conflicts with another's work."""
    event.reviews.create(author=author, comment=text)


def _set_state(event: Event, state: Event.State) -> None:
    event.state, event.merged_into = state, None
    if event.preferred_origin_id:
        event.remark = ""
    if event.is_standing and event.type == Event.Type.NOISE:
        event.type = Event.Type.UNKNOWN


def _origin(event: Event, number: int) -> Origin:
    if origin := event.origins.filter(number=number).first():
        return origin
    raise InputError(f"This event has no solution {number}.")


def _overtaken(event: Event) -> str:
    last = event.reviews.exclude(summary="").select_related("author").last()
    if last is None or last.author is None:
        return "This event has had no review, so its review_count is 0."
    when = f"{last.created_at:%H:%M:%S} UTC"
    return f"{last.author.short_name} changed this event at {when}, after you opened it."
