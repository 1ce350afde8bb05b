"""Joining triggers across sites into events, and keeping that right as late triggers come.

The triggers around each change are associated afresh, and the stored events are then brought into
line. So the events do not depend on the order in which sites upload.
"""

from collections import Counter

from processing.events.detecting import (
    candidates_among,
    detection_settings,
    origins_affected,
    triggers_needed,
)
from processing.events.models import Event, Trigger, Unassociated
from processing.events.setup import Setup
from processing.events.tasks import ASSOCIATE, owe_solution, urgency_of_search
from processing.events.windows import widen_window, window_for
from processing.seismology.association import Candidate
from rsn.clock import SECOND_NS, from_ns, to_ns
from rsn.ledger.claims import Claim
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
    settings = detection_settings(setup, setup.settings.detection)
    core = origins_affected(setup, Span(min(changes.values()), newest.time_ns), settings)
    rows = _triggers(network, triggers_needed(setup, core, settings))
    triggers = [row.as_found(code) for (code, _), row in rows.items()]
    candidates = candidates_among(triggers, setup, core, settings)
    with claim.finishing():
        _reconcile(setup, core, rows, candidates)
        Unassociated.objects.filter(pk__in=changes).delete()
        if left := network.unassociated.order_by("-time_ns").first():
            ASSOCIATE.owe(network.pk, network.slug, urgency=urgency_of_search(left.time_ns))


def _triggers(network: Network, span: Span) -> Rows:
    rows = network.triggers.filter(time_ns__range=(span.start_ns, span.end_ns))
    return {(row.site.code, row.time_ns): row for row in rows.select_related("site")}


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
            _update(setup, event, candidate, rows)
    for pk in inside - {event.pk for event in matches.values()}:
        had_triggers = events[pk].triggers.update(event=None, phase="")
        if had_triggers or events[pk].state == Event.State.UNREVIEWED:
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


def _update(setup: Setup, event: Event | None, candidate: Candidate, rows: Rows) -> None:
    first_ns = candidate.triggers[0].time_ns
    waves = {"P": candidate.p, "S": candidate.s}
    wanted = {phase: {rows[t.site, t.time_ns].pk for t in each} for phase, each in waves.items()}
    pairs = {(pk, phase, candidate.is_faint) for phase, pks in wanted.items() for pk in pks}
    if event and set(event.triggers.values_list("pk", "phase", "is_faint")) == pairs:
        return
    window = window_for(setup, candidate.time_ns, candidate.position, first_ns)
    if event is None:
        event = setup.network.events.create(
            time=from_ns(candidate.time_ns),
            window_start_ns=window.start_ns,
            window_end_ns=window.end_ns,
        )
    elif not (event.preferred_origin_id or event.author_id or event.is_reviewed):
        event.time = from_ns(candidate.time_ns)
        event.save(update_fields=["time", "updated_at"])
    event.rough_magnitude = candidate.magnitude
    event.save(update_fields=["rough_magnitude"])
    widen_window(setup, event, window)
    event.triggers.update(event=None, phase="")
    for phase, pks in wanted.items():
        Trigger.objects.filter(pk__in=pks).update(
            event=event, phase=phase, is_faint=candidate.is_faint
        )
    owe_solution(event)
