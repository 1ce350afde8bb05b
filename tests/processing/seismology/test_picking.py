from dataclasses import replace

import numpy as np
import pytest

from processing.seismology.geometry import epicentral_km
from processing.seismology.grade import grade
from processing.seismology.location import Observation, locate
from processing.seismology.onsets import pick_s
from processing.seismology.picking import solve
from processing.seismology.recording import Response
from processing.seismology.search_volume import SearchVolume
from processing.seismology.sensor_network import SensorNetwork
from processing.seismology.trigger import Trigger
from tests.support.detection import UNIFORM_ROCK, continuous, detect
from tests.support.simulated_ground import (
    VP_KM_S,
    VS_KM_S,
    Source,
    at_s,
    distance_km,
    place,
    record,
    recording_of,
    scattered_sites,
)

SENSORS = scattered_sites(8, 10, np.random.default_rng(0))
VOLUME = SearchVolume.around(list(SENSORS.values()))
TREMOR = Source(8, place(1, -1.5, 1.2), snr=400)


def recorded(*sources):
    return record(sources, SENSORS, 20, 200, np.random.default_rng(1))


def triggers_of(source, count=8):
    return [Trigger(s, at_s(source.arrival_s(at)), 30.0) for s, at in SENSORS.items()][:count]


def solved(recordings, triggers=None, **more):
    triggers = triggers_of(TREMOR) if triggers is None else triggers
    return solve(triggers, [], recordings, SensorNetwork(SENSORS, UNIFORM_ROCK, VOLUME, **more))


def error_s(onset, source=TREMOR):
    speed_km_s = {"P": VP_KM_S, "S": VS_KM_S}[onset.phase]
    return (onset.time_ns - at_s(source.arrival_s(SENSORS[onset.site], speed_km_s))) / 1e9


def with_components(recording, change):
    return replace(recording, components=tuple(filter(None, map(change, recording.components))))


def with_clock_error(recording, seconds):
    def shifted(component):
        traces = (replace(t, start_ns=t.start_ns + round(seconds * 1e9)) for t in component.traces)
        return replace(component, traces=tuple(traces))

    return with_components(recording, shifted)


@pytest.mark.parametrize("decimated", [False, True])
def test_every_site_gets_p_and_s_whose_brackets_hold_the_truth(decimated):
    recordings = [continuous(r) if decimated else r for r in recorded(TREMOR)]
    solution = solved(recordings, triggers_of(TREMOR, count=4))
    assert len(solution.onsets) == len(solution.location.fits) == 16
    for onset in solution.onsets:
        assert -onset.upper_s <= error_s(onset) <= onset.lower_s < 0.3
    assert distance_km(solution.location.position, TREMOR.position) < 0.3


@pytest.mark.parametrize(("scatter_s", "likelihood"), [(0, "l2"), (0.05, "edt")])
def test_locating_the_onsets_again_gives_the_same_origin(scatter_s, likelihood):
    recordings = [
        with_clock_error(r, scatter_s * (-1) ** k) for k, r in enumerate(recorded(TREMOR))
    ]
    solution = solved(recordings, model_error_s=0.01)
    assert solution.settings.likelihood == likelihood
    observations = [
        Observation(o.site, o.phase, o.time_ns, (o.lower_s + o.upper_s) / 2, SENSORS[o.site])
        for o in solution.onsets
    ]
    again = locate(observations, UNIFORM_ROCK, VOLUME, solution.settings)
    assert (again.position, again.fits) == (solution.location.position, solution.location.fits)


def test_polarity_is_that_of_the_ground_whichever_way_the_channel_points_or_is_wired():
    def miswired(component):
        gain = component.response
        return replace(component, response=Response(gain.frequencies_hz, -gain.counts_per_m_s))

    recordings = recorded(TREMOR)
    recordings[1] = with_components(recordings[1], lambda c: replace(c, dip_deg=-c.dip_deg))
    recordings[2] = with_components(recordings[2], miswired)
    recordings[3] = continuous(recordings[3])
    polarities = [onset.polarity for onset in solved(recordings).onsets if onset.phase == "P"]
    assert polarities[:4] == ["positive", "negative", "negative", None]


