import math
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, replace

import numpy as np
import pytest

from processing.seismology.geometry import LocalPlane, Position
from processing.seismology.location import LocationError, LocatorSettings, locate, warm_up
from processing.seismology.locator import likelihoods
from processing.seismology.probability_map import density_grid
from processing.seismology.search_volume import SearchVolume
from processing.seismology.travel_times import travel_times_for
from tests.support.simulated_picks import (
    CENTRE,
    LAYERED,
    ORIGIN_NS,
    UNIFORM,
    network,
    offset_km,
    picks_of,
    place,
)

SENSORS = network()
SOURCE = place(0.4, -0.7, 1.3)
PICKS = picks_of(SOURCE, SENSORS)
VOLUME = SearchVolume.around(SENSORS)

both = pytest.mark.parametrize("likelihood", ["l2", "edt"])


def run(picks, likelihood="edt", volume=VOLUME, model=LAYERED, **settings):
    return locate(
        picks, travel_times_for(model), volume, LocatorSettings(likelihood, 0, **settings)
    )


def miss_m(found, source=SOURCE):
    return 1000 * np.linalg.norm(offset_km(source, found.position))


def warnings(found):
    return {warning.code: warning.message for warning in found.warnings}


def shifted(pick, seconds, **changes):
    return replace(pick, time_ns=pick.time_ns + round(seconds * 1e9), **changes)


def changed(index, seconds=0, **changes):
    return [shifted(p, seconds, **changes) if i == index else p for i, p in enumerate(PICKS)]


@both
def test_exact_picks_give_back_the_source(likelihood):
    found = run(PICKS, likelihood)
    assert miss_m(found) < 3
    assert abs(found.time_ns - ORIGIN_NS) < 10**6
    assert found.rms_s < 0.001
    assert found.warnings == ()
    assert found.samples.shape == (2000, 3)
    assert all(fit.used and fit.weight > 0.99 for fit in found.fits)


def test_distances_azimuths_and_gap_are_seen_from_the_epicentre():
    sensors = [place(0, 2, 0), place(3, 0, 0), place(0, -4, 0), place(-1, -1, 0)]
    found = run(picks_of(place(0, 0, 1), sensors))
    assert [fit.distance_km for fit in found.fits[::2]] == pytest.approx([2, 3, 4, 2**0.5], 0.01)
    assert [fit.azimuth_deg for fit in found.fits[2::2]] == pytest.approx([90, 180, 225], abs=0.5)
    assert (found.gap_deg, found.nearest_km) == pytest.approx((135, 2**0.5), rel=0.01)


@both
def test_the_order_of_the_picks_changes_nothing(likelihood):
    picks = picks_of(SOURCE, SENSORS, rng=np.random.default_rng(0))
    picks += [replace(picks[0], uncertainty_s=0.2), shifted(picks[1], 0.1)]
    picks = [replace(pick, timed=pick.site < "S6") for pick in picks]
    order = random.Random(0).sample(range(len(picks)), len(picks))
    one, other = run(picks, likelihood), run([picks[i] for i in order], likelihood)
    assert (one.position, one.time_ns, one.warnings) == (
        other.position,
        other.time_ns,
        other.warnings,
    )
    assert np.array_equal(one.samples, other.samples)
    assert other.fits == tuple(one.fits[i] for i in order)


def test_threads_with_new_networks_get_what_each_would_alone():
    def position(shift_km):
        sensors = [replace(each, depth_km=each.depth_km + shift_km) for each in SENSORS]
        return run(picks_of(SOURCE, sensors)).position

    shifts_km = [0.001, 0.002, 0.003] * 4
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(position, shifts_km)) == [position(each) for each in shifts_km]


def test_nothing_is_left_to_compile_after_warming_up():
    warm_up()
    run([replace(pick, timed=False) for pick in PICKS], fixed_depth_km=1)
    run(changed(3, 1.0), volume=SearchVolume(*CENTRE, 850, 0, 9))
    assert len(likelihoods.equal_differential_time.signatures) == 1
    assert len(likelihoods.variation.signatures) == 1


@both
def test_a_fixed_depth_is_kept_and_needs_only_three_picks(likelihood):
    found = run(PICKS[:6:2], likelihood, fixed_depth_km=1.3)
    assert (found.samples[:, 2] == 1.3).all()
    assert found.ellipsoid.depth_error_km == 0
    assert "no_redundancy" in warnings(found)
    assert "depth_unresolved" not in warnings(found)
    assert miss_m(run(PICKS, likelihood, fixed_depth_km=1.3)) < 3


def test_a_delay_is_added_to_the_predicted_time():
    found = run(changed(3, 0.3, delay_s=0.3), "l2")
    assert miss_m(found) < 3
    assert abs(found.fits[3].residual_s) < 0.001


