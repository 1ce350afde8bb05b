"""Positions on the WGS-84 ellipsoid, and the distances between them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyproj import Geod

WGS84 = Geod(ellps="WGS84")
EQUATORIAL_RADIUS_KM = WGS84.a / 1000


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


def earth_centred_km(latitudes: ArrayLike, longitudes: ArrayLike) -> NDArray[np.float64]:
    """Cartesian coordinates of points at sea level, along a new last axis."""
    latitude, longitude = np.radians(latitudes), np.radians(longitudes)
    sine = np.sin(latitude)
    normal_km = EQUATORIAL_RADIUS_KM / np.sqrt(1 - WGS84.es * sine**2)
    from_axis_km = normal_km * np.cos(latitude)
    points = np.empty((*np.broadcast(latitude, longitude).shape, 3))
    points[..., 0] = from_axis_km * np.cos(longitude)
    points[..., 1] = from_axis_km * np.sin(longitude)
    points[..., 2] = normal_km * (1 - WGS84.es) * sine
    return points


class LocalPlane:
    """Kilometres east and north on the plane that touches the Earth at one point.

    The projection is orthographic, so it works at the poles and across the antimeridian. Its scale
    is true to 0.01% within 90 km and to 1% within 900 km. It cannot show the far hemisphere.
    """

    def __init__(self, latitude: float, longitude: float) -> None:
        self.latitude, self.longitude = latitude, longitude
        sin_lat, cos_lat = math.sin(math.radians(latitude)), math.cos(math.radians(latitude))
        sin_lon, cos_lon = math.sin(math.radians(longitude)), math.cos(math.radians(longitude))
        self.axes = np.array(  # east, north and up
            [
                [-sin_lon, cos_lon, 0.0],
                [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat],
                [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat],
            ]
        )
        self.normal_km = EQUATORIAL_RADIUS_KM / math.sqrt(1 - WGS84.es * sin_lat**2)
        self.origin_km = self.normal_km * self.axes[2]
        self.origin_km[2] *= 1 - WGS84.es

    def offsets_km(self, latitudes: ArrayLike, longitudes: ArrayLike) -> NDArray[np.float64]:
        """East, north and up of points at sea level, along a new last axis."""
        return (earth_centred_km(latitudes, longitudes) - self.origin_km) @ self.axes.T

    def to_km(
        self, latitudes: ArrayLike, longitudes: ArrayLike
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        offsets = self.offsets_km(latitudes, longitudes)
        return offsets[..., 0], offsets[..., 1]

    def to_degrees(
        self, east_km: ArrayLike, north_km: ArrayLike
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Latitudes and longitudes."""
        east, north = np.asarray(east_km, dtype=float), np.asarray(north_km, dtype=float)
        cos_lat, sin_lat = float(self.axes[1, 2]), float(self.axes[2, 2])
        # The ellipsoid's equation is a quadratic in the height above the plane.
        bulge = WGS84.es / (1 - WGS84.es)
        linear = self.normal_km + bulge * sin_lat * cos_lat * north
        constant = east**2 + (1 + bulge * cos_lat**2) * north**2
        up = -constant / (linear + np.sqrt(linear**2 - (1 + bulge * sin_lat**2) * constant))
        outward = (self.normal_km + up) * cos_lat - north * sin_lat
        polar = self.origin_km[2] + north * cos_lat + up * sin_lat
        latitudes = np.arctan2(polar, (1 - WGS84.es) * np.sqrt(outward**2 + east**2))
        longitudes = self.longitude + np.degrees(np.arctan2(east, outward))
        return np.degrees(latitudes), longitudes - 360 * np.rint(longitudes / 360)
