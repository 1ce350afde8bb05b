"""Joining triggers from several sites into events, by travel times.

Each trigger in turn is taken for an event's first P wave, and a grid of sources is searched for
the one that explains most other triggers. The best explanations claim their triggers first.
"""

import heapq
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from processing.seismology.geometry import Position
from processing.seismology.recording import to_ns
from processing.seismology.search_volume import SearchVolume
from processing.seismology.source_fit import SourceFit, TriggerTable, best_fit
from processing.seismology.source_grid import SourceGrid, source_grid
from processing.seismology.travel_times import TravelTimes
from processing.seismology.trigger import Trigger

# Five times the amplitude of what went before is more than a coda's ups and downs.
_FRESH_RATIO = 25.0
# An S wave that follows P this closely sets off no trigger of its own.
_MERGED_S = 0.7


@dataclass(frozen=True)
class AssociationSettings:
    # An origin has four unknowns.
    min_sites: int = 4
    model_error_s: float = 0.05

    def __post_init__(self) -> None:
        if self.min_sites < 2 or not 0 <= self.model_error_s <= 10:
            raise ValueError("An event needs min_sites of 2 or more, and model_error_s of 0 to 10.")


@dataclass(frozen=True)
class Candidate:
    """A rough origin, its first arrival at each site, and its S waves and coda."""

    time_ns: int
    position: Position
    triggers: tuple[Trigger, ...]
    absorbed: tuple[Trigger, ...]


def crossing_time_s(
    sensors: Mapping[str, Position], travel_times: TravelTimes, volume: SearchVolume
) -> float:
    """The longest time from an origin in the volume to its last S arrival."""
    return float(source_grid(sensors, travel_times, volume).s_s.max()) if sensors else 0.0


def associate(
    triggers: Iterable[Trigger],
    sensors: Mapping[str, Position],
    travel_times: TravelTimes,
    volume: SearchVolume,
    settings: AssociationSettings,
) -> list[Candidate]:
    """The events among the triggers, in order of their first arrivals.

    A sensor without a trigger counts against sources near it, so leave out those known to be down.
    Triggers of other sites are ignored.
    """
    known = {trigger for trigger in triggers if trigger.site in sensors}
    if len({trigger.site for trigger in known}) < settings.min_sites:
        return []
    grid = source_grid(sensors, travel_times, volume)
    table = TriggerTable.of(known, grid)
    events: list[SourceFit] = []
    for fit in sorted(_best_first(table, grid, settings), key=lambda fit: fit.p[0]):
        if _stands_alone(fit, events, table, settings):
            events.append(fit)
    return [
        Candidate(
            table.triggers[0].time_ns + to_ns(fit.origin_s),
            grid.position(fit.node),
            tuple(table.triggers[index] for index in fit.p),
            tuple(table.triggers[index] for index in absorbed),
        )
        for fit, absorbed in zip(events, _absorbed(events, table), strict=True)
    ]


def _best_first(
    table: TriggerTable, grid: SourceGrid, settings: AssociationSettings
) -> Iterator[SourceFit]:
    """Taking triggers in time order would let a stray one steal from the event that follows it."""
    free = np.ones(len(table.triggers), dtype=bool)
    queue: list[tuple[float, int, SourceFit]] = []

    def offer(seed: int) -> None:
        fit = best_fit(seed, free, table, grid, settings.min_sites, settings.model_error_s)
        if fit:
            heapq.heappush(queue, (-fit.score, seed, fit))

    for seed in range(len(free)):
        offer(seed)
    while queue:
        _, seed, fit = heapq.heappop(queue)
        members = [*fit.p, *fit.s]
        if free[members].all():
            free[members] = False
            yield fit
        elif free[seed]:
            offer(seed)


def _stands_alone(
    fit: SourceFit, earlier: Sequence[SourceFit], table: TriggerTable, settings: AssociationSettings
) -> bool:
    """Whether enough of an event's triggers are more than later waves of earlier events."""

    def worth(indices: Sequence[int]) -> float:
        each = [_worth_after(event, list(indices), table, settings.min_sites) for event in earlier]
        return float(np.min([np.ones(len(indices)), *each], axis=0).sum())

    # S triggers of its own can stand in for one site, and no more: a coda holds many to match.
    return worth(fit.p) + min(worth(fit.s) / 2, 1.0) >= settings.min_sites - 0.5


def _worth_after(
    event: SourceFit, indices: list[int], table: TriggerTable, needed: int
) -> np.ndarray:
    """How much each trigger counts towards a new event, from 0 to 1."""
    lapse_s, sites = table.times_s[indices] - event.origin_s, table.sites[indices]
    p_s, s_s, slack_s = event.p_s[sites], event.s_s[sites], 1.5 * event.tolerance_s[sites]
    in_train = (lapse_s >= p_s - slack_s) & (lapse_s <= _train_end_s(event)[sites])
    # Slow ground under a site delays S and its surface waves well past what the model predicts.
    with_s = (lapse_s >= s_s - slack_s) & (lapse_s <= 1.5 * s_s + 1)
    bar = np.where(with_s, _bars_after_s(event, table)[sites], _FRESH_RATIO)
    fresh = in_train & (table.ratios[indices] >= bar)
    # A new event is fresh at many of its sites, a strong later phase at a few.
    fresh &= 3 * fresh.sum() >= in_train.sum()
    # The more sites an event reached, the more of their coda triggers can line up by chance.
    doubtful = min(0.5, 2 * needed / (len(event.p) + len(event.s)))
    worth = np.where(in_train & ~fresh, doubtful, 1.0)
    return np.where(np.abs(lapse_s - p_s) <= slack_s, 0.0, worth)


def _bars_after_s(event: SourceFit, table: TriggerTable) -> np.ndarray:
    """For each site, the ratio that shows a trigger soon after S to be another event's.

    None does where S has yet to trigger. Where it has, a trigger that is stronger than the event's
    own P and S is not their coda.
    """
    members = [*event.p, *event.s]
    strongest = np.zeros(len(event.p_s))
    np.maximum.at(strongest, table.sites[members], table.ratios[members])
    s_is_past = (event.s_s - event.p_s < _MERGED_S) & (strongest > 0)
    s_is_past[table.sites[list(event.s)]] = True
    return np.where(s_is_past, np.minimum(1.2 * strongest, 4 * _FRESH_RATIO), np.inf)


def _train_end_s(event: SourceFit) -> np.ndarray:
    """From twice the S travel time on, a coda decays smoothly and sets off no trigger."""
    return 2 * event.s_s + 1


def _absorbed(events: Sequence[SourceFit], table: TriggerTable) -> list[list[int]]:
    """Each event's S triggers, and those in its wave train that no later event's train holds."""
    owners = np.full(len(table.triggers), -1)
    for number, event in enumerate(events):
        lapse_s = table.times_s - event.origin_s
        first_s = (event.p_s - 1.5 * event.tolerance_s)[table.sites]
        owners[(lapse_s >= first_s) & (lapse_s <= _train_end_s(event)[table.sites])] = number
    for number, event in enumerate(events):
        owners[list(event.s)] = number
        owners[list(event.p)] = -1
    return [np.flatnonzero(owners == number).tolist() for number in range(len(events))]
