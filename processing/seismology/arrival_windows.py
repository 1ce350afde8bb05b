"""When to expect each phase at each site, given a location and its uncertainty."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from processing.seismology.geometry import Position
from processing.seismology.location import Location
from processing.seismology.recording import SECOND_NS, Recording, to_ns
from processing.seismology.travel_times import TravelTimes
from processing.seismology.velocity_model import Phase

Delays = Mapping[tuple[str, Phase], float]

# One standard deviation of a layered model's error, as a share of the travel time. S speeds are
# usually a guessed ratio to P's, and vary more in the ground under a site.
SPEED_ERROR: Mapping[Phase, float] = {"P": 0.03, "S": 0.04}
_LEAST_HALF_WIDTH_S = 0.1
_TRIAL_SOURCES = 24


@dataclass(frozen=True)
class Expected:
    """Predicted times at one site, and how far either side of them to look."""

    p_ns: int
    s_ns: int
    p_reach_s: float
    s_reach_s: float

    def p_window(self) -> tuple[int, int]:
        """It stops well short of S, which is stronger and would be picked in P's place."""
        reach_ns = to_ns(self.p_reach_s)
        late_ns = max((self.s_ns - self.p_ns) // 2, to_ns(_LEAST_HALF_WIDTH_S))
        return self.p_ns - reach_ns, self.p_ns + min(reach_ns, late_ns)

    def s_window(self, p_ns: int) -> tuple[int, int]:
        """Counted from the site's own P, which shares S's clock and much of its delay."""
        lag_ns, reach_ns = self.s_ns - self.p_ns, to_ns(self.s_reach_s)
        return p_ns + max(lag_ns - reach_ns, lag_ns // 2), p_ns + lag_ns + reach_ns


def expected_arrivals(
    location: Location,
    recordings: Sequence[Recording],
    picked: Collection[str],
    travel_times: TravelTimes,
    model_error_s: float,
    delays: Delays,
) -> list[Expected]:
    """For each recording. `picked` names the sites that the location rests on."""
    sensors = [recording.position for recording in recordings]
    both: list[Phase] = ["P", "S"]
    phases = [phase for phase in both for _ in sensors]
    stride = max(1, len(location.samples) // _TRIAL_SOURCES)
    sources = [location.position, *(Position(*row) for row in location.samples[::stride].tolist())]
    times_s = np.array([travel_times.arrivals_s(phases, source, sensors * 2) for source in sources])
    p_s, s_s = times_s[:, : len(sensors)], times_s[:, len(sensors) :]
    # A source that is further from all the picked sites also happened earlier.
    moveout_s = p_s - p_s[:, [r.site in picked for r in recordings]].mean(axis=1, keepdims=True)

    def reach_s(phase: Phase, travel_s: np.ndarray, trials_s: np.ndarray) -> list[float]:
        spread_s2 = ((trials_s - trials_s[0]) ** 2).mean(axis=0)
        variance_s2 = model_error_s**2 + (SPEED_ERROR[phase] * travel_s) ** 2 + spread_s2
        return (_LEAST_HALF_WIDTH_S + 2.5 * np.sqrt(variance_s2)).tolist()

    def arrivals_ns(phase: Phase, travel_s: np.ndarray) -> list[int]:
        return [
            location.time_ns + round((seconds + delays.get((recording.site, phase), 0)) * SECOND_NS)
            for recording, seconds in zip(recordings, travel_s.tolist(), strict=True)
        ]

    columns = (
        arrivals_ns("P", p_s[0]),
        arrivals_ns("S", s_s[0]),
        reach_s("P", p_s[0], moveout_s),
        reach_s("S", s_s[0], s_s - p_s),
    )
    return [Expected(*row) for row in zip(*columns, strict=True)]
