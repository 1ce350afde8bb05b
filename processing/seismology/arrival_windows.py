"""When to expect each phase at each site, given a location and its uncertainty."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from processing.seismology.geometry import Position
from processing.seismology.location import Location
from processing.seismology.recording import Recording, to_ns
from processing.seismology.sensor_network import SensorNetwork
from processing.seismology.velocity_model import Phase

# One standard deviation of a layered model's error, as a share of the travel time. S speeds are
# usually a guessed ratio to P's, and vary more in the ground under a site.
SPEED_ERROR: Mapping[Phase, float] = {"P": 0.03, "S": 0.04}
_LEAST_HALF_WIDTH_S = 0.1
_TRIAL_SOURCES = 24
# An S wave closer to P than this cannot be told from P's own first swings.
_P_PULSE_S = 0.04
_PHASES: tuple[Phase, ...] = ("P", "S")


@dataclass(frozen=True)
class Expected:
    """At one site: the P time and how far either side to look, and the range of S−P."""

    p_ns: int
    p_reach_s: float
    lag_s: float
    least_lag_s: float
    most_lag_s: float

    def p_window(self) -> tuple[int, int]:
        """It stops well short of S, which is stronger and would be picked in P's place."""
        late_s = min(self.p_reach_s, max(self.lag_s / 2, _LEAST_HALF_WIDTH_S))
        return self.p_ns - to_ns(self.p_reach_s), self.p_ns + to_ns(late_s)

    def s_window(self, p_ns: int) -> tuple[int, int]:
        """Counted from the site's own P, which shares S's clock and much of its delay."""
        return p_ns + to_ns(self.least_lag_s), p_ns + to_ns(self.most_lag_s)


def expected_arrivals(
    location: Location,
    recordings: Sequence[Recording],
    picked: Collection[str],
    network: SensorNetwork,
) -> list[Expected]:
    """For each recording. `picked` names the sites that the location rests on."""
    p_s, s_s = (_trial_times_s(location, recordings, each, network) for each in _PHASES)
    model_error_s = network.model_error_s
    # A source that is further from all the picked sites also happened earlier.
    moveout_s = p_s - p_s[:, [r.site in picked for r in recordings]].mean(axis=1, keepdims=True)
    spread_s = np.sqrt(((moveout_s - moveout_s[0]) ** 2).mean(axis=0))
    p_reach_s = _reach_s(np.hypot(model_error_s, spread_s), SPEED_ERROR["P"] * p_s[0])
    lags_s = s_s - p_s
    s_reach_s = _reach_s(model_error_s, SPEED_ERROR["S"] * s_s[0])
    # Where P leaves the distance open, nearly all trial sources are far away, since there is more
    # room there. The wider their range, the further it is extended towards the near ones.
    shortest_s = lags_s.min(axis=0).clip(0) ** 2 / lags_s.max(axis=0).clip(_P_PULSE_S)
    least_s = np.maximum(shortest_s - s_reach_s, np.maximum(0.6 * shortest_s, _P_PULSE_S))
    most_s = np.quantile(lags_s, 0.9, axis=0).clip(lags_s[0]) + s_reach_s
    rows = np.column_stack([p_s[0], p_reach_s, lags_s[0], least_s, most_s]).tolist()
    return [Expected(location.time_ns + to_ns(travel_s), *rest) for travel_s, *rest in rows]


def _reach_s(error_s: np.ndarray | float, path_error_s: np.ndarray) -> np.ndarray:
    return _LEAST_HALF_WIDTH_S + 2.5 * np.hypot(error_s, path_error_s)


def _trial_times_s(
    location: Location,
    recordings: Sequence[Recording],
    phase: Phase,
    network: SensorNetwork,
) -> np.ndarray:
    """A column for each site; a row for the likeliest source, then for others that it could be."""
    sensors = [recording.position for recording in recordings]
    travel_times, delays = network.travel_times, network.delays_s
    stride = max(1, len(location.samples) // _TRIAL_SOURCES)
    sources = [location.position, *(Position(*row) for row in location.samples[::stride].tolist())]
    times_s = [travel_times.arrivals_s([phase] * len(sensors), at, sensors) for at in sources]
    return np.array(times_s) + np.array([delays.get((r.site, phase), 0.0) for r in recordings])
