"""What a site's geophone records of a source, and of the ground's own noise.

It shares no travel times, responses or magnitudes with the code that it is used to check.
"""

import math
import zlib
from collections.abc import Iterable
from dataclasses import astuple
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from demo.district import (
    COUNTS_PER_M_S,
    DAMPING,
    NATURAL_HZ,
    VP_KM_S,
    VS_KM_S,
    SimulatedSite,
    Source,
)

ORIENTATIONS = "ZNE"
SHAKING_S = 16
_FULL_SCALE = 2**23 - 1
_QUALITY = 250
_CODA_DECAY_S = 0.7
_HOLES, _HOLE_DELAY_S = 8, 0.025

Motion = NDArray[np.float64]


def record(
    site: SimulatedSite, sources: Iterable[Source], start_s: int, end_s: int
) -> NDArray[np.int32]:
    """Counts, a row for each orientation. The same seconds always give the same samples."""
    counts = np.hstack([_noise(site, second) for second in range(start_s, end_s)])
    for source in sources:
        first_s = math.floor(source.time_s)
        from_s, to_s = max(first_s, start_s), min(first_s + SHAKING_S, end_s)
        if from_s < to_s:
            here, there = (
                slice((from_s - zero_s) * site.rate_hz, (to_s - zero_s) * site.rate_hz)
                for zero_s in (start_s, first_s)
            )
            counts[:, here] += _shaking(site, source)[:, there]
    return np.rint(counts).clip(-_FULL_SCALE, _FULL_SCALE).astype(np.int32)


def ground_velocity_m_s(site: SimulatedSite, source: Source) -> Motion:
    """The truth, from the whole second before the origin."""
    spectra, s = _displacement_spectra(site, source)
    return np.fft.irfft(spectra * s)


def _random(*parts: object) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(repr(parts).encode()))


def _noise(site: SimulatedSite, second: int) -> Motion:
    """White ground velocity, with the second before it for the geophone to ring from."""
    shape = (3, site.rate_hz)
    ground = np.hstack([_random(site.station, n).normal(size=shape) for n in (second - 1, second)])
    s = 2j * math.pi * np.fft.rfftfreq(2 * site.rate_hz, 1 / site.rate_hz)
    return np.fft.irfft(np.fft.rfft(site.noise_m_s * ground) * _geophone(s))[:, site.rate_hz :]


@lru_cache(maxsize=64)
def _shaking(site: SimulatedSite, source: Source) -> Motion:
    spectra, s = _displacement_spectra(site, source)
    return np.fft.irfft(spectra * s * _geophone(s))


def _geophone(s: NDArray) -> NDArray:
    natural = 2 * math.pi * NATURAL_HZ
    return COUNTS_PER_M_S * s**2 / (s**2 + 2 * DAMPING * natural * s + natural**2)


def _displacement_spectra(site: SimulatedSite, source: Source) -> tuple[NDArray, NDArray]:
    """In metres, along straight rays, sized to give the source's Richter magnitude."""
    random = _random(site.station, round(source.time_s, 3))
    east_km, north_km, down_km = np.subtract(astuple(site.place), astuple(source.place))
    ray = np.array([-down_km, north_km, east_km])
    distance_km = float(np.linalg.norm(ray))
    # Weathered rock bends a ray towards the vertical as it reaches the surface.
    p_direction = _unit(ray / distance_km + [0.7, 0, 0])
    s_direction = _unit(np.cross(p_direction, random.normal([2, 0, 0])))
    hertz = np.fft.rfftfreq(SHAKING_S * site.rate_hz, 1 / site.rate_hz)
    s = 2j * math.pi * hertz
    p_size = 1.2 if source.is_blast else 0.25 * random.choice([-1, 1])
    spectra = np.zeros((3, len(s)), complex)
    for speed, direction in ((VP_KM_S, p_size * p_direction), (VS_KM_S, s_direction)):
        travel_s = distance_km / speed
        loss = 1 / (1 + s * (travel_s / _QUALITY + 0.003) / 3) ** 3
        delay = np.exp(-s * (source.time_s % 1 + travel_s))
        coda = _coda(site, random) * np.linalg.norm(direction)
        spectra += (direction[:, None] + coda) * loss * delay
    # No motion below 1 Hz or near the digitiser's Nyquist, so that all of it can be measured.
    band = (s / (s + 4 * math.pi)) ** 3 * np.clip((0.45 - hertz / site.rate_hz) / 0.15, 0, 1) ** 2
    spectra *= _source_spectrum(source, s) * band
    peak = np.abs(np.fft.irfft(spectra)[1:]).max()
    magnitude = source.magnitude + site.amplification + random.normal(0, 0.06)
    return spectra * _peak_m(magnitude, distance_km) / peak, s


def _source_spectrum(source: Source, s: NDArray) -> NDArray:
    corner_hz = 35 * 10 ** (-0.35 * source.magnitude)
    pulse = 1 / (1 + s / (2 * math.pi * corner_hz)) ** 2
    if not source.is_blast:
        return pulse
    delays_s = _HOLE_DELAY_S * np.arange(_HOLES) ** 1.1
    return pulse * np.exp(-np.outer(delays_s, s)).sum(axis=0)


def _coda(site: SimulatedSite, random: np.random.Generator) -> NDArray:
    times_s = np.arange(SHAKING_S * site.rate_hz) / site.rate_hz
    envelope = (1 - np.exp(-times_s / 0.03)) * np.exp(-times_s / _CODA_DECAY_S)
    scattered = random.normal(size=(3, len(times_s))) * envelope * 1.2 / math.sqrt(site.rate_hz)
    return np.fft.rfft(scattered)


def _peak_m(magnitude: float, distance_km: float) -> float:
    """Gaull and Gregson's (1991) relation, solved for the displacement."""
    distance_term = 1.137 * math.log10(distance_km) + 0.000657 * distance_km + 0.66
    return 10 ** (magnitude - distance_term) / 2050 / 1000


def _unit(vector: NDArray) -> NDArray:
    return vector / np.linalg.norm(vector)
