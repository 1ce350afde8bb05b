"""Reads the travel-time tables for many points at once. This is where a search spends its time."""

import math

import numpy as np

from processing.seismology.locator.compiled import (
    Floats,
    Integers,
    Singles,
    bits_of,
    kernel,
    single_from,
)
from processing.seismology.locator.tables import NEAR_KM

MANTISSA_BITS = 23
EARTH_RADIUS_KM = 6371.0
BOUNDLESS_KM = 1e6

# The rows of a frame: where each point is, and the number, top and bottom of its layer.
EAST, NORTH, UP, DEPTH, LAYER, TOP, BOTTOM = range(7)


@kernel
def _frame(points_km: Floats, tops_km: Floats, origin_km: Floats, radii_km: Floats) -> Singles:
    """Epicentres are counted from a nearby origin, so that single precision is enough."""
    count = points_km.shape[1]
    frame = np.empty((7, count), np.float32)
    for i in range(count):
        east, north, depth = points_km[0, i], points_km[1, i], points_km[2, i]
        sag = east**2 / radii_km[0] + north**2 / radii_km[1]
        frame[EAST, i] = east - origin_km[0]
        frame[NORTH, i] = north - origin_km[1]
        frame[UP, i] = -sag / (1 + math.sqrt(1 - sag / EARTH_RADIUS_KM)) - origin_km[2]
        frame[DEPTH, i] = depth
        frame[LAYER, i], frame[TOP, i], frame[BOTTOM, i] = 0, -BOUNDLESS_KM, BOUNDLESS_KM
    depths, layers, tops, bottoms = frame[DEPTH], frame[LAYER], frame[TOP], frame[BOTTOM]
    for layer in range(1, len(tops_km)):
        interface = np.float32(tops_km[layer])
        for i in range(count):
            within = depths[i] >= interface
            layers[i] += np.float32(within)
            tops[i] = interface if within else tops[i]
            bottoms[i] = bottoms[i] if within else min(bottoms[i], interface)
    return frame


@kernel
def look_up_s(
    values: Singles,
    places: Integers,
    node_bits: int,
    tops_km: Floats,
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
    frame = _frame(points_km, tops_km, sensors_km[0], radii_km)
    times_s = np.empty((len(depths_km), count), np.float32)
    near, far = np.empty(count, np.uint32), np.empty(count, np.uint32)
    across, down = np.empty(count, np.float32), np.empty(count, np.float32)
    lengths = np.empty(count, np.float32)
    one, shift = np.uint64(1), np.float32(NEAR_KM)
    # The mask tells the compiler that these shifts fit in 32 bits.
    spare = (MANTISSA_BITS - node_bits) & 31
    step, per_step = np.int32(1 << spare), np.float32(1 / (1 << spare))
    first_node = np.int32(bits_of(shift) >> spare)
    for sensor in range(len(depths_km)):
        east = np.float32(sensors_km[sensor, 0] - sensors_km[0, 0])
        north = np.float32(sensors_km[sensor, 1] - sensors_km[0, 1])
        up = np.float32(sensors_km[sensor, 2] - sensors_km[0, 2])
        depth, own_layer = np.float32(depths_km[sensor]), np.float32(0)
        for layer in range(1, len(tops_km)):
            own_layer += np.float32(np.float32(tops_km[layer]) <= depth)
        start, columns = np.int32(places[sensor, 0]), np.int32(places[sensor, 1])
        # The arithmetic is kept apart from the reading of the table, so that it vectorises.
        for i in range(count):
            chord2 = (frame[EAST, i] - east) ** 2 + (frame[NORTH, i] - north) ** 2
            chord2 += (frame[UP, i] - up) ** 2
            arc2 = chord2 + chord2 * chord2 * np.float32(1 / (12 * EARTH_RADIUS_KM**2))
            below = frame[DEPTH, i] - depth
            lengths[i] = np.sqrt(arc2 + below * below)
            bits = bits_of(np.sqrt(arc2) + shift)
            column = np.int32(np.int32(bits >> spare) - first_node)
            across[i] = np.float32(np.int32(bits & (step - 1))) * per_step
            # A row is at a node or an interface, whichever is nearer on each side.
            away = abs(below) + shift
            node = np.int32(bits_of(away) & -step)
            top, bottom = frame[TOP, i] - depth, frame[BOTTOM, i] - depth
            inner = (top if below >= 0 else -bottom) + shift
            outer = (bottom if below >= 0 else -top) + shift
            inner = max(inner, single_from(node))
            outer = min(outer, single_from(np.int32(node + step)))
            down[i] = (away - inner) / max(outer - inner, np.float32(1e-9))
            interfaces = np.int32(abs(frame[LAYER, i] - own_layer))
            row = np.int32(np.int32(node >> spare) - first_node + interfaces)
            stride = np.int32(columns if below >= 0 else -columns)
            near[i] = index = np.int32(start + np.int32(row * stride) + column)
            far[i] = index + stride
        out = times_s[sensor]
        for i in range(count):
            a, b = np.uint64(near[i]), np.uint64(far[i])
            first = values[a] + across[i] * (values[a + one] - values[a])
            second = values[b] + across[i] * (values[b + one] - values[b])
            out[i] = lengths[i] * (first + down[i] * (second - first))
    return times_s
