"""A grid whose truth comes from geodesics, and a drawing on it."""

import math
from io import BytesIO, StringIO

import ezdxf
from pyproj import Geod

from stations.models import MineGrid

ORIGIN, NORTH_DEG, SEA_LEVEL = (-30.42, 121.08), 37, 5000
MARKUP = "=1+1 <img src=x onerror=\"alert(1)\"> & 'Sons'"


def degrees_of(easting, northing):
    """The origin is at 10,000 E and 20,000 N."""
    east, north = easting - 10_000, northing - 20_000
    azimuth_deg = NORTH_DEG + math.degrees(math.atan2(east, north))
    found = Geod(ellps="WGS84").fwd(*ORIGIN[::-1], azimuth_deg, math.hypot(east, north))
    return found[1], found[0]


def control_points():
    figures = {"north_deg": 35, "sea_level": SEA_LEVEL}
    for n, point in enumerate([(8000, 19_000), (13_000, 21_500)], 1):
        names = (f"{name}_{n}" for name in ("latitude", "longitude", "easting", "northing"))
        figures |= dict(zip(names, (*degrees_of(*point), *point), strict=True))
    return figures


def give_grid(network):
    return MineGrid.objects.create(network=network, **control_points())


def workings():
    document = ezdxf.new()
    space = document.modelspace()
    space.add_lwpolyline(
        [(9000, 20_000), (11_000, 20_000), (11_000, 22_000)], dxfattribs={"layer": "Drives"}
    )
    document.blocks.new("shaft").add_circle((0, 0), 1)
    space.add_blockref("shaft", (10_000, 21_000), {"layer": "Shafts", "xscale": 300, "yscale": 300})
    space.add_text(MARKUP, dxfattribs={"insert": (10_000, 20_000)})
    document.layers.add("Old").off()
    space.add_line((9000, 19_000), (9500, 19_000), {"layer": "Old"})
    space.add_line((5e6, 0), (5e6, 1), {"layer": "Title"})
    space.add_hatch()
    return document


def saved(document, form="asc"):
    file = StringIO() if form == "asc" else BytesIO()
    document.write(file, form)
    return file.getvalue().encode() if form == "asc" else file.getvalue()
