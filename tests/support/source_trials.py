"""Seeded trials of the spectral fit against the truth, for the tests and the benchmark alike."""

import math
from dataclasses import dataclass

import numpy as np

from processing.seismology.source.attenuation import RayLoss, fit_attenuation
from processing.seismology.source.estimates import Z_90
from processing.seismology.source.event import measure_source
from tests.support.simulated_ground import place
from tests.support.simulated_sources import (
    ROCK,
    Tremor,
    network_records,
    record_of,
    underground_sensors,
)

# For each Q: the nearest and furthest site in km, the rate and the corner in Hz
NETWORKS = {20: (0.08, 0.3, 10_000, 200), 200: (0.3, 1.5, 2000, 50), 1000: (1, 5, 2000, 60)}


def holds(estimate, truth):
    """A bound holds the truth if that is on its side. No value claims nothing."""
    return estimate is None or (estimate.low or 0) <= truth <= (estimate.high or math.inf)


@dataclass(frozen=True)
class Trials:
    """Of those fitted: for the moment, the corner and t* in turn. A bound counts as its value."""

    median_errors: np.ndarray
    coverage: np.ndarray
    bound_share: float
    corner_held_or_bound: float
    refused_share: float


def single_records(least, most, count, phase="S", seed=0, **options):
    """With κf0 anywhere in this range, and S corners of 20 to 80 Hz.

    P is recorded further away, where S leaves it a long enough window.
    """
    rng = np.random.default_rng(seed)
    errors, held, bounds = [], [], []
    for _ in range(count):
        tremor = Tremor(10 ** rng.uniform(9, 11), rng.uniform(20, 80), time_s=1.5)
        t_star_s = rng.uniform(least, most) / (math.pi * tremor.corner_of(phase))
        east_km = rng.uniform(0.6, 1.5) + (phase == "P")
        sensor = place(east_km, 0.1, rng.uniform(1.8, 2.2))
        record = record_of(tremor, sensor, t_star_s, rng, snr_of=phase, **options)
        if fit := measure_source(tremor.position, [record], ROCK).rays["PS".index(phase)].own:
            found = fit.size.moment_n_m, fit.size.corner_hz, fit.loss.t_star_s
            truths = tremor.moment_n_m, tremor.corner_of(phase), t_star_s
            pairs = list(zip(found, truths, strict=True))
            errors.append([abs(one.value / truth - 1) if one else 9 for one, truth in pairs])
            held.append([holds(one, truth) for one, truth in pairs])
            bounds.append(not found[1] or bool(found[1].bound))
    return Trials(
        np.median(errors, axis=0),
        np.mean(held, axis=0),
        np.mean(bounds),
        np.mean(np.array(held)[:, 1] | bounds),
        1 - len(errors) / count,
    )


def network_q(q, events=3, seed=0):
    """Eight sites, each with its own term of up to a third of the furthest ray's t*."""
    rng = np.random.default_rng(seed)
    nearest_km, furthest_km, rate_hz, corner_hz = NETWORKS[q]
    terms_s = {f"S{k:02}": rng.uniform(0, furthest_km / 3.4 / q / 3) for k in range(8)}
    rays = {"P": [], "S": []}
    for _ in range(events):
        # Moving the sites about the source stands for moving the source among the sites.
        places = underground_sensors(8, nearest_km, furthest_km, rng).values()
        sensors = dict(zip(rng.permutation(list(terms_s)).tolist(), places, strict=True))
        tremor = Tremor(1e9, corner_hz * rng.uniform(0.7, 1.4), time_s=4 * furthest_km / 3.4 + 0.2)
        records = network_records(tremor, sensors, q, rng, terms_s, rate_hz=rate_hz, snr_of="P")
        for ray in measure_source(tremor.position, records, ROCK).rays:
            if ray.joint:
                t_star, path = ray.joint.loss.t_star_s, ray.observed.ray
                error_s = max(t_star.high - t_star.value, t_star.value - t_star.low) / Z_90
                rays[path.phase].append(
                    RayLoss(ray.observed.site, path.travel_s, t_star.value, error_s)
                )
    return {phase: fit_attenuation(found) for phase, found in rays.items()}, terms_s
