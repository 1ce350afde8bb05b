"""Joining triggers from several sites into events, by travel times.

Each trigger in turn is taken for an event's first, and a grid of sources is searched for the one
that explains the others best. The best explanations claim their triggers first.
"""

import heapq
import math
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from statistics import median

import numpy as np

from processing.seismology.geometry import Position, hypocentral_km
from processing.seismology.magnitude_scale import richter
from processing.seismology.recording import to_ns
from processing.seismology.sensor_network import SensorNetwork
from processing.seismology.source_fit import SourceFit, SourceSearch
from processing.seismology.source_grid import SourceGrid
from processing.seismology.trigger import TYPICAL_HZ, Trigger
from processing.seismology.trigger_table import TriggerTable
from processing.seismology.wave_trains import LATEST_S_S, stands_alone

# Triggers of one fault in the power or the telemetry scatter by no more than this.
_AT_ONCE_S = 0.08
# The first swings of P are about a third of the size of S, which sets a magnitude.
_S_OVER_P = 3.0


@dataclass(frozen=True)
class Candidate:
    """A rough origin and size, and the triggers taken for its P and S waves, in time order.

    A faint one is no event unless its picks confirm it.
    """

    time_ns: int
    position: Position
    p: tuple[Trigger, ...]
    s: tuple[Trigger, ...]
    magnitude: float | None
    is_faint: bool

    @property
    def triggers(self) -> tuple[Trigger, ...]:
        return tuple(sorted(self.p + self.s, key=lambda trigger: trigger.time_ns))

    @property
    def site_count(self) -> int:
        return len({trigger.site for trigger in self.p + self.s})


def associate(
    triggers: Iterable[Trigger],
    network: SensorNetwork,
    min_sites: int,
    start_ns: int = 0,
    listening: Callable[[int], Collection[str]] | None = None,
) -> list[Candidate]:
    """The events among the triggers from `start_ns` on, in order of their first arrivals.

    Earlier triggers show how noisy each site is. A silent site counts against sources near it,
    unless `listening` leaves it out at that time. Triggers of unknown sites are ignored.
    """
    known = {trigger for trigger in triggers if trigger.site in network.sensors}
    if len({trigger.site for trigger in known if trigger.time_ns >= start_ns}) < min_sites:
        return []
    grid = network.grid
    table = TriggerTable.of(known, grid, network.clock_errors_s)

    def recording(seed: int) -> np.ndarray:
        sites = listening(table.triggers[seed].time_ns) if listening else network.sensors
        return np.array([site in sites for site in grid.sites])

    search = SourceSearch(table, grid, min_sites, network.model_error_s, recording)
    free = np.array([trigger.time_ns >= start_ns for trigger in table.triggers])
    events: list[SourceFit] = []
    wake_s = wave_train_s(network)
    fits = sorted(_best_first(search, free), key=lambda fit: min(fit.members))
    fits = [fit for fit in fits if not _is_at_once(fit, table, grid)]
    for index, fit in enumerate(fits):
        others = [one for one in events if fit.origin_s - one.origin_s < wake_s and one.spare >= 0]
        # One stray trigger can make a piece of a wave train start before its event does.
        overlapping = takewhile(partial(_starts_within, fit), fits[index + 1 :])
        if stands_alone(fit, others + [o for o in overlapping if o.spare > fit.spare], search):
            events.append(fit)
    return [_candidate(fit, table, network) for fit in events]


def wave_train_s(network: SensorNetwork) -> float:
    """How long after its origin an event's later waves can pass for another event."""
    return max(2 * network.crossing_s + 2, network.crossing_s + LATEST_S_S)


def _best_first(search: SourceSearch, free: np.ndarray) -> Iterator[SourceFit]:
    """Taking triggers in time order would let a stray one steal from the event that follows it."""
    queue: list[tuple[float, int, SourceFit]] = []

    def offer(seed: int) -> None:
        if fit := search.best_fit(seed, free):
            heapq.heappush(queue, (-fit.spare, seed, fit))

    for seed in np.flatnonzero(free).tolist():
        offer(seed)
    while queue:
        _, seed, fit = heapq.heappop(queue)
        if free[fit.members].all():
            free[fit.members] = False
            yield fit
        elif free[seed]:
            offer(seed)


def _starts_within(fit: SourceFit, later: SourceFit) -> bool:
    return min(later.members) < max(fit.members)


def _is_at_once(fit: SourceFit, table: TriggerTable, grid: SourceGrid) -> bool:
    """Lightning and faults of power reach far-flung sites together, and bring no S wave."""
    sites = table.sites[fit.members]
    crossing_s = grid.p_reach_s[np.ix_(sites, sites)].max()
    spread_s = np.ptp(table.times_s[fit.members])
    return len(sites) > 2 and bool(spread_s <= min(_AT_ONCE_S, crossing_s / 8))


def _candidate(fit: SourceFit, table: TriggerTable, network: SensorNetwork) -> Candidate:
    p, s = (tuple(table.triggers[index] for index in sorted(each)) for each in (fit.p, fit.s))
    position = network.grid.position(fit.node)
    sizes_mm_s = {t.site: _S_OVER_P * t.peak_mm_s for t in p if t.peak_mm_s}
    sizes_mm_s |= {t.site: t.peak_mm_s for t in s if t.peak_mm_s}
    sizes = [
        richter(
            size_mm_s / (2 * math.pi * TYPICAL_HZ),
            max(hypocentral_km(position, network.sensors[site]), 0.1),
        )
        for site, size_mm_s in sizes_mm_s.items()
    ]
    time_ns = table.triggers[0].time_ns + to_ns(fit.origin_s)
    return Candidate(
        time_ns, position, p, s, round(median(sizes), 1) if sizes else None, fit.spare < 0
    )
