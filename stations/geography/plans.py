"""Keeping plans, placed on the Earth, and who may see them."""

import json
from collections import defaultdict
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

import numpy as np
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from rsn.errors import InputError
from stations.access import Right, Visitor, may
from stations.geography.checks import FURTHEST_KM
from stations.geography.drawings import MAX_FILE_BYTES, Drawing, Shape
from stations.geography.geojson import read_geojson
from stations.geography.grids import Grid, apart_km
from stations.models import Network, Plan, grid_of

MAX_PLANS = 50


def plans_for(visitor: Visitor, network: Network) -> QuerySet[Plan]:
    """A mine's plans are for its members, even in a public network, until one is made public."""
    plans = network.plans.defer("geojson", "on_grid")
    if may(visitor, Right.WATCH, network):
        return plans
    return plans.filter(is_public=True) if network.is_public else plans.none()


def add_plan(network: Network, file: Any, name: str = "", layers: str = "") -> tuple[Plan, str]:
    """From an uploaded file, in place of any plan with that name. It also says what was read."""
    drawing = _read(file.read(MAX_FILE_BYTES + 1), file.name, layers)
    grid = grid_of(network) if drawing.is_on_grid else None
    if drawing.is_on_grid and grid is None:
        raise InputError(f"{drawing.name} is not in degrees, so the mine grid must be set first.")
    placed = _in_degrees(drawing.shapes, grid)
    near = _near(network, placed, drawing)
    figures = {
        "geojson": _as_geojson([placed[n] for n in near]),
        "on_grid": [drawing.shapes[n] for n in near] if grid else None,
        "point_count": sum(len(placed[n].points) for n in near),
        "placed_at": timezone.now(),
    }
    with transaction.atomic():
        name = name or PurePath(drawing.name).stem[:80]
        plan, _ = network.plans.update_or_create(name=name, defaults=figures)
        if network.plans.count() > MAX_PLANS:
            raise InputError(f"A network can have at most {MAX_PLANS} plans. Remove one first.")
    left = ", ".join(f"{count:,} {what}" for what, count in drawing.left_out.most_common(12))
    return plan, f"{plan}: {len(near):,} lines and points." + f" Left out: {left}." * bool(left)


def place_again(network: Network, grid: Grid) -> None:
    for plan in network.plans.filter(on_grid__isnull=False).defer("geojson").iterator(1):
        shapes = _in_degrees([Shape(*one) for one in plan.on_grid or ()], grid)
        plan.geojson = _as_geojson([one for one in shapes if np.isfinite(one.points).all()])
        plan.placed_at = timezone.now()
        plan.save(update_fields=["geojson", "placed_at"])


def _read(data: bytes, name: str, layers: str) -> Drawing:
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{name} is over the limit of {MAX_FILE_BYTES // 10**6} MB.")
    if data[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"{"):
        drawing = read_geojson(data, name)
    else:
        # ezdxf is slow to import, and few requests need it.
        from stations.geography.dxf import read_dxf

        drawing = read_dxf(data, name, [one.strip() for one in layers.split(",") if one.strip()])
    if not drawing.shapes:
        only = f" It has only {', '.join(drawing.left_out)}." * bool(drawing.left_out)
        raise InputError(f"{name} has no line, point or text to draw.{only}")
    return drawing


def _in_degrees(shapes: Sequence[Shape], grid: Grid | None) -> list[Shape]:
    """As longitude and latitude, to a centimetre."""
    points = np.array([point for shape in shapes for point in shape.points], float)
    with np.errstate(all="ignore"):
        if grid:
            points = np.c_[grid.to_degrees(*points.T)[::-1]]
        rest = iter(points.round(7).tolist())
    return [Shape(label, [next(rest) for _ in own]) for label, own in shapes]


def _near(network: Network, shapes: list[Shape], drawing: Drawing) -> list[int]:
    """Drawings often have a title block or a stray line at the grid's origin."""
    longitudes, latitudes = np.array([point for shape in shapes for point in shape.points]).T
    is_near = np.isfinite(longitudes) & (np.abs(latitudes) <= 90)
    if site := network.sites.first():
        is_near &= apart_km(site.latitude, site.longitude, latitudes, longitudes) < FURTHEST_KM
    starts = np.cumsum([0, *(len(shape.points) for shape in shapes[:-1])])
    near = np.flatnonzero(np.logical_and.reduceat(is_near, starts)).tolist()
    if 2 * len(near) < len(shapes):
        cause = "it is drawn on the mine grid" if drawing.is_on_grid else "longitude comes first"
        raise InputError(
            f"{drawing.name} lies over {FURTHEST_KM} km from the sites. Check that {cause}."
        )
    if far := len(shapes) - len(near):
        drawing.left_out[f"over {FURTHEST_KM} km away"] = far
    return near


def _as_geojson(shapes: Sequence[Shape]) -> str:
    """One feature of each kind for a label, since a map draws a few large ones far faster."""
    parts: dict[tuple[str, str], list[Any]] = defaultdict(list)
    for label, points in shapes:
        if len(points) == 1:
            parts[label, "MultiPoint"].append(points[0])
        else:
            parts[label, "MultiLineString"].append(points)
    features = [
        {
            "type": "Feature",
            "properties": {"name": label},
            "geometry": {"type": kind, "coordinates": own},
        }
        for (label, kind), own in parts.items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, separators=(",", ":"))
