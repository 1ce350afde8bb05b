"""Exact first-arrival times in flat layers: the direct ray, and head waves below and above it."""

import math

import numpy as np

from processing.seismology.locator.compiled import Floats, kernel

NEVER_S = 1e30
# A layer crossed for less than a micrometre is not crossed.
THINNEST_KM = 1e-9


@kernel
def _thickness_km(tops_km: Floats, layer: int, upper_km: float, lower_km: float) -> float:
    """How much of a layer lies between two depths."""
    top = upper_km if layer == 0 else max(tops_km[layer], upper_km)
    bottom = lower_km if layer == len(tops_km) - 1 else min(tops_km[layer + 1], lower_km)
    return bottom - top if bottom - top > THINNEST_KM else 0.0


@kernel
def _head_wave(
    tops_km: Floats, slowness: Floats, a_km: float, b_km: float, level_km: float, along: float
) -> tuple[float, float]:
    """Intercept time and critical distance of the wave that runs at a level with this slowness."""
    intercept_s = critical_km = 0.0
    for layer in range(len(tops_km)):
        legs_km = _thickness_km(tops_km, layer, min(a_km, level_km), max(a_km, level_km))
        legs_km += _thickness_km(tops_km, layer, min(b_km, level_km), max(b_km, level_km))
        if legs_km > 0:
            if slowness[layer] <= along:
                return NEVER_S, NEVER_S
            vertical = math.sqrt(slowness[layer] ** 2 - along**2)
            intercept_s += legs_km * vertical
            critical_km += legs_km * along / vertical
    return intercept_s, critical_km


@kernel
def _lower_to_direct_ray(
    thickness_km: Floats, slowness: Floats, distances_km: Floats, times_s: Floats
) -> None:
    """Replaces each time that the ray through these layers beats.

    The unknown is the tangent of the ray's angle in the fastest layer. Distance is a concave
    function of it, so Newton's method converges from any start that is not negative.
    """
    least = NEVER_S
    for value in slowness:
        least = min(least, value)
    tangent = parameter = intercept_s = 0.0
    for i in range(len(distances_km)):
        distance_km = distances_km[i]
        # Time is convex in distance, so the last ray's tangent line is a lower bound.
        if intercept_s + parameter * distance_km >= times_s[i]:
            continue
        for _ in range(100):
            reach_km = slope_km = delay_s = 0.0
            for layer in range(len(slowness)):
                square = slowness[layer] ** 2
                root = math.sqrt(square + (square - least**2) * tangent**2)
                inverse = 1 / root
                reach_km += thickness_km[layer] * least * tangent * inverse
                slope_km += thickness_km[layer] * least * square * inverse**3
                delay_s += thickness_km[layer] * root
            cosine = 1 / math.sqrt(1 + tangent**2)
            parameter, intercept_s = least * tangent * cosine, delay_s * cosine
            step = (distance_km - reach_km) / slope_km
            tangent = max(tangent + step, 0.0)
            # Time is stationary in the angle (Fermat), so its error is this one's square.
            if abs(step) <= 1e-4 * tangent:
                break
        times_s[i] = min(times_s[i], intercept_s + parameter * distance_km)


@kernel
def first_arrivals_s(
    tops_km: Floats, slowness: Floats, a_km: float, b_km: float, distances_km: Floats
) -> Floats:
    """Times between two depths, at each of several horizontal distances. Slowness is in s/km."""
    upper_km, lower_km = min(a_km, b_km), max(a_km, b_km)
    times_s = np.empty(len(distances_km))
    for i in range(len(times_s)):
        times_s[i] = NEVER_S
    thickness_km, crossed_slowness = np.empty(len(tops_km)), np.empty(len(tops_km))
    crossed = 0
    for layer in range(len(tops_km)):
        thickness_km[crossed] = _thickness_km(tops_km, layer, upper_km, lower_km)
        if thickness_km[crossed] > 0:
            crossed_slowness[crossed] = slowness[layer]
            crossed += 1
        # A wave may run along any layer, at its level nearest to the upper end of the ray.
        level_km = upper_km if layer == 0 else max(upper_km, tops_km[layer])
        if layer < len(tops_km) - 1:
            level_km = min(level_km, tops_km[layer + 1])
        intercept_s, critical_km = _head_wave(
            tops_km, slowness, a_km, b_km, level_km, slowness[layer]
        )
        if intercept_s < NEVER_S:
            for i in range(len(times_s)):
                if distances_km[i] >= critical_km:
                    times_s[i] = min(times_s[i], intercept_s + slowness[layer] * distances_km[i])
    if crossed:
        _lower_to_direct_ray(
            thickness_km[:crossed], crossed_slowness[:crossed], distances_km, times_s
        )
    return times_s


@kernel
def paths_s(
    tops_km: Floats, slowness: Floats, a_km: Floats, b_km: Floats, distances_km: Floats
) -> Floats:
    """First arrivals of separate paths, each with its own two depths and distance."""
    times_s = np.empty(len(distances_km))
    for i in range(len(times_s)):
        one = distances_km[i : i + 1]
        times_s[i] = first_arrivals_s(tops_km, slowness, a_km[i], b_km[i], one)[0]
    return times_s