def test_the_model_error_adds_to_the_uncertainty_in_squares():
    wide = [replace(pick, uncertainty_s=0.05) for pick in PICKS]
    narrow = [replace(pick, uncertainty_s=0.03) for pick in PICKS]
    found = locate(narrow, travel_times_for(LAYERED), VOLUME, LocatorSettings("l2", 0.04))
    assert found.ellipsoid.semi_major_km == pytest.approx(run(wide, "l2").ellipsoid.semi_major_km)


@pytest.mark.parametrize("error_s", [1.0, 3600.0, 7168 * 86400.0])
def test_edt_names_a_wrong_pick_and_ignores_it(error_s):
    found = run(changed(5, error_s))
    assert miss_m(found) < 5
    assert abs(found.time_ns - ORIGIN_NS) < 2 * 10**6
    assert [fit.disagrees for fit in found.fits] == [i == 5 for i in range(16)]
    assert found.fits[5].weight < 0.01
    assert list(warnings(found)) == ["pick_disagrees"]
    assert f"S2 S is {error_s:,.2f} s late" in warnings(found)["pick_disagrees"]


@pytest.mark.parametrize("error_s", [1.0, 3600.0, 7168 * 86400.0])
def test_least_squares_admits_that_a_wrong_pick_spoils_it(error_s):
    found = warnings(run(changed(5, error_s), "l2"))
    assert "poor_fit" in found
    assert "S2 S" in found["pick_disagrees"]


@both
@pytest.mark.parametrize("timed_sites", [0, 1, 2, 5])
def test_sites_without_gps_give_their_s_minus_p_alone(likelihood, timed_sites):
    picks = [
        pick if i // 2 < timed_sites else shifted(pick, 1e5 * (i // 2) - 7, timed=False)
        for i, pick in enumerate(PICKS)
    ]
    found = run(picks, likelihood)
    assert miss_m(found) < 6
    assert max(abs(fit.residual_s) for fit in found.fits) < 0.001
    assert list(warnings(found)) == ([] if timed_sites else ["no_absolute_time"])
    assert abs(found.time_ns - ORIGIN_NS) < 2e6 if timed_sites else found.time_error_s > 1e5


def test_a_wrong_s_minus_p_is_named_and_ignored():
    found = run([replace(pick, timed=False) for pick in changed(5, 1.0)])
    assert miss_m(found) < 6
    assert "S2 S−P is 1.00 s too long" in warnings(found)["pick_disagrees"]


def test_a_lone_pick_without_gps_is_not_used():
    found = run([*PICKS[:-2], shifted(PICKS[-2], 9, timed=False)], "l2")
    assert miss_m(found) < 3
    assert (found.fits[-1].used, found.fits[-1].weight) == (False, 0)


def test_of_repeated_picks_the_first_arrival_is_used_once():
    found = run([shifted(PICKS[0], 0.4), *PICKS, PICKS[3]], "l2")
    assert found.position == run(PICKS, "l2").position
    assert [fit.used for fit in found.fits] == [False, *[True] * 16, False]
    assert found.fits[0].residual_s == pytest.approx(0.4, abs=0.001)


@pytest.mark.parametrize("blank", [0, -1, math.nan])
def test_a_blank_uncertainty_gets_the_default_for_its_phase_and_a_note(blank):
    found = run(changed(1, uncertainty_s=blank), "l2", default_s_uncertainty_s=0.02)
    assert found.fits[1].weight == pytest.approx(0.25)
    assert "S0 S" in warnings(found)["default_uncertainty"]


@both
@pytest.mark.parametrize(
    "source",
    [place(9, 1, 1), place(-40, 25, 3), place(5.5, -5.5, 1), place(0, 0, 8), place(1, 0, -0.4)],
    ids=["beside", "far", "corner", "below", "above"],
)
def test_an_event_outside_the_volume_is_at_the_edge(likelihood, source):
    picks = picks_of(source, SENSORS, rng=np.random.default_rng(0))
    found = run(picks, likelihood, SearchVolume(*CENTRE, 5, 0, 4))
    assert found.at_edge
    assert "search volume" in warnings(found)["at_edge"]


@both
def test_an_event_outside_the_network_is_found_and_marked(likelihood):
    found = run(picks_of(place(8, 3, 1), SENSORS), likelihood)
    assert miss_m(found, place(8, 3, 1)) < 20
    assert "outside_network" in warnings(found)
    assert not found.at_edge


@both
@pytest.mark.parametrize("centre", [CENTRE, (-30.0, 153.0)])
def test_a_vast_volume_gives_the_same_location_as_a_tight_one(likelihood, centre):
    picks = picks_of(SOURCE, network(8, 5), error_s=0.05, rng=np.random.default_rng(0))
    tight = run(picks, likelihood, SearchVolume(*CENTRE, 6, -1, 8))
    vast = run(picks, likelihood, SearchVolume(*centre, 850, -1, 300))
    assert miss_m(vast, tight.position) < 50 * tight.ellipsoid.semi_major_km
    assert vast.ellipsoid.semi_major_km == pytest.approx(tight.ellipsoid.semi_major_km, rel=0.05)
    assert vast.warnings == tight.warnings == ()