def test_poor_sites_give_what_they_have():
    recordings = recorded(TREMOR)
    recordings[0] = with_components(recordings[0], lambda c: c if c.is_vertical else None)
    recordings[1] = with_components(recordings[1], lambda c: None if c.is_vertical else c)
    recordings[2] = with_components(recordings[2], lambda c: replace(c, response=None))
    recordings[3] = with_components(recordings[3], lambda c: replace(c, traces=()))
    solution = solved(recordings)
    assert {o.site for o in solution.onsets if o.phase == "P"} == SENSORS.keys() - {"S03"}
    assert max(abs(error_s(onset)) for onset in solution.onsets) < 0.05


def test_a_site_with_a_wrong_clock_is_left_out():
    recordings = recorded(TREMOR)
    recordings[2] = with_clock_error(recordings[2], -0.4)
    solution = solved(recordings)
    assert {onset.site for onset in solution.onsets} == SENSORS.keys() - {"S02"}
    assert epicentral_km(solution.location.position, TREMOR.position) < 0.1


def test_a_site_known_to_lack_gps_keeps_its_p_and_s():
    recordings, triggers = recorded(TREMOR), triggers_of(TREMOR)
    recordings[2] = replace(with_clock_error(recordings[2], 2.0), timed=False)
    triggers[2] = replace(triggers[2], time_ns=triggers[2].time_ns + 2 * 10**9)
    solution = solved(recordings, triggers)
    errors_s = [error_s(onset) for onset in solution.onsets if onset.site == "S02"]
    assert errors_s == pytest.approx([2.0, 2.0], abs=0.03)
    assert epicentral_km(solution.location.position, TREMOR.position) < 0.1


def test_a_known_delay_moves_the_search_and_the_fit():
    recordings = recorded(TREMOR)
    recordings[7] = with_clock_error(recordings[7], 0.7)
    delays = {("S07", "P"): 0.7, ("S07", "S"): 0.7}
    solution = solved(recordings, triggers_of(TREMOR, count=7), delays_s=delays)
    pairs = zip(solution.onsets, solution.location.fits, strict=True)
    residuals_s = [fit.residual_s for onset, fit in pairs if onset.site == "S07"]
    assert residuals_s == pytest.approx([0, 0], abs=0.03)


@pytest.mark.parametrize("later_s", [2.0, 3.5])
def test_a_larger_event_just_after_is_not_mixed_in(later_s):
    solution = solved(recorded(TREMOR, Source(8 + later_s, place(-2, 1, 1), snr=8000)))
    assert max(abs(error_s(onset)) for onset in solution.onsets) < 0.1
    assert epicentral_km(solution.location.position, TREMOR.position) < 0.2


def test_triggers_on_noise_get_no_location():
    solution = solved(recorded())
    assert solution.location is None
    assert "could be picked at only" in solution.reason


def test_unrelated_bursts_at_each_site_get_no_location():
    rng, recordings, triggers = np.random.default_rng(2), [], []
    for site, at in SENSORS.items():
        burst = Source(rng.uniform(6, 14), at, snr=10, s_over_p=0)
        recordings += record([burst], {site: at}, 20, 200, rng)
        triggers.append(Trigger(site, at_s(burst.time_s), 30.0))
    solution = solved(recordings, triggers)
    assert solution.location is None
    assert solution.reason


@pytest.mark.parametrize(
    ("count", "width_km", "rate_hz", "depth_km", "s_over_p"),
    [
        (6, 1, 400, 0.5, 3),
        (3, 5, 200, 1, 3),
        (6, 3, 400, 0.02, 0.4),
        (8, 15, 200, 0.02, 0.4),
        (12, 60, 100, 5, 4),
    ],
)
def test_tremors_and_blasts_are_found_once_in_networks_of_any_size(
    count, width_km, rate_hz, depth_km, s_over_p
):
    rng = np.random.default_rng(width_km)
    sensors = scattered_sites(count, width_km, rng)
    source = Source(8, place(width_km / 9, -width_km / 7, depth_km), 60 * width_km, s_over_p)
    recordings = record([source], sensors, 18 + width_km / 4, rate_hz, rng)
    ((_, solution),) = detect(recordings, UNIFORM_ROCK)
    assert epicentral_km(solution.location.position, source.position) < 0.15


