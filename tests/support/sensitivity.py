"""The size at which the demo's simulated events start to be located, beside the map's."""

from dataclasses import replace

import numpy as np

from demo import district, simulator
from processing.seismology import sensitivity
from processing.seismology.detection_settings import DetectionSettings
from processing.seismology.geometry import Position, epicentral_km
from processing.seismology.magnitude_scale import PAPER
from processing.seismology.recording import SECOND_NS, Component, Recording, Response, Trace
from processing.seismology.travel_times import travel_times_for
from processing.seismology.velocity_model import Layer, LayeredModel
from rsn_agent.segments import Segment
from stations.health.noise import rms_mm_s, spectrum_db
from tests.support.detection import detect

ROCK = travel_times_for(LayeredModel((Layer(0, district.VP_KM_S, district.VS_KM_S),)))
START_S = 1_700_000_000
_HZ = np.geomspace(0.05, 200, 400)
_TABLE = _HZ, simulator._geophone(2j * np.pi * _HZ)
_AXES = ((0, -90), (0, 0), (90, 0))


def position(place):
    return Position(place.latitude, place.longitude, place.depth_km)


def noisier(times):
    return [replace(site, noise_m_s=site.noise_m_s * times) for site in district.SITES]


def mapped(sites, place):
    settings, listeners = DetectionSettings.for_network(len(sites)), []
    for site in sites:
        counts = simulator.record(site, [], START_S, START_S + 60)[1]
        spectrum = spectrum_db(Segment(0, site.rate_hz, counts), _TABLE)
        noise = rms_mm_s(spectrum, settings.low_hz, settings.high_hz)
        listeners.append(sensitivity.Listener(position(site.place), noise))
    grid = sensitivity.Grid(np.array([place.latitude]), np.array([place.longitude]), place.depth_km)
    thresholds = sensitivity.s_thresholds(listeners, grid, PAPER, settings.trigger_ratio)
    return float(sensitivity.smallest_located(thresholds, settings.min_sites)[0])


def is_located(sites, place, magnitude, seed):
    """By the trigger, association and picker, to within 1 km and a fifth of its distance."""
    start_s = START_S + 1000 * seed
    source, recordings = district.Source(start_s + 25.3, place, magnitude), []
    for site in sites:
        rows = simulator.record(site, [source], start_s, start_s + 42)
        components = tuple(
            Component(
                name, (Trace(start_s * SECOND_NS, site.rate_hz, row),), *axis, Response(*_TABLE)
            )
            for name, row, axis in zip("ZNE", rows, _AXES, strict=True)
        )
        recordings.append(Recording(site.code, position(site.place), components))
    within_km = 1 + np.hypot(place.east_km, place.north_km) / 5
    found = [solution.location for _, solution in detect(recordings, ROCK) if solution.location]
    return any(epicentral_km(one.position, position(place)) < within_km for one in found)
