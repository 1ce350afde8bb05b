"""From a candidate's triggers to picks and a location: pick, locate, pick again, locate again."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from processing.seismology.distant import whence
from processing.seismology.location import Location, LocationError, LocatorSettings
from processing.seismology.onsets import Onset
from processing.seismology.pick_fitting import Fitter
from processing.seismology.pick_rounds import is_at, near_triggers, picked_again
from processing.seismology.recording import Recording, to_ns
from processing.seismology.sensor_network import SensorNetwork
from processing.seismology.trigger import Trigger

__all__ = ["Onset", "Solution", "is_same_event", "solve"]

# The first round finds S, which settles the depth; the second looks in narrower windows.
_ROUNDS = 2
_MIN_SITES = 3
# Another reading of the triggers must explain this many more picks than the association's own.
_BETTER_BY = 2
# Chance triggers seldom lead to three more picks than a location has unknowns.
_CONFIRMING_PICKS = 7
_SAME_NS = to_ns(0.1)

Triggers = Sequence[Trigger]


@dataclass(frozen=True)
class Solution:
    """The location's fits follow the onsets. Without a location, `reason` says why.

    Locating the onsets by their brackets with `settings` gives the same location.
    """

    onsets: tuple[Onset, ...]
    location: Location | None = None
    settings: LocatorSettings | None = None
    reason: str = ""
    is_distant: bool = False
    is_noise: bool = False


def solve(
    p: Triggers,
    s: Triggers,
    recordings: Sequence[Recording],
    network: SensorNetwork,
    foreign: Triggers = (),
    is_faint: bool = False,
) -> Solution:
    """Picks at every site that has a recording, one to a site, and the location that they give.

    Each pick is sought only where this event can put it, so other events in the data stay out.
    `foreign` are other events' P triggers, which are never taken for this one's S waves.
    """
    by_site = {r.site: r for r in sorted(recordings, key=lambda r: (r.site, not r.decimated))}
    sites = {one.site for one in (*p, *s)}
    p, s = ([one for one in each if one.site in by_site] for each in (p, s))
    best = _solved(p, s, by_site, network, foreign)
    for reading in _other_readings(p, s):
        if best.is_distant or (_has_pairs(best.onsets) and best.location):
            break
        other = _solved(*reading, by_site, network, foreign)
        least = len(best.onsets) + _BETTER_BY if best.location else 5
        # From the same P triggers, it has only let in S picks that P has refused already.
        is_same = reading[0] and best.location and is_same_event(_p_times(best), _p_times(other))
        if other.location and not is_same and len(other.onsets) >= least:
            best = other
    has_all = all(site in by_site and not by_site[site].decimated for site in sites)
    return replace(best, is_noise=has_all and _is_noise(best, len(sites), is_faint))


def is_same_event(ours: Sequence[tuple[str, int]], theirs: Sequence[tuple[str, int]]) -> bool:
    """Whether most of our picks, each a site and a time, are also theirs under either name."""
    same = sum(
        any(site == other and abs(time_ns - other_ns) < _SAME_NS for other, other_ns in theirs)
        for site, time_ns in ours
    )
    return 2 * same > len(ours)


def _p_times(solution: Solution) -> list[tuple[str, int]]:
    return [(onset.site, onset.time_ns) for onset in solution.onsets if onset.phase == "P"]


def _is_noise(solution: Solution, site_count: int, is_faint: bool) -> bool:
    """Weak triggers can line up by chance. An event shows onsets at the full rate."""
    if is_faint:
        return solution.location is None or len(solution.onsets) < _CONFIRMING_PICKS
    return site_count >= 4 and len({onset.site for onset in solution.onsets}) < 2


def _other_readings(p: Triggers, s: Triggers) -> Iterator[tuple[Triggers, Triggers]]:
    """A lone trigger may be either phase: a small tremor shows only its S, a blast only its P."""
    firsts = {one.site: one for one in sorted([*p, *s], key=lambda one: -one.time_ns)}
    if len(firsts) > len(p):
        yield list(firsts.values()), []
    if p:
        yield [], list((firsts | {one.site: one for one in s}).values())


def _has_pairs(onsets: Sequence[Onset]) -> bool:
    """Whether most sites have both P and S, which fixes the distance and the phases' names."""
    sites = len({onset.site for onset in onsets})
    return len(onsets) - sites >= max(2, sites / 2)


def _solved(
    p: Triggers,
    s: Triggers,
    by_site: Mapping[str, Recording],
    network: SensorNetwork,
    foreign: Triggers,
) -> Solution:
    first, s_onsets = near_triggers(p, s, by_site)
    if sum(by_site[onset.site].timed for onset in first) < 4:
        first, s_onsets = first + s_onsets, []  # P cannot be located by itself.
    if (count := len({onset.site for onset in first})) < _MIN_SITES:
        sites = len({one.site for one in (*p, *s)})
        reason = f"An arrival could be picked at only {count} of the {sites} sites that triggered."
        return Solution(tuple(first), reason=f"{reason} A location needs {_MIN_SITES}.")
    fitter = Fitter(by_site, network, first)
    solution = _located(fitter, s_onsets, [*p, *s], foreign)
    location = solution.location
    # A few false S picks can hold a distant source inside the volume, but not one at most sites.
    is_held = location is not None and _has_pairs(solution.onsets)
    if location is None or location.at_edge or (location.gap_deg > 180 and not is_held):
        onsets = solution.onsets if is_held else tuple(first)
        if way := whence(onsets, fitter):
            return Solution(onsets, reason=way, is_distant=True)
    return solution


def _located(
    fitter: Fitter, s_onsets: Sequence[Onset], triggers: Triggers, foreign: Triggers
) -> Solution:
    first = tuple(fitter.first_onsets)
    try:
        located = fitter.guess(first)
        if s_onsets and located.location.gap_deg > 180:
            # P alone leaves the distance open out there, and the windows wide to other events.
            located = fitter.with_s(located, s_onsets)
        for _ in range(_ROUNDS):
            located = picked_again(located, fitter, foreign)
        if reason := _doubt(located.onsets, first, triggers):
            return Solution(first, reason=reason)
        final = fitter.final(located.onsets)
    except LocationError as error:
        return Solution(first, reason=str(error))
    return Solution(final.onsets, final.location, final.settings)


def _doubt(onsets: Sequence[Onset], first: Sequence[Onset], triggers: Triggers) -> str:
    """Why the picks that fit do not show the event that the triggers suggested, if they do not."""
    confirmed = {trigger.site for trigger in triggers for onset in onsets if is_at(onset, trigger)}
    count = len({trigger.site for trigger in triggers})
    if len(confirmed) < max(_MIN_SITES, count / 2):
        return f"The arrivals at only {len(confirmed)} of {count} triggered sites fit one source."
    # Some source fits any four picks, so they prove nothing once one has been left out to get them.
    if len(onsets) <= 4 and (len(confirmed) < count or len(first) > 4):
        return "Too few picks agree with each other to show that they come from one source."
    return ""
