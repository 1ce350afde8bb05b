"""The stretches of a record that hold noise, P and S, chosen from the arrival times."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from processing.seismology.filters import Samples
from processing.seismology.recording import SECOND_NS, Recording, Trace, to_ns
from processing.seismology.velocity_model import Phase

WindowName = Literal["noise", "P", "S"]
WINDOW_NAMES: tuple[WindowName, ...] = ("noise", "P", "S")

# Fewer give under seven frequencies between two cycles in the window and 0.8 of Nyquist.
MIN_SAMPLES = 20
LONGEST_S = 10.0
_USUAL_SAMPLES = 64
# A window opens this share of S−P early, for its taper and for the error of the pick.
_LEAD_SHARE, _LONGEST_LEAD_S = 0.25, 1.0
_FADE_IN, _FADE_OUT = (0.02, 0.1), 0.2
# The start of a record is faded in before its response is removed.
EDGE_SHARE = 0.1


class UnusableError(Exception):
    """Its text says why a window gives no spectrum."""


@dataclass(frozen=True)
class Window:
    start_ns: int
    end_ns: int

    @property
    def length_s(self) -> float:
        return (self.end_ns - self.start_ns) / SECOND_NS


def p_window(arrivals_ns: Mapping[Phase, int]) -> Window:
    """It closes as the S window opens."""
    lead_ns = _lead_ns(arrivals_ns)
    start_ns = arrivals_ns["P"] - lead_ns
    return Window(start_ns, min(arrivals_ns["S"] - lead_ns, start_ns + to_ns(LONGEST_S)))


def s_window(
    recording: Recording, arrivals_ns: Mapping[Phase, int], lasting_s: float, until_ns: int | None
) -> Window:
    """For so long after S, unless the data ends or another event comes before that."""
    s_ns = arrivals_ns["S"]
    traces = _traces_at(recording, s_ns)
    least_s = _USUAL_SAMPLES / traces[0].rate_hz if traces else 0
    wanted_ns = s_ns + to_ns(min(max(lasting_s, least_s), LONGEST_S))
    # Channels seldom end together, and one that ends very early is better left out.
    whole = [t.end_ns for t in traces if 2 * t.end_ns > s_ns + wanted_ns]
    end_ns = min([wanted_ns, *whole])
    if until_ns is not None and until_ns < min(end_ns, s_ns + _lag(arrivals_ns)):
        raise UnusableError("Another event arrives before this one's S wave has passed.")
    return Window(s_ns - _lead_ns(arrivals_ns), min(end_ns, until_ns or end_ns))


def noise_window(recording: Recording, end_ns: int, longest_s: float) -> Window:
    """Twice the longer of the other windows, or what there is since the last gap."""
    starts_ns = [trace.start_ns for trace in _traces_at(recording, end_ns)]
    known_ns = end_ns - max(starts_ns, default=end_ns)
    return Window(end_ns - min(to_ns(2 * longest_s), round((1 - EDGE_SHARE) * known_ns)), end_ns)


def taper(count: int, onset_share: float) -> Samples:
    """Cosine ends. The first is over by halfway to the onset, so that the pulse is left whole."""
    rise = np.clip(onset_share / 2, *_FADE_IN)
    ramp = np.interp((np.arange(count) + 0.5) / count, [0, rise, 1 - _FADE_OUT, 1], [0, 1, 1, 0])
    return (1 - np.cos(np.pi * ramp)) / 2


def _lag(arrivals_ns: Mapping[Phase, int]) -> int:
    return arrivals_ns["S"] - arrivals_ns["P"]


def _lead_ns(arrivals_ns: Mapping[Phase, int]) -> int:
    if _lag(arrivals_ns) <= 0:
        raise UnusableError("S does not come after P.")
    return min(round(_LEAD_SHARE * _lag(arrivals_ns)), to_ns(_LONGEST_LEAD_S))


def _traces_at(recording: Recording, time_ns: int) -> list[Trace]:
    traces = (trace for component in recording.components for trace in component.traces)
    return [trace for trace in traces if trace.start_ns < time_ns < trace.end_ns]
