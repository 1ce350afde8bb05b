"""A coarse grid of trial sources, fine among the sensors and widening outwards."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import cast

import numpy as np

from processing.seismology.filters import Samples
from processing.seismology.geometry import Position
from processing.seismology.search_volume import SearchVolume
from processing.seismology.travel_times import TravelTimes
from processing.seismology.velocity_model import Phase

_CELLS_ACROSS = 18
# A P wave crosses a smaller cell in less than a trigger's error.
_LEAST_CELL_KM = 0.4
# Far from the sensors, the differences between arrival times change ever more slowly.
_GROWTH = 1.6
# An event's first trigger comes from one of this many sites nearest to it.
_NEAREST_SITES = 12


@dataclass(frozen=True, eq=False)
class SourceGrid:
    """Times have a row for each site and a column for each node.

    `cell_s` is how far a P time, less the mean over sites, changes within the node's cell.
    The reaches hold the longest that P or S at one site (column) can follow P at another (row).
    `nodes_near` holds, for each site, the nodes from which it could be the first to trigger.
    """

    sites: tuple[str, ...]
    volume: SearchVolume
    points_km: Samples
    p_s: np.ndarray
    s_s: np.ndarray
    cell_s: np.ndarray
    p_reach_s: np.ndarray
    s_reach_s: np.ndarray
    nodes_near: tuple[np.ndarray, ...]

    def position(self, node: int) -> Position:
        east_km, north_km, depth_km = self.points_km[:, node].tolist()
        latitude, longitude = self.volume.plane.to_degrees(east_km, north_km)
        return Position(float(latitude), float(longitude), depth_km)


def source_grid(
    sensors: Mapping[str, Position], travel_times: TravelTimes, volume: SearchVolume
) -> SourceGrid:
    return _built(tuple(sorted(sensors.items())), cast(Hashable, travel_times), volume)


@lru_cache(maxsize=8)
def _built(
    sensors: tuple[tuple[str, Position], ...], travel_times: TravelTimes, volume: SearchVolume
) -> SourceGrid:
    sites, positions = zip(*sensors, strict=True)
    mesh = _mesh_km(positions, volume)
    points_km = mesh.reshape(3, -1)

    def times_s(phase: Phase) -> np.ndarray:
        phases = [phase] * len(positions)
        return travel_times.predictor(phases, positions, volume.plane, volume.corners_km())(
            points_km
        )

    p_s, s_s = times_s("P"), times_s("S")
    moveout_s = (p_s - p_s.mean(axis=0)).reshape(len(sites), *mesh.shape[1:])
    steps_s = np.gradient(moveout_s, axis=(1, 2, 3))
    cell_s = np.linalg.norm(steps_s, axis=0).reshape(p_s.shape) / 2
    p_reach_s = np.array([(p_s - row).max(axis=1) for row in p_s])
    s_reach_s = np.array([(s_s - row).max(axis=1) for row in p_s])
    ranks = p_s.argsort(axis=0, kind="stable").argsort(axis=0)
    near = tuple(np.flatnonzero(row <= max(_NEAREST_SITES, row.min())) for row in ranks)
    return SourceGrid(sites, volume, points_km, p_s, s_s, cell_s, p_reach_s, s_reach_s, near)


def _mesh_km(sensors: tuple[Position, ...], volume: SearchVolume) -> Samples:
    plan_km = volume.plane.to_km([s.latitude for s in sensors], [s.longitude for s in sensors])
    least, most = volume.corners_km()
    inside_km = np.clip(np.column_stack([*plan_km, [s.depth_km for s in sensors]]), least, most)
    cell_km = max(float(np.ptp(inside_km, axis=0).max()) / _CELLS_ACROSS, _LEAST_CELL_KM)
    axes = [_axis_km(inside_km[:, k], least[k], most[k], cell_km) for k in range(3)]
    return np.array(np.meshgrid(*axes, indexing="ij"))


def _axis_km(sensors_km: Samples, least: float, most: float, cell_km: float) -> Samples:
    low, high = sensors_km.min(), sensors_km.max()
    core = np.linspace(low, high, round((high - low) / cell_km) + 1)
    outward = np.cumsum(cell_km * _GROWTH ** np.arange(20))
    axis = np.concatenate([[least], low - outward, core, high + outward, [most]])
    return np.unique(np.clip(axis, least, most))
