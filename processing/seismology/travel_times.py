"""First-arrival times of P and S, behind one interface for any kind of velocity model."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from processing.seismology.geometry import WGS84, LocalPlane, Position
from processing.seismology.locator.look_up import look_up_s
from processing.seismology.locator.rays import paths_s
from processing.seismology.locator.tables import (
    FINE_BITS,
    ROUGH_BITS,
    Profile,
    Table,
    TableStore,
    octaves_to,
)
from processing.seismology.velocity_model import LayeredModel, Phase

# From points (rows of east, north and depth in km) to times in seconds (sensor by point).
Predictor = Callable[[NDArray[np.float64]], NDArray[np.float32]]


class TravelTimes(Protocol):
    def time_s(self, phase: Phase, source: Position, sensor: Position) -> float: ...

    def times_s(
        self,
        phase: Phase,
        latitudes: ArrayLike,
        longitudes: ArrayLike,
        depths_km: ArrayLike,
        sensor: Position,
    ) -> NDArray[np.float64]:
        """From many sources to one sensor. The three coordinates are broadcast together."""

    def arrivals_s(
        self, phases: Sequence[Phase], source: Position, sensors: Sequence[Position]
    ) -> NDArray[np.float64]:
        """From one source to many sensors, each with its own phase."""

    def predictor(
        self,
        phases: Sequence[Phase],
        sensors: Sequence[Position],
        plane: LocalPlane,
        corners_km: NDArray[np.float64],
        rough: bool = False,
    ) -> Predictor:
        """A quick approximation for the search, valid only between the two corners of a box.

        A rough one may be ten times less exact, if that makes it cheaper to prepare.
        """


_STORE = TableStore()


class LayeredTravelTimes:
    """Exact rays in flat layers, over distances measured on the ellipsoid."""

    def __init__(self, model: LayeredModel, store: TableStore = _STORE) -> None:
        tops_km = np.array([layer.top_depth_km for layer in model.layers], dtype=float)
        phases: tuple[Phase, ...] = ("P", "S")
        self._store = store
        self._profiles = {
            phase: Profile(tops_km, np.array([1 / each.speed_km_s(phase) for each in model.layers]))
            for phase in phases
        }

    def time_s(self, phase: Phase, source: Position, sensor: Position) -> float:
        return float(
            self.times_s(phase, source.latitude, source.longitude, source.depth_km, sensor)
        )

    def times_s(
        self,
        phase: Phase,
        latitudes: ArrayLike,
        longitudes: ArrayLike,
        depths_km: ArrayLike,
        sensor: Position,
    ) -> NDArray[np.float64]:
        sources = np.array(np.broadcast_arrays(latitudes, longitudes, depths_km), dtype=float)
        paths = _paths_km(sensor, sources.reshape(3, -1))
        return self._exact_s(phase, paths).reshape(sources.shape[1:])

    def arrivals_s(
        self, phases: Sequence[Phase], source: Position, sensors: Sequence[Position]
    ) -> NDArray[np.float64]:
        paths = _paths_km(source, _coordinates(sensors))
        is_p = [phase == "P" for phase in phases]
        return np.where(is_p, self._exact_s("P", paths), self._exact_s("S", paths))

    def predictor(
        self,
        phases: Sequence[Phase],
        sensors: Sequence[Position],
        plane: LocalPlane,
        corners_km: NDArray[np.float64],
        rough: bool = False,
    ) -> Predictor:
        latitudes, longitudes, depths_km = _coordinates(sensors)
        offsets_km = plane.offsets_km(latitudes, longitudes)
        (west, south, top), (east, north, bottom) = corners_km.tolist()
        corner_km = math.hypot(max(-west, east), max(-south, north))
        # Within the limits on volumes and sensors, an arc is at most 4% longer than these lines.
        tables = [
            Table(
                self._profiles[phase],
                depth,
                octaves_to(depth - top),
                octaves_to(bottom - depth),
                octaves_to(1.05 * (corner_km + math.hypot(*offset))),
            )
            for phase, depth, offset in zip(
                phases, depths_km.tolist(), offsets_km.tolist(), strict=True
            )
        ]
        stored = self._store.fetch(tables, ROUGH_BITS if rough else FINE_BITS)
        meridian_km = plane.normal_km**3 * (1 - WGS84.es) / (WGS84.a / 1000) ** 2
        radii_km = np.array([plane.normal_km, meridian_km])
        tops_km = self._profiles["P"].tops_km
        return partial(look_up_s, *stored, tops_km, offsets_km, depths_km, radii_km)

    def _exact_s(self, phase: Phase, paths_km: NDArray[np.float64]) -> NDArray[np.float64]:
        profile = self._profiles[phase]
        return paths_s(profile.tops_km, profile.slowness_s_km, *paths_km)


@lru_cache(maxsize=64)
def travel_times_for(model: LayeredModel) -> TravelTimes:
    """Tables are built when a search first needs them, in one bounded store for all models."""
    return LayeredTravelTimes(model)


def _coordinates(positions: Sequence[Position]) -> NDArray[np.float64]:
    return np.array(
        [
            [position.latitude for position in positions],
            [position.longitude for position in positions],
            [position.depth_km for position in positions],
        ],
        dtype=float,
    )


def _paths_km(one: Position, others: NDArray[np.float64]) -> NDArray[np.float64]:
    """Rows of the depth at each end of the paths, and of their horizontal length."""
    latitudes, longitudes, depths_km = others
    ones = np.ones(len(depths_km))
    lengths_m = WGS84.inv(one.longitude * ones, one.latitude * ones, longitudes, latitudes)[2]
    paths = np.array([one.depth_km * ones, depths_km, lengths_m / 1000])
    if not np.isfinite(paths).all():
        raise ValueError("Travel times need finite coordinates, with latitudes from -90 to 90.")
    return paths
