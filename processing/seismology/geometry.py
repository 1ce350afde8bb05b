"""Positions on the WGS-84 ellipsoid, and the distances between them."""

import math
from dataclasses import dataclass

from pyproj import Geod

WGS84 = Geod(ellps="WGS84")


@dataclass(frozen=True)
class Position:
    """Depth is below sea level, positive down: a sensor on a hill has a negative depth."""

    latitude: float
    longitude: float
    depth_km: float


def epicentral_km(a: Position, b: Position) -> float:
    return WGS84.inv(a.longitude, a.latitude, b.longitude, b.latitude)[2] / 1000


def hypocentral_km(a: Position, b: Position) -> float:
    return math.hypot(epicentral_km(a, b), a.depth_km - b.depth_km)


def azimuth_deg(source: Position, target: Position) -> float:
    """Direction of the target seen from the source, clockwise from north."""
    return WGS84.inv(source.longitude, source.latitude, target.longitude, target.latitude)[0] % 360
