"""An export as GeoJSON or KML: a point at each epicentre, with every column beside it."""

import json
from collections.abc import Iterator
from html import escape

from processing.events.exchange.columns import Export, Record
from processing.events.exchange.markup import DECLARATION, branch, leaf

# Without this, a viewer makes its own balloon, and puts the data into that as HTML.
_STYLE = branch("Style", branch("BalloonStyle", leaf("text", "$[description]")), id="event")


def as_geojson(export: Export) -> Iterator[str]:
    yield '{"type": "FeatureCollection", "features": ['
    for number, batch in enumerate(export.batches()):
        yield "," * bool(number) + "\n" + ",\n".join(json.dumps(_feature(one)) for one in batch)
    yield "\n]}\n"


def _feature(record: Record) -> Record:
    """With no third coordinate: GeoJSON's is above the ellipsoid, and depths are from sea level."""
    point = {"type": "Point", "coordinates": [record["longitude"], record["latitude"]]}
    geometry = None if record["latitude"] is None else point
    return {"type": "Feature", "id": record["id"], "geometry": geometry, "properties": record}


def as_kml(export: Export) -> Iterator[str]:
    yield f'{DECLARATION}<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{_STYLE}\n'
    for batch in export.batches():
        yield "".join(_placemark(one) + "\n" for one in batch)
    yield "</Document></kml>\n"


def _placemark(record: Record) -> str:
    """Viewers read a name and a description as HTML, so those are escaped twice."""
    known = {name: value for name, value in record.items() if value is not None}
    lines = "<br>".join(escape(f"{name}: {value}") for name, value in known.items())
    data = (f'<Data name="{name}">{leaf("value", value)}</Data>' for name, value in known.items())
    place = f"{record['longitude']},{record['latitude']}" if "latitude" in known else None
    return branch(
        "Placemark",
        leaf("name", escape(_title(record), quote=False)),
        leaf("description", lines),
        branch("TimeStamp", leaf("when", record["time"])),
        leaf("styleUrl", "#event"),
        branch("ExtendedData", *data),
        branch("Point", leaf("coordinates", place)),
        id=record["id"],
    )


def _title(record: Record) -> str:
    if record["magnitude"] is None:
        return "No magnitude"
    bound = "at least " * record["magnitude_is_lower_bound"]
    return f"{record['magnitude_type'] or 'M'} {bound}{record['magnitude']:z.1f}"