def test_s_waves_that_were_taken_for_p_are_picked_as_what_they_are():
    small = replace(TREMOR, snr=14, s_over_p=6)
    s = [Trigger(site, at_s(small.arrival_s(at, VS_KM_S)), 30.0) for site, at in SENSORS.items()]
    solution = solved(recorded(small), s[:5])
    assert max(abs(error_s(onset)) for onset in solution.onsets) < 0.1
    assert epicentral_km(solution.location.position, small.position) < 0.2


def test_s_is_found_across_a_level_ray_where_the_horizontals_are_full_of_p():
    rng, times_s = np.random.default_rng(0), np.arange(2000) / 200
    p, s = (np.sin(2 * np.pi * 11 * (times_s - at)) * (times_s >= at) for at in (5, 6))
    counts = rng.normal(0, 20, (3, 2000)) + np.outer([0, 600, 800], p) + np.outer([0, 400, -300], s)
    onset = pick_s(recording_of(counts, 200), at_s(5.6), at_s(6.5), at_s(5))
    assert onset.time_ns == pytest.approx(at_s(6), abs=0.02e9)


@pytest.mark.parametrize(("count", "width_km", "later_s"), [(8, 10, 2.5), (6, 2, 2.5), (12, 30, 3)])
@pytest.mark.parametrize("larger", [1, 5])
def test_events_a_few_seconds_apart_are_both_located(count, width_km, later_s, larger):
    rng = np.random.default_rng(count)
    sensors = scattered_sites(count, width_km, rng)
    first = Source(8, place(width_km / 8, -width_km / 7, 1), 60 * width_km)
    second = Source(8 + later_s, place(-width_km / 6, width_km / 9, 1), first.snr * larger)
    found = detect(record([first, second], sensors, 18 + width_km / 3, 100, rng), UNIFORM_ROCK)
    for source, (_, solution) in zip((first, second), found, strict=True):
        assert epicentral_km(solution.location.position, source.position) < 0.3


@pytest.mark.parametrize("distance_km", [12, 30, 150])
def test_an_event_outside_the_sites_is_located_unless_it_is_beyond_the_volume(distance_km):
    source = Source(8, place(0.8 * distance_km, 0.6 * distance_km, 3), 60 * distance_km, 3, 7)
    recordings = record([source], SENSORS, 20 + distance_km / 3, 50, np.random.default_rng(0))
    ((_, solution),) = detect(recordings, UNIFORM_ROCK)
    assert solution.is_distant == (distance_km > 20) == (solution.location is None)
    if solution.is_distant:
        assert "north-east (about 50°)" in solution.reason
    else:
        assert epicentral_km(solution.location.position, source.position) < 0.5


def test_the_grade_falls_with_the_sites_the_gap_and_the_warnings():
    def graded(recordings, source=TREMOR, *warnings):
        solution = solved(recordings, triggers_of(source), model_error_s=0.02)
        return grade(solution.location, [onset.site for onset in solution.onsets], warnings)

    recordings, outside = recorded(TREMOR), Source(8, place(11, 2, 2), 800)
    assert graded(recordings) == "A"
    assert graded(recordings, TREMOR, "default_model") == graded(recordings[:5]) == "B"
    assert graded(recorded(outside), outside) == "C"
    assert graded(recordings, TREMOR, "at_edge") == "D"


def test_a_faint_candidate_is_noise_once_full_rate_data_fails_to_confirm_it():
    network, triggers = SensorNetwork(SENSORS, UNIFORM_ROCK, VOLUME), triggers_of(TREMOR, 3)

    def is_noise(recordings, is_faint):
        return solve(triggers, [], recordings, network, is_faint=is_faint).is_noise

    assert is_noise(recorded(), is_faint=True)
    assert not is_noise(recorded(), is_faint=False)
    assert not is_noise(list(map(continuous, recorded())), is_faint=True)
    assert not is_noise(recorded(TREMOR), is_faint=True)
