"""The smallest event that a network can locate at each place, and how well it locates one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from processing.seismology.geometry import LocalPlane, Position
from processing.seismology.locator.uncertainty import CHI2_MAP
from processing.seismology.magnitude_scale import Scale
from processing.seismology.travel_times import TravelTimes
from processing.seismology.velocity_model import Phase

Floats = NDArray[np.float64]

# The smallest events put their displacement near the top of the trigger's band of 2 to 20 Hz.
_HEARD_AT_HZ = 10.0
# A wave train that dies away has a peak of about three times its RMS in the trigger's window.
_PEAK_OVER_RMS = 3.0
# A P wave is about a quarter of its S wave.
_P_BELOW_S = math.log10(4)
# A location takes S waves that trigger this many sites, and a P wave that triggers one. The other
# P waves are then found where they are expected.
LEAST_SITES = 4
_STEP_KM = 0.01


@dataclass(frozen=True)
class Listener:
    position: Position
    noise_mm_s: float  # RMS in the trigger's band
    correction: float = 0.0
    is_timed: bool = True


@dataclass(frozen=True)
class Grid:
    """Points at one depth, as arrays of one shape."""

    latitudes: Floats
    longitudes: Floats
    depth_km: float


def s_thresholds(
    sites: Sequence[Listener], grid: Grid, scale: Scale, trigger_ratio: float
) -> Floats:
    """For each site, the magnitude whose S wave just triggers it. It is on the network's scale."""
    rows = []
    for site in sites:
        plane = LocalPlane(site.position.latitude, site.position.longitude)
        across_km = np.linalg.norm(plane.offsets_km(grid.latitudes, grid.longitudes), axis=-1)
        distance_km = np.hypot(across_km, grid.depth_km - site.position.depth_km).clip(0.05)
        peak_mm_s = _PEAK_OVER_RMS * math.sqrt(trigger_ratio - 1) * site.noise_mm_s
        level = math.log10(scale.gain * peak_mm_s / (2 * math.pi * _HEARD_AT_HZ)) + scale.constant
        rows.append(
            scale.offset + scale.slope * (level + scale.path(distance_km) + site.correction)
        )
    return np.array(rows)


def smallest_located(thresholds: Floats, least_sites: int = 0) -> Floats:
    in_order = np.sort(thresholds, axis=0)
    s_sites = min(max(LEAST_SITES, least_sites), len(thresholds))
    return np.maximum(in_order[s_sites - 1], in_order[0] + _P_BELOW_S)


def epicentre_error_km(
    sites: Sequence[Listener],
    grid: Grid,
    margins: Floats,
    travel_times: TravelTimes,
    errors_s: dict[Phase, float],
) -> Floats:
    """The longer half-axis of the 68% ellipse, by least squares on the waves that would be heard.

    `margins` is how far the event's magnitude is above each site's S threshold.
    """
    information = np.zeros((*grid.latitudes.shape, 4, 4))
    for site, margin in zip(sites, margins, strict=True):
        p, s = (_gradient(phase, site.position, grid, travel_times) for phase in ("P", "S"))
        hears_p, hears_s = margin >= _P_BELOW_S, margin >= 0
        rows = [(p, hears_p / errors_s["P"] ** 2), (s, hears_s / errors_s["S"] ** 2)]
        if not site.is_timed:
            rows = [(s - p, hears_p / (errors_s["P"] ** 2 + errors_s["S"] ** 2))]
        for row, weight in rows:
            information += weight[..., None, None] * row[..., :, None] * row[..., None, :]
    covariance = np.linalg.inv(information + 1e-6 * np.eye(4))[..., :2, :2]
    return np.sqrt(CHI2_MAP * np.linalg.eigvalsh(covariance)[..., -1])


def _gradient(phase: Phase, sensor: Position, grid: Grid, travel_times: TravelTimes) -> Floats:
    """Of the arrival time, with east, north, depth and the origin time."""
    north_deg = _STEP_KM / 111.2
    east_deg = north_deg / np.cos(np.radians(grid.latitudes))
    here, *moved = (
        travel_times.times_s(
            phase, grid.latitudes + n, grid.longitudes + e, grid.depth_km + d, sensor
        )
        for n, e, d in ((0, 0, 0), (0, east_deg, 0), (north_deg, 0, 0), (0, 0, _STEP_KM))
    )
    return np.stack([*((one - here) / _STEP_KM for one in moved), np.ones_like(here)], axis=-1)
