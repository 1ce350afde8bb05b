"""Whatever is wrong with a recording, each step gives an answer or a reason, never an error."""

import math
from dataclasses import replace

import numpy as np
import pytest

from processing.seismology.ground_motion import measure
from processing.seismology.magnitude import network_magnitude
from processing.seismology.picking import solve
from processing.seismology.recording import Trace
from processing.seismology.search_volume import SearchVolume
from processing.seismology.sensor_network import SensorNetwork
from processing.seismology.trigger import Trigger, find_triggers
from tests.support.detection import UNIFORM_ROCK
from tests.support.simulated_ground import Source, at_s, place, record, scattered_sites

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

SENSORS = scattered_sites(7, 6, np.random.default_rng(0))
VOLUME = SearchVolume.around(list(SENSORS.values()))
SOURCE = Source(8, place(0.5, 1, 1))
SEEDS = range(12)


def damaged_traces(trace, rng):
    first_ns, second_ns = sorted(at_s(time_s) for time_s in rng.uniform(6, 11, 2))
    before, after = trace.cut(0, first_ns), trace.cut(second_ns, trace.end_ns)
    choices = [
        (),
        (before,),
        (after,),
        (before, after),
        (trace.cut(0, second_ns), trace.cut(first_ns, trace.end_ns)),
        (before, Trace(after.start_ns, trace.rate_hz / 2, after.samples[::2])),
        (trace.cut(first_ns, first_ns + 10**7),),
        (Trace(trace.start_ns, 1, trace.samples[:: round(trace.rate_hz)]),),
        (Trace(trace.start_ns, 20, trace.samples[:: round(trace.rate_hz / 20)]),),
        (replace(trace, samples=trace.samples * 0),),
        (replace(trace, samples=trace.samples * (np.arange(len(trace.samples)) > 850)),),
        (replace(trace, samples=trace.samples.clip(4900, 5100)),),
        (replace(trace, samples=np.where(rng.random(len(trace.samples)) < 0.01, np.inf, 1.0)),),
        (replace(trace, samples=(trace.samples * 1e-12).astype(np.float32)),),
    ]
    return choices[rng.integers(len(choices))]


def damaged_component(component, rng):
    if rng.random() < 0.4:
        component = replace(component, traces=damaged_traces(component.traces[0], rng))
    metadata = [
        {"response": None},
        {"azimuth_deg": None},
        {"azimuth_deg": 45.0},
        {"dip_deg": -90.0},
    ]
    return replace(component, **metadata[rng.integers(4)]) if rng.random() < 0.2 else component


def damaged_network(seed):
    rng = np.random.default_rng(seed)
    return [
        replace(
            recording,
            components=tuple(
                damaged_component(part, rng) for part in recording.components if rng.random() < 0.85
            ),
            timed=rng.random() < 0.85,
        )
        for recording in record([SOURCE], SENSORS, 18, 100, rng)
    ]


@pytest.mark.parametrize("seed", SEEDS)
def test_amplitudes_are_finite_or_absent_with_a_note(seed):
    motions = [measure(recording, at_s(8), at_s(16)) for recording in damaged_network(seed)]
    for motion in motions:
        assert motion.ppv_vector_mm_s is None or 0 <= motion.ppv_vector_mm_s < math.inf
        assert motion.notes or not motion.lower_bound
        assert all(peak.fault or math.isfinite(peak.pd_mm) for peak in motion.components)
    sites = network_magnitude(motions, dict.fromkeys(SENSORS, 3.0)).sites
    assert all(site.used or site.note for site in sites)


@pytest.mark.parametrize("seed", SEEDS)
def test_nothing_triggers_before_the_event_and_a_solution_has_a_location_or_a_reason(seed):
    recordings = damaged_network(seed)
    for recording in recordings:
        assert all(t.time_ns > at_s(8) for t in find_triggers(recording, at_s(0), at_s(18)))
    triggers = [Trigger(site, at_s(SOURCE.arrival_s(at)), 30.0) for site, at in SENSORS.items()]
    solution = solve(triggers, [], recordings, SensorNetwork(SENSORS, UNIFORM_ROCK, VOLUME))
    assert (solution.location is None) == bool(solution.reason)
    assert all(0 < o.lower_s < 5 and 0 < o.upper_s < 5 for o in solution.onsets)
