"""Probabilistic location of an event from its picks, after Lomax and others (2000).

docs/location.md gives the method, its limits and the meaning of each warning.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

import numpy as np
from numpy.typing import NDArray

from processing.seismology.geometry import WGS84, LocalPlane, Position
from processing.seismology.locator import cautions, edges
from processing.seismology.locator.cautions import Caution
from processing.seismology.locator.cells import Scorer
from processing.seismology.locator.fit import Fit, Timing, fit_times, time_error_s
from processing.seismology.locator.peaks import separate_peaks
from processing.seismology.locator.picks import (
    LocationError,
    LocatorSettings,
    Observation,
    Picks,
    names,
    usable_picks,
)
from processing.seismology.locator.search import search
from processing.seismology.locator.uncertainty import Ellipsoid, draw_samples, ellipsoid_of, moments
from processing.seismology.search_volume import SearchVolume
from processing.seismology.travel_times import TravelTimes, travel_times_for
from processing.seismology.velocity_model import Layer, LayeredModel

__all__ = [
    "Caution",
    "Ellipsoid",
    "Fit",
    "Location",
    "LocationError",
    "LocatorSettings",
    "Observation",
    "locate",
    "warm_up",
]

# Flat layers lose their meaning long before this.
MAX_SENSOR_DISTANCE_KM = 3000.0
# Enough samples to give the origin time's error to 5%.
TIME_SAMPLES = 200


@dataclass(frozen=True, eq=False)
class Location:
    time_ns: int
    position: Position  # the most likely point
    mean: Position
    ellipsoid: Ellipsoid  # about the mean
    samples: NDArray[np.float64]  # rows of latitude, longitude and depth_km, of equal weight
    fits: tuple[Fit, ...]  # one for each observation, in the order given
    rms_s: float  # weighted
    time_error_s: float  # one standard deviation
    gap_deg: float
    nearest_km: float  # epicentral
    at_edge: bool
    warnings: tuple[Caution, ...]


def locate(
    observations: Sequence[Observation],
    travel_times: TravelTimes,
    volume: SearchVolume,
    settings: LocatorSettings = LocatorSettings(),  # noqa: B008 (it is frozen)
) -> Location:
    """The same picks, in any order, give the same location. Safe to call from many threads."""
    picks, robust = usable_picks(observations, settings), settings.likelihood == "edt"
    plane, box = volume.plane, volume.corners_km(settings.fixed_depth_km)
    network = _network_extent_km(picks, plane)
    phases, sensors = [each.phase for each in picks.used], [each.sensor for each in picks.used]

    def scorer_for(corners_km: NDArray[np.float64], rough: bool = False) -> Scorer:
        return Scorer(
            picks,
            travel_times.predictor(phases, sensors, plane, corners_km, rough),
            robust,
            *network,
        )

    scorer = scorer_for(box)
    posterior = search(scorer, box)
    mean_km, covariance_km2 = moments(posterior)
    samples_km, values = draw_samples(posterior)
    points = _geographic(plane, np.column_stack([posterior.peak_km, mean_km, samples_km]))
    position, mean = Position(*points[0].tolist()), Position(*points[1].tolist())
    ellipsoid = ellipsoid_of(_turned_to_north(covariance_km2, plane, mean))

    predicted_s = travel_times.arrivals_s(
        [each.phase for each in observations], position, [each.sensor for each in observations]
    )
    timing = fit_times(picks, predicted_s.take(picks.indices), robust)
    fits = _fits(observations, picks, timing, predicted_s, position)
    used = [fits[i] for i in picks.indices]
    gap_deg = _gap_deg([fit.azimuth_deg for fit in used])
    typical_km = median(
        math.hypot(fit.distance_km, sensor.depth_km - position.depth_km)
        for fit, sensor in zip(used, sensors, strict=True)
    )

    poor_fit = cautions.poor_fit(picks, timing, robust)
    faces = edges.faces_reached(posterior, covariance_km2, samples_km, values, box)
    better_outside = False
    if not faces and (poor_fit or any(timing.disagrees)):
        wider = edges.surroundings(box, min(sensor.depth_km for sensor in sensors))
        better_outside = edges.fits_better_outside(scorer_for(wider, True), posterior, box, wider)
    warnings = (
        cautions.at_edge(faces, better_outside),
        cautions.several_peaks(separate_peaks(samples_km, values, mean_km, covariance_km2)),
        cautions.poorly_located(ellipsoid, typical_km),
        poor_fit,
        cautions.pick_disagrees(picks, timing, robust),
        cautions.depth_unresolved(ellipsoid, box[1, 2] - box[0, 2], typical_km),
        cautions.outside_network(gap_deg),
        cautions.no_redundancy(picks),
        cautions.no_absolute_time(picks),
        cautions.default_uncertainty(picks),
    )
    sampled_s = scorer.predict(samples_km[:, :TIME_SAMPLES].copy())
    return Location(
        time_ns=timing.origin_ns,
        position=position,
        mean=mean,
        ellipsoid=ellipsoid,
        samples=points[2:],
        fits=fits,
        rms_s=timing.rms_s,
        time_error_s=time_error_s(picks, timing, sampled_s),
        gap_deg=gap_deg,
        nearest_km=min(fit.distance_km for fit in used),
        at_edge=bool(faces) or better_outside,
        warnings=tuple(warning for warning in warnings if warning),
    )


def warm_up() -> None:
    """Compiles or loads every kernel, so that no user's request has to."""
    travel_times = travel_times_for(LayeredModel((Layer(0.0, 5.0, 3.0),)))
    corners = [Position(north, east, 0.0) for north in (-0.01, 0.01) for east in (-0.01, 0.01)]
    observations = [Observation(str(each), "P", 0, 0.01, each) for each in corners]
    volume = SearchVolume(0.0, 0.0, 1.0, 0.0, 1.0)
    locate(observations, travel_times, volume, LocatorSettings("l2"))
    locate(observations, travel_times, volume, LocatorSettings("edt"))


