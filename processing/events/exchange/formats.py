"""The formats that a selection can be exported in."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from processing.events.exchange.columns import Export
from processing.events.exchange.maps import as_geojson, as_kml
from processing.events.exchange.quakeml import as_quakeml
from processing.events.exchange.sheets import as_csv, as_xlsx


class Format(NamedTuple):
    ending: str
    media_type: str
    write: Callable[[Export], Iterator[str] | Iterator[bytes]]


FORMATS = {
    "csv": Format("csv", "text/csv; charset=utf-8", as_csv),
    "xlsx": Format(
        "xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", as_xlsx
    ),
    "geojson": Format("geojson", "application/geo+json", as_geojson),
    "kml": Format("kml", "application/vnd.google-earth.kml+xml", as_kml),
    "quakeml": Format("xml", "application/xml", as_quakeml),
}
