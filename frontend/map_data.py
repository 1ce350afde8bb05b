"""What the maps draw."""

from collections.abc import Iterable
from typing import Any

from django.urls import reverse

from frontend.templatetags.figures import magnitude_text, moment
from processing.events.models import Event, Zone
from stations.models import Network, Site


def site_marks(network: Network, sites: Iterable[Site]) -> list[dict[str, Any]]:
    return [
        {
            "code": site.code,
            "latitude": site.latitude,
            "longitude": site.longitude,
            "elevation_m": site.elevation_m,
            "is_live": site.is_live,
            "url": reverse("site", args=[network.slug, site.code]),
        }
        for site in sites
    ]


def event_marks(events: Iterable[Event]) -> list[dict[str, Any]]:
    return [
        {
            "latitude": event.preferred_origin.latitude,
            "longitude": event.preferred_origin.longitude,
            "magnitude": event.preferred_magnitude and event.preferred_magnitude.value,
            "is_reviewed": event.is_reviewed,
            "label": f"{event_label(event)}, {moment(event.time)}"
            + ", automatic" * (not event.is_reviewed),
            "url": reverse("event", args=[event.network.slug, event.public_id]),
        }
        for event in events
        if event.preferred_origin
    ]


def event_label(event: Event) -> str:
    magnitude = event.preferred_magnitude
    if magnitude and magnitude.value is not None:
        bound = "at least " * magnitude.is_lower_bound
        return f"{magnitude.symbol} {bound}{magnitude_text(magnitude.value)}"
    return "No magnitude" if event.preferred_origin else "Possible event"


def zone_marks(zones: Iterable[Zone]) -> list[dict[str, Any]]:
    return [{"name": zone.name, "kind": zone.kind, "outline": zone.outline} for zone in zones]
