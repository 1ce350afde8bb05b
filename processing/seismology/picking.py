"""From a candidate's triggers to picks and a location: pick, locate, pick again, locate again."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from types import MappingProxyType

from processing.seismology.arrival_windows import SPEED_ERROR, Delays, expected_arrivals
from processing.seismology.location import (
    Location,
    LocationError,
    LocatorSettings,
    Observation,
    locate,
)
from processing.seismology.onsets import Onset, pick_p, pick_s
from processing.seismology.recording import SECOND_NS, Recording, to_ns
from processing.seismology.search_volume import SearchVolume
from processing.seismology.travel_times import TravelTimes
from processing.seismology.trigger import Trigger

__all__ = ["Onset", "Solution", "solve"]

# A trigger lags an emergent onset by more than it can lead a sharp one.
_BEFORE_TRIGGER_NS, _AFTER_TRIGGER_NS = to_ns(0.5), to_ns(0.25)
# The first round finds S, which settles the depth; the second looks in narrower windows.
_ROUNDS = 2
_MISFIT_DEVIATIONS = 3.0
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
    solver = _Solver(by_site, travel_times, volume, settings, delays)
    first = _near_triggers(triggers, by_site)
    if len(first) < _MIN_SITES:
        reason = f"A P wave could be picked at only {len(first)} of the sites that triggered."
        return Solution(tuple(first), None, reason)
    try:
        onsets, location = first, solver.first_location(first)
        for _ in range(_ROUNDS):
            onsets = solver.around(location, onsets, first)
            onsets, location = solver.without_misfits(onsets)
        if settings.likelihood != "edt":
            location = solver.locate(onsets, settings)
    except LocationError as error:
        return Solution(tuple(first), None, str(error))
    if reason := _doubt(onsets, triggers):
        return Solution(tuple(first), None, reason)
    return Solution(tuple(onsets), location)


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


@dataclass(frozen=True)
class _Solver:
    recordings: Mapping[str, Recording]
    travel_times: TravelTimes
    volume: SearchVolume
    settings: LocatorSettings
    delays: Delays

    def locate(self, onsets: Sequence[Onset], settings: LocatorSettings) -> Location:
        observations = [
            Observation(
                onset.site,
                onset.phase,
                onset.time_ns,
                onset.uncertainty_s,
                self.recordings[onset.site].position,
                self.recordings[onset.site].timed,
                self.delays.get((onset.site, onset.phase), 0.0),
            )
            for onset in onsets
        ]
        return locate(observations, self.travel_times, self.volume, settings)

    @property
    def robust(self) -> LocatorSettings:
        """Least squares would spread a wrong pick's misfit over the right ones."""
        return replace(self.settings, likelihood="edt")

    def first_location(self, onsets: Sequence[Onset]) -> Location:
        """From P alone, only to say where to look: every clock is taken at its word."""
        settings = self.robust
        if len(onsets) < 4 and settings.fixed_depth_km is None:
            top_km, bottom_km = self.volume.min_depth_km, self.volume.max_depth_km
            settings = replace(settings, fixed_depth_km=top_km + (bottom_km - top_km) / 10)
        if sum(self.recordings[onset.site].timed for onset in onsets) >= 4:
            return self.locate(onsets, settings)
        trusted = {site: replace(r, timed=True) for site, r in self.recordings.items()}
        return replace(self, recordings=trusted).locate(onsets, settings)

    def around(
        self, location: Location, basis: Sequence[Onset], triggered: Sequence[Onset]
    ) -> list[Onset]:
        """P and S at every site, near the times that the location predicts."""
        recordings, sites = list(self.recordings.values()), {onset.site for onset in basis}
        picked = [recording.site in sites for recording in recordings]
        arrivals = expected_arrivals(
            location,
            recordings,
            picked,
            self.travel_times,
            self.settings.model_error_s,
            self.delays,
        )
        own_clock = {o.site: o for o in triggered if not self.recordings[o.site].timed}
        onsets: list[Onset | None] = []
        for recording, expected in zip(recordings, arrivals, strict=True):
            p = own_clock.get(recording.site) or pick_p(recording, *expected.p_window())
            p_ns = p.time_ns if p else expected.p_ns
            onsets += [p, pick_s(recording, *expected.s_window(p_ns), p_ns)]
        return [onset for onset in onsets if onset]

    def without_misfits(self, onsets: Sequence[Onset]) -> tuple[list[Onset], Location]:
        kept = list(onsets)
        while True:
            location = self.locate(kept, self.robust)
            misfits = [
                self._deviations(onset, fit.residual_s, location)
                for onset, fit in zip(kept, location.fits, strict=True)
            ]
            if max(misfits) <= _MISFIT_DEVIATIONS:
                return kept, location
            # The worst go first: they may be what made the others look wrong.
            limit = max(_MISFIT_DEVIATIONS, max(misfits) / 2)
            kept = [onset for onset, misfit in zip(kept, misfits, strict=True) if misfit <= limit]

    def _deviations(self, onset: Onset, residual_s: float, location: Location) -> float:
        timed = self.recordings[onset.site].timed
        travel_s = (onset.time_ns - location.time_ns) / SECOND_NS - residual_s if timed else 0.0
        path_s = SPEED_ERROR[onset.phase] * travel_s
        return abs(residual_s) / math.hypot(
            onset.uncertainty_s, self.settings.model_error_s, path_s
        )
