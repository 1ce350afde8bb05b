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
_AFTER_BLAST = timedelta(hours=1)


@dataclass(frozen=True)
class Suggestion:
    type: Event.Type
    reason: str
    is_logged: bool = False


def suggest(event: Event) -> Suggestion:
    if blast := logged_as(event):
        name = f"“{blast.name}”" if blast.name else "a blast"
        where = "time and place" if event.preferred_origin else "time"
        return Suggestion(Type.BLAST, f"The blast log has {name} at this {where}.", True)
    if event.is_distant:
        return Suggestion(Type.EARTHQUAKE, "It comes from beyond the search volume.")
    if event.preferred_origin is None:
        return _unlocated(event)
    return _located(event, event.preferred_origin)


def _unlocated(event: Event) -> Suggestion:
    if event.author_id or event.loose_picks.values("site").distinct().count() >= 2:
        return Suggestion(Type.UNKNOWN, "")
    return Suggestion(
        Type.NOISE, "It triggered some sites, but not two of them have a clear onset."
    )


def _located(event: Event, origin: Origin) -> Suggestion:
    zones = list(event.network.zones.all())
    error_km = origin.horizontal_major_km, 2 * origin.depth_error_km
    workings = [zone for zone in zones if zone.kind in (Zone.Kind.MINE, Zone.Kind.PIT)]
    least_km = {zone: zone.distance_km(origin.position, *error_km) for zone in workings}
    nearest = min(workings, key=lambda zone: zone.distance_km(origin.position), default=None)
    ground_km = -max((site.elevation_m for site in event.network.sites), default=0) / 1000
    if origin.depth_km - error_km[1] - ground_km > _DEEPEST_MINE_KM + _INDUCED_WITHIN_KM:
        return Suggestion(Type.EARTHQUAKE, "It is deeper than any mine.")
    if nearest and least_km[nearest] <= _INDUCED_WITHIN_KM:
        return _at_workings(event, origin, nearest, is_inside=least_km[nearest] == 0)
    if town := _works_in_town(event, origin, zones):
        return Suggestion(Type.NOISE, f"It is very small, and at the surface in {town}.")
    if nearest:
        apart_km = nearest.distance_km(origin.position)
        reason = f"It is {apart_km:.1f} km from the nearest workings, {nearest}."
        return Suggestion(Type.EARTHQUAKE, reason)
    if _is_blasting(event, ""):
        return Suggestion(Type.BLAST, "It is within the blasting hours. No blast is logged.")
    return Suggestion(Type.UNKNOWN, "")


def _at_workings(event: Event, origin: Origin, zone: Zone, *, is_inside: bool) -> Suggestion:
    apart_km = zone.distance_km(origin.position)
    place = f"It is {apart_km * 1000:,.0f} m from {zone}" if apart_km else f"It is in {zone}"
    is_blasting = _is_blasting(event, zone.blasting_hours)
    recent = event.network.blasts.filter(time__range=(event.time - _AFTER_BLAST, event.time))
    if any(zone.distance_km(blast.position) < _INDUCED_WITHIN_KM for blast in recent):
        return Suggestion(
            Type.MINING_INDUCED, f"{place}, and follows a blast that is logged there."
        )
    if is_inside and is_blasting:
        return Suggestion(Type.BLAST, f"{place}, within its blasting hours. No blast is logged.")
    if is_inside and is_blasting is None and zone.kind == Zone.Kind.PIT:
        return Suggestion(Type.BLAST, f"{place}, where most events are blasts. None is logged.")
    outside = ", outside its blasting hours" if is_blasting is False else ""
    return Suggestion(Type.MINING_INDUCED, f"{place}{outside}.")


def _works_in_town(event: Event, origin: Origin, zones: list[Zone]) -> Zone | None:
    size = getattr(event.preferred_magnitude, "value", None)
    ground_km = -min((site.elevation_m for site in event.network.sites), default=0) / 1000
    if size is None or size > _LARGEST_WORKS_ML or origin.depth_km > ground_km + _SURFACE_KM:
        return None
    towns = (zone for zone in zones if zone.kind == Zone.Kind.TOWN)
    return next((zone for zone in towns if not zone.distance_km(origin.position)), None)


def _is_blasting(event: Event, own_hours: str) -> bool | None:
    """None if no hours are set."""
    hours = Hours.parse(own_hours or settings_of(event.network).blasting_hours)
    return hours.covers(event.time, event.network.time_zone) if hours else None
