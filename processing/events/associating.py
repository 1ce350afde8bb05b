"""Joining triggers across sites into events, and keeping that right as late triggers come.

The triggers around each change are associated afresh, and the stored events are then brought into
line. So the events do not depend on the order in which sites upload.
"""

from collections import Counter

from processing.events.models import Event, Trigger, Unassociated
from processing.events.setup import Setup
from processing.events.tasks import ASSOCIATE, owe_solution
from processing.events.windows import widen_window, window_for
from processing.seismology import trigger
from processing.seismology.association import (
    AssociationSettings,
    Candidate,
    associate,
    crossing_time_s,
)
from rsn.clock import SECOND_NS, from_ns, seconds_ns, to_ns
from rsn.ledger.claims import Claim
from stations.archive.reading import sites_with_data
from stations.models import Network
from stations.spans import Span

# Each turn takes the newest changes, within this long of each other.
_TURN_NS = 300 * SECOND_NS
_SAME_ORIGIN_NS = 2 * SECOND_NS

Rows = dict[tuple[str, int], Trigger]


def associate_triggers(claim: Claim) -> None:
    network = Network.objects.get(pk=claim.key)
    newest = network.unassociated.order_by("-time_ns").first()
    if newest is None:
        return
    recent = network.unassociated.filter(time_ns__range=(newest.time_ns - _TURN_NS, newest.time_ns))
    changes = dict(recent.values_list("pk", "time_ns"))
    setup = Setup.of(network, from_ns(newest.time_ns))
    reach_ns = seconds_ns(crossing_time_s(setup.positions, setup.travel_times, setup.volume))
    # A trigger can change events that began before it, and those that its coda would have hidden.
    core = Span(min(changes.values()) - reach_ns, newest.time_ns + reach_ns)
    # From early enough that the events before can claim the triggers of their own codas.
    rows = _triggers(network, core.start_ns - 2 * reach_ns - SECOND_NS, core.end_ns + reach_ns)
    candidates = _associate(setup, core, rows)
    with claim.finishing():
        _reconcile(setup, core, rows, candidates)
        Unassociated.objects.filter(pk__in=changes).delete()
        if network.unassociated.exists():
            ASSOCIATE.owe(network.pk, network.slug)


def _triggers(network: Network, start_ns: int, end_ns: int) -> Rows:
    rows = network.triggers.filter(time_ns__range=(start_ns, end_ns)).select_related("site")
    return {(row.site.code, row.time_ns): row for row in rows.order_by("time_ns", "site__code")}


def _associate(setup: Setup, core: Span, rows: Rows) -> list[Candidate]:
    # A site that listened and felt nothing counts against a source. One that was down must not.
    listening = sites_with_data(setup.network.sites.all(), core.start_ns, core.end_ns)
    listening |= {code for code, _ in rows}
    timed = {
        c: at for c, at in setup.positions.items() if c in listening and setup.sites[c].has_gps
    }
    # Any three triggers fit some source, so a fourth is wanted wherever the network can spare it.
    min_sites = 4 if len(timed) > 4 else 3
    triggers = [trigger.Trigger(*key, row.ratio) for key, row in rows.items() if key[0] in timed]
    if len({one.site for one in triggers}) < min_sites:
        return []
    settings = AssociationSettings(min_sites=min_sites, model_error_s=setup.model_error_s)
    return associate(triggers, timed, setup.travel_times, setup.volume, settings)


def _reconcile(setup: Setup, core: Span, rows: Rows, candidates: list[Candidate]) -> None:
    events = {event.pk: event for event in setup.network.events.touching(core)}
    claimed = [[rows[one.site, one.time_ns] for one in found.triggers] for found in candidates]
    matches = _match(candidates, claimed, events)

    def is_in_core(time_ns: int) -> bool:
        return core.start_ns <= time_ns < core.end_ns

    inside = {pk for pk, event in events.items() if is_in_core(to_ns(event.time))}
    for index, candidate in enumerate(candidates):
        event = matches.get(index)
        if is_in_core(candidate.time_ns) or (event and event.pk in inside):
            _update(setup, event, candidate, claimed[index])
    for pk in inside - {event.pk for event in matches.values()}:
        if events[pk].triggers.update(event=None) or events[pk].state == Event.State.UNREVIEWED:
            owe_solution(events[pk])


def _match(
    candidates: list[Candidate], claimed: list[list[Trigger]], events: dict[int, Event]
) -> dict[int, Event]:
    """The stored event that each candidate is: by shared triggers, or else by origin time."""
    pairs = []
    for index, candidate in enumerate(candidates):
        shared = Counter(row.event_id for row in claimed[index])
        for event in events.values():
            apart_ns = abs(to_ns(event.time) - candidate.time_ns)
            # An event that an analyst has yet to pick has no origin time to go by.
            is_dated = event.preferred_origin_id or not event.author_id
            if shared[event.pk] or (is_dated and apart_ns < _SAME_ORIGIN_NS):
                rank = (-shared[event.pk], not event.is_reviewed, apart_ns, event.pk)
                pairs.append((rank, index, event))
    matches: dict[int, Event] = {}
    for _, index, event in sorted(pairs, key=lambda pair: pair[:2]):
        if index not in matches and event not in matches.values():
            matches[index] = event
    return matches


def _update(setup: Setup, event: Event | None, candidate: Candidate, rows: list[Trigger]) -> None:
    first_ns = min(row.time_ns for row in rows)
    window = window_for(setup, candidate.time_ns, candidate.position, first_ns)
    if event is None:
        event = setup.network.events.create(
            time=from_ns(candidate.time_ns),
            window_start_ns=window.start_ns,
            window_end_ns=window.end_ns,
        )
    wanted = {row.pk for row in rows}
    if set(event.triggers.values_list("pk", flat=True)) != wanted:
        widen_window(setup, event, window)
        event.triggers.exclude(pk__in=wanted).update(event=None)
        Trigger.objects.filter(pk__in=wanted).update(event=event)
        owe_solution(event)
