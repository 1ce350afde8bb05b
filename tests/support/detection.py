"""The steps from recordings to solved events, chained as the workers chain them."""

from dataclasses import replace

import numpy as np

from processing.seismology.association import associate
from processing.seismology.detection_settings import DetectionSettings
from processing.seismology.geometry import hypocentral_km
from processing.seismology.ground_motion import measure, motion_window
from processing.seismology.magnitude import network_magnitude
from processing.seismology.picking import is_same_event, solve
from processing.seismology.recording import SECOND_NS, Trace, to_ns
from processing.seismology.search_volume import SearchVolume
from processing.seismology.sensor_network import SensorNetwork
from processing.seismology.travel_times import travel_times_for
from processing.seismology.trigger import find_triggers
from processing.seismology.velocity_model import Layer, LayeredModel
from rsn_agent.decimation import decimate
from rsn_agent.segments import Segment
from tests.support.recorded_events import table
from tests.support.simulated_ground import VP_KM_S, VS_KM_S

UNIFORM_ROCK = travel_times_for(LayeredModel((Layer(0.0, VP_KM_S, VS_KM_S),)))


def travel_times_of(data_set):
    layers = [Layer(*map(float, row.values())) for row in table(data_set, "model")]
    return travel_times_for(LayeredModel(tuple(layers)))


def continuous(recording):
    """The stream that an agent sends all the time."""
    if recording.components[0].traces[0].rate_hz <= 50:
        return recording
    components = []
    for component in recording.components:
        segments = decimate(Segment(t.start_ns, t.rate_hz, t.samples) for t in component.traces)
        traces = tuple(Trace(s.start_ns, s.rate_hz, s.samples) for s in segments)
        components.append(replace(component, traces=traces))
    return replace(recording, components=tuple(components), decimated=True)


def peaks(recording):
    """Each whole second's minimum and maximum, which an agent sends beside a decimated stream."""

    def extremes(trace):
        first_ns = -(-trace.start_ns // SECOND_NS) * SECOND_NS
        samples, rate = trace.cut(first_ns, trace.end_ns).samples, round(trace.rate_hz)
        seconds = samples[: len(samples) // rate * rate].reshape(-1, rate)
        return Trace(first_ns, 2.0, np.column_stack([seconds.min(1), seconds.max(1)]).ravel())

    fast = [c for c in recording.components if c.traces[0].rate_hz > 50]
    return [replace(c, traces=tuple(map(extremes, c.traces))) for c in fast]


def all_triggers(recording):
    """From what an agent would send of a recording."""
    traces = [trace for component in recording.components for trace in component.traces]
    span = min(t.start_ns for t in traces), max(t.end_ns for t in traces)
    return find_triggers(continuous(recording), *span, peaks=peaks(recording))


def network_of(recordings, travel_times):
    sensors = {recording.site: recording.position for recording in recordings}
    settings = DetectionSettings()
    clock_errors_s = {r.site: settings.clock_error_s for r in recordings if not r.timed}
    volume = SearchVolume.around(list(sensors.values()))
    return SensorNetwork(sensors, travel_times, volume, clock_errors_s=clock_errors_s)


def candidates(recordings, travel_times):
    triggers = [trigger for recording in recordings for trigger in all_triggers(recording)]
    min_sites = DetectionSettings.for_network(len(recordings)).min_sites
    return associate(triggers, network_of(recordings, travel_times), min_sites)


def detect(recordings, travel_times):
    """Each candidate, with its solution."""
    found = candidates(recordings, travel_times)
    return solutions_of(found, recordings, network_of(recordings, travel_times))


def solutions_of(found, recordings, network):
    """Without those that the workers withdraw: noise, and one with a better one's onsets."""
    pairs = []
    for one in found:
        foreign = [trigger for other in found if other is not one for trigger in other.p]
        pairs.append((one, solve(one.p, one.s, recordings, network, foreign, one.is_faint)))
    kept = []
    for _, solution in sorted(pairs, key=lambda pair: (not pair[1].location, -len(pair[1].onsets))):
        ours = _times(solution)
        twins = (other.location and is_same_event(ours, _times(other)) for other in kept)
        if not solution.is_noise and not any(twins):
            kept.append(solution)
    return [pair for pair in pairs if any(pair[1] is solution for solution in kept)]


def _times(solution):
    return [(onset.site, onset.time_ns) for onset in solution.onsets]


def magnitude_of(location, next_location, recordings, travel_times):
    def arrival_ns(origin, phase, sensor):
        return origin and origin.time_ns + to_ns(
            travel_times.time_s(phase, origin.position, sensor)
        )

    motions = []
    for recording in recordings:
        p_ns, s_ns = (arrival_ns(location, phase, recording.position) for phase in "PS")
        if window := motion_window(p_ns, s_ns, arrival_ns(next_location, "P", recording.position)):
            motions.append(measure(recording, *window))
    distances_km = {r.site: hypocentral_km(location.position, r.position) for r in recordings}
    return network_magnitude(motions, distances_km)
