import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import erfcinv

from processing.seismology.noise import healing
from processing.seismology.noise.depth import Scattering, depth_profile, sensed_depth_m
from processing.seismology.noise.drops import DropRule, judge

DAY_S = 86_400


def series(truth, seed=0):
    return np.array(truth)[:, None] + np.random.default_rng(seed).normal(0, 0.05, (len(truth), 6))


def on_day(percents, day, **more):
    return judge(DAY_S * np.arange(day + 1.0), percents[: day + 1], DropRule(), **more)


def alarming_days(percents):
    return [day for day in range(len(percents)) if on_day(percents, day).is_alarming]


@pytest.mark.parametrize("quiet_days", [5, 40])
def test_a_fall_of_a_tenth_a_day_is_alarming_within_five_days(quiet_days):
    truth = [0] * quiet_days + [-0.1 * day for day in range(1, 6)]
    for seed in range(30):
        percents = series(truth, seed)
        assert any(on_day(percents, quiet_days + day).is_alarming for day in range(5))


def test_a_quiet_year_raises_nothing():
    assert alarming_days(series([0] * 365)) == []


def test_a_drop_must_last_and_be_seen_by_enough_pairs():
    brief, local = series([0] * 20 + [-1] + [0] * 3), series([0] * 24)
    local[20:, :2] -= 2
    assert alarming_days(brief) == alarming_days(local) == []
    local[20:, 2] -= 2
    assert alarming_days(local) == [21, 22, 23]


def test_noisy_pairs_do_not_take_their_own_scatter_for_a_drop():
    assert alarming_days(8 * series([0] * 120))[10:] == []


def test_a_fall_during_a_long_outage_is_seen_after_it():
    percents = series([0] * 10 + [math.nan] * 60 + [-0.6] * 5)
    assert on_day(percents, 74).is_alarming


def test_recovery_is_a_return_to_the_old_level_and_not_a_new_normal_or_silence():
    percents, began = series([0] * 10 + [-0.6] * 50 + [0] * 2), {"baseline_end_s": 10 * DAY_S}
    assert not on_day(percents, 59).is_alarming
    assert not on_day(percents, 59, **began).is_recovered
    assert on_day(percents, 61, **began).is_recovered
    percents[60:, :3] = math.nan
    assert not on_day(percents, 61, **began).is_recovered


def test_the_papers_inputs_give_28_kpa():
    stress_pa = healing.dynamic_stress_pa(1.6e9, 0.0262, 1500)
    assert stress_pa == pytest.approx(27_900, abs=50)
    assert healing.sensitivity_per_pa(-0.9, stress_pa) == pytest.approx(3.2e-7, abs=0.05e-7)


def test_a_logarithmic_recovery_gives_its_time_though_the_record_goes_on_level():
    hours = np.geomspace(1, 2000, 30)
    percents = np.minimum(-0.9 + 0.4 * np.log10(hours), 0)
    fit = healing.fit_healing(hours, percents, np.full(30, 0.01))
    assert (fit.a_percent, fit.m_percent) == pytest.approx((-0.9, -0.4), abs=0.005)
    assert fit.recovery_h == pytest.approx(10**2.25, rel=0.03)


def test_a_drop_that_does_not_heal_has_no_recovery_time():
    percents = -0.5 + np.random.default_rng(0).normal(0, 0.02, 12)
    assert healing.fit_healing(np.arange(1.0, 13), percents, np.full(12, 0.02)).recovery_h is None


def test_the_propagator_integrates_to_1_and_the_kernel_to_the_lapse_time():
    rock, time_s = Scattering(), 0.02
    front_m = rock.speed_m_s * time_s
    inside = quad(lambda r: 2 * math.pi * r * rock.scattered(r, time_s), 0, front_m)[0]
    ring = 2 * math.pi * front_m * rock.speed_m_s * rock.direct(np.array(front_m))
    assert inside + ring == pytest.approx(1, rel=1e-6)
    depths_m, profile = depth_profile(157, 3, rock)
    assert 2 * np.sum(profile) * (depths_m[1] - depths_m[0]) == pytest.approx(3, rel=0.005)


@pytest.mark.parametrize(("lapse_s", "noted_m"), [(1.5, 98), (3, 150), (6, 214), (10.5, 282)])
def test_the_kernel_falls_to_a_tenth_where_diffusion_says(lapse_s, noted_m):
    depth_m = sensed_depth_m(157, lapse_s, Scattering())
    assert depth_m == pytest.approx(erfcinv(0.1) * math.sqrt(1100 * 10 / 2 * lapse_s), rel=0.015)
    # The first of these rough figures is 7% under the closed form, which goes as the root of time.
    assert depth_m == pytest.approx(noted_m, rel=0.08 if lapse_s == 1.5 else 0.01)


def test_no_depth_is_sensed_before_the_first_wave_arrives():
    assert sensed_depth_m(2000, 1.5, Scattering()) is None
