"""Working an event out from whatever data has come, and again whenever more does."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from processing.events.detecting import detection_settings, sensor_network
from processing.events.locating import Located, as_rows, as_stored, identity, store_origin
from processing.events.measuring import measure_sites
from processing.events.models import Amplitude, Event, Origin, Pick
from processing.events.recordings import SiteData
from processing.events.setup import Setup
from processing.events.solutions import (
    keep_loose_picks,
    locked,
    prefer,
    prefer_nothing,
    rivals_of,
    tell_neighbours,
)
from processing.events.tasks import note_change, owe_solution
from processing.events.windows import data_of, widen_window, window_for
from processing.seismology import picking
from processing.seismology.location import Location
from processing.seismology.trigger import Trigger
from rsn.clock import from_ns, to_ns
from rsn.ledger.claims import Claim


@dataclass
class _Outcome:
    located: Located | None = None
    amplitudes: list[Amplitude] = field(default_factory=list)
    reason: str = ""
    loose: Sequence[Pick] | None = ()  # None leaves them as they are
    is_withdrawn: bool = False
    is_distant: bool = False
    twin: Event | None = None


class _Triggers(NamedTuple):
    """The event's own, and the P triggers of others in its window."""

    p: list[Trigger]
    s: list[Trigger]
    foreign: list[Trigger]
    is_faint: bool


def solve_event(claim: Claim) -> None:
    event = Event.objects.select_related("network", "preferred_origin").get(pk=claim.key)
    if event.imported_from or (event.is_reviewed and not event.is_standing):
        return
    setup = Setup.of_event(event)
    triggers = _triggers_around(event)
    data = data_of(setup, event)
    neighbours = rivals_of(event)
    data_digest = _data_digest(data)
    sizes = [(one.pk, one.preferred_origin_id, one.rough_magnitude) for one in neighbours]
    digest = _inputs_digest(event, setup, [data_digest, triggers, sizes])
    if digest == event.inputs_digest:
        return
    if event.is_reviewed or event.author_id:
        origin = event.preferred_origin
        outcome = _Outcome(as_stored(origin) if origin else None, reason=event.remark, loose=None)
        outcome.is_distant = event.is_distant
    else:
        origins = [one.preferred_origin for one in neighbours if one.preferred_origin]
        outcome = _pick_and_locate(event, setup, triggers, data, origins)
    if located := outcome.located:
        outcome.amplitudes = measure_sites(setup, event, located, data, neighbours)
    with claim.finishing():
        now = locked(event)
        if (now.review_count, now.updated_at) == (event.review_count, event.updated_at):
            now.data_digest, now.inputs_digest = data_digest, digest
            _store(now, setup, outcome)
            if now.preferred_origin_id != event.preferred_origin_id or not event.inputs_digest:
                tell_neighbours(now)
        else:
            owe_solution(now)  # An analyst or another job changed it meanwhile: start from that.


def _pick_and_locate(
    event: Event,
    setup: Setup,
    triggers: _Triggers,
    data: dict[str, SiteData],
    neighbours: list[Origin],
) -> _Outcome:
    if not triggers.p + triggers.s:
        return _Outcome(reason="Later data gave its triggers another cause.", is_withdrawn=True)
    recordings = [one.recording for one in data.values()]
    network = sensor_network(setup, detection_settings(setup, setup.settings.detection))
    solution = picking.solve(
        triggers.p, triggers.s, recordings, network, triggers.foreign, triggers.is_faint
    )
    if solution.is_noise:
        return _Outcome(
            reason="The full-rate data does not bear its triggers out.", is_withdrawn=True
        )
    picks = [_as_pick(onset, data[onset.site]) for onset in solution.onsets]
    if twin := _twin(event, picks, neighbours, is_located=solution.location is not None):
        return _Outcome(
            reason=f"It is the same event as {twin.public_id}.", is_withdrawn=True, twin=twin
        )
    if solution.location is None or solution.settings is None:
        return _Outcome(reason=solution.reason, loose=picks, is_distant=solution.is_distant)
    if _says_nothing(solution.location):
        return _Outcome(reason="Its automatic picks fit almost anywhere.", loose=picks)
    new = as_rows(setup, solution.location, picks, solution.settings)
    old = as_stored(event.preferred_origin) if event.preferred_origin else None
    return _Outcome(old if old and _is_repeat(old, new) else new)


