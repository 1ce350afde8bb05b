"""The events that a request asks for."""

from fnmatch import fnmatchcase
from typing import Any

from django.db.models import F
from obspy.core.event.header import EventType

from processing.events.catalogue_files.words import TYPES
from processing.events.models import Event
from processing.events.models.events import EventQuerySet
from processing.events.visibility import events_for
from rsn.errors import InputError
from stations.access import Visitor
from stations.fdsn.regions import in_region
from stations.fdsn.values import number_range, time

_SIZE = "preferred_magnitude__value"
ORDERS: dict[str, tuple[Any, ...]] = {
    "time": ("-time", "-pk"),
    "time-asc": ("time", "pk"),
    "magnitude": (F(_SIZE).desc(nulls_last=True), "-time", "-pk"),
    "magnitude-asc": (F(_SIZE).asc(nulls_last=True), "time", "pk"),
}
_UNTYPED = "unknown"


def search(visitor: Visitor, given: dict[str, str]) -> EventQuerySet:
    events: Any = in_region(events_for(visitor).catalogue(), given, "preferred_origin__")
    events = events.filter(**{k: v for k, v in _limits(given).items() if v is not None})
    for name in given.keys() & {"catalog", "contributor"}:
        events = events.filter(network__slug=given[name].lower())
    if "eventid" in given:
        # As the text has it, or as QuakeML does
        events = events.filter(public_id=given["eventid"].rpartition("/")[2])
    if "eventtype" in given:
        events = events.filter(type__in=_types(given["eventtype"]))
    if (scale := given.get("magnitudetype", "all").lower()) not in ("all", "preferred"):
        events = events.filter(preferred_magnitude__type__iexact=scale).exclude(**{_SIZE: None})
    return events.order_by(*ORDERS[given["orderby"]])


def _limits(given: dict[str, str]) -> dict[str, Any]:
    start, end = time(given, "starttime"), time(given, "endtime")
    if start and end and end < start:
        raise InputError(f"The end, {given['endtime']}, is before the start.")
    limits: dict[str, Any] = {"updated_at__gt": time(given, "updatedafter")}
    for column, (low, high) in (
        ("time", (start, end)),
        ("preferred_origin__depth_km", number_range(given, "depth")),
        (_SIZE, number_range(given, "magnitude")),
    ):
        limits |= {f"{column}__gte": low, f"{column}__lte": high}
    return limits


def _types(text: str) -> list[str]:
    """Ours, for a list of QuakeML's names that may have wildcards."""
    names: set[str] = set()
    for pattern in {one.strip() for one in text.lower().split(",")}:
        if not (found := {one for one in [*EventType, _UNTYPED] if fnmatchcase(one, pattern)}):
            raise InputError(f"{pattern[:40]!r} is not one of QuakeML's event types, or unknown.")
        names |= found
    return [ours for ours in Event.Type.values if TYPES.get(ours, _UNTYPED) in names]
