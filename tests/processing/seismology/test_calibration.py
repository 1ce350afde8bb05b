"""Site corrections, links to other catalogues and b-values, on simulations with known truths."""

import numpy as np
import pytest

from processing.seismology.catalogue_matching import clock_offset_s, match
from processing.seismology.frequency_magnitude import frequency_magnitude
from processing.seismology.magnitude_link import fit_link
from processing.seismology.residual_changes import find_change, find_changes
from processing.seismology.site_corrections import fit_corrections
from tests.support.simulated_magnitudes import catalogue, readings


@pytest.mark.parametrize("seed", range(5))
def test_corrections_come_back_from_12_sites_and_200_events_with_honest_errors(seed):
    given, truth, _ = readings(np.random.default_rng(seed), 12, 200)
    assert np.bincount(given.sites).min() >= 0.2 * 200
    found = fit_corrections(given, 12)
    misses = found.corrections - truth
    assert np.sqrt(np.mean(misses**2)) <= 0.03
    assert np.abs(misses).max() <= 0.08
    assert found.corrections.sum() == pytest.approx(0, abs=1e-9)
    assert found.scatter == pytest.approx(0.15, rel=0.12)
    assert 0.4 < np.sqrt(np.mean((misses / found.errors) ** 2)) < 1.8


def test_events_that_only_high_reading_sites_saw_lose_their_bias():
    given, truth, magnitudes = readings(np.random.default_rng(0), 12, 200)
    is_small = magnitudes[given.events] < np.median(magnitudes)
    given = given.where(~is_small | (truth[given.sites] < 0))
    given = given.where(given.shared())
    errors = given.magnitudes - magnitudes[given.events]
    corrected = errors + fit_corrections(given, 12).corrections[given.sites]
    is_small = magnitudes[given.events] < np.median(magnitudes)
    assert errors[is_small].mean() > 0.15
    assert abs(corrected[is_small].mean()) < 0.03


def test_ten_events_help_and_wild_readings_do_not_hurt():
    rng = np.random.default_rng(0)
    gains = []
    for _ in range(20):
        given, truth, _ = readings(rng, 8, 10, least_share=0.7)
        given.magnitudes[rng.choice(len(given.sites), 3)] += 2
        gains.append((fit_corrections(given, 8).corrections - truth).std() / truth.std())
    assert np.median(gains) < 0.3


def test_sites_that_share_no_event_are_two_groups_that_each_sum_to_zero():
    given, _, _ = readings(np.random.default_rng(0), 8, 200, least_share=0.7)
    given = given.where((given.events % 2 == 0) == (given.sites < 4))
    found = fit_corrections(given.where(given.shared()), 9)
    assert found.groups.tolist() == [0, 0, 0, 0, 1, 1, 1, 1, 2]
    assert [found.corrections[found.groups == n].sum() for n in range(3)] == pytest.approx(
        [0] * 3, abs=1e-9
    )


def test_wrong_distance_terms_are_found_and_leave_the_level_alone():
    given, truth, _ = readings(np.random.default_rng(0), 12, 600, furthest_km=200)
    given.magnitudes[:] += 0.3 * np.log10(given.distances_km) - 0.002 * given.distances_km
    found = fit_corrections(given, 12, with_distance=True)
    terms = found.distance
    assert (terms.spreading, 100 * terms.attenuation_per_km) == pytest.approx((-0.3, 0.2), abs=0.04)
    added = (
        terms.spreading * np.log10(given.distances_km)
        + terms.attenuation_per_km * given.distances_km
    )
    assert added.mean() + terms.constant == pytest.approx(0, abs=1e-9)
    assert found.corrections == pytest.approx(truth, abs=0.05)


def test_a_step_is_told_from_a_drift_and_from_noise():
    rng, times = np.random.default_rng(0), np.arange(120.0)
    assert (
        sum(find_change(times, 0.15 * rng.standard_t(4, 120)) is not None for _ in range(200)) <= 4
    )
    step = find_change(times, rng.normal(0, 0.15, 120) + 0.4 * (times >= 80))
    assert (step.size, step.time / 100) == pytest.approx((0.4, 0.8), abs=0.07)
    drift = find_change(times, rng.normal(0, 0.1, 120) - times / 200)
    assert (drift.size, drift.time) == (pytest.approx(-0.6, abs=0.1), None)


