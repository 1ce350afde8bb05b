"""What every method is given, and what it gives back."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import numpy as np

from processing.seismology.site_response.disturbance import Dropped
from processing.seismology.site_response.spectra import Times
from processing.surveys.packing import storable
from processing.surveys.sources.places import Place
from processing.surveys.sources.stations import Source
from rsn.clock import SECOND_NS, seconds_ns
from stations.spans import Span

S = TypeVar("S")
R = TypeVar("R")
# Read at once. Disturbances are judged against the rest of their piece, and not against the night.
PIECE_NS = 1200 * SECOND_NS
# Before a signal, to judge its strength by
NOISE_WINDOWS = 4
_JITTER_NS = 2_000_000


@dataclass(frozen=True)
class Onset:
    """When a signal's window starts at a station, and when the noise before it ends."""

    start_ns: int
    quiet_until_ns: int
    distance_m: float | None = None


@dataclass(frozen=True)
class Cue:
    """An event's S wave, or a marked window."""

    name: str
    length_s: float
    onset_at: Callable[[str], Onset]

    def span_at(self, station: str) -> Span:
        """The window, with the noise before it."""
        onset, length_ns = self.onset_at(station), seconds_ns(self.length_s)
        start_ns = onset.quiet_until_ns - NOISE_WINDOWS * length_ns
        return Span(start_ns, onset.start_ns + length_ns + SECOND_NS)


@dataclass(frozen=True)
class Task(Generic[S]):
    """`tick` is told the share of a step that is done, and may raise to stop it."""

    settings: S
    source: Source
    stations: Sequence[str]
    window: Span
    cues: Sequence[Cue] = ()
    tick: Callable[[float], Any] = field(default=lambda share: None)


@dataclass(frozen=True)
class Outcome(Generic[R]):
    """Of one step. A suspect one comes from a sensor whose fault could have made it."""

    station: str
    place: Place | None
    result: R | None
    notes: tuple[str, ...] = ()
    is_suspect: bool = False


storable(Outcome, Dropped)


def pieces(spans: Sequence[Span], length_s: float, step_s: float) -> list[Times]:
    """The starts of windows laid from the start of each span, in groups to be read together."""
    length_ns, step_ns = seconds_ns(length_s), seconds_ns(step_s)
    each = [np.arange(s.start_ns, s.end_ns - length_ns + _JITTER_NS, step_ns) for s in spans]
    return list(_grouped(np.concatenate([np.empty(0, np.int64), *each])))


def around(starts_ns: Times, length_s: float) -> Span:
    return Span(int(starts_ns[0]) - SECOND_NS, int(starts_ns[-1]) + seconds_ns(length_s + 1))


def _grouped(starts_ns: Times) -> Iterator[Times]:
    for run in np.split(starts_ns, np.flatnonzero(np.diff(starts_ns) > PIECE_NS) + 1):
        if len(run):
            reach_ns = int(run[-1] - run[0]) + 1
            groups = (run - run[0]) // (reach_ns // -(-reach_ns // PIECE_NS) + 1)
            yield from np.split(run, np.flatnonzero(np.diff(groups)) + 1)
