"""Travel times by slow, obvious means that share nothing with the locator's own."""

import numpy as np
from pyproj import Geod
from scipy.optimize import brentq

GEOD = Geod(ellps="WGS84")


def distance_km(a, b):
    return GEOD.inv(a.longitude, a.latitude, b.longitude, b.latitude)[2] / 1000


def first_arrival_s(tops_km, speeds_km_s, a_km, b_km, distance_km):
    """The textbook's direct ray by Snell's law, against a head wave on every interface."""
    edges, speeds = np.array([-1e9, *tops_km[1:], 1e9]), np.array(speeds_km_s)

    def crossed_km(one, other):
        return np.diff(np.clip(edges, min(one, other), max(one, other)))

    def reach_km(legs, p):
        sines = p * speeds[legs > 0]
        return legs[legs > 0] @ (sines / np.sqrt(1 - sines**2))

    def time_s(legs, p):
        return p * distance_km + legs[legs > 0] @ np.sqrt(speeds[legs > 0] ** -2.0 - p**2)

    legs = crossed_km(a_km, b_km)
    if legs.any():
        p = (1 - 1e-14) / speeds[legs > 0].max()
        if reach_km(legs, p) > distance_km:
            p = brentq(lambda p: reach_km(legs, p) - distance_km, 0, p, xtol=1e-13)
        times = [time_s(legs, p)]
    else:
        times = [distance_km / speeds[np.searchsorted(edges, a_km) - 1]]
    for i, interface_km in enumerate(edges[1:-1]):
        legs, speed = (
            crossed_km(a_km, interface_km) + crossed_km(b_km, interface_km),
            max(speeds[i : i + 2]),
        )
        if (speeds[legs > 0] < speed).all() and reach_km(legs, 1 / speed) <= distance_km:
            times.append(time_s(legs, 1 / speed))
    return float(min(times))


def travel_time_s(model, phase, source, sensor):
    speeds = [layer.vp_km_s if phase == "P" else layer.vs_km_s for layer in model.layers]
    if len(speeds) == 1:
        return (
            float(np.hypot(distance_km(source, sensor), source.depth_km - sensor.depth_km))
            / speeds[0]
        )
    tops_km = [layer.top_depth_km for layer in model.layers]
    return first_arrival_s(
        tops_km, speeds, source.depth_km, sensor.depth_km, distance_km(source, sensor)
    )
