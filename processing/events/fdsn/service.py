"""FDSN event: QuakeML or text. Each network is a catalogue, named by its slug."""

from collections.abc import Iterator

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from lxml import etree
from lxml.builder import E

from processing.events.catalogue_files.words import TYPES
from processing.events.fdsn.documents import Included, as_quakeml
from processing.events.fdsn.searching import ORDERS, search
from processing.events.models import Event
from rsn.errors import InputError
from stations.access import Right, Visitor, networks_for
from stations.fdsn.regions import REGION
from stations.fdsn.service import FORMAT, NO_DATA, TEXT, XML, Parameter, Service, TooMuchError
from stations.fdsn.values import text_row

MOST_AS_TEXT, MOST_AS_XML, MOST_IN_FULL = 200_000, 10_000, 1000
_INCLUDES = ("includearrivals", "includeallorigins", "includeallmagnitudes")
SERVICE = Service(
    "event",
    "1.2.0",
    (
        Parameter("starttime", "start", "xs:dateTime"),
        Parameter("endtime", "end", "xs:dateTime"),
        *REGION,
        Parameter("mindepth", type="xs:double"),
        Parameter("maxdepth", type="xs:double"),
        Parameter("minmagnitude", "minmag", "xs:double"),
        Parameter("maxmagnitude", "maxmag", "xs:double"),
        Parameter("magnitudetype", "magtype"),
        Parameter("eventtype"),
        *map(Parameter.flag, _INCLUDES),
        Parameter("eventid"),
        Parameter("limit", type="xs:int"),
        Parameter("offset", type="xs:int", default="1"),
        Parameter("orderby", default="time", options=tuple(ORDERS)),
        Parameter("catalog"),
        Parameter("contributor"),
        Parameter("updatedafter", type="xs:dateTime"),
        FORMAT,
        NO_DATA,
    ),
    (XML, "text/plain"),
    methods=("GET",),
)
_HEADER = (
    "#EventID|Time|Latitude|Longitude|Depth/km|Author|Catalog|Contributor|ContributorID|MagType|"
    "Magnitude|MagAuthor|EventLocationName|EventType\n"
)
_FIELDS = [
    *("public_id", "time", "state", "type", "imported_from"),
    *(f"network__{name}" for name in ("slug", "name", "is_simulated")),
    *(f"preferred_origin__{name}" for name in ("latitude", "longitude", "depth_km")),
    *(f"preferred_magnitude__{name}" for name in ("type", "value", "is_final", "is_lower_bound")),
]


def query(request: HttpRequest, visitor: Visitor) -> HttpResponseBase:
    given = SERVICE.read_address(request)
    included = Included(*(given[name] == "true" for name in _INCLUDES))
    is_text = given["format"] == "text"
    most = MOST_AS_TEXT if is_text else MOST_IN_FULL if any(included) else MOST_AS_XML
    first, limit = _count(given, "offset") - 1, _count(given, "limit")
    events = search(visitor, given).with_solutions()[first : first + min(limit, most + 1)]
    if not (count := events.count()):
        return SERVICE.no_data(request, given)
    if count > most:
        raise TooMuchError(
            f"That is over the limit of {most:,} events. Ask for a shorter time, or for parts by "
            f"limit and offset. Text can have {MOST_AS_TEXT:,}, and XML {MOST_AS_XML:,}, or "
            f"{MOST_IN_FULL:,} with arrivals or earlier solutions."
        )
    if is_text:
        return StreamingHttpResponse(_as_text(events), TEXT)
    return HttpResponse(as_quakeml(list(events), included), XML)


def catalogs(request: HttpRequest, visitor: Visitor) -> HttpResponse:
    return _networks_as("Catalog", visitor)


def contributors(request: HttpRequest, visitor: Visitor) -> HttpResponse:
    return _networks_as("Contributor", visitor)


def _networks_as(tag: str, visitor: Visitor) -> HttpResponse:
    slugs = networks_for(visitor, Right.VIEW).order_by("slug").values_list("slug", flat=True)
    listed = E(f"{tag}s", *(E(tag, slug) for slug in slugs))
    return HttpResponse(etree.tostring(listed, xml_declaration=True, encoding="UTF-8"), XML)


def _count(given: dict[str, str], name: str) -> int:
    text = given.get(name, "999999999")
    if not (text.isdecimal() and len(text) <= 10 and int(text) >= 1):
        raise InputError(f"{name} must be a whole number from 1 to 9,999,999,999.")
    return int(text)


def _as_text(events: QuerySet[Event]) -> Iterator[str]:
    """The format has no column for how far a figure stands, so those of the authors say it."""
    yield _HEADER
    for row in events.values_list(*_FIELDS).iterator():
        name, time, state, kind, source, slug, network, is_simulated = row[:8]
        *place, scale, value, is_final, is_bound = row[8:]
        author = source or ("reviewed" if state == Event.State.CONFIRMED else "automatic")
        standing = "lower bound" if is_bound else author if is_final else "provisional"
        size = (None,) * 3 if value is None else (scale, f"{value:z.2f}", standing)
        figures = (
            None if one is None else f"{one:z.{digits}f}"
            for one, digits in zip(place, (6, 6, 4), strict=True)
        )
        where = network + " (simulated)" * is_simulated
        yield text_row(
            name, time, *figures, author, slug, slug, name, *size, where, TYPES.get(kind)
        )
