"""Picks as an analyst gives them, and their solution."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Self

from processing.events.locating import Located, locate_picks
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
from processing.events.richter.versions import in_use
from processing.events.setup import Setup
from processing.events.solutions import rivals_of
from processing.events.windows import data_of
from rsn.clock import to_ns
from rsn.errors import InputError
from stations.models import Stream

_SAME_PEAKS_WITHIN = timedelta(seconds=1)
_MOST_NAMED = 6


@dataclass(frozen=True)
class PickEntry:
    """A bracket that is not given is the network's default."""

    site: str
    phase: str
    time: datetime
    lower_s: float | None = None
    upper_s: float | None = None
    polarity: str = ""
    stream: str | None = None
    is_enabled: bool = True

    @classmethod
    def of(cls, arrival: Arrival) -> Self:
        pick = arrival.pick
        stream = str(pick.stream) if pick.stream else None
        bracket = pick.lower_s, pick.upper_s
        return cls(
            pick.site.code,
            pick.phase,
            pick.time,
            *bracket,
            pick.polarity,
            stream,
            arrival.is_enabled,
        )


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
    """The solution of these picks. Nothing is stored.

    The peaks already measured serve while the origin stays near theirs, which keeps this quick.
    """
    located = locate_entries(setup, event, picking)
    origin, stored = located.origin, event.preferred_origin
    if stored and abs(stored.time - origin.time) < _SAME_PEAKS_WITHIN:
        amplitudes = at_new_distances(setup, event, origin)
    else:
        amplitudes = measure_event(setup, event, located)
    rated = rate(amplitudes, in_use(event.network), event.left_out_sites)
    return Trial(origin, rated.magnitude, located.arrivals, rated.sites)


def measure_event(setup: Setup, event: Event, located: Located) -> list[Amplitude]:
    event.require_own()
    data, neighbours = data_of(setup, event), rivals_of(event)
    return measure_sites(setup, event, located, data, neighbours)


def locate_entries(setup: Setup, event: Event, picking: Picking) -> Located:
    event.require_own()
    entries = _first_arrivals(picking.entries)
    picks = [(entry.is_enabled, as_pick(setup, event, entry)) for entry in entries]
    located = locate_picks(
        setup,
        [pick for is_enabled, pick in picks if is_enabled],
        [pick for is_enabled, pick in picks if not is_enabled],
        picking.fixed_depth_km,
    )
    blank = [e for e in entries if min(e.lower_s or 0, e.upper_s or 0) <= 0]
    if names := ", ".join(f"{entry.site} {entry.phase}" for entry in blank[:_MOST_NAMED]):
        names += f" and {len(blank) - _MOST_NAMED} more" * (len(blank) > _MOST_NAMED)
        message = f"The network's default uncertainty was used where none was given: {names}."
        located.origin.warnings.append({"code": "default_uncertainty", "message": message})
    depth_km, top_km = picking.fixed_depth_km, setup.volume.min_depth_km
    if depth_km is not None and not top_km <= depth_km <= setup.volume.max_depth_km:
        place = "above the ground, or near it" if depth_km < top_km else "below the search volume"
        message = f"The fixed depth is {place}. Depths are in km below sea level."
        located.origin.warnings.append({"code": "fixed_outside", "message": message})
    return located


def _first_arrivals(entries: Sequence[PickEntry]) -> list[PickEntry]:
    """Of several picks of one phase at one site, the earliest that is switched on."""
    first: dict[tuple[str, str], PickEntry] = {}
    for entry in sorted(entries, key=lambda entry: (not entry.is_enabled, entry.time)):
        first.setdefault((entry.site, entry.phase), entry)
    return list(first.values())


def as_pick(setup: Setup, event: Event, entry: PickEntry) -> Pick:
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
        stream=_stream(setup, entry, name) if entry.stream else None,
        phase=entry.phase,
        time=entry.time,
        lower_s=round(lower_s, 6),
        upper_s=round(upper_s, 6),
        polarity=entry.polarity,
    )


def _stream(setup: Setup, entry: PickEntry, pick_name: str) -> Stream:
    stream = setup.streams.get(entry.stream or "")
    if stream is None or stream.site.code != entry.site:
        raise InputError(f"{pick_name} names the stream {entry.stream}, which that site lacks.")
    return stream
