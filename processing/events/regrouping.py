"""Making an event by hand, merging two, and splitting one."""

from dataclasses import replace
from datetime import datetime

from processing.events.entered_picks import PickEntry, Picking, as_pick
from processing.events.locating import UnlocatableError, picks_of
from processing.events.models import Event
from processing.events.reviewing import Reviewer, changing, save_picks
from processing.events.setup import Setup
from processing.events.solutions import keep_loose_picks, locked, prefer_nothing
from processing.events.tasks import owe_solution
from processing.events.windows import around, widen_window
from rsn.accounts.models import User
from rsn.clock import SECOND_NS, from_ns
from rsn.errors import InputError
from rsn.ledger.transactions import owing
from stations.models import Network
from stations.requests import ask_again, check_window
from stations.spans import Span

LONGEST_SELECTION_S = 300
_SAME_ORIGIN_S = 2
_TO_BE_PICKED = "An analyst has this event in hand. Pick it to locate it."


@owing()
def define_event(network: Network, selection: Span, author: User) -> Event:
    """An event to be picked by hand. Every site is asked for its full-rate data."""
    check_window(selection, LONGEST_SELECTION_S)
    if not network.sites.exists():
        raise InputError("This network has no site yet.")
    event = _new_event(network, from_ns(selection.start_ns), around(selection), author)
    event.reviews.create(author=author, summary="Defined it from the continuous data.")
    setup = Setup.of_event(event)
    widen_window(setup, event, event.window)
    for site in setup.sites.values():
        ask_again(site, event.window)
    owe_solution(event)
    return event


@owing()
def merge(event: Event, other: Event, reviewer: Reviewer) -> Event:
    """Take the other event in, with those of its picks that this one has none for.

    The other keeps its triggers and solutions, so confirming it undoes that side of the merge.
    """
    _check_mergeable(event, other)
    for one in sorted([event, other], key=lambda one: one.pk):
        locked(one)  # Always in one order, or two merges could deadlock.
    own = _entries(event)
    taken = [
        e for e in _entries(other) if (e.site, e.phase) not in {(o.site, o.phase) for o in own}
    ]
    with changing(event, reviewer) as ours:
        ours.summary.append(f"Merged {other.public_id} into it, with {len(taken)} of its picks.")
        if taken:
            widen_window(Setup.of_event(event), ours.event, other.window, slack_ns=0)
    with changing(other, Reviewer(reviewer.user)) as theirs:
        theirs.summary.append(f"Merged it into {event.public_id}.")
        theirs.event.state, theirs.event.merged_into = Event.State.MERGED, event
    event, origin = ours.event, ours.event.preferred_origin
    picking = Picking(own + taken, origin.settings["fixed_depth_km"] if origin else None)
    if not taken:
        return event
    try:
        return save_picks(event, picking, Reviewer(reviewer.user), is_seen=False)
    except UnlocatableError as error:
        # The other's picks contradict these, as an S before a P does. Ours alone then stand.
        return event if origin else keep_picks(event, picking, Reviewer(reviewer.user), str(error))


def _check_mergeable(event: Event, other: Event) -> None:
    if not (event.is_standing and other.is_standing) or other.pk == event.pk:
        raise InputError("Merging needs two different events, neither rejected nor merged.")
    if event.imported_from:
        raise InputError("An imported event takes no other in. Merge the other way round.")
    apart_s = abs((other.time - event.time).total_seconds())
    if apart_s > LONGEST_SELECTION_S:
        raise InputError(f"Events over {LONGEST_SELECTION_S} s apart cannot be one.")
    ours, theirs = (getattr(one.preferred_magnitude, "value", None) for one in (event, other))
    if apart_s > _SAME_ORIGIN_S and ours is not None and theirs is not None and theirs > ours + 0.3:
        raise InputError(
            f"That event is larger (M {theirs:.1f}) and {apart_s:.0f} s away, and this would take "
            "it out of the catalogue. If they are one, open it and merge this one into it."
        )


@owing()
def split(event: Event, picking: Picking, time: datetime | None, reviewer: Reviewer) -> Event:
    """Keep the enabled picks, and give those that are switched off to a new event."""
    event.require_own()
    kept = [entry for entry in picking.entries if entry.is_enabled]
    moved = [replace(e, is_enabled=True) for e in picking.entries if not e.is_enabled]
    time = min((entry.time for entry in moved), default=time)
    if time is None or not from_ns(event.window_start_ns) <= time <= from_ns(event.window_end_ns):
        raise InputError("Switch off the second event's picks, or give a time within this event's.")
    second = _new_event(event.network, time, event.window, reviewer.user)
    second.reviews.create(author=reviewer.user, summary=f"Split it from {event.public_id}.")
    with changing(event, reviewer) as first:
        first.summary.append(f"Split {second.public_id} from it.")
    _keep(first.event, replace(picking, entries=kept), reviewer.user)
    return _keep(second, Picking(moved), reviewer.user) if moved else second


def _keep(event: Event, picking: Picking, author: User) -> Event:
    """Save the picks: as a solution if they make one, and else to be gone on with."""
    try:
        return save_picks(event, picking, Reviewer(author), is_seen=False)
    except UnlocatableError as error:
        return keep_picks(event, picking, Reviewer(author), str(error))


def keep_picks(
    event: Event, picking: Picking, reviewer: Reviewer, reason: str = _TO_BE_PICKED
) -> Event:
    """Save picks that make no location. The event then has none, and waits in the queue."""
    setup, author = Setup.of_event(event), reviewer.user
    with changing(event, reviewer) as change:
        event = change.event
        prefer_nothing(event, reason)
        keep_loose_picks(event, [as_pick(setup, event, entry) for entry in picking.entries], author)
        event.author, event.state = event.author or author, Event.State.UNREVIEWED
        change.summary.append(f"Kept {len(picking.entries)} picks, which do not locate it.")
    return event


def _new_event(network: Network, time: datetime, window: Span, author: User) -> Event:
    return network.events.create(
        author=author,
        time=time,
        remark=_TO_BE_PICKED,
        window_start_ns=window.start_ns // SECOND_NS * SECOND_NS,
        window_end_ns=window.end_ns,
    )


def _entries(event: Event) -> list[PickEntry]:
    return [PickEntry.of(arrival) for arrival in picks_of(event)]
