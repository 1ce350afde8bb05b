"""What kind of event this probably is, and why. Only an analyst sets an event's type."""

from dataclasses import dataclass
from datetime import timedelta

from processing.events.blast_log import logged_as
from processing.events.models import Event, Origin, Zone
from processing.events.setup import settings_of
from rsn.hours import Hours

Type = Event.Type
# Mining loads faults about this far beyond its workings.
_INDUCED_WITHIN_KM = 1.0
# No mine is deeper.
_DEEPEST_MINE_KM = 4.0
# Traffic, piling and the like are smaller than this, and at the surface.
_LARGEST_WORKS_ML, _SURFACE_KM = 0.0, 0.1
_USUAL_BLAST_ML = 2.0
# Below the lowest site
_DEEPEST_PIT_KM = 1.2
_AFTER_BLAST = timedelta(hours=1)


@dataclass(frozen=True)
class Suggestion:
    type: Event.Type
    reason: str
    is_certain: bool = False  # Enough to keep an alert back


def suggest(event: Event) -> Suggestion:
    # A rockburst often follows a firing within the minutes that a rough time allows.
    if (blast := logged_as(event)) and (blast.is_time_exact or _may_be_blast(event)):
        name = f"“{blast.name}”" if blast.name else "a blast"
        where = "time and place" if event.preferred_origin else "time"
        reason = f"The blast log has {name} {'at' if blast.is_time_exact else 'near'} this {where}."
        return Suggestion(Type.BLAST, reason, blast.is_time_exact and _may_be_blast(event))
    if event.is_distant:
        return Suggestion(Type.EARTHQUAKE, "It comes from beyond the search volume.")
    if event.preferred_origin is None:
        return _unlocated(event)
    if event.preferred_origin.at_edge:
        return Suggestion(Type.UNKNOWN, "")
    return _located(event, event.preferred_origin)


def _may_be_blast(event: Event) -> bool:
    """By its size: no larger than blasts usually are, or have been in this network."""
    size = getattr(event.preferred_magnitude, "value", None) or event.rough_magnitude
    if size is None or size <= _USUAL_BLAST_ML:
        return True
    known = event.network.events.own().catalogue().filter(type=Type.BLAST).exclude(pk=event.pk)
    return known.filter(preferred_magnitude__value__gte=size - 0.3).exists()


def _unlocated(event: Event) -> Suggestion:
    if event.author_id or event.loose_picks.values("site").distinct().count() >= 2:
        return Suggestion(Type.UNKNOWN, "")
    return Suggestion(
        Type.NOISE, "It triggered some sites, but not two of them have a clear onset."
    )


def _located(event: Event, origin: Origin) -> Suggestion:
    zones = list(event.network.zones.all())
    error_km = origin.error.across_km, 2 * origin.error.down_km
    is_shallow = origin.position.depth_km - _lowest_ground_km(event) < _DEEPEST_PIT_KM / 2
    # Where a pit and a mine both hold it, the depth decides.
    workings = [zone for zone in zones if zone.is_worked]
    workings.sort(key=lambda zone: (zone.kind == Zone.Kind.PIT) != is_shallow)
    least_km = {zone: zone.distance_km(origin.position, *error_km) for zone in workings}
    nearest = min(workings, key=lambda zone: zone.distance_km(origin.position), default=None)
    ground_km = -max((site.elevation_m for site in event.network.sites), default=0) / 1000
    if origin.position.depth_km - error_km[1] - ground_km > _DEEPEST_MINE_KM + _INDUCED_WITHIN_KM:
        return Suggestion(Type.EARTHQUAKE, "It is deeper than any mine.")
    if nearest and least_km[nearest] <= _INDUCED_WITHIN_KM:
        return _at_workings(event, origin, nearest, is_inside=least_km[nearest] == 0)
    if town := _works_in_town(event, origin, zones):
        return Suggestion(Type.NOISE, f"It is very small, and at the surface in {town}.")
    if nearest:
        apart_km = nearest.distance_km(origin.position)
        reason = f"It is {apart_km:.1f} km from the nearest workings, {nearest}."
        return Suggestion(Type.EARTHQUAKE, reason)
    if _is_blasting(event, "") and _may_be_blast(event):
        return Suggestion(Type.BLAST, "It is within the blasting hours. No blast is logged.")
    return Suggestion(Type.UNKNOWN, "")


def _at_workings(event: Event, origin: Origin, zone: Zone, *, is_inside: bool) -> Suggestion:
    apart_km = zone.distance_km(origin.position)
    metres = max(round(apart_km * 1000, -2), 100)
    place = f"It is about {metres:,.0f} m from {zone}" if apart_km else f"It is in {zone}"
    is_blasting = _is_blasting(event, zone.blasting_hours)
    recent = event.network.blasts.filter(time__range=(event.time - _AFTER_BLAST, event.time))
    follows = any(zone.distance_km(blast.position) < _INDUCED_WITHIN_KM for blast in recent)
    if follows and zone.kind == Zone.Kind.MINE:
        return Suggestion(
            Type.MINING_INDUCED, f"{place}, and follows a blast that is logged there."
        )
    below_km = origin.position.depth_km - 2 * origin.error.down_km - _lowest_ground_km(event)
    if not _may_be_blast(event) or (zone.kind == Zone.Kind.PIT and below_km > _DEEPEST_PIT_KM):
        return Suggestion(Type.MINING_INDUCED, f"{place}, and too large or deep for a usual blast.")
    if is_inside and is_blasting:
        return Suggestion(Type.BLAST, f"{place}, within its blasting hours. No blast is logged.")
    if is_inside and is_blasting is None and zone.kind == Zone.Kind.PIT:
        return Suggestion(Type.BLAST, f"{place}, where most events are blasts. None is logged.")
    outside = ", outside its blasting hours" if is_blasting is False else ""
    return Suggestion(Type.MINING_INDUCED, f"{place}{outside}.")


def _works_in_town(event: Event, origin: Origin, zones: list[Zone]) -> Zone | None:
    size = getattr(event.preferred_magnitude, "value", None)
    ground_km = _lowest_ground_km(event)
    if (
        size is None
        or size > _LARGEST_WORKS_ML
        or origin.position.depth_km > ground_km + _SURFACE_KM
    ):
        return None
    towns = (zone for zone in zones if zone.kind == Zone.Kind.TOWN)
    return next((zone for zone in towns if not zone.distance_km(origin.position)), None)


def _lowest_ground_km(event: Event) -> float:
    return -min((site.elevation_m for site in event.network.sites), default=0) / 1000


def _is_blasting(event: Event, own_hours: str) -> bool | None:
    """None if no hours are set."""
    hours = Hours.parse(own_hours or settings_of(event.network).blasting_hours)
    return hours.covers(event.time, event.network.time_zone) if hours else None
