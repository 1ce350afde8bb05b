"""A small network on uniform rock, recorded by 4.5 Hz geophones, with a known truth.

Rays are straight and the geophone is its differential equation, so nothing here is shared with
the code under test.
"""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from processing.seismology.geometry import Position
from processing.seismology.recording import Component, Recording, Response, Trace

START_NS = 1_700_000_000 * 10**9
VP_KM_S, VS_KM_S = 5.8, 3.4
COUNTS_PER_M_S = 1e8
NOISE_COUNTS = 20.0
_CORNER = 2 * np.pi * 4.5
_GEOPHONE = [COUNTS_PER_M_S, 0, 0], [1, 2 * 0.7 * _CORNER, _CORNER**2]
# The lengths of a degree at 30° S.
_NORTH_KM, _EAST_KM = 110.852, 96.486
AXES = {"EHZ": (0.0, -90.0), "EHN": (0.0, 0.0), "EHE": (90.0, 0.0)}


def at_s(seconds):
    return START_NS + round(seconds * 1e9)


def place(east_km, north_km, depth_km=0.0):
    return Position(-30 + north_km / _NORTH_KM, 121 + east_km / _EAST_KM, depth_km)


def distance_km(a, b):
    north, east = (a.latitude - b.latitude) * _NORTH_KM, (a.longitude - b.longitude) * _EAST_KM
    return float(np.linalg.norm([north, east, a.depth_km - b.depth_km]))


def scattered_sites(count, width_km, rng):
    """A sunflower pattern with jitter: spread out, as a real network is."""
    sites = {}
    for k in range(count):
        radius, angle = width_km / 2 * np.sqrt((k + 0.3) / count), 2.4 * k + rng.normal(0, 0.2)
        sites[f"S{k:02}"] = place(radius * np.cos(angle), radius * np.sin(angle))
    return sites


def geophone_response():
    frequencies_hz = np.geomspace(0.01, 1000, 500)
    return Response(frequencies_hz, signal.freqs(*_GEOPHONE, 2 * np.pi * frequencies_hz)[1])


def through_geophone(velocity_m_s, rate_hz):
    size = 2 * len(velocity_m_s)
    gain = signal.freqs(*_GEOPHONE, 2 * np.pi * np.fft.rfftfreq(size, 1 / rate_hz))[1]
    return np.fft.irfft(np.fft.rfft(velocity_m_s, size) * gain)[: size // 2]


def recording_of(counts, rate_hz, site="S00", position=None, axes=AXES):
    """Rows of counts, in the order of `axes`."""
    components = tuple(
        Component(name, (Trace(START_NS, rate_hz, row),), *axes[name], geophone_response())
        for name, row in zip(axes, counts, strict=False)
    )
    return Recording(site, position or place(0, 0), components)


@dataclass(frozen=True)
class Source:
    """`snr` is the P wave's peak over the noise at 1 km; a blast has a low `s_over_p`."""

    time_s: float
    position: Position
    snr: float = 300.0
    s_over_p: float = 3.0
    frequency_hz: float = 14.0

    def arrival_s(self, sensor, speed_km_s=VP_KM_S):
        return self.time_s + distance_km(self.position, sensor) / speed_km_s


def _wave(lapse_s, frequency_hz, coda_s, rng):
    """A damped sine that starts upward, and scattered waves that grow and die away."""
    lapse_s = np.maximum(lapse_s, 0)
    phase = 2 * np.pi * frequency_hz * lapse_s
    pulse = 1.5 * np.sin(phase) * np.exp(-frequency_hz * 1.6 * lapse_s)
    hz = frequency_hz * np.exp(rng.normal(0, 0.45, 30))
    scattered = np.sin(2 * np.pi * (np.outer(lapse_s, hz) + rng.random(30))).sum(axis=1) / 15**0.5
    return pulse + 0.3 * scattered * (1 - np.exp(-lapse_s / 0.08)) * np.exp(-lapse_s / coda_s)


def record(sources, sensors, seconds, rate_hz, rng):
    """Each sensor's three components, in whole counts on an offset."""
    times_s = np.arange(round(seconds * rate_hz)) / rate_hz
    recordings = []
    for site, sensor in sensors.items():
        counts = rng.normal(5000, NOISE_COUNTS, (3, len(times_s)))
        for source in sources:
            size = NOISE_COUNTS * source.snr / max(distance_km(source.position, sensor), 0.2)
            p_s, s_s = source.arrival_s(sensor), source.arrival_s(sensor, VS_KM_S)
            near = (times_s >= p_s) & (times_s < s_s + 12)
            coda_s, angle = 0.4 + 0.2 * (s_s - source.time_s), rng.uniform(0, 2 * np.pi)
            p_shares = 1, 0.4 * np.cos(angle), 0.4 * np.sin(angle)
            s_shares = source.s_over_p * np.array([0.3, -np.sin(angle), np.cos(angle)])
            for row, p_share, s_share in zip(counts, p_shares, s_shares, strict=True):
                p = _wave(times_s[near] - p_s, source.frequency_hz, coda_s, rng)
                s = _wave(times_s[near] - s_s, 0.65 * source.frequency_hz, coda_s, rng)
                row[near] += size * (p_share * p + s_share * s)
        recordings.append(recording_of(np.rint(counts).astype(np.int32), rate_hz, site, sensor))
    return recordings
