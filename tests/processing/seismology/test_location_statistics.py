"""Whether the stated errors are honest, over many events whose truth is known."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from processing.seismology.geometry import LocalPlane
from processing.seismology.location import LocatorSettings, locate
from processing.seismology.probability_map import density_grid
from processing.seismology.search_volume import SearchVolume
from processing.seismology.travel_times import travel_times_for
from tests.support.simulated_picks import (
    CENTRE,
    LAYERED,
    ORIGIN_NS,
    event_inside,
    network,
    offset_km,
    picks_of,
)

SENSORS = network(10)
VOLUME = SearchVolume.around(SENSORS)


@cache
def events():
    rng = np.random.default_rng(0)
    sources = [event_inside(rng) for _ in range(1000)]
    return [(source, picks_of(source, SENSORS, rng=rng)) for source in sources]


def run(picks, likelihood):
    return locate(picks, travel_times_for(LAYERED), VOLUME, LocatorSettings(likelihood, 0.0))


@cache
def clean(likelihood, count):
    return [(source, run(picks, likelihood)) for source, picks in events()[:count]]


def share_in_ellipsoid(results):
    inside = []
    for source, found in results:
        miss = offset_km(found.mean, source)
        inside.append(miss @ np.linalg.solve(found.ellipsoid.covariance_km2, miss) <= 3.53)
    return np.mean(inside)


def median_miss_km(results):
    return np.median([np.linalg.norm(offset_km(found.position, at)) for at, found in results])


def test_the_least_squares_ellipsoid_holds_the_truth_68_times_in_100():
    assert 0.63 <= share_in_ellipsoid(clean("l2", 1000)) <= 0.73


def test_the_edt_ellipsoid_errs_on_the_large_side():
    """EDT is not a true likelihood: with Gaussian errors its peak is √2 too wide."""
    assert 0.73 < share_in_ellipsoid(clean("edt", 300)) < 0.95


def test_the_origin_time_is_within_its_error_68_times_in_100():
    within = [abs(f.time_ns - ORIGIN_NS) / 1e9 <= f.time_error_s for _, f in clean("l2", 1000)]
    assert 0.63 <= np.mean(within) <= 0.73


@pytest.mark.parametrize(("likelihood", "count"), [("l2", 1000), ("edt", 300)])
def test_sound_events_inside_the_network_seldom_carry_a_warning(likelihood, count):
    assert np.mean([bool(found.warnings) for _, found in clean(likelihood, count)]) < 0.03


def test_one_pick_in_ten_wrong_by_a_second_does_little_harm_to_edt():
    rng, results = np.random.default_rng(1), []
    for source, picks in events()[:300]:
        picks, wrong = list(picks), set()
        for site in rng.choice(10, 2, replace=False):
            # An early P or a late S: the other way round, S would come before P and be refused.
            i = rng.choice([i for i, pick in enumerate(picks) if pick.site == f"S{site}"])
            error_ns = 10**9 if picks[i].phase == "S" else -(10**9)
            picks[i] = replace(picks[i], time_ns=picks[i].time_ns + error_ns)
            wrong.add(i)
        found = run(picks, "edt")
        results.append((source, found))
        assert all(found.fits[i].disagrees for i in wrong)
    assert median_miss_km(results) <= 2 * median_miss_km(clean("edt", 300))


@pytest.mark.parametrize("likelihood", ["l2", "edt"])
def test_s_minus_p_alone_puts_the_epicentre_inside_the_95_percent_contour(likelihood):
    rng, plane, inside = np.random.default_rng(2), LocalPlane(*CENTRE), []
    for source, picks in events()[:200]:
        clocks_ns = {pick.site: int(rng.uniform(-100, 100) * 1e9) for pick in picks}
        picks = [replace(p, time_ns=p.time_ns + clocks_ns[p.site], timed=False) for p in picks]
        samples = run(picks, likelihood).samples
        grid = density_grid(*plane.to_km(samples[:, 0], samples[:, 1]))
        east, north = plane.to_km(source.latitude, source.longitude)
        value = grid.values[np.abs(grid.y_km - north).argmin(), np.abs(grid.x_km - east).argmin()]
        inside.append(value >= grid.level_95)
    assert 0.90 <= np.mean(inside) <= 0.99


@pytest.mark.parametrize("count", [8, 10])
def test_edts_error_with_few_picks_holds_the_truth_and_does_not_grow_with_the_volume(count):
    rng, sensors = np.random.default_rng(1), network(count)
    vast = replace(VOLUME, half_width_km=850, max_depth_km=600)
    results, growth = [], []
    for _ in range(40):
        source = event_inside(rng)
        picks = picks_of(source, sensors, rng=rng, phases="P")
        wide = locate(picks, travel_times_for(LAYERED), vast, LocatorSettings("edt", 0.0))
        results.append((source, run(picks, "edt")))
        growth.append(wide.ellipsoid.semi_major_km / results[-1][1].ellipsoid.semi_major_km)
    assert np.median(growth) < 1.1
    assert share_in_ellipsoid(results) >= 0.68
