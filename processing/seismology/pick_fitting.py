"""Locating automatic picks, and leaving out those that do not fit."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from processing.seismology.arrival_windows import SPEED_ERROR
from processing.seismology.likelihood_choice import locate_as_fits
from processing.seismology.location import (
    Location,
    LocationError,
    LocatorSettings,
    Observation,
    locate,
)
from processing.seismology.onsets import Onset
from processing.seismology.recording import SECOND_NS, Recording
from processing.seismology.sensor_network import SensorNetwork

_MISFIT_DEVIATIONS = 3.0
# Moving a source in three dimensions, within its errors, adds more χ² once in a hundred times.
_ADDED_CHI2 = 11.3


@dataclass(frozen=True)
class Located:
    onsets: tuple[Onset, ...]
    location: Location
    settings: LocatorSettings


@dataclass(frozen=True)
class Fitter:
    """`first_onsets` are the picks at the triggers, which show how wide the event reached."""

    recordings: Mapping[str, Recording]
    network: SensorNetwork
    first_onsets: Sequence[Onset]
    fixed_depth_km: float | None = None

    def locate(self, onsets: Sequence[Onset]) -> Located:
        """Robustly: least squares would spread a wrong pick's misfit over the right ones."""
        settings = LocatorSettings("edt", self.network.model_error_s, self.fixed_depth_km)
        return self._located(onsets, [self._error_s(onset) for onset in onsets], settings)

    def final(self, onsets: Sequence[Onset]) -> Located:
        """With each pick's bracket."""
        observations = self._observations(onsets, [onset.uncertainty_s for onset in onsets])
        network = self.network
        settings = LocatorSettings(model_error_s=network.model_error_s)
        found = locate_as_fits(observations, network.travel_times, network.volume, settings)
        return Located(tuple(onsets), *found)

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
        observations = self._observations(onsets, errors_s)
        location = locate(observations, self.network.travel_times, self.network.volume, settings)
        return Located(tuple(onsets), location, settings)

    def _observations(
        self, onsets: Sequence[Onset], errors_s: Sequence[float]
    ) -> list[Observation]:
        return [
            Observation(
                onset.site,
                onset.phase,
                onset.time_ns,
                error_s,
                self.recordings[onset.site].position,
                self._is_timed(onset),
                self.network.delays_s.get((onset.site, onset.phase), 0.0),
            )
            for onset, error_s in zip(onsets, errors_s, strict=True)
        ]

    def guess(self, onsets: Sequence[Onset]) -> Located:
        """Only to say where to look: with too few picks, trust every clock, and fix the depth."""
        if sum(map(self._is_timed, onsets)) >= 4:
            return self.locate(onsets)
        top_km, bottom_km = self.network.volume.min_depth_km, self.network.volume.max_depth_km
        depth_km = top_km + (bottom_km - top_km) / 10 if len(onsets) < 4 else None
        paired = [onset.site for onset in onsets if onset.phase == "S"]
        if len(set(paired) & {onset.site for onset in onsets if onset.phase == "P"}) >= 3:
            return self.locate(onsets)
        trusted = {site: replace(r, timed=True) for site, r in self.recordings.items()}
        return replace(self, recordings=trusted, fixed_depth_km=depth_km).locate(onsets)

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
        travel_s = self.network.travel_times.arrivals_s(
            [o.phase for o in onsets], at.position, sensors
        )
        lapse_s = [
            (onset.time_ns - at.time_ns) / SECOND_NS
            - self.network.delays_s.get((onset.site, onset.phase), 0)
            for onset in onsets
        ]
        errors_s = [math.hypot(self._error_s(o), self.network.model_error_s) for o in onsets]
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
