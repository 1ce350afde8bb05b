"""The search and the likelihoods, against slow and obvious versions."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from processing.seismology.location import LocatorSettings, locate
from processing.seismology.locator import likelihoods
from processing.seismology.locator.uncertainty import ellipsoid_of
from processing.seismology.search_volume import SearchVolume
from processing.seismology.travel_times import travel_times_for
from processing.seismology.velocity_model import Layer, LayeredModel
from tests.support.shortest_paths import travel_time_s
from tests.support.simulated_picks import CENTRE, UNIFORM, offset_km, picks_of, place

SLOW_LAYERS = LayeredModel(
    (Layer(-1, 1.5, 0.6), Layer(-0.3, 4.5, 2.6), Layer(0.8, 3.2, 1.8), Layer(1.3, 5.8, 3.3))
)


def slow_l2(origins_s, variances):
    """`origins_s` is observed minus predicted time, by point and pick."""
    mean_s = np.average(origins_s, axis=-1, weights=1 / variances, keepdims=True)
    return -0.5 * ((origins_s - mean_s) ** 2 / variances).sum(axis=-1)


def slow_edt(origins_s, variances):
    rows, weights = np.zeros_like(origins_s) + 1e-300, 0
    for a, b in itertools.combinations(range(len(variances)), 2):
        variance, gap_s = variances[a] + variances[b], origins_s[..., a] - origins_s[..., b]
        rows[..., a] += np.exp(-0.5 * gap_s**2 / variance) / np.sqrt(variance)
        weights += 1 / np.sqrt(variance)
    mean_s = np.average(origins_s, axis=-1, weights=rows, keepdims=True)
    scatter = np.average((origins_s - mean_s) ** 2, axis=-1, weights=rows) / variances.mean()
    return len(variances) * np.log(rows.sum(axis=-1) / weights) - np.minimum(scatter, np.log(1e5))


SLOW = {"l2": slow_l2, "edt": slow_edt}


def test_the_kernels_compute_the_published_likelihoods():
    rng = np.random.default_rng(0)
    times_s = rng.normal(5, 0.1, (12, 9, 70)).astype(np.float32)
    observed_s, variances = rng.normal(0, 0.05, 12), rng.uniform(0.02, 0.1, 12) ** 2
    origins_s = observed_s - np.moveaxis(times_s[:, :8], 0, -1)
    total, each_s = likelihoods.variation(times_s, variances, 12)
    l2 = likelihoods.least_squares(times_s, observed_s, variances, 12, total)[0]
    edt = likelihoods.equal_differential_time(times_s, observed_s, variances, 12, each_s)[0]
    np.testing.assert_allclose(l2, slow_l2(origins_s, variances), rtol=1e-9)
    np.testing.assert_allclose(edt, slow_edt(origins_s, variances), atol=1e-3)


@pytest.mark.parametrize("likelihood", ["l2", "edt"])
@pytest.mark.parametrize("seed", range(4))
def test_the_posterior_is_that_of_an_exhaustive_grid(likelihood, seed):
    rng = np.random.default_rng(seed)
    sites = np.column_stack([rng.uniform(-2, 2, (5, 2)), rng.uniform(-0.3, 0.3, 5)])
    source = place(*rng.uniform(-2.5, 2.5, 2), 1.0)
    picks = picks_of(source, [place(*site) for site in sites], UNIFORM, 0.04, rng, "P")
    picks.sort(key=lambda pick: pick.time_ns)
    sites = sites[[int(pick.site[1:]) for pick in picks]]
    steps = np.arange(-3.96, 4, 0.08)
    points = np.stack(np.meshgrid(steps, steps, steps[25:75] + 1), axis=-1).reshape(-1, 3)
    observed_s = np.array([(pick.time_ns - picks[0].time_ns) / 1e9 for pick in picks])
    origins_s = observed_s - np.linalg.norm(points[:, None] - sites, axis=-1) / 5.5
    weights = np.exp(SLOW[likelihood](origins_s, np.full(5, 0.04**2)))
    covariance = np.cov(points.T, aweights=weights, ddof=0)

    volume, settings = SearchVolume(*CENTRE, 4, -1, 3), LocatorSettings(likelihood, 0.0)
    found = locate(picks, travel_times_for(UNIFORM), volume, settings)
    deviations_km = np.sqrt(covariance.diagonal())
    miss_km = offset_km(place(*np.average(points, axis=0, weights=weights)), found.mean)
    assert (np.abs(miss_km) < 0.1 * deviations_km).all()
    assert np.sqrt(found.ellipsoid.covariance_km2.diagonal()) == pytest.approx(deviations_km, 0.05)
    assert found.samples[:, 2].std() == pytest.approx(deviations_km[2], rel=0.07)


@pytest.mark.parametrize("seed", range(60))
def test_no_peak_is_missed_in_awkward_networks(seed):
    """Whatever the search returns must be at least as likely as the true source."""
    rng = np.random.default_rng(seed)
    radius_km, likelihood = rng.choice([0.5, 3, 10]), ("l2", "edt")[seed % 2]
    sensors = [
        place(*rng.uniform(-radius_km, radius_km, 2), rng.uniform(-0.6, 0.9))
        for _ in range(rng.integers(5, 12))
    ]
    source = place(*rng.uniform(-1.5 * radius_km, 1.5 * radius_km, 2), rng.uniform(-0.3, 4))
    error_s = rng.choice([0.003, 0.01, 0.05])
    picks = picks_of(source, sensors, SLOW_LAYERS, error_s, rng, rng.choice(["P", "PS"]))
    picks.sort(key=lambda pick: pick.time_ns)
    if likelihood == "edt" and len(picks) > 7:
        picks[-1] = replace(picks[-1], time_ns=picks[-1].time_ns + 10**9)
    volume = SearchVolume(*CENTRE, rng.choice([20, 850]), -1, 30)
    found = locate(picks, travel_times_for(SLOW_LAYERS), volume, LocatorSettings(likelihood, 0.0))

    def value(at):
        origins_s = [
            (p.time_ns - picks[0].time_ns) / 1e9 - travel_time_s(SLOW_LAYERS, p.phase, at, p.sensor)
            for p in picks
        ]
        return SLOW[likelihood](np.array(origins_s), np.full(len(picks), error_s**2))

    assert value(found.position) > value(source) - 0.5


@pytest.mark.parametrize("angles", [(30, 20, 40), (250, 75, 120), (100, 5, 10)])
def test_the_ellipsoid_gives_back_its_axes_and_angles(angles):
    # Heading, plunge and roll turn north, east and down into the major, minor and middle axes.
    azimuth, plunge, rotation = angles
    axes = Rotation.from_euler("ZYX", [azimuth, -plunge, rotation], degrees=True).as_matrix()
    axes = axes[[1, 0, 2]]
    found = ellipsoid_of(axes @ np.diag([9.0, 1.0, 4.0]) @ axes.T / 3.53)
    assert (found.semi_major_km, found.semi_mid_km, found.semi_minor_km) == pytest.approx((3, 2, 1))
    turned = (found.major_azimuth_deg, found.major_plunge_deg, found.major_rotation_deg)
    assert turned == pytest.approx(angles)


def test_the_epicentral_ellipse_points_along_the_greatest_spread():
    found = ellipsoid_of(np.array([[2.5, -1.5, 0], [-1.5, 2.5, 0], [0, 0, 9.0]]))
    assert found.horizontal_azimuth_deg == pytest.approx(135)
    assert found.horizontal_major_km == pytest.approx(2 * 2.3**0.5)
    assert found.horizontal_minor_km == pytest.approx(2.3**0.5)
    assert found.depth_error_km == pytest.approx(3)
