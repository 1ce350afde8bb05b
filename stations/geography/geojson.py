"""A plan from GeoJSON. Areas are read as their outlines."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from pyproj import Transformer
from pyproj.exceptions import ProjError

from rsn.errors import InputError
from stations.geography.drawings import Drawing, Shape
from stations.geography.grids import crs_of

_LABELS = ("name", "label", "title", "text", "layer")


def read_geojson(data: bytes, name: str) -> Drawing:
    """In the EPSG system that it names, or in degrees, or on the grid if too large for those."""
    drawing = Drawing(name, is_on_grid=False)
    try:
        document = json.loads(data)
        for label, line in _lines(document, ""):
            drawing.add(label, [(float(x), float(y)) for x, y, *_ in line])
        system = str((document.get("crs") or {}).get("properties", {}).get("name", ""))
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: it is not JSON ({error.msg}).") from error
    except UnicodeDecodeError as error:
        raise InputError(f"{name} is not in UTF-8, as GeoJSON must be.") from error
    except (
        AttributeError,
        LookupError,
        OverflowError,
        RecursionError,
        TypeError,
        ValueError,
    ) as error:
        raise InputError(f"{name} is JSON, but not sound GeoJSON.") from error
    if code := re.search(r"EPSG:(?:[\d.]*:)?(\d{1,6})$", system):
        drawing.shapes = _in_degrees(drawing.shapes, int(code[1]))
    else:
        points = (point for shape in drawing.shapes for point in shape.points)
        drawing.is_on_grid = any(abs(x) > 360 or abs(y) > 90 for x, y in points)
    return drawing


def _lines(part: Any, label: str) -> Iterator[tuple[str, Any]]:
    kind = part["type"]
    if kind in ("FeatureCollection", "GeometryCollection"):
        for member in part["features" if kind == "FeatureCollection" else "geometries"]:
            yield from _lines(member, label)
    elif kind == "Feature":
        said = {key.lower(): value for key, value in (part.get("properties") or {}).items()}
        if part["geometry"]:
            yield from _lines(
                part["geometry"], next((str(said[k]) for k in _LABELS if said.get(k)), "")
            )
    else:
        for one in part["coordinates"] if kind.startswith("Multi") else [part["coordinates"]]:
            lines = {"Point": [[one]], "LineString": [one], "Polygon": one}
            yield from ((label, line) for line in lines[kind.removeprefix("Multi")])


def _in_degrees(shapes: list[Shape], epsg: int) -> list[Shape]:
    try:
        convert = Transformer.from_crs(crs_of(epsg), 4326, always_xy=True).transform
    except ProjError as error:
        raise InputError(f"EPSG:{epsg} cannot be turned into latitude and longitude.") from error
    return [
        Shape(label, list(zip(*convert(*np.transpose(points).tolist()), strict=True)))
        for label, points in shapes
    ]