def _network_extent_km(picks: Picks, plane: LocalPlane) -> tuple[NDArray[np.float64], float]:
    """The middle of the box around the sensors, and its longest side."""
    sensors = [each.sensor for each in picks.used]
    offsets_km = plane.offsets_km([s.latitude for s in sensors], [s.longitude for s in sensors])
    far = (offsets_km**2).sum(axis=1) > MAX_SENSOR_DISTANCE_KM**2
    if far.any():
        # One mistyped site can draw the default volume's centre away from all the others.
        apart_km = np.linalg.norm(offsets_km - np.median(offsets_km, axis=0), axis=1)
        far = apart_km > MAX_SENSOR_DISTANCE_KM if apart_km.max() > MAX_SENSOR_DISTANCE_KM else far
        raise LocationError(
            f"The sites of these picks are over {MAX_SENSOR_DISTANCE_KM:,.0f} km from the others, "
            f"or from the search volume: {names(picks.used[i] for i in far.nonzero()[0])}. "
            "Check their coordinates, and its centre."
        )
    offsets_km[:, 2] = [sensor.depth_km for sensor in sensors]
    least, most = offsets_km.min(axis=0), offsets_km.max(axis=0)
    return (least + most) / 2, max((most - least).tolist())


def _geographic(plane: LocalPlane, points_km: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.column_stack([*plane.to_degrees(points_km[0], points_km[1]), points_km[2]])


def _turned_to_north(
    covariance_km2: NDArray[np.float64], plane: LocalPlane, at: Position
) -> NDArray[np.float64]:
    """Away from the plane's centre, its north is not true north: near a pole, far from it."""
    (a, b), (c, d) = (plane.axes[:2] @ LocalPlane(at.latitude, at.longitude).axes[:2].T).tolist()
    area = a * d - b * c
    turn = np.array([[d / area, -b / area, 0], [-c / area, a / area, 0], [0, 0, 1]])
    return turn @ covariance_km2 @ turn.T


def _fits(
    observations: Sequence[Observation],
    picks: Picks,
    timing: Timing,
    predicted_s: NDArray[np.float64],
    position: Position,
) -> tuple[Fit, ...]:
    azimuths, _, distances_m = WGS84.inv(
        [position.longitude] * len(observations),
        [position.latitude] * len(observations),
        [each.sensor.longitude for each in observations],
        [each.sensor.latitude for each in observations],
    )
    places = {index: place for place, index in enumerate(picks.indices)}
    at_site = {observations[index].site: index for index in picks.indices}
    residuals_s, weights, fits = timing.residuals_s.tolist(), timing.weights.tolist(), []

    def misfit_s(i: int) -> float:
        late_s = (observations[i].time_ns - timing.origin_ns) / 1e9
        return float(late_s - observations[i].delay_s - predicted_s[i])

    for i, observation in enumerate(observations):
        where = (distances_m[i] / 1000, azimuths[i] % 360)
        if (place := places.get(i)) is not None:
            fits.append(
                Fit(residuals_s[place], weights[place], *where, True, timing.disagrees[place])
            )
            continue
        # A pick that is not used is read on the clock of one at its site that is.
        clock_s = 0.0
        if (other := at_site.get(observation.site)) is not None:
            clock_s = misfit_s(other) - residuals_s[places[other]]
        fits.append(Fit(misfit_s(i) - clock_s, 0.0, *where, False, False))
    return tuple(fits)


def _gap_deg(azimuths_deg: list[float]) -> float:
    ordered = sorted(azimuths_deg)
    return max(after - before for before, after in pairwise([*ordered, ordered[0] + 360]))
