"""Noise spectra, in dB of acceleration power relative to 1 (m/s²)²/Hz.

Stored, a spectrum is a little-endian 32-bit float for each of FREQUENCIES_HZ, NaN where unknown.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
from django.utils import timezone
from numpy.typing import NDArray

from rsn_agent.segments import Segment
from stations.metadata.responses import Table
from stations.models import Channel, Site

FREQUENCIES_HZ = 20 * 2 ** (np.arange(-27, 1) / 4)
SHOWN = timedelta(days=7)
_WINDOW_S = 20
# Peterson (1993), tables 3 and 4: from each period in seconds on, A + B log10(period)
_LOW = (
    (0.10, -162.36, 5.64),
    (0.17, -166.70, 0.00),
    (0.40, -170.00, -8.30),
    (0.80, -166.40, 28.90),
    (1.24, -168.60, 52.48),
    (2.40, -159.98, 29.81),
    (4.30, -141.10, 0.00),
    (5.00, -71.36, -99.77),
)
_HIGH = (
    (0.10, -108.73, -17.23),
    (0.22, -150.34, -80.50),
    (0.32, -122.31, -23.87),
    (0.80, -116.85, 32.51),
    (3.80, -108.48, 18.08),
    (4.60, -74.66, -32.95),
)


@dataclass(frozen=True)
class NoiseLevels:
    channel: Channel
    newest: datetime
    count: int
    percentiles_db: NDArray  # Rows for 10, 50 and 90%


def peterson_db() -> tuple[NDArray, NDArray]:
    """The world's quietest and noisiest stations. The models end at 10 Hz."""
    periods_s = 1 / FREQUENCIES_HZ

    def model(table: tuple[tuple[float, ...], ...]) -> NDArray:
        starts_s, a, b = np.transpose(table)
        rows = np.searchsorted(starts_s, periods_s * 1.0001) - 1
        return np.where(rows < 0, np.nan, a[rows] + b[rows] * np.log10(periods_s))

    return model(_LOW), model(_HIGH)


def spectrum_db(segment: Segment, response: Table) -> NDArray[np.float32]:
    """The median of Welch's windows, which an event among them does not move, in half octaves."""
    from scipy.signal import welch

    size = min(round(_WINDOW_S * segment.rate_hz), len(segment))
    samples = segment.samples.astype(float)
    hz, power = welch(samples, segment.rate_hz, nperseg=size, detrend="linear", average="median")
    usable = (hz > 0) & (hz <= min(0.41 * segment.rate_hz, response[0][-1]))
    hz = hz[usable]
    gain = np.exp(np.interp(np.log(hz), np.log(response[0]), np.log(np.abs(response[1]) + 1e-30)))
    acceleration = power[usable] * (2 * np.pi * hz / gain) ** 2
    near = np.abs(np.log2(hz / FREQUENCIES_HZ[:, None])) <= 0.25
    with np.errstate(all="ignore"):
        levels = 10 * np.log10(near @ acceleration / near.sum(axis=1))
    return np.where(np.isfinite(levels) & (hz[-1] >= FREQUENCIES_HZ), levels, np.nan).astype("<f4")


def noise_levels(site: Site) -> list[NoiseLevels]:
    """Of each channel, over the last week in which it had data."""
    found = []
    for channel in Channel.objects.filter(sensor__site=site).order_by("sensor", "-orientation"):
        rows = channel.examinations.exclude(spectrum=None).order_by("-end")
        if newest := rows.first():
            week = rows.filter(end__gt=newest.end - SHOWN).values_list("spectrum", flat=True)
            spectra = np.array([np.frombuffer(data or b"", "<f4") for data in week])
            percentiles = np.full((3, len(FREQUENCIES_HZ)), np.nan)
            known = ~np.isnan(spectra).all(axis=0)
            percentiles[:, known] = np.nanpercentile(spectra[:, known], [10, 50, 90], axis=0)
            found.append(NoiseLevels(channel, newest.end, len(spectra), percentiles))
    return found


def noise_mm_s(site: Site, low_hz: float, high_hz: float) -> float | None:
    """Of a usual channel at a usual time, if that has been measured in the last week."""
    recent = (one for one in noise_levels(site) if timezone.now() - one.newest < SHOWN)
    levels = [rms_mm_s(one.percentiles_db[1], low_hz, high_hz) for one in recent]
    return float(np.median(known)) if (known := list(filter(None, levels))) else None


def rms_mm_s(levels_db: NDArray, low_hz: float, high_hz: float) -> float:
    """The ground's velocity in this band. It is 0 if the spectrum is not known there."""
    inside = (low_hz / 1.1 <= FREQUENCIES_HZ) & (high_hz * 1.1 >= FREQUENCIES_HZ)
    inside &= np.isfinite(levels_db)
    hz = FREQUENCIES_HZ[inside]
    power = 10 ** (levels_db[inside].astype(float) / 10) / (2 * np.pi * hz) ** 2
    return 1000 * float(np.sqrt(np.trapezoid(power, hz)))
