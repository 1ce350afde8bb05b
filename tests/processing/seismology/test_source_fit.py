"""The fit and what follows from it, against closed forms and simulated truth."""

import math

import numpy as np
import pytest
from scipy import integrate

from processing.seismology.source import brune
from processing.seismology.source.event import measure_source
from processing.seismology.source.settings import SourceSettings, medium_at
from tests.support.simulated_ground import place
from tests.support.simulated_sources import (
    DENSITY,
    RADIATION,
    ROCK,
    SPEEDS,
    Tremor,
    network_records,
    record_of,
    underground_sensors,
)
from tests.support.source_trials import holds, single_records


def true_energy_j(tremor, phase):
    """The flux of the pulse Ω ω² t exp(−ω t) through a sphere: ∫v² dt is Ω² ω³ / 4."""
    speed = SPEEDS[phase]
    r_plateau = tremor.moment_n_m * RADIATION[phase] / (4 * math.pi * DENSITY * speed**3)
    squared = r_plateau**2 * (2 * math.pi * tremor.corner_of(phase)) ** 3 / 4
    return 4 * math.pi * DENSITY * speed * squared


def measured(tremor, q=300, count=6, seed=0, reach_km=(0.5, 1.5), **options):
    rng = np.random.default_rng(seed)
    records = network_records(tremor, underground_sensors(count, *reach_km, rng), q, rng, **options)
    return measure_source(tremor.position, records, ROCK)


def test_equation_8_gives_the_published_shares():
    shares = brune.surviving_energy(np.array([0.1, 0.2, 1, 2]))
    assert shares == pytest.approx([0.559, 0.389, 0.070, 0.019], abs=0.0005)


@pytest.mark.parametrize("kappa_f0", [0, 0.003, 0.7, 30])
def test_the_closed_form_of_equation_8_is_its_integral(kappa_f0):
    area = integrate.quad(lambda f: f**2 * math.exp(-2 * kappa_f0 * f) / (1 + f**2) ** 2, 0, np.inf)
    assert brune.surviving_energy(np.array(kappa_f0)) == pytest.approx(area[0] * 4 / math.pi, 1e-4)


@pytest.mark.parametrize("phase", "PS")
def test_up_to_a_kappa_f0_of_1_all_three_unknowns_come_back(phase):
    trials = single_records(0.05, 1, 25, phase)
    assert (trials.median_errors < [0.10, 0.15, 0.15]).all()
    assert (trials.coverage >= 0.8).all()
    assert trials.refused_share == 0
    assert trials.bound_share < 0.1


@pytest.mark.parametrize("phase", "PS")
def test_from_1_to_3_the_moment_comes_back_and_the_corner_is_not_misstated(phase):
    trials = single_records(1, 3, 25, phase)
    assert trials.median_errors[0] < 0.2
    assert trials.corner_held_or_bound >= 0.9
    assert (trials.coverage >= 0.8).all()
    assert trials.refused_share < 0.1


def test_intervals_widen_to_hold_the_truth_at_sites_that_resonate():
    assert (single_records(0.05, 3, 40, ripple=0.25).coverage >= 0.8).all()


def test_an_event_has_the_size_and_energy_of_its_pulses():
    tremor = Tremor(moment_n_m=10 ** (1.5 * 0.8 + 9.1), corner_hz=45)
    totals = measured(tremor, snr=300, snr_of="P").totals
    radius_m = 2.34 * 3400 / (2 * math.pi * 45)
    p_j, s_j = (true_energy_j(tremor, phase) for phase in "PS")
    stress_pa = DENSITY * 3400**2 * (p_j + s_j) / tremor.moment_n_m
    assert totals.size.mw.value == totals.phases["S"].mw.value == pytest.approx(0.8, abs=0.02)
    assert totals.phases["P"].mw.value == pytest.approx(0.8, abs=0.03)
    for found, truth in [
        (totals.size.radius_m, radius_m),
        (totals.size.stress_drop_mpa, 7 / 16 * tremor.moment_n_m / radius_m**3 / 1e6),
        (totals.size.energy_j, p_j + s_j),
        (totals.s_to_p_energy, s_j / p_j),
        (totals.apparent_stress_mpa, stress_pa / 1e6),
        (totals.apparent_volume_m3, tremor.moment_n_m / (2 * stress_pa)),
        (totals.loss.q, 300),
    ]:
        assert found.value == pytest.approx(truth, rel=0.12)
        assert found.low < truth < found.high


