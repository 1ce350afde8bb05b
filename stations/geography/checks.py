"""Refusing a grid that would put things in the wrong place."""

import math

from rsn.errors import InputError
from stations.geography.grids import ControlPoint, apart_km, crs_of, from_control_points, from_epsg
from stations.models import MineGrid, Site

LEAST_APART_M = 100
FURTHEST_KM = 300
# A projection and a mine's height change a scale by 0.1% or so. The rest is for rough positions.
SCALE_WITHIN = 0.01
NORTH_WITHIN_DEG = 5
# Mines near the edge of a zone often keep to their neighbours' one.
_BEYOND_AREA_DEG = 2


def check_grid(grid: MineGrid, site: Site | None) -> None:
    if grid.epsg:
        from_epsg(grid.epsg)
        if site:
            _check_area(grid.epsg, site)
        return
    first, second = grid.control_points
    if site and (km := _apart_km(first, site.latitude, site.longitude)) > FURTHEST_KM:
        raise InputError(
            f"The first point is {km:,.0f} km from {site}. Check the order and the signs of its "
            "latitude and longitude."
        )
    _check_scale(grid, first, second)
    _check_north(grid, first, second)


def _apart_km(point: ControlPoint, latitude: float, longitude: float) -> float:
    return float(apart_km(point.latitude, point.longitude, latitude, longitude)[0])


def _check_area(epsg: int, site: Site) -> None:
    crs = crs_of(epsg)
    if (area := crs.area_of_use) is None:
        return
    width_deg = (area.east - area.west) % 360 or 360
    across_deg = (site.longitude - area.west + _BEYOND_AREA_DEG) % 360
    beyond_deg = max(area.south - site.latitude, site.latitude - area.north)
    if beyond_deg > _BEYOND_AREA_DEG or across_deg > width_deg + 2 * _BEYOND_AREA_DEG:
        raise InputError(
            f"EPSG:{epsg} ({crs.name}) is not for where {site} is. It covers {area.name[:200]}"
        )


def _check_scale(grid: MineGrid, first: ControlPoint, second: ControlPoint) -> None:
    ground_m = 1000 * _apart_km(first, second.latitude, second.longitude)
    if not LEAST_APART_M <= ground_m <= 1000 * FURTHEST_KM:
        raise InputError(
            f"By latitude and longitude the points are {ground_m:,.0f} m apart. They must be from "
            f"{LEAST_APART_M} m to {FURTHEST_KM} km apart: best at opposite ends of the mine."
        )
    if abs(grid.coordinates.scale - 1) <= SCALE_WITHIN:
        return
    other = next(unit for unit in MineGrid.Unit if unit != grid.unit)
    fits_other = abs(from_control_points(first, second, other).scale - 1) <= SCALE_WITHIN
    advice = (
        f"The grid seems to be in {other.label.lower()}." if fits_other else "Check each figure."
    )
    raise InputError(
        f"The points are {math.dist(first[2:], second[2:]):,.1f} {grid.unit} apart on the grid but "
        f"{ground_m:,.1f} m apart on the ground: a scale of {grid.coordinates.scale:.4f}, where "
        f"{1 - SCALE_WITHIN:g} to {1 + SCALE_WITHIN:g} is allowed. {advice}"
    )


def _check_north(grid: MineGrid, first: ControlPoint, second: ControlPoint) -> None:
    """Two points fit a grid and its mirror image alike. Only its north tells them apart."""

    def fits(one: ControlPoint, other: ControlPoint) -> bool:
        found_deg = from_control_points(one, other, grid.unit).north_deg
        return abs((found_deg - (grid.north_deg or 0) + 180) % 360 - 180) <= NORTH_WITHIN_DEG

    if fits(first, second):
        return
    mirrors = {
        "easting and northing are swapped": lambda p: p._replace(
            easting=p.northing, northing=p.easting
        ),
        "the eastings grow westward": lambda p: p._replace(easting=-p.easting),
        "the northings grow southward": lambda p: p._replace(northing=-p.northing),
    }
    found = f"They put grid north at a bearing of {grid.coordinates.north_deg % 360:.0f}°."
    remedy = "If the grid truly is turned so, give that as the bearing of grid north."
    for cause, mirror in mirrors.items():
        if fits(mirror(first), mirror(second)):
            raise InputError(f"The points look mirrored, as if {cause}. {found} {remedy}")
    raise InputError(f"Check that the points are not swapped or mirrored. {found} {remedy}")