def link_of(rng, count, slope=1.0, highest=3.0):
    truth, error = rng.uniform(0.5, highest, count), np.full(count, 0.1)
    theirs = 0.4 + slope * truth + rng.normal(0, error)
    theirs[0] += rng.choice([-1, 1]) * rng.uniform(0.8, 2)  # A wrong match
    return fit_link(truth + rng.normal(0, error), error, theirs, error)


def test_an_offset_comes_back_from_15_events_with_a_wrong_match_and_gets_no_slope():
    links = [link_of(np.random.default_rng(seed), 15) for seed in range(100)]
    assert np.mean([abs(one.offset + (one.slope - 1) * 1.75 - 0.4) <= 0.1 for one in links]) >= 0.95
    assert np.mean([one.slope == 1 for one in links]) >= 0.95
    assert np.mean([one.is_used[0] for one in links]) <= 0.03


def test_a_slope_is_found_although_most_events_are_small():
    rng, error = np.random.default_rng(0), np.full(400, 0.1)
    truth = rng.exponential(1 / np.log(10), 400)
    link = fit_link(rng.normal(truth, error), error, rng.normal(0.3 + 0.67 * truth, error), error)
    assert link.slope == pytest.approx(0.67, abs=0.04)


def test_one_sites_step_is_not_blamed_on_the_three_others():
    given, _, _ = readings(np.random.default_rng(0), 4, 80, least_share=0.9)
    given.magnitudes[(given.sites == 2) & (given.events >= 50)] += 1
    found = find_changes(given, given.events.astype(float), fit_corrections(given, 4).residuals)
    assert {site: round(one.size) for site, one in found.items()} == {2: 1}


def test_a_slope_is_fitted_only_over_a_range_and_our_own_errors_do_not_flatten_it():
    rng = np.random.default_rng(0)
    assert link_of(rng, 3000, 1.2, highest=2.2).slope == pytest.approx(1.2, abs=0.02)
    assert link_of(rng, 60, 1.2, highest=1.2).slope == 1


@pytest.mark.parametrize("offset_s", [0, 41.5, 8 * 3600, -9.5 * 3600 + 7])
def test_another_clock_is_found_and_its_events_are_paired(offset_s):
    rng = np.random.default_rng(0)
    ours = np.sort(rng.uniform(0, 30 * 86_400, 2000))
    chosen = rng.choice(2000, 15, replace=False)
    theirs = np.r_[ours[chosen] + rng.normal(0, 0.3, 15), rng.uniform(0, 30 * 86_400, 5)] + offset_s

    def anywhere(their, our):
        return np.ones(len(their), bool)

    found_s = clock_offset_s(theirs, ours, anywhere, 3)
    assert found_s == pytest.approx(offset_s, abs=0.4)
    assert match(theirs - found_s, ours, anywhere, 3) == dict(enumerate(chosen))
    assert clock_offset_s(rng.uniform(0, 30 * 86_400, 300), ours, anywhere, 3) == 0


def test_the_b_values_interval_holds_the_truth():
    rng, held = np.random.default_rng(0), []
    for _ in range(200):
        b = rng.uniform(0.7, 1.4)
        found = frequency_magnitude(
            catalogue(rng, b, rng.integers(400, 4000), rng.uniform(0.03, 0.25))
        )
        held.append(found.b_value.low <= b <= found.b_value.high)
    assert np.mean(held) >= 0.88


def test_a_catalogue_that_is_cut_is_complete_from_its_cut_and_a_small_one_has_no_figures():
    magnitudes = 0.95 + np.random.default_rng(0).exponential(1 / np.log(10), 3000)
    found = frequency_magnitude(magnitudes)
    assert (found.completeness.value, found.b_value.value) == pytest.approx((1, 1), abs=0.05)
    for few in (magnitudes[:49], [], [1.0] * 80):
        assert frequency_magnitude(few).b_value is None
