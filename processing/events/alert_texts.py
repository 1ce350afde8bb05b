"""What people are told of an event."""

from datetime import timedelta
from zoneinfo import ZoneInfo

from processing.events.models import Event, Origin, Told
from processing.events.suggesting import Suggestion
from processing.seismology.geometry import hypocentral_km

_TOLD_APART = timedelta(seconds=2.5)
_MIXED_UP = "Another event was found within 2.5 s. The places and sizes of the two may be mixed up."


def news(event: Event, suggestion: Suggestion, told: Told | None) -> tuple[str, str]:
    """The title and the text. With `told`, they are those of a revision."""
    origin, magnitude = event.preferred_origin, event.preferred_magnitude
    is_final = bool(magnitude and magnitude.is_final)
    standing = "reviewed" if event.is_reviewed else "automatic" if is_final else "provisional"
    what = f"{_size(event)} at {_when(event)[11:19]}, {_place(event)} ({standing})"
    lines = [
        f"At {_when(event)}.",
        _position(origin) if origin else event.remark,
        "" if is_final else "Its size is a first estimate, and may change as more data comes.",
        "" if event.is_reviewed else "No analyst has checked it yet.",
        "Its size rests on one site." if magnitude and magnitude.site_count == 1 else "",
        _MIXED_UP if _is_crowded(event) else "",
        "" if event.type != Event.Type.UNKNOWN else _suggested(suggestion),
        _before(told, origin) if told else "",
    ]
    return f"Revised: {what}" if told else what, "\n".join(filter(None, lines))


def retraction(event: Event, told: Told) -> tuple[str, str]:
    which = f"the {_ml(told.magnitude)} event at {_when(event)}"
    if kept := event.merged_into:
        text = (
            f"This is no all-clear: it stands as {kept.public_id}, {_size(kept)}, {_place(kept)}."
        )
        return f"Listed twice: {which}", text
    if event.is_standing:
        return f"No longer located: {which}", f"It may still be real. {event.remark}"
    is_rejected = event.state == Event.State.REJECTED
    return f"Withdrawn: {which}", "An analyst has rejected it." if is_rejected else event.remark


def is_clipped(event: Event) -> bool:
    rows = event.amplitudes.filter(is_current=True).values_list("components", flat=True)
    return any(one["fault"] == "clipped" for components in rows for one in components)


def _is_crowded(event: Event) -> bool:
    around = event.time - _TOLD_APART, event.time + _TOLD_APART
    others = event.network.events.standing().filter(time__range=around).exclude(pk=event.pk)
    return not event.is_reviewed and others.exists()


def _position(origin: Origin) -> str:
    side = "below" if origin.position.depth_km >= 0 else "above"
    return (
        f"Epicentre {origin.latitude:.4f}°, {origin.longitude:.4f}°, "
        f"± {_rough(origin.error.across_km)} km; "
        f"{abs(origin.position.depth_km):.1f} km {side} sea level, "
        f"± {_rough(origin.error.down_km)} km. Quality {origin.grade}, of A to D."
    )


def _before(told: Told, origin: Origin | None) -> str:
    where = "with no location"
    if told.origin and origin:
        where = f"{hypocentral_km(told.origin.position, origin.position):.1f} km from here"
    return f"It was given before as {_ml(told.magnitude)}, {where}."


def _rough(error: float) -> str:
    return f"{float(f'{error:.1g}'):g}"


def _ml(size: float | None) -> str:
    return "unsized" if size is None else f"ML {size:z.1f}"


def _size(event: Event) -> str:
    magnitude = event.preferred_magnitude
    if magnitude and magnitude.value is not None:
        return _ml(magnitude.value) + " or more" * magnitude.is_lower_bound
    if is_clipped(event):
        return "An event that clipped the sensors"
    size = event.rough_magnitude
    return "An unsized event" if size is None or event.is_distant else f"Very roughly {_ml(size)}"


def _place(event: Event) -> str:
    if (origin := event.preferred_origin) is None:
        first = event.triggers.select_related("site").order_by("time_ns").first()
        where = "distant" if event.is_distant else "not located"
        return f"{where}, first felt at {first.site}" if first else where
    distances_km = {zone: zone.distance_km(origin.position) for zone in event.network.zones.all()}
    if zone := min(distances_km, key=lambda z: (distances_km[z], not z.is_worked), default=None):
        return f"{distances_km[zone]:.1f} km from {zone}" if distances_km[zone] else f"in {zone}"
    nearest = origin.arrivals.select_related("pick__site").first()
    return f"{nearest.distance_km:.1f} km from {nearest.pick.site}" if nearest else "located"


def _when(event: Event) -> str:
    return f"{event.time.astimezone(ZoneInfo(event.network.time_zone)):%Y-%m-%d %H:%M:%S %Z}"


def _suggested(suggestion: Suggestion) -> str:
    is_made = suggestion.type != Event.Type.UNKNOWN
    return f"Suggested type: {suggestion.type.label.lower()}. {suggestion.reason}" * is_made
