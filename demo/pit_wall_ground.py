"""The invented pit wall: its sites, and how its rock slows and heals."""

import math
from dataclasses import dataclass

from demo.district import Place, SimulatedSite, Source

DAY_S = 86_400
HISTORY_DAYS = 30
VS_M_S = 1400
_PIT = Place(14.0, -9.0, -0.38)
_NOISE_M_S = 5e-7


def in_the_pit(east_m: float, north_m: float, below_m: float) -> Place:
    """From the middle of the wall's crest."""
    return Place(
        _PIT.east_km + east_m / 1000, _PIT.north_km + north_m / 1000, _PIT.depth_km + below_m / 1000
    )


def wall_site(station: str, name: str, place: Place) -> SimulatedSite:
    return SimulatedSite(station, name, place, 200, _NOISE_M_S, 0.0)


# Those that the monitor pairs
MONITORED = (
    wall_site("PW1", "West wall crest, north", in_the_pit(-20, 170, 0)),
    wall_site("PW2", "West wall crest, south", in_the_pit(0, -150, 0)),
    wall_site("PW3", "West wall, 320 bench", in_the_pit(130, 40, 60)),
    wall_site("PW4", "West wall, 260 bench", in_the_pit(240, -110, 120)),
)
# The wall's own are too close together to locate anything.
SITES = (
    *MONITORED,
    wall_site("PRN", "Pit rim, north-east", in_the_pit(900, 1100, 0)),
    wall_site("PRS", "Pit rim, south-east", in_the_pit(800, -1200, 0)),
    wall_site("PWD", "West waste dump", in_the_pit(-1400, 100, -20)),
)


@dataclass(frozen=True)
class History:
    """A tremor three weeks before `now_s`, a wet spell, and then a wall that starts to fail."""

    now_s: float

    @property
    def tremor(self) -> Source:
        return Source(self.at(22) + 1800, in_the_pit(90, -30, 650), 2.0)

    @property
    def sources(self) -> list[Source]:
        """Cracking in the wall gathers pace late, as its displacement does."""
        small = ((15.5, 0.1), (3.5, -0.2), (1.75, 0.2), (0.625, 0.5))
        return [
            self.tremor,
            *(
                Source(self.at(days) + 1800, in_the_pit(60 + 40 * size, 25 * days % 90, 350), size)
                for days, size in small
            ),
        ]

    def at(self, days_ago: float) -> int:
        """On a multiple of three hours."""
        return int(self.now_s - days_ago * DAY_S) // 10_800 * 10_800

    def change_percent(self, time_s: float) -> float:
        days, hours = (time_s - self.now_s) / DAY_S, (time_s - self.tremor.time_s) / 3600
        healing = min(-0.6 + 0.3 * math.log10(max(hours, 1)), 0) if hours > 0 else 0
        wet = -0.07 * math.exp(-(((days + 13) / 1.5) ** 2))
        return healing + wet - 0.03 * min(max(days + 9, 0), 12) ** 1.5

    def rain_mm(self, days_ago: int) -> float:
        return {26: 3.2, 15: 11.4, 14: 38.0, 13: 21.6, 12: 4.0, 6: 1.8}.get(days_ago, 0.0)

    def displacement_mm(self, time_s: float) -> float:
        """The surface shows it days after the rock inside has begun to slow."""
        days = (time_s - self.now_s) / DAY_S
        return 0.12 * (days + HISTORY_DAYS) + 1.5 * max(days + 4, 0) ** 2
