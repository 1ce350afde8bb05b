"""Telling people of an event: once, and again only if what they were told no longer holds."""

from datetime import timedelta
from zoneinfo import ZoneInfo

from django.urls import reverse
from django.utils import timezone

from processing.events.models import AlertRule, Event, Origin, Told
from processing.events.models.events import RECENT
from processing.events.suggesting import Suggestion
from processing.seismology.geometry import hypocentral_km
from stations.alerts.raising import Message, announce
from stations.models import Recipient

TOPIC = "event"
# An event from a backlog wakes nobody, but is listed in the app if it is no older than this.
LISTED_FOR = timedelta(days=1)
CORRECTED_FOR = timedelta(days=7)
MATERIAL_ML, MATERIAL_KM = 0.3, 0.5


def tell_of(event: Event, suggestion: Suggestion) -> None:
    """The event must be locked."""
    told = Told.objects.filter(event=event).select_related("origin").first()
    age = timezone.now() - event.time
    if age > (CORRECTED_FOR if told else LISTED_FOR):
        return
    origin = event.preferred_origin if event.is_standing else None
    if origin is None:
        if told and not told.is_retracted:
            _retract(event, told)
        return
    is_full_rate = bool(event.preferred_magnitude and event.preferred_magnitude.is_final)
    if not (told or is_full_rate or event.is_reviewed) and event.triggers.filter(is_faint=True):
        return  # Only its full-rate picks can show that it is an event at all.
    rules = [
        one for one in event.network.alert_rules.all() if _fits(one, event, origin, suggestion)
    ]
    before = set(told.recipients.all()) if told else set()
    wanted = {who for rule in rules for who in rule.recipients.all()} if age < RECENT else set()
    if told and _has_changed(told, event, origin):
        _tell(event, origin, suggestion, before | wanted, told)
    elif rules and (told is None or wanted - before):
        _tell(event, origin, suggestion, wanted - before, told, is_revision=False)


def _size(event: Event) -> float | None:
    return event.preferred_magnitude.value if event.preferred_magnitude else None


def _is_clipped(event: Event) -> bool:
    rows = event.amplitudes.filter(is_current=True).values_list("components", flat=True)
    return any(one["fault"] == "clipped" for components in rows for one in components)


def _fits(rule: AlertRule, event: Event, origin: Origin, suggestion: Suggestion) -> bool:
    """In doubt, people are told: of a place that may be in the zone, and of clipped sensors."""
    is_blast = event.type == Event.Type.BLAST or (
        event.type == Event.Type.UNKNOWN and suggestion.is_logged
    )
    error_km = origin.horizontal_major_km, 2 * origin.depth_error_km
    if (rule.skips_blasts and is_blast) or (
        rule.zone and rule.zone.distance_km(origin.position, *error_km)
    ):
        return False
    size = _size(event)
    return _is_clipped(event) if size is None else round(size, 1) >= rule.min_magnitude


def _has_changed(told: Told, event: Event, origin: Origin) -> bool:
    size, old = _size(event), told.origin
    if told.is_retracted or (size is None) != (told.magnitude is None):
        return True
    moved_km = hypocentral_km(old.position, origin.position)
    grown = abs(round(size or 0, 1) - round(told.magnitude or 0, 1))
    return round(grown, 1) >= MATERIAL_ML or moved_km > max(MATERIAL_KM, old.semi_major_km)


def _tell(
    event: Event,
    origin: Origin,
    suggestion: Suggestion,
    to: set[Recipient],
    told: Told | None,
    *,
    is_revision: bool = True,
) -> None:
    magnitude = event.preferred_magnitude
    is_final = bool(magnitude and magnitude.is_final)
    standing = "reviewed" if event.is_reviewed else "automatic" if is_final else "provisional"
    title = f"{'Revised: ' * is_revision}{_size_text(event)} {_place(event, origin)} ({standing})"
    side = "below" if origin.depth_km >= 0 else "above"
    lines = [
        f"At {_when(event)}.",
        f"Epicentre {origin.latitude:.4f}°, {origin.longitude:.4f}°, "
        f"± {_rough(origin.horizontal_major_km)} km; "
        f"{abs(origin.depth_km):.1f} km {side} sea level, "
        f"± {_rough(origin.depth_error_km)} km. Quality {origin.grade}, of A to D.",
        "" if is_final else "This is from 50 Hz data, and may change when the full rate comes.",
        "" if event.is_reviewed else "No analyst has checked it yet.",
        "" if event.type != Event.Type.UNKNOWN else _suggested(suggestion),
        f"You were told of {_ml(told.magnitude)} before." if told and is_revision else "",
    ]
    _announce(event, title, "\n".join(filter(None, lines)), to)
    if told is None or is_revision:
        news = {"origin": origin, "magnitude": _size(event), "is_retracted": False}
        told, _ = Told.objects.update_or_create(event=event, defaults=news)
    told.recipients.add(*to)


def _retract(event: Event, told: Told) -> None:
    cause = {
        Event.State.REJECTED: "An analyst has rejected it.",
        Event.State.MERGED: "An analyst has merged it into another event.",
    }.get(Event.State(event.state), event.remark)
    # An event that has only lost its location may still be real.
    word = "No longer located" if event.is_standing else "Withdrawn"
    title = f"{word}: the {_ml(told.magnitude)} event at {_when(event)}"
    _announce(event, title, cause, set(told.recipients.all()))
    told.is_retracted = True
    told.save()


def _announce(event: Event, title: str, text: str, to: set[Recipient]) -> None:
    path = reverse("event", args=[event.network.slug, event.public_id])
    announce(event.network, Message(TOPIC, event.public_id, title, text, path), to)


def _rough(error: float) -> str:
    return f"{float(f'{error:.1g}'):g}"


def _ml(size: float | None) -> str:
    return "unsized" if size is None else f"ML {size:z.1f}"


def _size_text(event: Event) -> str:
    magnitude = event.preferred_magnitude
    if magnitude is None or magnitude.value is None:
        return "An event that clipped the sensors" if _is_clipped(event) else "An unsized event"
    return _ml(magnitude.value) + " or more" * magnitude.is_lower_bound


def _place(event: Event, origin: Origin) -> str:
    distances_km = {zone: zone.distance_km(origin.position) for zone in event.network.zones.all()}
    if zone := min(distances_km, key=distances_km.__getitem__, default=None):
        return f"{distances_km[zone]:.1f} km from {zone}" if distances_km[zone] else f"in {zone}"
    nearest = origin.arrivals.select_related("pick__site").first()
    return f"{nearest.distance_km:.1f} km from {nearest.pick.site}" if nearest else ""


def _when(event: Event) -> str:
    return f"{event.time.astimezone(ZoneInfo(event.network.time_zone)):%Y-%m-%d %H:%M:%S %Z}"


def _suggested(suggestion: Suggestion) -> str:
    is_made = suggestion.type != Event.Type.UNKNOWN
    return f"Suggested type: {suggestion.type.label.lower()}. {suggestion.reason}" * is_made
