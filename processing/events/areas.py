"""Selecting the events inside an outline, in the database."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Case, F, IntegerField, Q, Value, When
from django.db.models.functions import Mod

from processing.events.models import Zone
from processing.events.models.events import EventQuerySet
from rsn.errors import InputError

MOST_CORNERS = 500
_LATITUDE = "preferred_origin__latitude"


def parse_outline(text: str) -> list[tuple[float, float]]:
    try:
        numbers = [float(one) for one in text.split(",")]
        corners = list(zip(numbers[::2], numbers[1::2], strict=True))
        if 3 <= len(corners) <= MOST_CORNERS and all(
            abs(y) <= 90 and abs(x) <= 360 for y, x in corners
        ):
            return corners
    except ValueError:
        pass
    raise InputError(f"An area is from 3 to {MOST_CORNERS} corners, as LAT,LON,LAT,LON,LAT,LON.")


def in_zone(events: EventQuerySet, zone: Zone) -> EventQuerySet:
    limits = {
        "preferred_origin__depth_km__gte": zone.top_m,
        "preferred_origin__depth_km__lte": zone.bottom_m,
    }
    between = {name: -height_m / 1000 for name, height_m in limits.items() if height_m is not None}
    return in_outline(events.filter(**between), zone.outline)


def in_outline(events: EventQuerySet, outline: Sequence[Sequence[float]]) -> EventQuerySet:
    """A point is inside if a line due east of it crosses an odd number of edges."""
    meridian = (outline[0][1] + 180) % 360 - 180
    corners = [(north, (east - meridian + 180) % 360 - 180) for north, east in outline]
    east = F("preferred_origin__longitude") - meridian
    if abs(meridian) > 170:
        east = east + Case(
            When(preferred_origin__longitude__lt=0, then=360.0 * (meridian > 0)),
            default=-360.0 * (meridian < 0),
        )
    crossings = []
    for (y0, x0), (y1, x1) in zip(corners, corners[1:] + corners[:1], strict=True):
        if y0 != y1:
            beside = Q(**{f"{_LATITUDE}__gte": min(y0, y1), f"{_LATITUDE}__lt": max(y0, y1)})
            edge = x0 + (F(_LATITUDE) - y0) * ((x1 - x0) / (y1 - y0))
            crossings.append(Case(When(beside, east__lt=edge, then=1), default=0))
    latitudes = [north for north, _ in corners]
    near = events.filter(**{f"{_LATITUDE}__range": (min(latitudes), max(latitudes))})
    odd = Mod(_total(crossings or [Value(0)]), 2, output_field=IntegerField())
    return near.alias(east=east).alias(odd=odd).filter(odd=1)


def _total(terms: list[Any]) -> Any:
    """Summed in halves, since a chain of hundreds would be nested too deeply."""
    half = len(terms) // 2
    return _total(terms[:half]) + _total(terms[half:]) if half else terms[0]
