"""Travel-time tables for flat layers: one for each phase and sensor depth.

A table holds time divided by straight-line distance. That ratio is constant in uniform rock, and
free of the cone that time itself has at the sensor. Its nodes are 8 m apart at the sensor and
2 to 3% of the distance far away, so one layout serves a mine and a region. Each interface has a
row of its own as well, because time has a kink there and events tend to settle on it.
"""

import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from processing.seismology.locator.compiled import Floats, Integers, Singles, kernel
from processing.seismology.locator.rays import first_arrivals_s

# A node is where distance + NEAR_KM has only its first few mantissa bits set, so a look-up needs
# no logarithm and no search. Each bit less makes a table four times smaller.
NEAR_KM = 0.25
FINE_BITS = 5
ROUGH_BITS = 3
STORE_BYTES = 128 * 2**20


@dataclass(frozen=True, eq=False)
class Profile:
    """The layers as one phase sees them."""

    tops_km: Floats
    slowness_s_km: Floats


class Table(NamedTuple):
    """What a table must hold: so many octaves of distance above, below and around the sensor."""

    profile: Profile
    sensor_depth_km: float
    above: int
    below: int
    around: int

    def shape(self, bits: int) -> tuple[int, int]:
        rows = ((self.above + self.below) << bits) + 4 + len(self.profile.tops_km)
        return rows, (self.around << bits) + 3

    def offsets_km(self, bits: int) -> tuple[Floats, int]:
        """The depth of each row below the sensor, and which row is the sensor's own."""
        # In single precision, so that the look-up puts each interface on the same side.
        interfaces = self.profile.tops_km[1:].astype(np.float32) - np.float32(self.sensor_depth_km)
        upward = np.concatenate([-_nodes_km(self.above, bits)[1:], interfaces[interfaces <= 0]])
        downward = np.concatenate([_nodes_km(self.below, bits), interfaces[interfaces > 0]])
        return np.sort(np.concatenate([upward, downward])), len(upward)


def octaves_to(distance_km: float) -> int:
    """Rounding up to whole octaves lets like volumes share tables."""
    return math.ceil(math.log2(1 + distance_km / NEAR_KM)) if distance_km > 0 else 0


def _nodes_km(octaves: int, bits: int) -> Floats:
    """Two spare nodes keep a point on the very edge inside the table."""
    octave, step = np.divmod(np.arange((octaves << bits) + 3), 1 << bits)
    return NEAR_KM * (2.0**octave * (1 + step / (1 << bits)) - 1)


class TableStore:
    """Tables end to end in one array, so that one kernel call can read them all.

    When the array is full it is replaced, never overwritten: a search under way keeps the old one.
    """

    def __init__(self, size_bytes: int = STORE_BYTES) -> None:
        self._capacity = size_bytes // 4
        self._values: Singles = np.empty(0, np.float32)
        self._used = 0
        self._places: dict[tuple[Table, int], tuple[int, int]] = {}
        self._lock = threading.Lock()

    def fetch(self, tables: Sequence[Table], bits: int) -> tuple[Singles, Integers, int]:
        """The array; for each table the index of the sensor's node and the row length; the bits.

        Hundreds of sensors at different depths get coarser tables, so that they still fit.
        """
        wanted = set(tables)
        while _size(wanted, bits) > 0.75 * self._capacity and bits > 1:
            bits -= 1
        with self._lock:
            missing = {table for table in wanted if (table, bits) not in self._places}
            if self._used + _size(missing, bits) > len(self._values):
                missing, size = wanted, max(self._capacity, _size(wanted, bits))
                self._values, self._used, self._places = np.empty(size, np.float32), 0, {}
            for table in missing:
                self._add(table, bits)
            return self._values, np.array([self._places[table, bits] for table in tables]), bits

    def _add(self, table: Table, bits: int) -> None:
        (rows, columns), (offsets_km, own_row) = table.shape(bits), table.offsets_km(bits)
        values = self._values[self._used : self._used + rows * columns].reshape(rows, columns)
        # A millimetre from the sensor, the ratio of time to distance is not 0 / 0.
        distances_km = np.maximum(_nodes_km(table.around, bits), 1e-6)
        layers = (table.profile.tops_km, table.profile.slowness_s_km)
        _fill(values, *layers, table.sensor_depth_km, offsets_km, distances_km)
        self._places[table, bits] = (self._used + own_row * columns, columns)
        self._used += values.size


def _size(tables: set[Table], bits: int) -> int:
    return sum(math.prod(table.shape(bits)) for table in tables)


@kernel
def _fill(
    values: Singles,
    tops_km: Floats,
    slowness: Floats,
    sensor_km: float,
    offsets_km: Floats,
    distances_km: Floats,
) -> None:
    for row in range(len(offsets_km)):
        below_km = offsets_km[row]
        times_s = first_arrivals_s(tops_km, slowness, sensor_km, sensor_km + below_km, distances_km)
        for i in range(len(distances_km)):
            values[row, i] = times_s[i] / math.sqrt(distances_km[i] ** 2 + below_km**2)
