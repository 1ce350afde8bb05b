"""A mine's network, and the picks of events whose positions are known."""

import math

import numpy as np

from processing.seismology.geometry import Position
from processing.seismology.location import Observation
from processing.seismology.velocity_model import Layer, LayeredModel
from tests.support.shortest_paths import GEOD, travel_time_s

CENTRE = (-33.4, 149.0)
ORIGIN_NS = 1_700_000_000 * 10**9
UNIFORM = LayeredModel((Layer(0.0, 5.5, 3.2),))
LAYERED = LayeredModel((Layer(-1.0, 3.8, 2.1), Layer(0.0, 5.2, 3.0), Layer(2.5, 6.0, 3.5)))


def place(east_km, north_km, depth_km, centre=CENTRE):
    azimuth, metres = math.atan2(east_km, north_km), math.hypot(east_km, north_km) * 1000
    longitude, latitude, _ = GEOD.fwd(centre[1], centre[0], math.degrees(azimuth), metres)
    return Position(latitude, longitude, depth_km)


def offset_km(start, end):
    """East, north and down from one position to another."""
    azimuth, _, metres = GEOD.inv(start.longitude, start.latitude, end.longitude, end.latitude)
    east, north = math.sin(math.radians(azimuth)), math.cos(math.radians(azimuth))
    return np.array([east * metres / 1000, north * metres / 1000, end.depth_km - start.depth_km])


def network(count=8, radius_km=3.0, centre=CENTRE):
    """A sunflower's spiral of sensors on hilly ground, with every fourth one underground."""
    sensors = []
    for i in range(count):
        radius, angle = radius_km * math.sqrt((i + 0.5) / count), 2.39996 * i
        depth_km = (1.0 if i % 4 == 1 else -0.5) + 0.2 * math.sin(i)
        sensors.append(place(radius * math.sin(angle), radius * math.cos(angle), depth_km, centre))
    return sensors


def event_inside(rng):
    return place(*rng.uniform(-1.2, 1.2, 2), rng.uniform(0.3, 2.2))


def picks_of(source, sensors, model=LAYERED, error_s=0.01, rng=None, phases="PS"):
    """Exact picks, or with a generator, picks with Gaussian errors of the stated size."""
    picks = []
    for i, sensor in enumerate(sensors):
        earlier_s = -math.inf
        for phase in phases:
            time_s = travel_time_s(model, phase, source, sensor)
            time_s += rng.normal(0, error_s) if rng else 0
            # Beside a sensor, noise can put S before P. Nobody would make that pick.
            if time_s > earlier_s:
                time_ns = ORIGIN_NS + round(time_s * 1e9)
                picks.append(Observation(f"S{i}", phase, time_ns, error_s, sensor))
            earlier_s = time_s
    return picks