@both
def test_three_sites_nearly_in_a_line_show_both_lobes(likelihood):
    sensors = [place(-3, 0, 0), place(0, 0.03, 0), place(3, 0, 0)]
    picks = picks_of(place(0.5, 2, 1), sensors, UNIFORM, 0.02)
    found = run(picks, likelihood, model=UNIFORM, fixed_depth_km=1)
    assert "2 separate places" in warnings(found)["several_peaks"]
    for located in (found, run(picks, likelihood, model=UNIFORM)):
        grid = density_grid(*LocalPlane(*CENTRE).to_km(*located.samples[:, :2].T))
        for north_km in (-2, 2):
            assert grid.values[np.abs(grid.y_km - north_km).argmin()].max() > grid.level_68
        assert "poorly_located" in warnings(located)


@both
def test_a_flat_network_of_p_picks_far_from_the_event_cannot_give_depth(likelihood):
    ring = [place(8 * math.sin(i), 8 * math.cos(i), 0) for i in range(6)]
    found = run(picks_of(SOURCE, ring, UNIFORM, 0.02, phases="P"), likelihood, model=UNIFORM)
    assert "depth_unresolved" in warnings(found)


@pytest.mark.parametrize("centre", [(0, 0), (-17, 180), (78, 16), (89.995, -100), (-90, 0)])
@pytest.mark.parametrize("years", [-60, 70])
def test_the_result_is_the_same_anywhere_on_earth_at_any_date(centre, years):
    def located(centre, shift_s):
        sensors, source = network(centre=centre), place(0.4, -0.7, 1.3, centre)
        picks = picks_of(source, sensors, rng=np.random.default_rng(0))
        found = run([shifted(p, shift_s) for p in picks], "l2", SearchVolume.around(sensors))
        return found, miss_m(found, source)

    (home, home_m), (away, away_m) = located(CENTRE, 0), located(centre, years * 2**25)
    assert away_m == pytest.approx(home_m, abs=3)
    assert abs(away.time_ns - years * 2**25 * 10**9 - home.time_ns) < 10**6
    assert astuple(away.ellipsoid)[:3] == pytest.approx(astuple(home.ellipsoid)[:3], rel=0.03)


def test_the_ellipse_is_turned_to_true_north_near_a_pole():
    centre = (89.9, 90)
    sensors = [place(east, north, 0, centre) for east in (-4, 4) for north in (-1, 1)]
    picks = picks_of(place(0, 0, 1, centre), sensors)
    found = run(picks, "l2", SearchVolume(89.9, 0, 30, 0, 5), fixed_depth_km=1)
    assert abs(math.sin(math.radians(found.ellipsoid.horizontal_azimuth_deg))) < 0.05


@pytest.mark.parametrize(
    ("picks", "message"),
    [
        ([], "Too few picks.*none"),
        (PICKS[:3], "Too few picks.*S0 P.*It takes 4"),
        ([*PICKS[:3], PICKS[0]], "do not count: S0 P"),
        ([replace(pick, timed=False) for pick in PICKS[:5]], "3 sites without.*do not count: S2 P"),
        (changed(3, -5), r"S1 S is 4\.\d+ s before S1 P"),
        (changed(0, phase="Pn"), "S0 Pn: its phase"),
        (changed(0, delay_s=math.nan), "S0 P: its delay"),
        (changed(0, uncertainty_s=math.inf), "S0 P: its uncertainty"),
        (changed(0, sensor=Position(149, -33, 0)), "S0 P: 149, -33 is not a latitude"),
        (changed(0, sensor=Position(*CENTRE, -2600)), "S0 P: its sensor's depth"),
        (changed(0, sensor=Position(33.4, -31, 0)), "3,000 km.*S0 P"),
        (PICKS * 126, "limit is 2,000"),
    ],
)
def test_picks_that_cannot_be_located_are_named(picks, message):
    with pytest.raises(LocationError, match=message):
        run(picks)


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"likelihood": "l1"}, "l2 or edt"),
        ({"model_error_s": -1}, "model error"),
        ({"fixed_depth_km": math.nan}, "fixed depth"),
    ],
)
def test_bad_settings_are_refused(choices, message):
    with pytest.raises(ValueError, match=message):
        LocatorSettings(**choices)


@both
@pytest.mark.parametrize("error_s", [1e-9, 500.0])
@pytest.mark.parametrize("sensors", [SENSORS, [SENSORS[0]] * 4], ids=["spread", "one spot"])
def test_extreme_input_gives_finite_numbers_and_no_false_confidence(likelihood, error_s, sensors):
    found = run(picks_of(SOURCE, sensors, error_s=error_s), likelihood)
    numbers = [*astuple(found.position), found.rms_s, found.time_error_s, *found.samples.flat]
    assert np.isfinite([*numbers, *found.ellipsoid.covariance_km2.flat]).all()
    assert miss_m(found) < 3 or "poorly_located" in warnings(found)
