"""Travel-time tables for flat layers: one for each phase and sensor depth.

A table holds time divided by straight-line distance. That ratio is constant in uniform rock, and
free of the cone that time itself has at the sensor. Its nodes are 8 m apart at the sensor and
2 to 3% of the distance far away, so one layout serves a mine and a region.
"""

import math
import threading
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from processing.seismology.locator.compiled import Floats, Integers, Singles, bits_of, kernel
from processing.seismology.locator.rays import first_arrivals_s

# Node k is where distance + NEAR_KM has k as its exponent and first five mantissa bits, so a
# look-up needs no logarithm and no search.
NEAR_KM = 0.25
NODE_BITS = 5
NODES_PER_OCTAVE = 1 << NODE_BITS
FRACTION_BITS = 23 - NODE_BITS
FIRST_NODE_BITS = int(np.float32(NEAR_KM).view(np.int32))
NODES_KM = NEAR_KM * (
    np.outer(2.0 ** np.arange(18), 1 + np.arange(NODES_PER_OCTAVE) / NODES_PER_OCTAVE).ravel() - 1
)
EARTH_RADIUS_KM = 6371.0
STORE_BYTES = 128 * 2**20


@dataclass(frozen=True, eq=False)
class Profile:
    """The layers as one phase sees them."""

    tops_km: Floats
    slowness_s_km: Floats


class Table(NamedTuple):
    """What a table must hold: nodes above the sensor, below it, and away from it."""

    profile: Profile
    sensor_depth_km: float
    above: int
    below: int
    columns: int

    @property
    def size(self) -> int:
        return (self.above + self.below + 1) * self.columns


def nodes_to(distance_km: float) -> int:
    """Enough nodes to pass a distance, in whole octaves so that like volumes share tables."""
    return 2 + NODES_PER_OCTAVE * math.ceil(math.log2(1 + max(distance_km, 0.0) / NEAR_KM))


@dataclass
class TableStore:
    """Tables end to end in one array, so that one kernel call can read them all.

    When the array is full it is replaced, never overwritten: a search under way keeps the old one.
    """

    capacity: int = STORE_BYTES // 4
    _values: Singles = field(default_factory=lambda: np.empty(0, np.float32))
    _used: int = 0
    _places: dict[Hashable, tuple[int, int]] = field(default_factory=dict)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def fetch(self, tables: Sequence[Table]) -> tuple[Singles, Integers]:
        """The array, and for each table the index of the sensor's own node and the row length."""
        with self._lock:
            missing = {table for table in tables if table not in self._places}
            if self._used + sum(table.size for table in missing) > len(self._values):
                missing = set(tables)
                size = max(self.capacity, sum(table.size for table in missing))
                self._values, self._used, self._places = np.empty(size, np.float32), 0, {}
            for table in missing:
                self._add(table)
            return self._values, np.array([self._places[table] for table in tables])

    def _add(self, table: Table) -> None:
        offsets_km = np.concatenate([-NODES_KM[table.above : 0 : -1], NODES_KM[: table.below + 1]])
        rows = self._values[self._used : self._used + table.size].reshape(-1, table.columns)
        profile = table.profile
        _fill(rows, profile.tops_km, profile.slowness_s_km, table.sensor_depth_km, offsets_km)
        self._places[table] = (self._used + table.above * table.columns, table.columns)
        self._used += table.size


@kernel
def _fill(
    rows: Singles, tops_km: Floats, slowness: Floats, sensor_km: float, offsets_km: Floats
) -> None:
    distances_km = np.empty(rows.shape[1])
    for column in range(len(distances_km)):
        # A millimetre from the sensor, the ratio of time to distance is not 0 / 0.
        distances_km[column] = max(NODES_KM[column], 1e-6)
    for row in range(len(offsets_km)):
        offset_km = offsets_km[row]
        times_s = first_arrivals_s(
            tops_km, slowness, sensor_km, sensor_km + offset_km, distances_km
        )
        for column in range(len(distances_km)):
            rows[row, column] = times_s[column] / math.sqrt(
                distances_km[column] ** 2 + offset_km**2
            )


@kernel
def _node(distance_km: np.float32) -> tuple[np.int32, np.float32]:
    """The node at or before a distance, and the fraction of the way to the next."""
    bits = np.int32(bits_of(distance_km + np.float32(NEAR_KM)) - FIRST_NODE_BITS)
    fraction = np.float32(np.int32(bits & ((1 << FRACTION_BITS) - 1)))
    return np.int32(bits >> FRACTION_BITS), fraction * np.float32(2.0**-FRACTION_BITS)


@kernel
def _earth_frame(points_km: Floats, origin_km: Floats, radii_km: Floats) -> Singles:
    """East, north and up of each epicentre from a nearby origin, and the depth."""
    frame = np.empty((4, points_km.shape[1]), np.float32)
    for i in range(points_km.shape[1]):
        east, north = points_km[0, i], points_km[1, i]
        sag = east**2 / radii_km[0] + north**2 / radii_km[1]
        frame[0, i] = east - origin_km[0]
        frame[1, i] = north - origin_km[1]
        frame[2, i] = -sag / (1 + math.sqrt(1 - sag / EARTH_RADIUS_KM)) - origin_km[2]
        frame[3, i] = points_km[2, i]
    return frame


@kernel
def look_up_s(
    values: Singles,
    places: Integers,
    sensors_km: Floats,
    depths_km: Floats,
    radii_km: Floats,
    points_km: Floats,
) -> Singles:
    """Times (sensor by point), interpolated bilinearly.

    `sensors_km` has a row of east, north and up for the spot at sea level over each sensor.
    `radii_km` are the Earth's radii of curvature eastward and northward at the plane's centre.
    """
    count = points_km.shape[1]
    frame = _earth_frame(points_km, sensors_km[0], radii_km)
    times_s = np.empty((len(depths_km), count), np.float32)
    near, far = np.empty(count, np.uint32), np.empty(count, np.uint32)
    across, down = np.empty(count, np.float32), np.empty(count, np.float32)
    one = np.uint64(1)
    for sensor in range(len(depths_km)):
        east = np.float32(sensors_km[sensor, 0] - sensors_km[0, 0])
        north = np.float32(sensors_km[sensor, 1] - sensors_km[0, 1])
        up = np.float32(sensors_km[sensor, 2] - sensors_km[0, 2])
        depth = np.float32(depths_km[sensor])
        start, columns = np.int32(places[sensor, 0]), np.int32(places[sensor, 1])
        out = times_s[sensor]
        # The arithmetic is kept apart from the reading of the table, so that it vectorises.
        for i in range(count):
            chord2 = (frame[0, i] - east) ** 2 + (frame[1, i] - north) ** 2
            chord2 += (frame[2, i] - up) ** 2
            arc2 = chord2 + chord2 * chord2 * np.float32(1 / (12 * EARTH_RADIUS_KM**2))
            below = frame[3, i] - depth
            column, across[i] = _node(np.sqrt(arc2))
            row, down[i] = _node(abs(below))
            stride = columns if below >= 0 else -columns
            near[i] = start + row * stride + column
            far[i] = start + (row + 1) * stride + column
            out[i] = np.sqrt(arc2 + below * below)
        for i in range(count):
            a, b = np.uint64(near[i]), np.uint64(far[i])
            upper = values[a] + across[i] * (values[a + one] - values[a])
            lower = values[b] + across[i] * (values[b + one] - values[b])
            out[i] *= upper + down[i] * (lower - upper)
    return times_s
