from dataclasses import replace

import numpy as np
import pytest

from processing.seismology.association import associate
from processing.seismology.search_volume import SearchVolume
from processing.seismology.sensor_network import SensorNetwork
from processing.seismology.trigger import Trigger
from tests.support.detection import UNIFORM_ROCK
from tests.support.simulated_ground import (
    VP_KM_S,
    VS_KM_S,
    Source,
    at_s,
    distance_km,
    place,
    scattered_sites,
)

NETWORKS = [(4, 3), (6, 1), (8, 10), (16, 60), (40, 15)]


def network(count, width_km):
    return scattered_sites(count, width_km, np.random.default_rng(count))


def heard(source, sensors, speed_km_s=VP_KM_S, late_s=0.0, ratio=40.0, **more):
    rng = np.random.default_rng(len(sensors))
    return [
        Trigger(
            site,
            at_s(source.arrival_s(at, speed_km_s) + late_s + rng.normal(0, 0.03)),
            ratio,
            **more,
        )
        for site, at in sensors.items()
    ]


def events(triggers, sensors, min_sites=2, clock_errors_s=None, **more):
    volume = SearchVolume.around(list(sensors.values()))
    ground = SensorNetwork(sensors, UNIFORM_ROCK, volume, clock_errors_s=clock_errors_s or {})
    return associate(triggers, ground, min_sites, **more)


@pytest.mark.parametrize(("count", "width_km"), NETWORKS)
def test_s_waves_and_surface_waves_are_absorbed_by_their_event(count, width_km):
    sensors, source = network(count, width_km), Source(30, place(width_km / 5, 0, 3))
    p = heard(source, sensors)
    later = heard(source, sensors, VS_KM_S, 0.2) + heard(source, sensors, 2.6, 0.9)
    (event,) = events(p + later, sensors)
    assert set(event.p) == set(p)


@pytest.mark.parametrize(("count", "width_km"), NETWORKS)
@pytest.mark.parametrize("beyond_km", [3, 8])
def test_the_s_wave_of_an_event_outside_the_network_is_no_second_event(count, width_km, beyond_km):
    sensors, source = network(count, width_km), Source(30, place(width_km / 2 + beyond_km, 1, 6))
    p = heard(source, sensors)
    (event,) = events(p + heard(source, sensors, VS_KM_S, ratio=500.0), sensors)
    assert set(event.p) == set(p)


def test_the_rough_origin_is_near_the_truth():
    sensors, source = network(16, 30), Source(30, place(4, -3, 5))
    (event,) = events(heard(source, sensors) + heard(source, sensors, VS_KM_S), sensors)
    assert distance_km(event.position, source.position) < 3
    assert abs(event.time_ns - at_s(30)) < 0.5e9


@pytest.mark.parametrize(("count", "width_km"), NETWORKS)
def test_a_larger_event_seven_seconds_later_is_another_event(count, width_km):
    sensors = network(count, width_km)
    first, second = Source(30, place(width_km / 5, 0, 2)), Source(37, place(0, width_km / 6, 2))
    triggers = [
        trigger
        for source, ratio in ((first, 15.0), (second, 60.0))
        for speed_km_s in (VP_KM_S, VS_KM_S)
        for trigger in heard(source, sensors, speed_km_s, ratio=ratio)
    ]
    found = events(triggers, sensors)
    assert [event.time_ns for event in found] == pytest.approx([at_s(30), at_s(37)], abs=1e9)


def test_a_stray_trigger_just_before_an_event_does_not_join_it():
    sensors, source = network(8, 10), Source(30, place(1, 1, 1))
    p = heard(source, sensors)
    (event,) = events([Trigger("S07", at_s(29.4), 50.0), *p], sensors)
    assert set(event.p) == set(p)


def test_one_noisy_site_makes_nothing():
    noisy = [Trigger("S02", at_s(0.7 * k), 40.0) for k in range(200)]
    strays = [Trigger(f"S0{k}", at_s(17.0 * k), 40.0) for k in range(8)]
    assert events(noisy + strays, network(8, 10)) == []


def test_a_trigger_a_minute_at_each_of_forty_sites_makes_nothing():
    sensors, rng = network(40, 15), np.random.default_rng(0)
    noise = [
        Trigger(site, at_s(time_s), 6 + rng.exponential(4))
        for site in sensors
        for time_s in rng.uniform(0, 600, 10)
    ]
    assert events(noise, sensors) == []


