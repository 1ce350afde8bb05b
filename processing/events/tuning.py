"""Trying other detection settings on the archive, against what analysts have made of it.

A trial's `found` holds, for each candidate: its origin time and its first trigger's in nanoseconds,
its number of sites, and whether it is too faint to stand without full-rate picks.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Count, F
from django.utils import timezone

from processing.events.detecting import detect, detection_settings
from processing.events.models import DetectionTrial, Event
from processing.events.setup import Setup, settings_of
from processing.events.tasks import TUNE
from rsn.accounts.models import User
from rsn.clock import SECOND_NS, from_ns, to_ns
from rsn.errors import InputError
from rsn.ledger.claims import Claim
from stations.archive.reading import sites_with_data
from stations.models import Network
from stations.spans import Span

LONGEST = timedelta(days=31)
MOST_FOUND = 20_000
_TURN = timedelta(minutes=20)
_EMPTY_TURNS_AT_ONCE = 100
_SAME_ORIGIN_NS = 3 * SECOND_NS


class Found(NamedTuple):
    time_ns: int
    first_trigger_ns: int
    site_count: int
    is_faint: bool

    @property
    def time(self) -> datetime:
        return from_ns(self.time_ns)


@dataclass
class Comparison:
    kept: list[Event] = field(default_factory=list)  # Confirmed, and found
    gained: list[Event] = field(default_factory=list)  # The same, but the trigger had missed them
    lost: list[Event] = field(default_factory=list)
    still_missed: list[Event] = field(default_factory=list)
    repeated: list[Event] = field(default_factory=list)  # Rejected, and found again
    avoided: list[Event] = field(default_factory=list)
    unreviewed_kept: list[Event] = field(default_factory=list)
    unreviewed_lost: list[Event] = field(default_factory=list)
    new: list[Found] = field(default_factory=list)
    no_data: list[Event] = field(default_factory=list)


def checked(network: Network, overrides: dict[str, Any]) -> dict[str, Any]:
    try:
        detection_settings(Setup.of(network, timezone.now()), overrides)
    except ValueError as error:
        raise InputError(str(error)) from error
    if (overrides.get("min_sites") or 0) > (
        count := network.sites.filter(is_retired=False).count()
    ):
        raise InputError(f"No event could trigger that many sites: the network has {count}.")
    return {name: value for name, value in overrides.items() if value is not None}


def use_settings(network: Network, overrides: dict[str, Any]) -> None:
    """For data that comes from now on."""
    settings = settings_of(network)
    settings.detection = checked(network, overrides)
    settings.save()


@transaction.atomic
def start_trial(
    network: Network, overrides: dict[str, Any], start: datetime, end: datetime, author: User
) -> DetectionTrial:
    """It takes the place of any that is still running."""
    end = min(end, timezone.now().replace(microsecond=0) + timedelta(seconds=1))
    if not timedelta(0) < end - start <= LONGEST:
        raise InputError(f"Choose a stretch in the past, of up to {LONGEST.days} days.")
    if not sites_with_data(network.sites, to_ns(start), to_ns(end)):
        raise InputError("No site has continuous data in that stretch.")
    network.detection_trials.filter(reached__lt=F("end")).update(end=F("reached"))
    trial = network.detection_trials.create(
        settings=checked(network, overrides), start=start, end=end, reached=start, author=author
    )
    TUNE.owe(trial.pk, network.slug)
    return trial


def try_some(claim: Claim) -> None:
    trial = DetectionTrial.objects.select_related("network").get(pk=claim.key)
    start, found = trial.reached, []
    for _ in range(_EMPTY_TURNS_AT_ONCE):
        end = min(start + _TURN, trial.end)
        span = Span(to_ns(start), to_ns(end))
        if start >= end or sites_with_data(trial.network.sites, span.start_ns, span.end_ns):
            break
        start = end
    if start < end:
        setup = Setup.of(trial.network, start)
        found = [
            Found(one.time_ns, one.triggers[0].time_ns, one.site_count, one.is_faint)
            for one in detect(setup, span, detection_settings(setup, trial.settings))
        ]
    with claim.finishing():
        row = DetectionTrial.objects.filter(pk=trial.pk, end=trial.end)
        is_full = len(trial.found) + len(found) >= MOST_FOUND
        row.update(reached=end, found=trial.found + found, end=end if is_full else trial.end)
        if row.filter(reached__lt=F("end")).exists():
            TUNE.owe(trial.pk, trial.network.slug)


def compare(trial: DetectionTrial) -> Comparison:
    """As far as it has got, with the events as they stand now."""
    rows = trial.network.events.own().filter(time__gte=trial.start, time__lt=trial.reached)
    rows = rows.exclude(state=Event.State.WITHDRAWN).with_solutions()
    events = list(rows.annotate(trigger_count=Count("triggers")).order_by("time"))
    found = sorted(Found(*row) for row in trial.found)
    matched = _matched(events, found)
    result = Comparison(new=sorted(set(found) - set(matched.values())))
    for event in events:
        is_found = event in matched
        if not is_found and not _has_data(event):
            result.no_data.append(event)
        elif event.state == Event.State.UNREVIEWED:
            (result.unreviewed_kept if is_found else result.unreviewed_lost).append(event)
        elif event.state != Event.State.CONFIRMED:
            (result.repeated if is_found else result.avoided).append(event)
        elif event.trigger_count:
            (result.kept if is_found else result.lost).append(event)
        else:
            (result.gained if is_found else result.still_missed).append(event)
    return result


def _has_data(event: Event) -> bool:
    return bool(sites_with_data(event.network.sites, event.window_start_ns, event.window_end_ns))


def _matched(events: Sequence[Event], found: list[Found]) -> dict[Event, Found]:
    """Nearest in time first. The true origin is near the rough one, or later up to the trigger."""
    pairs = []
    for event in events:
        time_ns = to_ns(event.time)
        first = bisect_left(found, (time_ns - 60 * SECOND_NS,))
        for one in found[first : bisect_left(found, (time_ns + 60 * SECOND_NS,))]:
            if one.time_ns - _SAME_ORIGIN_NS < time_ns < one.first_trigger_ns + _SAME_ORIGIN_NS / 3:
                pairs.append((abs(one.time_ns - time_ns), event.pk, event, one))
    matched: dict[Event, Found] = {}
    taken = set()
    for *_, event, one in sorted(pairs, key=lambda pair: pair[:2]):
        if event not in matched and one not in taken:
            matched[event] = one
            taken.add(one)
    return matched
