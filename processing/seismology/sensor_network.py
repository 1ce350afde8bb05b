"""A network's sensors and the ground between them, as association and picking take them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from processing.seismology.geometry import Position
from processing.seismology.search_volume import SearchVolume
from processing.seismology.source_grid import SourceGrid, source_grid
from processing.seismology.travel_times import TravelTimes
from processing.seismology.velocity_model import Phase


@dataclass(frozen=True, eq=False)
class SensorNetwork:
    """Only sites without GPS have a clock error. Delays are added to travel times."""

    sensors: Mapping[str, Position]
    travel_times: TravelTimes
    volume: SearchVolume
    model_error_s: float = 0.05
    clock_errors_s: Mapping[str, float] = field(default_factory=dict)
    delays_s: Mapping[tuple[str, Phase], float] = field(default_factory=dict)

    @property
    def grid(self) -> SourceGrid:
        return source_grid(self.sensors, self.travel_times, self.volume)

    @property
    def crossing_s(self) -> float:
        """The longest time from an origin in the volume to its last S trigger."""
        return float(self.grid.s_s.max()) + max(self.clock_errors_s.values(), default=0)
