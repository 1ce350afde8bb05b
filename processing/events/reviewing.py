"""What an analyst does to an event: trying picks out, and saving them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from django.db import transaction

from processing.events.locating import Located, locate_picks, store_origin
from processing.events.magnitudes import rate
from processing.events.measuring import at_new_distances, measure_sites
from processing.events.models import (
    Amplitude,
    Arrival,
    Event,
    Magnitude,
    Origin,
    Pick,
    SiteMagnitude,
)
from processing.events.setup import Setup
from processing.events.solutions import locked, neighbouring_origins, prefer, tell_neighbours
from processing.events.tasks import owe_solution
from processing.events.windows import data_of
from rsn.accounts.models import User
from rsn.clock import to_ns
from rsn.errors import ConflictError, InputError
from stations.models import Site, Stream


@dataclass(frozen=True)
class PickEntry:
    """A pick as an analyst gives it. A bracket that is not given is the network's default."""

    site: str
    phase: str
    time: datetime
    lower_s: float | None = None
    upper_s: float | None = None
    polarity: str = ""
    stream: str | None = None
    is_enabled: bool = True


@dataclass(frozen=True)
class Picking:
    entries: Sequence[PickEntry]
    fixed_depth_km: float | None = None


@dataclass(frozen=True)
class Trial:
    origin: Origin
    magnitude: Magnitude
    picks: list[Arrival]
    site_magnitudes: list[SiteMagnitude]


def preview(setup: Setup, event: Event, picking: Picking) -> Trial:
    """The solution of these picks, with the peaks already measured. Nothing is stored."""
    located = _locate(setup, event, picking)
    rated = rate(at_new_distances(setup, event, located.origin))
    return Trial(located.origin, rated.magnitude, located.arrivals, rated.sites)


def save_picks(event: Event, picking: Picking, author: User, seen_reviews: int | None) -> Event:
    """Locate and measure, and make the result the event's preferred, confirmed solution."""
    setup = Setup.of(event.network, event.time)
    located = _locate(setup, event, picking)
    amplitudes = _measure(setup, event, located)
    with transaction.atomic():
        event = _begin_review(event, seen_reviews)
        origin = store_origin(event, located, author)
        prefer(event, origin, amplitudes, author)
        event.state = Event.State.CONFIRMED
        _end_review(event, author, f"Saved a location from {origin.pick_count} picks.")
    return event


@transaction.atomic
def judge(
    event: Event,
    author: User,
    *,
    state: Event.State | None = None,
    kind: Event.Type | None = None,
    seen_reviews: int | None = None,
) -> Event:
    """Set the state or the type, or both. The solution stays as it is."""
    event = _begin_review(event, seen_reviews)
    changes = []
    if state and state != event.state:
        event.state = state
        changes.append(f"Marked it {state}.")
    if kind and kind != event.type:
        event.type = kind
        changes.append(f"Set its type to {kind.label.lower()}.")
    if changes:
        _end_review(event, author, " ".join(changes))
    return event


def _measure(setup: Setup, event: Event, located: Located) -> list[Amplitude]:
    data, neighbours = data_of(setup, event), neighbouring_origins(event)
    return measure_sites(setup, located.origin, located.arrivals, data, neighbours)


def _begin_review(event: Event, seen_reviews: int | None) -> Event:
    event = locked(event)
    last = event.reviews.select_related("author").last()
    if last and seen_reviews is not None and seen_reviews != event.review_count:
        raise ConflictError(
            f"{last.author} changed this event at {last.created_at:%H:%M:%S} UTC, after you "
            "opened it. Nothing of yours was saved."
        )
    return event


def _end_review(event: Event, author: User, summary: str) -> None:
    event.reviews.create(author=author, summary=summary)
    event.review_count += 1
    event.save()
    owe_solution(event)  # Data may have come while the analyst's solution was being measured.
    tell_neighbours(event)


def _locate(setup: Setup, event: Event, picking: Picking) -> Located:
    picks = [(entry.is_enabled, _as_pick(setup, event, entry)) for entry in picking.entries]
    located = locate_picks(
        setup,
        [pick for is_enabled, pick in picks if is_enabled],
        [pick for is_enabled, pick in picks if not is_enabled],
        picking.fixed_depth_km,
    )
    blank = [e for e in picking.entries if min(e.lower_s or 0, e.upper_s or 0) <= 0]
    if names := ", ".join(f"{entry.site} {entry.phase}" for entry in blank):
        message = f"The network's default uncertainty was used where none was given: {names}."
        located.origin.warnings.append({"code": "default_uncertainty", "message": message})
    return located


def _as_pick(setup: Setup, event: Event, entry: PickEntry) -> Pick:
    name = f"The {entry.phase} pick at {entry.site}"
    site = setup.sites.get(entry.site)
    if site is None:
        raise InputError(f"{name} names no site of this network.")
    if not event.window_start_ns <= to_ns(entry.time) <= event.window_end_ns:
        raise InputError(
            f"{name} ({entry.time:%Y-%m-%d %H:%M:%S} UTC) is outside this event's data."
        )
    settings = setup.settings
    default_s = settings.p_uncertainty_s if entry.phase == "P" else settings.s_uncertainty_s
    lower_s, upper_s = (s if s and s > 0 else default_s for s in (entry.lower_s, entry.upper_s))
    return Pick(
        site=site,
        stream=_stream(site, entry.stream, name) if entry.stream else None,
        phase=entry.phase,
        time=entry.time,
        lower_s=round(lower_s, 6),
        upper_s=round(upper_s, 6),
        polarity=entry.polarity,
    )


def _stream(site: Site, code: str, pick_name: str) -> Stream:
    channels = (channel for sensor in site.sensors.all() for channel in sensor.channels.all())
    for stream in (stream for channel in channels for stream in channel.streams.all()):
        if stream.kind != Stream.Kind.PEAKS and str(stream) == code:
            return stream
    raise InputError(f"{pick_name} names the stream {code}, which that site does not have.")
