"""Simulated blasts along straight rays, which share no code with the calibration."""

from dataclasses import replace

import numpy as np
import pytest

from demo.district import SITES, Place
from processing.seismology.blast_calibration import CalibrationError, KnownBlast, calibrate
from processing.seismology.geometry import Position
from processing.seismology.location import Observation
from processing.seismology.velocity_model import Layer, LayeredModel

SPEEDS = {"P": 5.9, "S": 3.45}
TWO_MINES = [(-2.1, 2.5), (2.2, -2.2)]


def position(place):
    return Position(place.latitude, place.longitude, place.depth_km)


def simulate(seed, exact, pits=TWO_MINES, phases="PS", delay_s=0.01, untimed=()):
    random = np.random.default_rng(seed)
    delays = {site.code: random.normal(0, delay_s) for site in SITES}
    blasts = []
    for number in range(10):
        east, north = random.normal(pits[number % len(pits)], 0.3)
        place, fired_ns = Place(east, north, random.uniform(-0.3, 0.3)), (17_000 + number) * 10**14
        observations = []
        for site in SITES:
            offset = np.subtract(
                *([p.east_km, p.north_km, p.depth_km] for p in (site.place, place))
            )
            clock_s = random.normal(0, 30) * (site.code in untimed)
            for phase in phases:
                error_s, slow = (0.004, 1) if phase == "P" else (0.01, 1.71)
                time_s = np.linalg.norm(offset) / SPEEDS[phase] + slow * delays[site.code] + clock_s
                time_ns = fired_ns + round(random.normal(time_s, error_s) * 1e9)
                timed = site.code not in untimed
                observations.append(
                    Observation(site.code, phase, time_ns, error_s, position(site.place), timed)
                )
        blasts.append(KnownBlast(position(place), tuple(observations), fired_ns if exact else None))
    return blasts, delays


def wrong_model(p_factor=1.1, s_factor=0.9):
    return LayeredModel((Layer(0, SPEEDS["P"] * p_factor, SPEEDS["S"] * s_factor),))


def speeds_of(result):
    [layer] = result.model.layers
    return {"P": layer.vp_km_s, "S": layer.vs_km_s}


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("factors", [(1.1, 1.1), (0.9, 0.9), (1.1, 0.9)])
@pytest.mark.parametrize("seed", range(4))
def test_ten_blasts_give_back_speeds_set_ten_percent_wrong_to_within_two(seed, factors, exact):
    blasts, delays = simulate(seed, exact)
    result = calibrate(blasts, wrong_model(*factors))
    assert speeds_of(result) == pytest.approx(SPEEDS, rel=0.02)
    misses = [result.delays_s[site, "P"] - delay_s for site, delay_s in delays.items()]
    assert np.std(misses) < 0.003


def test_wrong_picks_a_wrong_firing_time_and_sites_without_gps_do_no_harm():
    blasts, _ = simulate(5, exact=True, untimed=("XX.RDG", "XX.HOS"))
    blasts[3] = replace(blasts[3], fired_ns=blasts[3].fired_ns + 2 * 10**9)
    for number in (0, 4, 7):
        first, *rest = blasts[number].observations
        late = replace(first, time_ns=first.time_ns + 400_000_000)
        blasts[number] = replace(blasts[number], observations=(late, *rest))
    result = calibrate(blasts, wrong_model())
    assert speeds_of(result) == pytest.approx(SPEEDS, rel=0.01)
    assert (result.wrong_picks, result.wrong_firing_times) == (3, (3,))


def test_without_s_picks_the_ratio_of_speeds_is_kept_and_its_doubt_is_told():
    result = calibrate(simulate(1, False, phases="P")[0], wrong_model(1.1, 1.1))
    assert speeds_of(result) == pytest.approx(SPEEDS, rel=0.02)
    assert result.speed_errors["S"] > 0.1 > 0.01 > result.speed_errors["P"]


def test_the_speeds_error_is_honest_when_all_blasts_are_in_one_pit():
    misses = []
    for seed in range(30):
        blasts, _ = simulate(seed, False, pits=TWO_MINES[:1], delay_s=0.03)
        result = calibrate(blasts, wrong_model())
        misses.append((speeds_of(result)["P"] / SPEEDS["P"] - 1) / result.speed_errors["P"])
    assert 0.6 < np.sqrt(np.mean(np.square(misses))) < 1.5


def test_too_few_picks_are_refused():
    blast = simulate(0, False)[0][0]
    with pytest.raises(CalibrationError, match="only 3 usable picks"):
        calibrate([replace(blast, observations=blast.observations[:3])], wrong_model())
