"""Sites on a loose block of the pit wall and on the sound rock behind it, and studies of them.

The block rings along the way that it creeps, and lower as it loosens. Nothing here is shared with
the code that measures that.
"""

import math
import threading
import time
import zlib
from dataclasses import dataclass
from datetime import timedelta

import numpy as np
from numpy.typing import NDArray

from demo import district
from demo.networks import station_table
from processing.surveys.displacements import store_movements
from processing.surveys.method_settings import (
    ArraySettings,
    PolarizationSettings,
    RatioSettings,
    Settings,
)
from processing.surveys.reports.report import Movement
from processing.surveys.sources.places import Place
from processing.surveys.studies import Proposal, create_study
from rsn.clock import SECOND_NS, from_ns
from rsn.tables import TableOptions
from rsn_agent.segments import Segment
from stations import streams
from stations.archive.deriving import derive_continuous
from stations.archive.filing import file_directly
from stations.metadata.merging import merge_sites
from stations.metadata.table import read_station_table
from stations.models import Network
from stations.spans import Span

RATE_HZ = 100
DAYS, DAILY_S, LATEST_S = 16, 360, 900
_DAY_S = 86_400
_MODE_HZ, _SLAB_HZ, _DAMPING = 5.0, 18.0, 0.07
_LOOSENING_DAYS, _FALL_A_DAY = 9, 0.015


@dataclass(frozen=True)
class Ground:
    """Metres from the middle of the crest. A slab at the edge may ring too, its own way."""

    station: str
    east_m: float
    north_m: float
    gain: float = 1
    strike_deg: float = 0
    slab_strike_deg: float | None = None
    is_watched: bool = False


GROUNDS = (
    Ground("PS1", -150, 10, is_watched=True),
    Ground("PS2", -95, 95),
    Ground("PS3", -85, -80),
    Ground("PU1", -5, 65, 4, 112),
    Ground("PU2", 10, -45, 4.5, 97),
    Ground("PU3", 75, 20, 7, 105, slab_strike_deg=40, is_watched=True),
    Ground("PU4", 90, -70, 6, 101),
)


def add_unstable_ground(network: Network, crest: district.Place, stop: threading.Event) -> None:
    """Files their past and owes the jobs. It takes some seconds, so call it from a thread."""
    sites = [_site(one, crest) for one in GROUNDS]
    table = station_table(sites).encode()
    merge_sites(network, read_station_table(table, "unstable ground", TableOptions()))
    codes = [one.code for one in sites]
    # Portable instruments with no agent, which would otherwise count as silent
    network.sites.filter(code__in=codes).update(is_retired=True)
    latest_s = int(time.time()) // 3600 * 3600 - 3600
    for ground, site in zip(GROUNDS, sites, strict=True):
        if stop.is_set():
            return
        _file_noise(network, ground, site, latest_s)
    store_movements(network, [_prism(one, crest) for one in GROUNDS if one.gain > 1], None)
    start = from_ns(latest_s * SECOND_NS)
    once: dict[str, Settings] = {
        "Waves across the crest": ArraySettings((2.5, 7), dispersion_window_s=20),
        "Amplification of the crest": RatioSettings((2, 30), reference=codes[0], window_s=20),
        "Directions on the crest": PolarizationSettings(),
    }
    for name, settings in once.items():
        end = start + timedelta(seconds=LATEST_S)
        create_study(network, Proposal(name, settings, start, end, codes, asks_sites=False), None)
    first = start - timedelta(days=DAYS)
    stretch = first, first + timedelta(seconds=DAILY_S)
    watched = [site.code for one, site in zip(GROUNDS, sites, strict=True) if one.is_watched]
    low = PolarizationSettings(((2, 10),))
    daily = Proposal("The loose block, daily", low, *stretch, watched, asks_sites=False, every_h=24)
    create_study(network, daily, None)


def _place(crest: district.Place, east_m: float, north_m: float) -> district.Place:
    east_km, north_km = crest.east_km + east_m / 1000, crest.north_km + north_m / 1000
    return district.Place(east_km, north_km, crest.depth_km)


def _site(ground: Ground, crest: district.Place) -> district.SimulatedSite:
    name = "On the loose block" if ground.gain > 1 else "Behind the crest"
    place = _place(crest, ground.east_m, ground.north_m)
    return district.SimulatedSite(ground.station, name, place, RATE_HZ, 5e-7, 0.0)


def _prism(ground: Ground, crest: district.Place) -> Movement:
    at = _place(crest, ground.east_m - 4, ground.north_m - 22)
    place = Place(round(at.latitude, 6), round(at.longitude, 6))
    return Movement(f"Prism W2{ground.station[-1]}", place, ground.strike_deg + 4, 4 * ground.gain)


def _file_noise(
    network: Network, ground: Ground, simulated: district.SimulatedSite, latest_s: int
) -> None:
    site = network.sites.get(code=simulated.code)
    days = range(DAYS if ground.is_watched else 0, -1, -1)
    records = {
        (latest_s - ago * _DAY_S) * SECOND_NS: _counts(ground, ago, DAILY_S if ago else LATEST_S)
        for ago in days
    }
    for n, letter in enumerate("ZNE"):
        stream = streams.recorded_stream(
            streams.channel_of(site, "", simulated.sensor_code + letter)
        )
        file_directly(stream, [Segment(at_ns, RATE_HZ, one[n]) for at_ns, one in records.items()])
        derive_continuous(
            stream, RATE_HZ, Span(latest_s * SECOND_NS, (latest_s + LATEST_S) * SECOND_NS)
        )


def _counts(ground: Ground, days_ago: int, seconds: int) -> NDArray[np.int32]:
    """Up, north and east. The verticals share surface waves from a crusher to the north-east."""
    count, hz = seconds * RATE_HZ, np.fft.rfftfreq(seconds * RATE_HZ, 1 / RATE_HZ)
    own = np.random.default_rng([zlib.crc32(ground.station.encode()), days_ago])
    motion = np.fft.rfft(own.normal(size=(3, count)))
    crusher = np.fft.rfft(np.random.default_rng(days_ago).normal(size=count))
    nearer_m = 0.8 * ground.east_m + 0.6 * ground.north_m
    early_s = nearer_m / (900 + 900 * np.exp(-hz / 5))
    motion[0] = 0.6 * motion[0] + 0.8 * crusher * np.exp(2j * np.pi * hz * early_s)
    mode_hz = _MODE_HZ * (1 - _FALL_A_DAY * max(_LOOSENING_DAYS - days_ago, 0))
    _ring(motion, hz / mode_hz, ground.gain, ground.strike_deg)
    if ground.slab_strike_deg is not None:
        _ring(motion, hz / _SLAB_HZ, 6, ground.slab_strike_deg)
    s = 1j * hz / district.NATURAL_HZ
    geophone = s**2 / (s**2 + 2 * district.DAMPING * s + 1)
    return np.rint(100 * np.fft.irfft(motion * geophone, count)).astype(np.int32)


def _ring(
    motion: NDArray[np.complex128], ratio: NDArray[np.float64], gain: float, strike_deg: float
) -> None:
    along = np.array([0, math.cos(math.radians(strike_deg)), math.sin(math.radians(strike_deg))])
    friction = 2j * _DAMPING * ratio
    motion += (gain - 1) * np.outer(along, along @ motion * friction / (1 - ratio**2 + friction))
