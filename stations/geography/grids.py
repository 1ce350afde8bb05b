"""Between latitude, longitude and height, and a mine's easting, northing and level."""

import cmath
import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyproj import CRS, Geod, Transformer
from pyproj.enums import TransformDirection
from pyproj.exceptions import ProjError

from rsn.errors import InputError

Floats = NDArray[np.float64]
WGS84 = Geod(ellps="WGS84")
UNITS_M = {"m": 1.0, "ft": 0.3048}
_EAST_NORTH, _WEST_SOUTH = ("easting", "northing"), ("westing", "southing")


class ControlPoint(NamedTuple):
    latitude: float
    longitude: float
    easting: float
    northing: float


class GridPosition(NamedTuple):
    easting: float
    northing: float
    level: float | None


@dataclass(frozen=True, eq=False)
class Grid:
    """A map projection, then a turn, scale and shift of its plane, taken as complex numbers."""

    projection: Transformer
    unit: str
    unit_m: float
    sea_level: float
    axes: tuple[str, str] = _EAST_NORTH
    turn: complex = 1
    shift: complex = 0

    def to_grid(self, latitudes: ArrayLike, longitudes: ArrayLike) -> tuple[Floats, Floats]:
        """What the projection cannot reach is not finite."""
        x, y = self.projection.transform(longitudes, latitudes)
        with np.errstate(invalid="ignore"):
            points = (np.asarray(x) + 1j * np.asarray(y)) * self.turn + self.shift
        return points.real, points.imag

    def to_degrees(self, eastings: ArrayLike, northings: ArrayLike) -> tuple[Floats, Floats]:
        """Latitudes and longitudes."""
        points = (np.asarray(eastings) + 1j * np.asarray(northings) - self.shift) / self.turn
        longitudes, latitudes = self.projection.transform(
            points.real, points.imag, direction=TransformDirection.INVERSE
        )
        return np.asarray(latitudes), np.asarray(longitudes)

    def level(self, elevation_m: float) -> float:
        return self.sea_level + elevation_m / self.unit_m

    def elevation_m(self, level: float) -> float:
        return (level - self.sea_level) * self.unit_m

    def position(
        self, latitude: float, longitude: float, depth_km: float | None
    ) -> GridPosition | None:
        easting, northing = map(float, self.to_grid(latitude, longitude))
        level = None if depth_km is None else self.level(-1000 * depth_km)
        return GridPosition(easting, northing, level) if math.isfinite(easting + northing) else None

    @property
    def scale(self) -> float:
        """Of a grid from control points: its lengths over those on the ground."""
        return abs(self.turn) * self.unit_m

    @property
    def north_deg(self) -> float:
        """Of a grid from control points: its north, clockwise from true north."""
        return math.degrees(cmath.phase(self.turn))


def crs_of(epsg: int) -> CRS:
    try:
        return CRS.from_epsg(epsg).to_2d()
    except ProjError as error:
        raise InputError(f"EPSG:{epsg} is not a known coordinate system.") from error


@lru_cache(256)
def from_epsg(epsg: int, sea_level: float = 0) -> Grid:
    crs = crs_of(epsg)
    name = f"EPSG:{epsg} ({crs.name})"
    if not crs.is_projected:
        raise InputError(f"{name} is not a map grid. Give a projected system, such as a UTM zone.")
    axes, unit_m = (
        tuple(a.name.lower() for a in crs.axis_info),
        crs.axis_info[0].unit_conversion_factor,
    )
    # The US survey foot and its kin differ from the foot by a few parts in a million.
    unit = next((one for one, m in UNITS_M.items() if math.isclose(m, unit_m, rel_tol=1e-4)), None)
    if unit is None or (set(axes) != set(_EAST_NORTH) and axes != _WEST_SOUTH):
        raise InputError(f"{name} has axes or units that RSN lacks. Give two control points.")
    try:
        projection = Transformer.from_crs(4326, crs, always_xy=True)
    except ProjError as error:
        raise InputError(f"{name} cannot be reached from WGS 84. Give control points.") from error
    return Grid(
        projection, unit, unit_m, sea_level, _WEST_SOUTH if axes == _WEST_SOUTH else _EAST_NORTH
    )


@lru_cache(256)
def from_control_points(
    first: ControlPoint, second: ControlPoint, unit: str, sea_level: float = 0
) -> Grid:
    """It keeps shapes, as a surveyor's grid does, and passes through both points exactly."""
    projection = Transformer.from_pipeline(
        f"+proj=tmerc +ellps=WGS84 +lat_0={first.latitude:.12f} +lon_0={first.longitude:.12f}"
    )
    on_ground = complex(*projection.transform(second.longitude, second.latitude))
    shift = complex(first.easting, first.northing)
    turn = (complex(second.easting, second.northing) - shift) / on_ground
    return Grid(projection, unit, UNITS_M[unit], sea_level, turn=turn, shift=shift)


def apart_km(
    latitude: float, longitude: float, latitudes: ArrayLike, longitudes: ArrayLike
) -> Floats:
    """From one point to each of many. It is NaN for those that are nowhere."""
    ys, xs = np.atleast_1d(np.asarray(latitudes, float), np.asarray(longitudes, float))
    starts = np.full_like(xs, longitude), np.full_like(ys, latitude)
    return (
        np.asarray(WGS84.inv(starts[0].tolist(), starts[1].tolist(), xs.tolist(), ys.tolist())[2])
        / 1000
    )
