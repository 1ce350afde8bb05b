"""Telling people of an event: once, and again only if what they were told no longer holds."""

from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from processing.events.alert_texts import is_clipped, news, retraction
from processing.events.models import AlertRule, Event, Told
from processing.events.models.events import RECENT
from processing.events.suggesting import Suggestion
from processing.events.tasks import ASSESS
from processing.seismology.geometry import hypocentral_km
from stations.alerts.raising import Message, announce
from stations.models import Recipient

TOPIC = "event"
# An event from a backlog wakes nobody, but is listed in the app if it is no older than this.
LISTED_FOR = timedelta(days=1)
CORRECTED_FOR = timedelta(days=7)
MATERIAL_ML, MATERIAL_KM = 0.3, 0.5
# Until then, an event with no location is probably only waiting for sites to upload.
UNLOCATED_AFTER = timedelta(seconds=45)


def tell_of(event: Event, suggestion: Suggestion) -> None:
    """The event must be locked."""
    told = Told.objects.filter(event=event).select_related("origin").first()
    age, is_located = timezone.now() - event.time, bool(event.preferred_origin_id)
    if age > (CORRECTED_FOR if told else LISTED_FOR):
        return
    if not event.is_standing or (told and told.origin and not is_located):
        if told and not told.is_retracted:
            _retract(event, told)
        return
    if not (told or _is_credible(event, suggestion)):
        return
    rules = [one for one in event.network.alert_rules.all() if _fits(one, event, suggestion)]
    if rules and not is_located and timedelta(0) < age < UNLOCATED_AFTER:
        wait_s = (UNLOCATED_AFTER - age).total_seconds()
        ASSESS.owe(event.pk, event.network.slug, wait_s, event.urgency + 10)
        return
    before = set(told.recipients.all()) if told else set()
    is_live = event.created_at - event.time < RECENT and age < LISTED_FOR
    wanted = {who for rule in rules for who in rule.recipients.all()} if is_live else set()
    if told and _has_changed(told, event):
        _announce(event, *news(event, suggestion, told), before)
        _note(event)
    if rules and (told is None or wanted - before):
        _announce(event, *news(event, suggestion, None), wanted - before)
        (told or _note(event)).recipients.add(*wanted)


def _is_credible(event: Event, suggestion: Suggestion) -> bool:
    """Only its full-rate picks can show that a faint candidate is an event at all."""
    if event.is_reviewed or (event.preferred_magnitude and event.preferred_magnitude.is_final):
        return True
    is_doubtful = not event.preferred_origin_id and suggestion.type == Event.Type.NOISE
    return not (is_doubtful or event.triggers.filter(is_faint=True).exists())


def _size(event: Event) -> float | None:
    magnitude = event.preferred_magnitude
    return magnitude.value if magnitude and magnitude.value is not None else event.rough_magnitude


def _fits(rule: AlertRule, event: Event, suggestion: Suggestion) -> bool:
    """In doubt, people are told: of a place that may be in the zone, and a size that may do."""
    is_blast = event.type == Event.Type.BLAST or (
        event.type == Event.Type.UNKNOWN and suggestion.is_certain
    )
    if (rule.skips_blasts and is_blast) or (rule.zone and event.is_distant):
        return False
    if rule.zone and (origin := event.preferred_origin):
        error_km = origin.error.across_km, 2 * origin.error.down_km
        if rule.zone.distance_km(origin.position, *error_km):
            return False
    magnitude, sizes = event.preferred_magnitude, [_size(event)]
    if magnitude and (magnitude.value is None or magnitude.is_lower_bound):
        sizes += [event.rough_magnitude, rule.min_magnitude if is_clipped(event) else None]
    return any(size is not None and round(size, 1) >= rule.min_magnitude for size in sizes)


def _has_changed(told: Told, event: Event) -> bool:
    size, old, new = _size(event), told.origin, event.preferred_origin
    if told.is_retracted or (size is None) != (told.magnitude is None) or (new and not old):
        return True
    grown = abs(round(size or 0, 1) - round(told.magnitude or 0, 1))
    if round(grown, 1) >= MATERIAL_ML:
        return True
    if not (old and new):
        return False
    return hypocentral_km(old.position, new.position) > max(MATERIAL_KM, old.semi_major_km or 0)


def _note(event: Event) -> Told:
    said = {"origin": event.preferred_origin, "magnitude": _size(event), "is_retracted": False}
    return Told.objects.update_or_create(event=event, defaults=said)[0]


def _retract(event: Event, told: Told) -> None:
    """Those who knew of an event that was listed twice go on to hear of the one that stands."""
    recipients = set(told.recipients.all())
    _announce(event, *retraction(event, told), recipients)
    told.is_retracted = True
    told.save()
    if kept := event.merged_into:
        (Told.objects.filter(event=kept).first() or _note(kept)).recipients.add(*recipients)


def _announce(event: Event, title: str, text: str, to: set[Recipient]) -> None:
    path = reverse("event", args=[event.network.slug, (event.merged_into or event).public_id])
    announce(event.network, Message(TOPIC, event.public_id, title, text, path), to)
