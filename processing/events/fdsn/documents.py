"""QuakeML with as much as a request asks for, from a fixed number of queries."""

from copy import copy
from typing import Any, NamedTuple

from lxml import etree

from processing.events.models import Event, Magnitude, Origin
from processing.events.quakeml import to_quakeml

_READINGS = ("pick", "arrival", "amplitude", "stationMagnitude", "stationMagnitudeContribution")
_EVENTS = "{*}eventParameters/{*}event"


class Included(NamedTuple):
    arrivals: bool
    all_origins: bool
    all_magnitudes: bool


def as_quakeml(events: list[Event], included: Included) -> bytes:
    document = _document(events, included.arrivals)
    if earlier := _earlier(events, included):
        by_id = {one.get("publicID"): one for one in document.iterfind(_EVENTS)}
        for element in _document(earlier, included.arrivals).iterfind(_EVENTS):
            _merge(element, by_id[element.get("publicID")])
    return etree.tostring(document, xml_declaration=True, encoding="UTF-8")


def _document(events: list[Event], with_readings: bool) -> Any:
    xml = to_quakeml(events, with_readings=with_readings)
    document = etree.fromstring(xml, etree.XMLParser(huge_tree=True))
    if not with_readings:
        # The count would be that of the arrivals which were left out.
        unwanted = (f"{{*}}{name}" for name in (*_READINGS, "associatedPhaseCount"))
        etree.strip_elements(document, *unwanted)
    return document


def _earlier(events: list[Event], included: Included) -> list[Event]:
    """Each event as it was with each other solution. A magnitude brings its origin along."""
    if not (included.all_origins or included.all_magnitudes):
        return []
    by_pk = {event.pk: event for event in events}
    origins = {one.pk: one for one in Origin.objects.filter(event__in=by_pk).defer("samples")}
    pairs: list[tuple[Origin, Magnitude | None]] = []
    if included.all_origins:
        preferred = {event.preferred_origin_id for event in events}
        pairs += [(one, None) for one in origins.values() if one.pk not in preferred]
    if included.all_magnitudes:
        rows = Magnitude.objects.filter(event__in=by_pk, preferred_by=None).exclude(value=None)
        pairs += [(origins[one.origin_id], one) for one in rows.prefetch_related("calibration")]
    found = []
    for origin, magnitude in pairs:
        found.append(then := copy(by_pk[origin.event_id]))
        then.preferred_origin, then.preferred_magnitude = origin, magnitude
    return found


def _merge(earlier: Any, event: Any) -> None:
    # A review speaks of the preferred solution alone.
    etree.strip_elements(earlier, "{*}evaluationStatus")
    known = {None, *(one.get("publicID") for one in event)}
    event.extend([one for one in earlier if one.get("publicID") not in known])
