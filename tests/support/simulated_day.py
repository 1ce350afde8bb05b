"""The district's tremors and blasts laid over real city noise, with spikes, gaps and a noisy site.

The noise is that of nine sensors in Wellington. They stood together, so each site takes another
sensor from another moment, and none shares its noise with any other.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import obspy
from scipy import signal

from demo import district
from demo.simulator import ground_velocity_m_s
from processing.seismology.association import associate
from processing.seismology.detection_settings import DetectionSettings
from processing.seismology.geometry import Position, epicentral_km
from processing.seismology.recording import SECOND_NS, Component, Recording, Trace
from processing.seismology.travel_times import travel_times_for
from processing.seismology.trigger import find_triggers
from processing.seismology.velocity_model import Layer, LayeredModel
from tests.support.detection import network_of, peaks, solutions_of
from tests.support.reference import reference_data
from tests.support.simulated_ground import AXES

RATE_HZ, BLOCK_S, START_S = 100, 1800, 1_700_000_000
SITES = [replace(site, rate_hz=RATE_HZ) for site in district.SITES]
ROCK = travel_times_for(LayeredModel((Layer(0, district.VP_KM_S, district.VS_KM_S),)))
# Each block starts with this much more, in which the sites' noise becomes known.
LEAD_S = 120
NOISY_SITE = "XX.SCH"
_BAND = signal.butter(2, [2, 20], "bandpass", fs=RATE_HZ, output="sos")
_COUNTS = 300.0  # The noise's usual RMS, which stands for a micrometre a second
_ANTI_ALIAS = signal.firwin(121, 22.5, window=("kaiser", 9.4), fs=RATE_HZ)


@dataclass(frozen=True)
class Outcome:
    """A source's peak over the noise's RMS and over its usual peak in a second, at the fourth best
    site. `miss_km` is None if it has no location."""

    over_rms: float
    over_peak: float
    is_found: bool
    miss_km: float | None


@cache
def _noise():
    """For each sensor: counts, and each component's usual RMS and peak in a second, in the band."""
    found = []
    for path in sorted(reference_data("noise/wghs_c50").glob("*.mseed")):
        stream = obspy.read(path)
        # The sensors were still being handled in the first seven minutes.
        counts = np.array(
            [stream.select(component=c)[0].data[42_000:209_000] for c in "ZNE"], float
        )
        counts = signal.detrend(counts)
        seconds = signal.sosfilt(_BAND, counts).reshape(3, -1, RATE_HZ)
        rms, peak = np.median(seconds.std(axis=2), 1), np.median(np.abs(seconds).max(axis=2), 1)
        found.append([_COUNTS * each / rms.mean() for each in (counts, rms, peak)])
    return found


def _source(time_s, rng):
    """Half are in the mines, and half anywhere among the sites. Most are near the noise."""
    source = district.source_at(time_s, rng)
    if rng.random() < 0.5:
        source = replace(source, place=district.Place(*rng.uniform([-5, -5, 0.1], [5, 5, 2.5])))
    return replace(source, magnitude=min(0.2 + rng.exponential(0.6), 2.5))


def _site(site, noise, sources, seconds, rng):
    """Its recording, and how far each source stands above its noise."""
    counts, rms, peak = noise
    first = rng.integers(counts.shape[1])
    counts = counts.take(first + np.arange(seconds * RATE_HZ), axis=1, mode="wrap")
    heights = []
    for source in sources:
        shaking = 1e6 * _COUNTS * ground_velocity_m_s(site, source)
        counts[:, (int(source.time_s) - START_S) * RATE_HZ :][:, : shaking.shape[1]] += shaking
        size = np.abs(signal.sosfilt(_BAND, shaking)).max(axis=1)
        heights.append([(size / rms).max(), (size / peak).max()])
    if site.code == NOISY_SITE:
        for at in rng.integers(0, counts.shape[1] - 300, seconds // 12):
            knock = rng.normal(size=(3, 300)) * np.exp(-np.arange(300) / rng.uniform(10, 100))
            counts[:, at : at + 300] += _COUNTS * 10 ** rng.uniform(0.5, 2) * knock
    return counts, heights


def _recording(site, counts, gap, step=1):
    kept = slice(0, gap[0] * RATE_HZ // step), slice(gap[1] * RATE_HZ // step, None)
    starts_ns = START_S * SECOND_NS, (START_S + gap[1]) * SECOND_NS
    parts = list(zip(starts_ns, kept, strict=True))
    components = tuple(
        Component(
            name, tuple(Trace(t, RATE_HZ / step, row[k]) for t, k in parts), *AXES[name], None
        )
        for name, row in zip(AXES, counts, strict=True)
    )
    position = Position(site.place.latitude, site.place.longitude, site.place.depth_km)
    return Recording(site.code, position, components, decimated=step > 1)


def simulate(sources, seconds, rng):
    """Each site's full-rate and 50 Hz recordings, and each source's heights at each site."""
    full, slow, heights = [], [], []
    spike_everywhere, step_everywhere = rng.integers(LEAD_S * RATE_HZ, seconds * RATE_HZ, 2)
    for site, noise in zip(SITES, rng.permutation(len(_noise())), strict=False):
        counts, own = _site(site, _noise()[noise], sources, seconds, rng)
        for at in [spike_everywhere, *rng.integers(0, counts.shape[1], seconds // 300)]:
            counts[:, at] += _COUNTS * rng.choice([-1, 1]) * 10 ** rng.uniform(1, 4)
        counts[:, step_everywhere:] += _COUNTS * 10 ** rng.uniform(0.5, 3)
        gap = np.cumsum([rng.integers(20, seconds - 80), rng.integers(1, 60)]).tolist()
        full.append(_recording(site, counts, gap))
        halved = signal.resample_poly(counts, 1, 2, axis=1, window=_ANTI_ALIAS, padtype="edge")
        slow.append(_recording(site, halved, gap, step=2))
        heights.append(own)
    return full, slow, np.array(heights)


def detected(full, slow):
    network, settings = network_of(full, ROCK), DetectionSettings.for_network(len(full))
    triggers = [
        trigger
        for fast, stream in zip(full, slow, strict=True)
        for trigger in find_triggers(stream, 0, 2**62, settings, peaks(fast))
    ]
    found = associate(triggers, network, settings.min_sites, (START_S + LEAD_S) * SECOND_NS)
    kept = solutions_of(found, full, network)
    return kept, len(found) - len(kept)


def run_block(seed, seconds=BLOCK_S, every_s=180):
    """What became of each source, the solutions that none caused, and the count withdrawn."""
    rng = np.random.default_rng(seed)
    times_s = START_S + LEAD_S + np.arange(5, seconds - every_s + 6, every_s)
    sources = [_source(t + rng.uniform(0, every_s - 25), rng) for t in times_s]
    full, slow, heights = simulate(sources, LEAD_S + seconds, rng)
    (left, withdrawn), outcomes = detected(full, slow), []
    for source, fourth in zip(sources, np.sort(heights, axis=0)[-4], strict=True):
        ours = next((pair for pair in left if _is_of(source, *pair)), None)
        location = ours[1].location if ours else None
        truth = Position(source.place.latitude, source.place.longitude, 0)
        miss_km = epicentral_km(location.position, truth) if location else None
        outcomes.append(Outcome(*fourth, ours is not None, miss_km))
        left = [pair for pair in left if pair is not ours]
    return outcomes, [solution for _, solution in left], withdrawn


def _is_of(source, candidate, solution):
    return abs((solution.location or candidate).time_ns / SECOND_NS - source.time_s) < 2
