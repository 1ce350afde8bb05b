"""The invented mining district: its rock, mines, town and sites, and what happens in it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

LATITUDE, LONGITUDE = -30.42, 121.08
GROUND_M = 400.0
VP_KM_S, VS_KM_S = 5.9, 3.45
NETWORK_CODE = "XX"  # The FDSN keeps it for data that is not real.
NATURAL_HZ, DAMPING, COUNTS_PER_M_S = 4.5, 0.7, 2.0e8
PAST_COUNT, PAST_DAYS = 16, 21  # The events that the network has recorded so far


@dataclass(frozen=True)
class Place:
    """Kilometres from the district's middle, and below sea level."""

    east_km: float
    north_km: float
    depth_km: float

    @property
    def latitude(self) -> float:
        return LATITUDE + self.north_km / 110.86  # km in a degree, at this latitude

    @property
    def longitude(self) -> float:
        return LONGITUDE + self.east_km / (111.415 * math.cos(math.radians(self.latitude)))


@dataclass(frozen=True)
class SimulatedSite:
    station: str
    name: str
    place: Place
    rate_hz: int
    noise_m_s: float
    amplification: float  # Of its ground, in magnitude units

    @property
    def code(self) -> str:
        return f"{NETWORK_CODE}.{self.station}"

    @property
    def sensor_code(self) -> str:
        return "DP" if self.rate_hz >= 250 else "EP"


@dataclass(frozen=True)
class Source:
    time_s: float  # Since 1970
    place: Place
    magnitude: float
    is_blast: bool = False


SITES = (
    SimulatedSite("NLS", "North Lode shaft", Place(-2.9, 3.4, -0.42), 400, 5e-7, -0.05),
    SimulatedSite("NLT", "North Lode tailings dam", Place(-0.4, 4.6, -0.40), 200, 3e-7, 0.15),
    SimulatedSite("SDP", "Southern Deeps portal", Place(3.3, -1.7, -0.39), 400, 5e-7, 0.0),
    SimulatedSite("SDV", "Southern Deeps vent raise", Place(1.5, -4.1, -0.38), 400, 3e-7, -0.1),
    SimulatedSite("SCH", "Town school", Place(0.5, 0.7, -0.39), 400, 6e-7, 0.1),
    SimulatedSite("HOS", "Town hospital", Place(-1.2, -0.9, -0.39), 200, 6e-7, 0.05),
    SimulatedSite("RDG", "West ridge", Place(-5.6, 0.2, -0.47), 200, 1.5e-7, -0.15),
    SimulatedSite("BOR", "East borefield", Place(5.2, 2.6, -0.37), 200, 2e-7, 0.0),
)
MINES = (Place(-2.1, 2.5, 0.75), Place(2.2, -2.2, 1.05))


def source_at(time_s: float, random: np.random.Generator) -> Source:
    """A tremor in one of the mines, or now and then a blast in its upper levels."""
    mine = MINES[random.integers(len(MINES))]
    is_blast = bool(random.random() < 0.25)
    along, across, down = random.normal(0, [0.35, 0.12, 0.15])
    depth_km = 0.1 + down / 3 if is_blast else mine.depth_km + down
    place = Place(mine.east_km + 0.6 * along + across, mine.north_km - 0.8 * along, depth_km)
    # Gutenberg and Richter's law, with the low b-value of fault slip in mines.
    tremor = min(0.4 + random.exponential(1 / (0.7 * math.log(10))), 2.6)
    return Source(time_s, place, random.uniform(0.6, 1.2) if is_blast else tremor, is_blast)


def past_sources(now_s: float, count: int = PAST_COUNT, days: float = PAST_DAYS) -> list[Source]:
    random = np.random.default_rng(1)
    step_s = days * 86_400 / count
    times_s = now_s - step_s * (np.arange(count) + random.uniform(0.05, 0.9, count))
    return [source_at(time_s, random) for time_s in times_s]


def coming_sources(first_s: float) -> Iterator[Source]:
    """One about every minute, for ever."""
    random = np.random.default_rng()
    while True:
        yield source_at(first_s, random)
        first_s += random.uniform(50, 70)