def _triggers_around(event: Event) -> _Triggers:
    window = event.window_start_ns, event.window_end_ns
    theirs = event.network.triggers.filter(time_ns__range=window, phase="P").exclude(event=event)
    groups = event.triggers.filter(phase="P"), event.triggers.filter(phase="S"), theirs
    ordered = (rows.select_related("site").order_by("time_ns", "site__code") for rows in groups)
    p, s, foreign = ([row.as_found(row.site.code) for row in rows] for rows in ordered)
    return _Triggers(p, s, foreign, event.triggers.filter(is_faint=True).exists())


def _store(event: Event, setup: Setup, outcome: _Outcome) -> None:
    if located := outcome.located:
        origin = located.origin if located.origin.pk else store_origin(event, located, None)
        prefer(event, origin, outcome.amplitudes, None)
        first_ns = min(to_ns(arrival.pick.time) for arrival in located.arrivals)
        wanted = window_for(setup, to_ns(origin.time), origin.position, first_ns)
        if widen_window(setup, event, wanted):
            owe_solution(event)
    else:
        prefer_nothing(event, outcome.reason)
        event.is_distant = outcome.is_distant
        if outcome.loose is not None:
            keep_loose_picks(event, outcome.loose, None)
    if not event.is_reviewed:
        # One that a person has typed or commented on stays in the queue, for a person to end.
        goes = outcome.is_withdrawn and not event.reviews.exists()
        event.state = Event.State.WITHDRAWN if goes else Event.State.UNREVIEWED
        event.merged_into = outcome.twin if goes else None
    event.save()
    note_change(event)


def _says_nothing(location: Location) -> bool:
    """Whether the epicentre is in more doubt than it is far from the sites."""
    return location.ellipsoid.horizontal_major_km > max(fit.distance_km for fit in location.fits)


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


def _is_repeat(old: Located, new: Located) -> bool:
    picks = [{identity(arrival.pick) for arrival in one.arrivals} for one in (old, new)]
    return (
        old.origin.velocity_model == new.origin.velocity_model
        and old.origin.settings == new.origin.settings
        and picks[0] == picks[1]
    )


def _twin(
    event: Event, picks: Sequence[Pick], neighbours: Sequence[Origin], *, is_located: bool
) -> Event | None:
    """A located event that has most of the same onsets, and the better claim to them."""
    ours = [(pick.site.code, to_ns(pick.time)) for pick in picks]
    for origin in neighbours:
        rows = origin.arrivals.values_list("pick__site__code", "pick__time")
        theirs = [(site, to_ns(time)) for site, time in rows]
        is_better = not is_located or (len(theirs), -origin.event_id) > (len(ours), -event.pk)
        if picking.is_same_event(ours, theirs) and (is_better or origin.event.is_reviewed):
            return origin.event
    return None


def _data_digest(data: dict[str, SiteData]) -> str:
    digest = hashlib.blake2b(digest_size=16)
    for one in data.values():
        for component in one.recording.components:
            for trace in component.traces:
                digest.update(repr([component.name, one.epochs, trace.start_ns]).encode())
                digest.update(trace.samples.tobytes())
    return digest.hexdigest()


def _inputs_digest(event: Event, setup: Setup, evidence: list[object]) -> str:
    model = setup.velocity_model
    clocks = [site.has_gps for site in setup.sites.values()]
    setting: list[object] = [event.review_count, model and model.pk, setup.describe()]
    setting += [setup.positions, clocks, setup.settings.magnitude_low_hz]
    return hashlib.blake2b(repr(setting + evidence).encode(), digest_size=16).hexdigest()
