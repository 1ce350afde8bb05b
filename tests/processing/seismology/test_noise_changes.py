from dataclasses import replace

import numpy as np
import pytest

from processing.seismology.noise.clocks import clock_offsets, site_clocks
from processing.seismology.noise.correlation import Stacks
from processing.seismology.noise.measuring import Change, combine, measure
from processing.seismology.noise.stretching import stretch, weaver_error
from processing.seismology.noise.tracking import Track
from tests.support.codas import DE_WIT, HUANG, THRIFTY, band_noise, codas, lags_s

PERCENTS = np.array([-1, -0.63, -0.2, -0.011, 0, 0.004, 0.1, 0.37, 1])


@pytest.fixture(params=["stretching", "mwcs"])
def method(request):
    return request.param


@pytest.fixture(params=[DE_WIT, HUANG, THRIFTY], ids=["de Wit", "Huang", "80 Hz"])
def paper(request, method):
    return replace(request.param, method=method)


def percents(changes):
    return np.array([one.percent for one in changes])


def test_a_clean_stretch_comes_back_within_a_hundredth_of_itself(paper):
    found = measure(codas(paper, PERCENTS), codas(paper, [0]), paper)
    assert percents(found) == pytest.approx(PERCENTS, rel=0.01, abs=0.001)
    assert all(one.is_good for one in found)


@pytest.mark.parametrize(("level", "in_reference"), [(0.05, 0), (0.3, 0), (0.2, 0.2)])
def test_stated_errors_are_within_a_factor_of_two_of_the_scatter(paper, level, in_reference):
    stacks = codas(paper, [-0.4]) + level * band_noise(paper, 40)
    references = codas(paper, [0])
    if in_reference:
        references = references + in_reference * band_noise(paper, 40, seed=2)
    found = measure(stacks, references, paper)
    scatter = np.sqrt(np.mean((percents(found) + 0.4) ** 2))
    assert 0.5 < np.mean([one.error_percent for one in found]) / scatter < 2


def test_stretching_equals_a_fine_grid_search_on_equation_4():
    [stack], times_s = codas(THRIFTY, [0.3]) + 0.3 * band_noise(THRIFTY, 1), lags_s(THRIFTY)
    inside = (np.abs(times_s) >= THRIFTY.start_s) & (np.abs(times_s) <= THRIFTY.last_s)
    trials = np.arange(-0.2, 0.8, 0.002)
    stretched = codas(THRIFTY, trials)[:, inside]
    cc = stretched @ stack[inside] / np.linalg.norm(stretched, axis=1)
    found = stretch(stack[None], codas(THRIFTY, [0]), THRIFTY)
    assert found.percent[0] == pytest.approx(trials[cc.argmax()], abs=0.01)
    assert found.cc[0] == pytest.approx(cc.max() / np.linalg.norm(stack[inside]), abs=0.002)


def test_equation_5_gives_the_papers_order_of_error():
    # By hand: 0.6 / 1.6 × √(7.520 / 18 / 69.115² / 1727)
    assert weaver_error(np.array(0.8), 2, 20, 12**3 - 1) == pytest.approx(8.439e-5, rel=1e-3)


@pytest.mark.parametrize("offset_s", [0.0012, -0.031, 0.4])
def test_a_clock_error_is_not_a_change_of_velocity_even_with_one_strong_side(paper, offset_s):
    stacks = codas(paper, [0, -0.5], offset_s, weak_side=0.1)
    found = measure(stacks, codas(paper, [0], weak_side=0.1), paper)
    assert percents(found) == pytest.approx([0, -0.5], abs=0.02)
    assert [one.clock_s for one in found] == pytest.approx([offset_s] * 2, abs=2e-4)


def test_a_clocks_stated_error_is_its_scatter():
    stacks = codas(THRIFTY, [0], 0.02) + 0.2 * band_noise(THRIFTY, 60)
    found = clock_offsets(stacks, codas(THRIFTY, [0]), THRIFTY)
    assert found.errors_s.mean() == pytest.approx(found.seconds.std(), rel=0.4)


def test_pairs_offsets_point_to_the_one_site_that_is_out():
    offsets_s = {("A", "B"): 0.05, ("A", "C"): 0, ("B", "C"): -0.05, ("D", "E"): 0.01}
    assert site_clocks(offsets_s) == pytest.approx({"A": 0, "B": 0.05, "C": 0, "D": 0, "E": 0.01})


def test_unrelated_noise_and_changes_beyond_the_search_are_never_good(method):
    paper = replace(THRIFTY, method=method, min_cc=0, max_change_percent=1)
    stacks = np.vstack([band_noise(paper, 100), codas(paper, [-1.2]), np.zeros((1, 321))])
    found = measure(stacks, codas(paper, [0]), paper)
    assert [one.quality for one in found] == ["unlike"] * 100 + ["beyond", "unlike"]


def test_pairs_that_agree_narrow_the_error_and_pairs_that_differ_widen_it():
    assert combine([Change(-0.3, 0.02, 1)] * 4) == pytest.approx((-0.3, 0.01))
    mean, error = combine([Change(0, 0.001, 1), Change(-1, 0.02, 1), Change(-0.5, 0.02, 1)])
    assert mean == pytest.approx(-0.5, abs=0.01)
    assert error > 0.2


def track_of(rows, length):
    def load(steps):
        found = Stacks.empty(len(steps), THRIFTY.correlation)
        for place, step in enumerate(steps):
            if 0 <= step < len(rows) and np.isfinite(rows[step]).all():
                found.values[place], found.seconds[place] = rows[step], 3600
        return found

    return Track(load, length, THRIFTY)


def test_a_trailing_reference_is_integrated_across_an_outage_with_a_growing_error():
    truth = -0.02 * np.arange(60)
    rows = codas(THRIFTY, truth) + 0.02 * band_noise(THRIFTY, 60)
    rows[25:37] = np.nan
    track = track_of(rows, 1)
    found = track.against_trailing(range(60), {})
    assert list(found) == [*range(1, 25), *range(37, 60)]
    assert percents(found.values()) == pytest.approx(truth[list(found)], abs=0.05)
    assert found[59].error_percent == pytest.approx(found[1].error_percent * 47**0.5, rel=0.2)


def test_a_trailing_series_is_the_same_in_parts_as_whole():
    track = track_of(codas(THRIFTY, -0.02 * np.arange(40)) + 0.1 * band_noise(THRIFTY, 40), 4)
    whole, parts = track.against_trailing(range(40), {}), {}
    for start in range(0, 40, 3):
        parts |= track.against_trailing(range(start, start + 3), parts)
    assert list(parts) == list(whole) == [*range(5, 40)]
    assert percents(parts.values()) == pytest.approx(percents(whole.values()), abs=1e-4)
    assert whole[39].percent == pytest.approx(-0.02 * 37, abs=0.1)


def test_a_moving_stack_against_a_fixed_reference_is_the_mean_of_its_steps():
    truth = np.where(np.arange(24) < 16, 0, -0.4)
    found = track_of(codas(THRIFTY, truth), 4).against_fixed(range(24), range(10))
    assert percents(found.values())[-10:] == pytest.approx(
        [0, 0, -0.1, -0.2, -0.3, -0.4, -0.4, -0.4, -0.4, -0.4], abs=0.01
    )


def test_a_dead_sensor_does_not_read_as_steady_by_matching_its_own_noise():
    found = track_of(band_noise(THRIFTY, 8), 4).against_fixed(range(8), range(8))
    assert {one.quality for one in found.values()} == {"unlike"}
