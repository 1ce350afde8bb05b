"""A network's sensitivity map, from its sites' measured noise, with or without trial changes."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np
from django.utils import timezone
from numpy.typing import NDArray

from processing.events.detecting import detection_settings
from processing.events.richter.versions import in_use
from processing.events.setup import Setup
from processing.seismology import sensitivity as science
from processing.seismology.geometry import LocalPlane, Position
from processing.seismology.sensitivity import Grid, Listener
from rsn.errors import InputError
from stations.health.noise import noise_mm_s
from stations.models import Network

MOST_TRIAL_SITES = 20
_CELLS = 49
# The error is that of an event this far above the smallest, which has picks to spare.
ERROR_ABOVE = 0.5
_FURTHEST_TRIAL_KM = 500


@dataclass(frozen=True)
class Sensitivity:
    """Grids have a row for each latitude. The `present` ones leave the trial's changes out."""

    depth_km: float
    latitudes: list[float]
    longitudes: list[float]
    magnitudes: list[list[float]]
    errors_km: list[list[float]]
    present_magnitudes: list[list[float]]
    present_errors_km: list[list[float]]
    sites: list[dict[str, object]]


def sensitivity_of(
    network: Network,
    depth_km: float | None = None,
    trials: Sequence[tuple[float, float]] = (),
    off: Collection[str] = (),
) -> Sensitivity:
    """A trial site is as noisy as the median one, and lies at the median height."""
    setup = Setup.of(network, timezone.now())
    if unknown := set(off) - setup.sites.keys():
        raise InputError(f"This network has no site {', '.join(sorted(unknown))}.")
    heard = listeners(setup)
    _check_enough(len(heard), "have had their noise measured in the last week")
    typical_depth_km = median(one.position.depth_km for one in heard.values())
    noise = median(one.noise_mm_s for one in heard.values())
    tried = [Listener(Position(*place, typical_depth_km), noise) for place in trials]
    changed = [one for code, one in heard.items() if code not in off] + tried
    _check_enough(len(changed), "are switched on")
    if depth_km is None:
        depth_km = _usual_depth_km(network, typical_depth_km)
    grid = _grid([one.position for one in (*heard.values(), *tried)], depth_km)
    present = reach(setup, list(heard.values()), grid)
    after = reach(setup, changed, grid) if tried or off else present
    sites: list[dict[str, object]] = [
        {"code": code, "noise_mm_s": heard[code].noise_mm_s if code in heard else None}
        for code, site in setup.sites.items()
        if not site.is_retired
    ]
    axes = grid.latitudes[:, 0].round(6).tolist(), grid.longitudes[0].round(6).tolist()
    magnitudes, errors_km, *before = (values.round(3).tolist() for values in (*after, *present))
    return Sensitivity(depth_km, *axes, magnitudes, errors_km, before[0], before[1], sites)


def listeners(setup: Setup) -> dict[str, Listener]:
    band = detection_settings(setup, setup.settings.detection)
    corrections = in_use(setup.network).corrections
    return {
        code: Listener(setup.positions[code], noise, corrections.get(code, 0), site.has_gps)
        for code, site in setup.sites.items()
        if not site.is_retired and (noise := noise_mm_s(site, band.low_hz, band.high_hz))
    }


def reach(setup: Setup, sites: Sequence[Listener], grid: Grid) -> tuple[NDArray, NDArray]:
    """The smallest magnitude that is located at each point, and the epicentre's error there."""
    detection = detection_settings(setup, setup.settings.detection)
    scale, settings = in_use(setup.network).scale, setup.settings
    thresholds = science.s_thresholds(sites, grid, scale, detection.trigger_ratio)
    smallest = science.smallest_located(thresholds, detection.min_sites)
    p_s, s_s = (
        math.hypot(pick_s, setup.model_error_s)
        for pick_s in (settings.p_uncertainty_s, settings.s_uncertainty_s)
    )
    margins = smallest + ERROR_ABOVE - thresholds
    errors = science.epicentre_error_km(
        sites, grid, margins, setup.travel_times, {"P": p_s, "S": s_s}
    )
    return smallest, errors


def _check_enough(count: int, how: str) -> None:
    if count < science.LEAST_SITES:
        raise InputError(f"A map needs {science.LEAST_SITES} sites, and only {count} {how}.")


def _usual_depth_km(network: Network, sensors_km: float) -> float:
    ours = network.events.own().catalogue()
    latest = ours.values_list("preferred_origin__depth_km", flat=True)[:500]
    depths = [km for km in latest if km is not None]
    return round(median(depths) if depths else sensors_km + 1, 1)


def _grid(places: Sequence[Position], depth_km: float) -> Grid:
    plane = LocalPlane(places[0].latitude, places[0].longitude)
    offsets = plane.offsets_km([p.latitude for p in places], [p.longitude for p in places])
    if np.linalg.norm(offsets, axis=1).max() > _FURTHEST_TRIAL_KM:
        raise InputError(
            f"The map can span at most {_FURTHEST_TRIAL_KM} km. Is a trial site astray?"
        )
    least, most = offsets[:, :2].min(axis=0), offsets[:, :2].max(axis=0)
    latitude, longitude = plane.to_degrees(*(least + most) / 2)
    steps_deg = np.linspace(-1, 1, _CELLS) * max(float((most - least).max()), 1) / 111.2
    longitudes = longitude + steps_deg / max(math.cos(math.radians(latitude)), 0.05)
    across, along = np.meshgrid(longitudes, (latitude + steps_deg).clip(-89.9, 89.9))
    return Grid(along, across, depth_km)
