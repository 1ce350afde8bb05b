"""Working an event out from whatever data has come, and again whenever more does."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import timedelta

from processing.events.locating import Located, as_rows, identity, store_origin
from processing.events.measuring import measure_sites
from processing.events.models import Amplitude, Event, Origin, Pick
from processing.events.recordings import SiteData
from processing.events.setup import Setup
from processing.events.solutions import (
    locked,
    neighbouring_origins,
    prefer,
    prefer_nothing,
    tell_neighbours,
)
from processing.events.tasks import owe_solution
from processing.events.windows import data_of, widen_window, window_for
from processing.seismology import picking
from processing.seismology.trigger import Trigger
from rsn.clock import from_ns, to_ns
from rsn.ledger.claims import Claim

_SAME_ONSET = timedelta(seconds=0.1)


@dataclass
class _Outcome:
    located: Located | None = None
    amplitudes: list[Amplitude] = field(default_factory=list)
    reason: str = ""
    is_withdrawn: bool = False


def solve_event(claim: Claim) -> None:
    event = Event.objects.select_related("network", "preferred_origin").get(pk=claim.key)
    if event.state == Event.State.REJECTED:
        return
    setup = Setup.of(event.network, event.time)
    rows = event.triggers.order_by("time_ns").values_list("site__code", "time_ns", "ratio")
    triggers = [Trigger(*row) for row in rows]
    data = data_of(setup, event)
    neighbours = neighbouring_origins(event)
    digest = _digest(event, setup, triggers, data, neighbours)
    if digest == event.inputs_digest:
        return
    if event.is_reviewed:
        outcome = _Outcome(_as_stored(event.preferred_origin), reason=event.remark)
    else:
        outcome = _pick_and_locate(event, setup, triggers, data, neighbours)
    if located := outcome.located:
        outcome.amplitudes = measure_sites(
            setup, located.origin, located.arrivals, data, neighbours
        )
    with claim.finishing():
        now = locked(event)
        if now.review_count == event.review_count:
            _store(now, setup, outcome, digest)
        else:
            owe_solution(now)  # An analyst saved meanwhile: start again from their work.


def _pick_and_locate(
    event: Event,
    setup: Setup,
    triggers: list[Trigger],
    data: dict[str, SiteData],
    neighbours: list[Origin],
) -> _Outcome:
    if not triggers:
        return _Outcome(reason="Later data gave its triggers another cause.", is_withdrawn=True)
    recordings = [one.recording for one in data.values()]
    solution = picking.solve(
        triggers, recordings, setup.travel_times, setup.volume, setup.locator, setup.delays_s
    )
    if solution.location is None:
        return _Outcome(reason=solution.reason)
    picks = [_as_pick(onset, data[onset.site]) for onset in solution.onsets]
    if twin := _twin(event, picks, neighbours):
        return _Outcome(reason=f"It is the same event as {twin.public_id}.", is_withdrawn=True)
    old = _as_stored(event.preferred_origin)
    if old and _is_repeat(old, setup, picks):
        return _Outcome(old)
    return _Outcome(as_rows(setup, solution.location, picks))


def _store(event: Event, setup: Setup, outcome: _Outcome, digest: str) -> None:
    before = event.preferred_origin_id
    if located := outcome.located:
        origin = located.origin if located.origin.pk else store_origin(event, located, None)
        prefer(event, origin, outcome.amplitudes, None)
        first_ns = min(to_ns(arrival.pick.time) for arrival in located.arrivals)
        wanted = window_for(setup, to_ns(origin.time), origin.position, first_ns)
        if widen_window(setup, event, wanted):
            owe_solution(event)
    else:
        prefer_nothing(event, outcome.reason)
    if not event.is_reviewed:
        event.state = Event.State.WITHDRAWN if outcome.is_withdrawn else Event.State.UNREVIEWED
    event.inputs_digest = digest
    event.save()
    if event.preferred_origin_id != before:
        tell_neighbours(event)


def _as_pick(onset: picking.Onset, data: SiteData) -> Pick:
    return Pick(
        site=data.site,
        stream=data.streams[onset.component],
        phase=onset.phase,
        time=from_ns(onset.time_ns),
        lower_s=round(onset.lower_s, 6),
        upper_s=round(onset.upper_s, 6),
        polarity=onset.polarity or "",
    )


def _as_stored(origin: Origin | None) -> Located | None:
    if origin is None:
        return None
    return Located(origin, list(origin.arrivals.select_related("pick__site")))


def _is_repeat(old: Located, setup: Setup, picks: Sequence[Pick]) -> bool:
    return (
        old.origin.velocity_model == setup.velocity_model
        and old.origin.settings == setup.describe()
        and {identity(arrival.pick) for arrival in old.arrivals} == set(map(identity, picks))
    )


def _twin(event: Event, picks: Sequence[Pick], neighbours: Sequence[Origin]) -> Event | None:
    """A reviewed or older event that has most of the same P onsets."""
    ours = {pick.site_id: pick.time for pick in picks if pick.phase == "P"}
    for origin in neighbours:
        theirs = origin.arrivals.filter(pick__phase="P").values_list("pick__site", "pick__time")
        same = sum(site in ours and abs(ours[site] - time) < _SAME_ONSET for site, time in theirs)
        if 2 * same > len(ours) and (origin.event.is_reviewed or origin.event_id < event.pk):
            return origin.event
    return None


def _digest(
    event: Event,
    setup: Setup,
    triggers: list[Trigger],
    data: dict[str, SiteData],
    neighbours: list[Origin],
) -> str:
    model = setup.velocity_model
    context = [event.review_count, model and model.pk, setup.describe(), setup.positions, triggers]
    digest = hashlib.blake2b(repr([*context, [o.pk for o in neighbours]]).encode(), digest_size=16)
    for one in data.values():
        for component in one.recording.components:
            for trace in component.traces:
                digest.update(repr([component.name, one.epochs, trace.start_ns]).encode())
                digest.update(trace.samples.tobytes())
    return digest.hexdigest()