def test_a_ray_tells_what_it_lost():
    tremor, rng = Tremor(corner_hz=40), np.random.default_rng(0)
    record = record_of(tremor, place(1, 0, 2), 1 / (40 * math.pi), rng, snr=1000)
    loss = measure_source(tremor.position, [record], ROCK).rays[1].own.loss
    assert loss.kappa_f0.value == pytest.approx(1, rel=0.03)
    assert loss.f_max_hz.value == pytest.approx(40, rel=0.03)
    assert loss.energy_lost.value == pytest.approx(1 - 0.070, abs=0.005)


def test_the_peaks_are_those_of_the_ground():
    tremor, rng = Tremor(corner_hz=20), np.random.default_rng(0)
    record = record_of(tremor, place(1, 0, 2), 0.004, rng, snr=1e4, sh_angle=0)
    totals = measure_source(tremor.position, [record], ROCK).totals
    counts = record.recording.components[1].traces[0].samples - 3000
    # A geophone reads a pulse this brief almost as it is.
    velocity_m_s = counts / 1e8
    assert totals.r_vmax_m2_s.value == pytest.approx(1000 * np.abs(velocity_m_s).max(), rel=0.2)
    peak_m_s2 = np.abs(np.diff(velocity_m_s)).max() * 2000
    assert totals.rho_r_amax_mpa.value == pytest.approx(DENSITY * peak_m_s2 / 1000, rel=0.1)
    unattenuated = brune.r_vmax_m2_s(1e10, brune.radius_m(20.0, 3400), DENSITY, 3400, 0.63)
    assert 0.2 < totals.r_vmax_m2_s.value / unattenuated < 0.6


def test_a_corner_above_the_band_makes_bounds_of_all_that_follows_from_it():
    tremor = Tremor(moment_n_m=1e8, corner_hz=400)
    result = measured(tremor, rate_hz=250, reach_km=(1.5, 3))
    size, totals = result.totals.size, result.totals
    assert (size.moment_n_m.bound, size.moment_n_m.value) == (None, pytest.approx(1e8, rel=0.1))
    lower = size.corner_hz, size.stress_drop_mpa, size.energy_j, totals.apparent_stress_mpa
    assert [one.bound for one in (*lower, totals.loss.energy_lost)] == ["lower"] * 5
    assert size.radius_m.bound == totals.apparent_volume_m3.bound == "upper"
    assert size.corner_hz.value <= 100
    assert size.energy_j.value < true_energy_j(tremor, "S")
    assert totals.s_to_p_energy is None
    assert holds(totals.loss.q, 300)
    assert "above the usable band" in totals.notes[0]


def test_a_corner_below_the_band_does_not_run_away_with_the_moment():
    tremor, rng = Tremor(moment_n_m=1e13, corner_hz=4), np.random.default_rng(0)
    records = network_records(tremor, underground_sensors(4, 2, 3, rng), 300, rng, rate_hz=500)
    size = measure_source(tremor.position, records, ROCK, SourceSettings(low_hz=12)).totals.size
    assert size.mw.bound == size.radius_m.bound == size.energy_j.bound == "lower"
    assert size.corner_hz.bound == size.stress_drop_mpa.bound == "upper"
    assert 1e12 < size.moment_n_m.value < 1e13
    assert size.corner_hz.value >= 12


def test_the_joint_corner_lets_a_heavily_attenuated_ray_give_its_t_star():
    tremor, rng = Tremor(corner_hz=60), np.random.default_rng(3)
    t_stars_s = {"S00": 0.001, "S01": 0.002, "S02": 0.001, "S03": 0.035}
    records = [
        record_of(tremor, sensor, t_stars_s[site], rng, site=site)
        for site, sensor in underground_sensors(4, 0.8, 1.4, rng).items()
    ]
    lossy = measure_source(tremor.position, records, ROCK).rays[-1]
    assert lossy.own.size.corner_hz.bound == "lower"
    assert lossy.joint.size.corner_hz.value == pytest.approx(60, rel=0.05)
    assert lossy.joint.loss.t_star_s.value == pytest.approx(0.035, rel=0.05)
    # The trade-off: the higher the corner, the more attenuation it takes.
    assert (np.diff(lossy.region[:, 1:].mean(axis=1)) > 0).all()


def test_speeds_follow_the_model_unless_they_are_set():
    def speeds(**given):
        return medium_at(ROCK, 1, SourceSettings(**given)).speed_m_s

    assert speeds() == pytest.approx({"P": 5800, "S": 3400})
    assert speeds(vs_km_s=1.7) == speeds(vp_km_s=2.9) == pytest.approx({"P": 2900, "S": 1700})
    with pytest.raises(ValueError, match=r"density in kg/m³ must be from 800 to 8000, not 2\.7"):
        SourceSettings(density_kg_m3=2.7)
