"""What importing a catalogue would do, worked out before anything is stored."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import numpy as np
from django.utils import timezone

from processing.events.catalogue_files import Listed, words
from processing.events.exchange.lookalikes import Lookalike, lookalikes
from rsn.errors import InputError
from stations.geography.grids import apart_km
from stations.metadata.positions import FURTHEST_KM
from stations.models import Network

LONGEST_SOURCE = 80
_EARLIEST = datetime(1800, 1, 1, tzinfo=UTC)
# A revision moves an origin by seconds. Beyond this, one id has been given to two events.
_SAME_EVENT = timedelta(minutes=1)
_ZONE_STEP, _ZONE_STEPS = timedelta(minutes=15), 56


@dataclass(frozen=True)
class Choices:
    source: str
    magnitude_type: str = ""  # Of magnitudes that state none
    adds_lookalikes: bool = False


class Stored(NamedTuple):
    pk: int
    time: datetime
    digest: str


@dataclass(frozen=True)
class ImportPlan:
    choices: Choices
    listed: list[Listed]
    new: list[Listed]
    corrected: dict[int, Listed]  # By the stored event's key
    lookalikes: list[Lookalike]
    notes: list[str] = field(default_factory=list)

    @property
    def new_count(self) -> int:
        return len(self.new)

    @property
    def corrected_count(self) -> int:
        return len(self.corrected)

    @property
    def left_out_count(self) -> int:
        return 0 if self.choices.adds_lookalikes else len(self.lookalikes)

    @property
    def unchanged_count(self) -> int:
        return len(self.listed) - len(self.new) - len(self.corrected) - self.left_out_count

    @property
    def summary(self) -> str:
        fate = "are among the new" if self.choices.adds_lookalikes else "are left out"
        alike = f" {len(self.lookalikes):,} look like events that the network has, and {fate}."
        return (
            f"{len(self.listed):,} read: {len(self.new):,} new, {len(self.corrected):,} corrected, "
            f"{self.unchanged_count:,} unchanged.{alike * bool(self.lookalikes)}"
        )


def plan_import(network: Network, listed: Sequence[Listed], choices: Choices) -> ImportPlan:
    _check(network, listed, choices)
    events = [_typed(one, choices.magnitude_type) for one in listed]
    rows = network.events.filter(imported_from=choices.source).order_by()
    figures = rows.values_list("imported_id", "pk", "time", "inputs_digest")
    stored = {key: Stored(*rest) for key, *rest in figures}  # type: ignore[arg-type]
    known = [(one, stored[one.key]) for one in events if one.key in stored]
    for one, old in known:
        if abs(one.time - old.time) > _SAME_EVENT:
            raise InputError(
                f"{one.source}: {choices.source!r} already has an event {one.key!r}, at "
                f"{old.time:%Y-%m-%d %H:%M} UTC. If this is another catalogue, give it another "
                "source name. If that time was wrong, remove the earlier import first."
            )
    new = [one for one in events if one.key not in stored]
    _check_zone_is_unchanged(new, stored, choices.source)
    corrected = {old.pk: one for one, old in known if old.digest != digest_of(one)}
    sized = set(rows.exclude(preferred_magnitude=None).values_list("pk", flat=True))
    unsized = sum(one.magnitude is None and pk in sized for pk, one in corrected.items())
    alike = lookalikes(network, new, [old.pk for _, old in known])
    left_out = set() if choices.adds_lookalikes else {one.listed.key for one in alike}
    return ImportPlan(
        choices,
        events,
        [one for one in new if one.key not in left_out],
        corrected,
        alike,
        [*_notes(events, unsized), *_strays(network, events)],
    )


def _check_zone_is_unchanged(new: list[Listed], stored: dict[str, Stored], source: str) -> None:
    """Without ids, a catalogue that is read in another zone would seem to be all new."""

    def earlier_self(one: Listed) -> Stored | None:
        for step in range(-_ZONE_STEPS, _ZONE_STEPS + 1):
            moved = replace(one, time=one.time + step * _ZONE_STEP)
            if (old := stored.get(moved.key)) and old.digest == digest_of(moved):
                return old
        return None

    tried = [one for one in new[:20] if not one.id]
    twins = [(one, old) for one in tried if (old := earlier_self(one))]
    if 2 * len(twins) > len(tried):
        one, old = twins[0]
        raise InputError(
            f"{one.source}: {source!r} already has this event, at {old.time:%Y-%m-%d %H:%M} UTC, "
            f"and now it would be at {one.time.astimezone(UTC):%H:%M}. Check the time zone. If the "
            "earlier one was wrong, remove that import first."
        )


def digest_of(one: Listed) -> str:
    place = one.latitude, one.longitude, one.depth_km
    size = one.magnitude, one.magnitude_uncertainty, one.magnitude_type
    kind, *details, quality = one.details
    figures = one.time.timestamp(), place, size, words.type_named(kind), details, *quality
    return hashlib.blake2b(repr(figures).encode(), digest_size=16).hexdigest()


def _typed(one: Listed, otherwise: str) -> Listed:
    # An export marks text that a spreadsheet would take for a formula.
    named = words.magnitude_named(one.magnitude_type.removeprefix("'") or otherwise)
    return one if named == one.magnitude_type else replace(one, magnitude_type=named)


def _check(network: Network, listed: Sequence[Listed], choices: Choices) -> None:
    for text, what, most in (
        (choices.source, "source name", LONGEST_SOURCE),
        (choices.magnitude_type or "M", "magnitude type", 32),
    ):
        if not (text.isprintable() and 0 < len(text) <= most):
            raise InputError(f"The {what} must be one line of up to {most} characters.")
    if not listed:
        raise InputError("There is no event to import.")
    now = timezone.now()
    for one in listed:
        if one.latitude is None or one.longitude is None:
            raise InputError(f"{one.source}: this event has no latitude or no longitude.")
        if not _EARLIEST < one.time < now:
            raise InputError(
                f"{one.source}: {one.time.isoformat(' ')} is in the future, or before "
                f"{_EARLIEST.year}. Check the date and the time zone."
            )


def _strays(network: Network, events: Sequence[Listed]) -> list[str]:
    """A few may be distant earthquakes. If most are far off, the file is refused."""
    places = np.array([(one.latitude, one.longitude) for one in events])
    site = network.sites.first()
    middle = places[np.argsort(places[:, 0])[len(places) // 2]]
    far_km = apart_km(*((site.latitude, site.longitude) if site else middle), *places.T)
    advice = "Check the order and signs of their coordinates."
    if site and (km := np.median(far_km)) > FURTHEST_KM:
        raise InputError(
            f"Most of these events are about {km:,.0f} km from the sites, over the limit of "
            f"{FURTHEST_KM:,} km. {advice}"
        )
    if not len(far := np.flatnonzero(far_km > FURTHEST_KM)):
        return []
    first = events[far[0]].source
    return [f"Over {FURTHEST_KM:,} km from the rest: {len(far):,}, the first at {first}. {advice}"]


def _notes(events: Sequence[Listed], unsized: int) -> list[str]:
    sized = [one for one in events if one.magnitude is not None]
    counts = {
        "With no depth": sum(one.depth_km is None for one in events),
        "With no magnitude": len(events) - len(sized),
        "Had a magnitude, which this takes away": unsized,
        "Rejected, so not in the catalogue": sum(e.details.state == "rejected" for e in events),
        "With a magnitude of no stated type, shown as M": sum(not e.magnitude_type for e in sized),
        "Simulated, so never real": sum(one.details.is_simulated for one in events),
    }
    for word, count in Counter(one.details.type for one in events).most_common(20):
        if word and words.type_named(word) is None:
            counts[f"With the unknown type {word!r}, which is left unset"] = count
    return [f"{what}: {count:,}." for what, count in counts.items() if count]
