"""Telling that picks come from beyond the search volume, and from which way."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from processing.seismology.geometry import Position, azimuth_deg, epicentral_km
from processing.seismology.location import LocationError
from processing.seismology.onsets import Onset
from processing.seismology.pick_fitting import Fitter
from processing.seismology.search_volume import HALF_WIDTH_LIMITS_KM, SearchVolume
from processing.seismology.velocity_model import DEPTH_LIMITS_KM

# From this many times further, a wave is as good as plane. Depth stands in for a steep ray.
_WIDER = 8
# Beyond this many radii of the network, what curvature the picks show may be their errors.
_PLANE_RADII = 4
_OUTSIDE_SHARE = 0.8
_FITTING_SHARE = 0.75
_COMPASS = (
    "north",
    "north-east",
    "east",
    "south-east",
    "south",
    "south-west",
    "west",
    "north-west",
)


def whence(onsets: Sequence[Onset], fitter: Fitter) -> str:
    """In words, if a far wider volume puts the source outside the network's own. Else nothing."""
    volume = fitter.network.volume
    half_km = min(_WIDER * volume.half_width_km, HALF_WIDTH_LIMITS_KM[1])
    bottom_km = min(volume.max_depth_km + half_km, DEPTH_LIMITS_KM[1])
    wider = replace(volume, half_width_km=half_km, max_depth_km=bottom_km)
    fitter = replace(fitter, network=replace(fitter.network, volume=wider))
    try:
        kept = fitter.without_misfits(fitter.locate(onsets)).onsets
        location = fitter.final(kept).location
    except LocationError:
        return ""
    best = location.position
    points = np.vstack([[best.latitude, best.longitude, best.depth_km], location.samples])
    beside, below = _outside(points, volume)
    outside = beside | below
    if len(kept) < max(_FITTING_SHARE * len(onsets), min(len(onsets), 5)):
        return ""
    centre = Position(volume.latitude, volume.longitude, 0)
    radius_km = max(epicentral_km(centre, one) for one in fitter.network.sensors.values())
    is_plane = epicentral_km(centre, best) > _PLANE_RADII * radius_km
    if not (outside[0] or is_plane) or outside.mean() < _OUTSIDE_SHARE:
        return ""
    if not beside[0] and location.gap_deg < 180:
        return "It came from far below the search volume, as the waves of a remote earthquake do."
    degrees = azimuth_deg(centre, best)
    way = f"the {_COMPASS[round(degrees / 45) % 8]} (about {round(degrees, -1) % 360:.0f}°)"
    return f"It came from {way}, from beyond the search volume or too far to tell its distance."


def _outside(points: np.ndarray, volume: SearchVolume) -> tuple[np.ndarray, np.ndarray]:
    plan_km = np.abs(volume.plane.to_km(points[:, 0], points[:, 1])).max(axis=0)
    return plan_km > volume.half_width_km, points[:, 2] > volume.max_depth_km
