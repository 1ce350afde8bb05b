"""The steps from recordings to solved events, chained as the workers chain them."""

from dataclasses import replace

from processing.seismology.association import AssociationSettings, associate
from processing.seismology.geometry import hypocentral_km
from processing.seismology.ground_motion import measure, motion_window
from processing.seismology.location import LocatorSettings
from processing.seismology.magnitude import network_magnitude
from processing.seismology.picking import solve
from processing.seismology.recording import Trace, to_ns
from processing.seismology.search_volume import SearchVolume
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


def all_triggers(recording):
    traces = [trace for component in recording.components for trace in component.traces]
    return find_triggers(recording, min(t.start_ns for t in traces), max(t.end_ns for t in traces))


def detect(recordings, travel_times, min_sites=4, full_rate=True):
    """Each candidate, with its solution."""
    streams = [continuous(recording) for recording in recordings]
    sensors = {recording.site: recording.position for recording in recordings}
    volume = SearchVolume.around(list(sensors.values()))
    triggers = [trigger for stream in streams for trigger in all_triggers(stream)]
    candidates = associate(triggers, sensors, travel_times, volume, AssociationSettings(min_sites))
    data = recordings if full_rate else streams
    return [
        (c, solve(c.triggers, data, travel_times, volume, LocatorSettings())) for c in candidates
    ]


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
