"""An origin's pictures: the map, a depth section each way, and its Wadati plot."""

import base64
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from contourpy import contour_generator
from numpy.typing import NDArray

from processing.events.models import Arrival, Origin
from processing.events.setup import Setup
from processing.seismology.geometry import LocalPlane
from processing.seismology.probability_map import DensityGrid, density_grid
from processing.seismology.wadati import wadati_line

_EARTH_KM = 6378.137
_LAST_MAPPED_DEG = 89.9


def pictures_of(origin: Origin) -> dict[str, Any] | None:
    if origin.imported_from:
        return None
    east_km, north_km, down_km = np.frombuffer(origin.samples, "<f4").reshape(-1, 3).T.astype(float)
    depths_km = down_km + origin.position.depth_km
    return {
        "map": _map(origin, east_km, north_km),
        "east": _picture(density_grid(east_km, depths_km), lambda x, y: (x, y)),
        "north": _picture(density_grid(north_km, depths_km), lambda x, y: (x, y)),
    }


def _map(origin: Origin, east_km: NDArray, north_km: NDArray) -> dict[str, Any]:
    """Gridded in web Mercator, since the map stretches its picture evenly in that."""
    plane = LocalPlane(origin.latitude, origin.longitude)
    latitudes, longitudes = plane.to_degrees(east_km, north_km)
    scale_km = _EARTH_KM * math.cos(math.radians(origin.latitude))
    x_km = scale_km * np.radians((longitudes - origin.longitude + 180) % 360 - 180)
    latitudes = np.clip(latitudes, -_LAST_MAPPED_DEG, _LAST_MAPPED_DEG)
    y_km = scale_km * np.arcsinh(np.tan(np.radians(latitudes)))

    def to_degrees(x: NDArray, y: NDArray) -> tuple[NDArray, NDArray]:
        longitudes = origin.longitude + np.degrees(x / scale_km)
        return longitudes, np.degrees(np.arctan(np.sinh(y / scale_km)))

    return _picture(density_grid(x_km, y_km), to_degrees)


def _picture(grid: DensityGrid, convert: Any) -> dict[str, Any]:
    """Values are bytes, in rows from the least y. Points are [x, y]."""
    x_range, y_range = convert(np.array(grid.extent_km[:2]), np.array(grid.extent_km[2:]))
    contours = contour_generator(grid.x_km, grid.y_km, grid.values, line_type="Separate")

    def outline(level: float) -> list[list[list[float]]]:
        lines: Any = contours.lines(level)
        return [np.column_stack(convert(*line.T)).round(6).tolist() for line in lines]

    return {
        "x": x_range.tolist(),
        "y": y_range.tolist(),
        "cells": len(grid.x_km),
        "values": base64.b64encode(np.rint(255 * grid.values).astype(np.uint8).tobytes()).decode(),
        "contour_68": outline(grid.level_68),
        "contour_95": outline(grid.level_95),
    }


def wadati_of(setup: Setup, origin: Origin, arrivals: Sequence[Arrival]) -> dict[str, Any] | None:
    """Of a pair that is off the line, the suspect is the pick that the location fits worse."""
    if origin.imported_from:
        return None
    usable = {(a.pick.site.code, a.pick.phase): a for a in arrivals if a.is_enabled}
    timed = [code for code, site in setup.sites.items() if site.has_gps]
    both = [
        (usable[c, "P"], usable[c, "S"]) for c in timed if {(c, "P"), (c, "S")} <= usable.keys()
    ]
    p_s = [(p.pick.time - origin.time).total_seconds() for p, _ in both]
    lags_s = [(s.pick.time - p.pick.time).total_seconds() for p, s in both]
    errors_s = [math.hypot(*((a.pick.lower_s + a.pick.upper_s) / 2 for a in pair)) for pair in both]
    line = wadati_line(p_s, lags_s, [math.hypot(s, setup.model_error_s / 2) for s in errors_s])
    if line is None:
        return None
    pairs = [
        {
            "site": pair[0].pick.site.code,
            "p_s": p_s[n],
            "lag_s": lags_s[n],
            "error_s": errors_s[n],
            "suspect": max(pair, key=lambda a: abs(a.residual_s)).pick.phase
            if line.is_off[n]
            else None,
        }
        for n, pair in enumerate(both)
    ]
    return {"vp_over_vs": line.vp_over_vs, "lag_at_zero_s": line.lag_at_zero_s, "pairs": pairs}
