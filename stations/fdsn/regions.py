"""The box and the ring that a request can ask for. With both, a place must be in both."""

import math

from django.db.models import F, Q, QuerySet
from django.db.models.functions import Cos, Power, Radians, Sin

from stations.fdsn.service import Parameter
from stations.fdsn.values import number, number_range

REGION = (
    Parameter("minlatitude", "minlat", "xs:double", "-90"),
    Parameter("maxlatitude", "maxlat", "xs:double", "90"),
    Parameter("minlongitude", "minlon", "xs:double", "-180"),
    Parameter("maxlongitude", "maxlon", "xs:double", "180"),
    Parameter("latitude", "lat", "xs:double", "0"),
    Parameter("longitude", "lon", "xs:double", "0"),
    Parameter("minradius", type="xs:double", default="0"),
    Parameter("maxradius", type="xs:double", default="180"),
)


def in_region(rows: QuerySet, given: dict[str, str], prefix: str = "") -> QuerySet:
    """The rows have a latitude and a longitude, under this prefix."""
    rows = rows.filter(**{f"{prefix}latitude__range": number_range(given, "latitude", -90, 90)})
    west, east = (number(given, f"{end}longitude", -180, 180) or 0 for end in ("min", "max"))
    sides = Q(**{f"{prefix}longitude__gte": west}), Q(**{f"{prefix}longitude__lte": east})
    # A box that starts east of its end crosses the antimeridian.
    rows = rows.filter(sides[0] & sides[1] if west <= east else sides[0] | sides[1])
    return _in_ring(rows, given, prefix)


def _in_ring(rows: QuerySet, given: dict[str, str], prefix: str) -> QuerySet:
    """By haversines, which keep their digits over the few metres that matter in a mine."""
    latitude = math.radians(number(given, "latitude", -90, 90) or 0)
    longitude = math.radians(number(given, "longitude", -180, 180) or 0)
    inner_deg, outer_deg = (one or 0 for one in number_range(given, "radius", 0, 180))
    north, east = Radians(F(f"{prefix}latitude")), Radians(F(f"{prefix}longitude"))
    across = Cos(north) * math.cos(latitude) * Power(Sin((east - longitude) / 2), 2)
    rows = rows.alias(haversine=Power(Sin((north - latitude) / 2), 2) + across)
    if inner_deg > 0:
        rows = rows.filter(haversine__gte=_haversine(inner_deg))
    return rows.filter(haversine__lte=_haversine(outer_deg)) if outer_deg < 180 else rows


def _haversine(angle_deg: float) -> float:
    return math.sin(math.radians(angle_deg) / 2) ** 2
