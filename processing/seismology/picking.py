"""From a candidate's triggers to picks and a location: pick, locate, pick again, locate again."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType

from processing.seismology.arrival_windows import Delays, Expected, expected_arrivals
from processing.seismology.location import Location, LocationError, LocatorSettings
from processing.seismology.onsets import Onset, pick_p, pick_s
from processing.seismology.pick_fitting import Fitter, Located
from processing.seismology.recording import Recording, to_ns
from processing.seismology.search_volume import SearchVolume
from processing.seismology.travel_times import TravelTimes
from processing.seismology.trigger import Trigger

__all__ = ["Onset", "Solution", "solve"]

# A trigger lags an emergent onset by more than it can lead a sharp one.
_BEFORE_TRIGGER_NS, _AFTER_TRIGGER_NS = to_ns(0.5), to_ns(0.25)
# The first round finds S, which settles the depth; the second looks in narrower windows.
_ROUNDS = 2
_MIN_SITES = 3


@dataclass(frozen=True)
class Solution:
    """The location's fits follow the onsets. Without a location, `reason` says why."""

    onsets: tuple[Onset, ...]
    location: Location | None
    reason: str = ""


def solve(
    candidate_triggers: Sequence[Trigger],
    recordings: Sequence[Recording],
    travel_times: TravelTimes,
    volume: SearchVolume,
    settings: LocatorSettings,
    delays: Delays = MappingProxyType({}),
) -> Solution:
    """Picks at every site that has a recording, one to a site, and the location that they give.

    Each pick is sought only where this event can put it, so other events in the data stay out.
    """
    by_site = {r.site: r for r in sorted(recordings, key=lambda r: (r.site, not r.decimated))}
    triggers = [trigger for trigger in candidate_triggers if trigger.site in by_site]
    first = _near_triggers(triggers, by_site)
    if len(first) < _MIN_SITES:
        reason = f"A P wave could be picked at only {len(first)} of the sites that triggered."
        return Solution(tuple(first), None, reason)
    fitter = Fitter(by_site, travel_times, volume, settings, delays, first)
    try:
        located = fitter.guess(first)
        for _ in range(_ROUNDS):
            located = _picked_again(located, fitter)
        if reason := _doubt(located.onsets, triggers):
            return Solution(tuple(first), None, reason)
        return Solution(located.onsets, fitter.final(located))
    except LocationError as error:
        return Solution(tuple(first), None, str(error))


def _picked_again(located: Located, fitter: Fitter) -> Located:
    """P and then S at every site, near the times that a location predicts."""
    recordings = list(fitter.recordings.values())
    arrivals = expected_arrivals(
        located.location,
        recordings,
        {onset.site for onset in located.onsets},
        fitter.travel_times,
        fitter.settings.model_error_s,
        fitter.delays,
    )
    triggered = {onset.site: onset for onset in fitter.first_onsets}
    p_onsets, s_onsets = [], []
    for recording, expected in zip(recordings, arrivals, strict=True):
        p = _p_onset(recording, expected, triggered.get(recording.site))
        p_ns = p.time_ns if p else expected.p_ns
        s = pick_s(recording, *expected.s_window(p_ns), p_ns)
        p_onsets += [p] if p else []
        s_onsets += [s] if s else []
    try:
        p_only = fitter.without_misfits(fitter.locate(p_onsets))
    except LocationError:
        # Too few P picks agree to stand by themselves.
        return fitter.without_misfits(fitter.locate([*p_onsets, *s_onsets]))
    return fitter.with_s(p_only, s_onsets)


def _p_onset(recording: Recording, expected: Expected, triggered: Onset | None) -> Onset | None:
    """A pick at a trigger stands if it is near the prediction.

    Looking again just after it would find some later swing that suits the location better.
    """
    earliest_ns, latest_ns = expected.p_window()
    if triggered:
        near = earliest_ns - _BEFORE_TRIGGER_NS <= triggered.time_ns <= latest_ns
        if near or not recording.timed:
            return triggered
    return pick_p(recording, earliest_ns, latest_ns)


def _near_triggers(triggers: Sequence[Trigger], by_site: Mapping[str, Recording]) -> list[Onset]:
    earliest = {t.site: t.time_ns for t in sorted(triggers, key=lambda t: -t.time_ns)}
    found = (
        pick_p(by_site[site], time_ns - _BEFORE_TRIGGER_NS, time_ns + _AFTER_TRIGGER_NS)
        for site, time_ns in sorted(earliest.items())
    )
    return [onset for onset in found if onset]


def _doubt(onsets: Sequence[Onset], triggers: Sequence[Trigger]) -> str:
    """Why the picks that fit do not show the event that the triggers suggested, if they do not."""
    picked_ns = {onset.site: onset.time_ns for onset in onsets if onset.phase == "P"}
    confirmed = {
        trigger.site
        for trigger in triggers
        if abs(picked_ns.get(trigger.site, 0) - trigger.time_ns) <= _BEFORE_TRIGGER_NS
    }
    count = len({trigger.site for trigger in triggers})
    if len(confirmed) < max(_MIN_SITES, count / 2):
        return f"The arrivals at only {len(confirmed)} of {count} triggered sites fit one source."
    # Some source fits any four picks, so they prove nothing once one has been left out to get them.
    if len(onsets) <= 4 and len(confirmed) < count:
        return "Too few picks agree with each other to show that they come from one source."
    return ""
