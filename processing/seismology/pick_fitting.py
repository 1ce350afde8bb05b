"""Locating automatic picks, and leaving out those that do not fit."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from processing.seismology.arrival_windows import SPEED_ERROR, Delays
from processing.seismology.location import (
    Location,
    LocationError,
    LocatorSettings,
    Observation,
    locate,
)
from processing.seismology.onsets import Onset
from processing.seismology.recording import SECOND_NS, Recording
from processing.seismology.search_volume import SearchVolume
from processing.seismology.travel_times import TravelTimes

_MISFIT_DEVIATIONS = 3.0
# Moving a source in three dimensions, within its errors, adds more χ² once in a hundred times.
_ADDED_CHI2 = 11.3


@dataclass(frozen=True)
class Located:
    onsets: tuple[Onset, ...]
    location: Location


@dataclass(frozen=True)
class Fitter:
    """`first_onsets` are the P picks at the triggers, which show how wide the event reached."""

    recordings: Mapping[str, Recording]
    travel_times: TravelTimes
    volume: SearchVolume
    settings: LocatorSettings
    delays: Delays
    first_onsets: Sequence[Onset]

    def locate(self, onsets: Sequence[Onset]) -> Located:
        """Robustly: least squares would spread a wrong pick's misfit over the right ones."""
        settings = replace(self.settings, likelihood="edt")
        return self._located(onsets, [self._error_s(onset) for onset in onsets], settings)

    def final(self, located: Located) -> Location:
        """By the network's settings and the picks' own brackets, as a relocation would give it.

        A model error that is too small for the network can make that fit a few picks closely and
        miss the rest. The working location stands then.
        """
        onsets = located.onsets
        final = self._located(onsets, [o.uncertainty_s for o in onsets], self.settings).location
        missed = (self._misfits(onsets, final) > _MISFIT_DEVIATIONS).mean()
        return final if missed <= 0.2 else located.location

    def _error_s(self, onset: Onset) -> float:
        """The bracket and the model's error, which grows with the network and along the path.

        Both are judged from the picks' times, or a distant source would excuse any misfit.
        """
        times_ns = [o.time_ns for o in self.first_onsets if self._is_timed(o)] or [onset.time_ns]
        span_s = (max(times_ns) - min(times_ns)) / SECOND_NS
        lapse_s = (onset.time_ns - min(times_ns)) / SECOND_NS if self._is_timed(onset) else span_s
        return math.hypot(
            onset.uncertainty_s, SPEED_ERROR[onset.phase] * math.hypot(span_s, lapse_s)
        )

    def _located(
        self, onsets: Sequence[Onset], errors_s: Sequence[float], settings: LocatorSettings
    ) -> Located:
        observations = [
            Observation(
                onset.site,
                onset.phase,
                onset.time_ns,
                error_s,
                self.recordings[onset.site].position,
                self._is_timed(onset),
                self.delays.get((onset.site, onset.phase), 0.0),
            )
            for onset, error_s in zip(onsets, errors_s, strict=True)
        ]
        return Located(
            tuple(onsets), locate(observations, self.travel_times, self.volume, settings)
        )

    def guess(self, p_onsets: Sequence[Onset]) -> Located:
        """Only to say where to look: with too few picks, trust every clock, and fix the depth."""
        if sum(map(self._is_timed, p_onsets)) >= 4:
            return self.locate(p_onsets)
        settings = self.settings
        if len(p_onsets) < 4 and settings.fixed_depth_km is None:
            top_km, bottom_km = self.volume.min_depth_km, self.volume.max_depth_km
            settings = replace(settings, fixed_depth_km=top_km + (bottom_km - top_km) / 10)
        trusted = {site: replace(r, timed=True) for site, r in self.recordings.items()}
        return replace(self, recordings=trusted, settings=settings).locate(p_onsets)

    def without_misfits(self, located: Located) -> Located:
        while True:
            misfits = self._misfits(located.onsets, located.location)
            if misfits.max() <= _MISFIT_DEVIATIONS:
                return located
            # The worst go first: they may be what made the others look wrong.
            kept = misfits <= max(_MISFIT_DEVIATIONS, misfits.max() / 2)
            located = self.locate(list(compress(located.onsets, kept)))

    def with_s(self, p_only: Located, s_onsets: Sequence[Onset]) -> Located:
        """Add the S picks that P allows.

        A surface wave or a converted phase can be picked for S at several sites alike, and draw
        the source kilometres away. So S may overrule P only where there are just four P picks,
        which cannot check each other, and as many S picks agree.
        """
        p_onsets = p_only.onsets
        allowed = self._chi2(p_onsets, p_only.location)
        allowed += _ADDED_CHI2 * max(1.0, allowed / max(len(p_onsets) - 4, 1))
        misfits = self._misfits(s_onsets, p_only.location)
        best_first = [s_onsets[index] for index in np.argsort(misfits, kind="stable")]
        while best_first:
            with suppress(LocationError):
                joint = self.without_misfits(self.locate([*p_onsets, *best_first]))
                outvoted = sum(onset.phase == "S" for onset in joint.onsets) >= 4 >= len(p_onsets)
                if outvoted or self._chi2(p_onsets, joint.location) <= allowed:
                    return joint
            del best_first[len(best_first) * 2 // 3 :]
        return p_only

    def _is_timed(self, onset: Onset) -> bool:
        return self.recordings[onset.site].timed

    def _residuals(self, onsets: Sequence[Onset], at: Location) -> tuple[np.ndarray, np.ndarray]:
        """Each pick's residual and standard deviation, in seconds."""
        sensors = [self.recordings[onset.site].position for onset in onsets]
        travel_s = self.travel_times.arrivals_s([o.phase for o in onsets], at.position, sensors)
        lapse_s = [
            (onset.time_ns - at.time_ns) / SECOND_NS - self.delays.get((onset.site, onset.phase), 0)
            for onset in onsets
        ]
        errors_s = [math.hypot(self._error_s(o), self.settings.model_error_s) for o in onsets]
        return np.array(lapse_s) - travel_s, np.array(errors_s)

    def _misfits(self, onsets: Sequence[Onset], at: Location) -> np.ndarray:
        """In standard deviations. At a site without GPS time only S−P can be wrong."""
        residuals_s, errors_s = self._residuals(onsets, at)
        clocks_s = {o.site: r for o, r in zip(onsets, residuals_s, strict=True) if o.phase == "P"}
        for index, onset in enumerate(onsets):
            if not self._is_timed(onset):
                residuals_s[index] -= clocks_s.get(onset.site, residuals_s[index])
        return np.abs(residuals_s) / errors_s

    def _chi2(self, onsets: Sequence[Onset], at: Location) -> float:
        """Of the timed picks, about the origin time that suits them best."""
        residuals_s, errors_s = self._residuals(list(filter(self._is_timed, onsets)), at)
        residuals_s -= np.average(residuals_s, weights=errors_s**-2)
        return float(((residuals_s / errors_s) ** 2).sum())
