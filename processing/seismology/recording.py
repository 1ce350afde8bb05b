"""What a sensor recorded, with all that is needed to turn it into ground motion."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from processing.seismology.geometry import Position

SECOND_NS = 1_000_000_000


def to_ns(seconds: float) -> int:
    return round(seconds * SECOND_NS)


@dataclass(frozen=True, eq=False)
class Trace:
    """Evenly spaced samples without a gap. Times are nanoseconds since 1970, UTC."""

    start_ns: int
    rate_hz: float
    samples: NDArray[Any]

    @property
    def end_ns(self) -> int:
        """When the sample after the last one is due."""
        return self.time_ns(len(self.samples))

    def time_ns(self, index: float) -> int:
        return self.start_ns + round(index * SECOND_NS / self.rate_hz)

    def index(self, time_ns: int) -> float:
        return (time_ns - self.start_ns) * self.rate_hz / SECOND_NS

    def cut(self, start_ns: int, end_ns: int) -> "Trace":
        """The samples from the start up to the end, which may be none."""
        first, last = (max(0, math.ceil(self.index(time_ns))) for time_ns in (start_ns, end_ns))
        return Trace(self.time_ns(first), self.rate_hz, self.samples[first:last])


@dataclass(frozen=True, eq=False)
class Response:
    """Counts per m/s of ground velocity, complex, tabulated at rising frequencies.

    The sign of the phase is that of StationXML and of numpy's forward FFT.
    """

    frequencies_hz: NDArray[np.float64]
    counts_per_m_s: NDArray[np.complex128]

    def at(self, frequencies_hz: NDArray[np.float64]) -> NDArray[np.complex128]:
        """Interpolated in log amplitude and phase against log frequency; level past the ends."""
        known = np.log(self.frequencies_hz)
        wanted = np.log(np.maximum(frequencies_hz, self.frequencies_hz[0]))
        size = np.log(np.maximum(np.abs(self.counts_per_m_s), 1e-300))
        phase = np.unwrap(np.angle(self.counts_per_m_s))
        return np.exp(np.interp(wanted, known, size) + 1j * np.interp(wanted, known, phase))


@dataclass(frozen=True, eq=False)
class Component:
    """One channel's counts in time order, gaps between its traces.

    Azimuth is clockwise from north, or None where a horizontal's is not known. Dip is down from
    the horizontal, so -90 points up.
    """

    name: str
    traces: tuple[Trace, ...]
    azimuth_deg: float | None
    dip_deg: float
    response: Response | None

    @property
    def is_vertical(self) -> bool:
        return abs(self.dip_deg) > 60

    def cut(self, start_ns: int, end_ns: int) -> list[Trace]:
        """What there is of a window, in floats. A sample that is no number counts as a gap."""
        pieces = []
        for whole in self.traces:
            trace = whole.cut(start_ns, end_ns)
            samples = np.array(trace.samples, dtype=np.float64)
            edges = np.flatnonzero(np.diff(np.isfinite(samples), prepend=False, append=False))
            for first, last in edges.reshape(-1, 2).tolist():
                pieces.append(Trace(trace.time_ns(first), trace.rate_hz, samples[first:last]))
        return pieces


@dataclass(frozen=True, eq=False)
class Recording:
    """One site's sensor, of one to three components, over some window.

    It is `decimated` when it went through the agent's zero-phase filter, which rings ahead of a
    sharp onset and hides all motion above 20 Hz. It is `timed` when the site has GPS time.
    """

    site: str
    position: Position
    components: tuple[Component, ...]
    decimated: bool = False
    timed: bool = True