def test_triggers_too_slow_for_a_p_wave_make_nothing():
    sensors = network(8, 10)
    assert events(heard(Source(30, place(-8, 0)), sensors, speed_km_s=0.34), sensors) == []


def test_an_event_is_found_with_half_of_the_sites_down():
    sensors = network(12, 10)
    p = heard(Source(30, place(1, 1, 1)), sensors)[::2]
    assert [set(event.p) for event in events(p, sensors)] == [set(p)]


def test_the_least_number_of_sites_is_a_setting():
    sensors = network(4, 3)
    three = heard(Source(30, place(0, 0, 1)), sensors)[:3]
    assert events(three, sensors, min_sites=4) == []
    assert len(events(three, sensors, min_sites=3)) == 1


def test_order_repeats_and_unknown_sites_change_nothing():
    sensors, source = network(8, 10), Source(30, place(1, 1, 1))
    triggers = heard(source, sensors) + heard(source, sensors, VS_KM_S)
    muddled = [*triggers[::-1], *triggers, Trigger("elsewhere", at_s(30.5), 99.0)]
    assert events(muddled, dict(reversed(sensors.items()))) == events(triggers, sensors) != []


def test_the_crossing_time_is_that_of_s_from_the_furthest_corner():
    centre = place(0, 0)
    volume = SearchVolume(centre.latitude, centre.longitude, 10, 0, 5)
    crossing_s = SensorNetwork({"A": centre, "B": place(2, 0)}, UNIFORM_ROCK, volume).crossing_s
    assert crossing_s == pytest.approx(np.linalg.norm([12, 10, 5]) / VS_KM_S, rel=0.01)


def test_s_waves_alone_make_an_event_in_the_right_place():
    sensors, source = network(8, 10), Source(30, place(1, 1, 1))
    s = heard(source, sensors, VS_KM_S, upright=0.1)
    (event,) = events(s, sensors)
    assert set(event.s) == set(s)
    assert distance_km(event.position, source.position) < 2


def test_two_sites_make_an_event_only_if_both_are_strong_and_calm():
    sensors, source = network(8, 10), Source(200, place(0, 1, 0.3))
    nearest = sorted(heard(source, sensors, ratio=800.0), key=lambda one: one.time_ns)[:2]
    knocks = [Trigger(nearest[0].site, at_s(7.3 * k), 900.0) for k in range(26)]
    assert len(events(nearest, sensors)) == 1
    assert events([nearest[0], replace(nearest[1], ratio=8.0)], sensors) == []
    assert events(nearest + knocks, sensors) == []


def test_silence_counts_against_an_event_unless_the_site_was_down():
    sensors, source = network(12, 10), Source(30, place(0, 0, 1))
    outermost = heard(source, sensors)[-4:]
    assert all(one.is_faint for one in events(outermost, sensors))
    (event,) = events(outermost, sensors, listening=lambda _: {t.site for t in outermost})
    assert not event.is_faint


def test_sites_without_gps_join_their_event_within_the_clock_error():
    sensors, source = network(8, 10), Source(30, place(1, 1, 1))
    errors_s = {"S00": -1.7, "S03": 1.2, "S05": 1.8}
    p = [
        replace(one, time_ns=one.time_ns + round(errors_s.get(one.site, 0) * 1e9))
        for one in heard(source, sensors, upright=0.9)
    ]
    (event,) = events(p, sensors, clock_errors_s=dict.fromkeys(errors_s, 2.0))
    assert set(event.p) == set(p)


def test_triggers_at_every_site_at_once_make_nothing():
    sensors = network(8, 10)
    assert events([Trigger(site, at_s(30), 500.0) for site in sensors], sensors) == []


def test_a_swarm_is_not_taken_for_noise():
    sensors, rng = network(8, 10), np.random.default_rng(0)
    swarm = [Source(time_s + rng.random(), place(1, 1, 1)) for time_s in range(10, 250, 6)]
    found = events([one for source in swarm for one in heard(source, sensors)], sensors)
    assert [one.time_ns for one in found] == pytest.approx([at_s(s.time_s) for s in swarm], abs=1e9)
