"""Directions of displacement that were measured by other means, for the map."""

import math

from django.db import transaction

from processing.surveys.models import Displacement
from processing.surveys.reports.report import Movement
from processing.surveys.sources.places import (
    PLACE_COLUMNS,
    Place,
    grid_north_deg,
    places_in,
    read_placed,
)
from rsn.accounts.models import User
from rsn.errors import InputError
from rsn.tables import Column, Number, Row, TableOptions, Text
from stations.geography.grids import Grid
from stations.models import Network

MOST_POINTS = 2000
_SHIFT = Number("mm", -1e6, 1e6)
COLUMNS = [
    Column("point", Text(max_length=60), ("name", "prism", "id", "station", "target")),
    *PLACE_COLUMNS,
    Column("azimuth_deg", Number("deg", -360, 360), ("direction", "bearing", "trend"), False),
    Column("displacement_mm", Number("mm", 0, 1e6), ("movement", "magnitude"), False),
    Column("d_east_mm", _SHIFT, ("de", "dx", "delta east"), False),
    Column("d_north_mm", _SHIFT, ("dn", "dy", "delta north"), False),
]


def read_movements(
    data: bytes, name: str, options: TableOptions, grid: Grid | None = None
) -> list[Movement]:
    """Directions beside the mine grid's coordinates are on that grid, and are turned to true."""
    rows = read_placed(data, COLUMNS, name, options, grid, MOST_POINTS)
    found: dict[str, Movement] = {}
    for row, place in zip(rows, places_in(rows), strict=True):
        azimuth_deg, size_mm = _vector(row)
        if grid and row[grid.axes[0]] is not None and not place.is_local:
            azimuth_deg = round(azimuth_deg + grid_north_deg(grid, place), 1) % 360
        movement = Movement(" ".join(row["point"].split()), place, azimuth_deg, size_mm)
        if movement.name.lower().rstrip("s:") in ("total", "sum", "mean", "average"):
            raise row.error(f"{movement.name!r} is no point. Delete the row.")
        if found.setdefault(movement.name, movement) != movement:
            raise row.error(f"{movement.name} is in an earlier row too. Keep one for each point.")
    return list(found.values())


@transaction.atomic
def store_movements(network: Network, movements: list[Movement], author: User | None) -> None:
    """Each takes the place of any earlier one at its point."""
    network.displacements.filter(point__in=[one.name for one in movements]).delete()
    Displacement.objects.bulk_create(
        Displacement(
            network=network,
            author=author,
            point=one.name,
            azimuth_deg=one.azimuth_deg,
            displacement_mm=one.displacement_mm,
            **one.place.pair,
        )
        for one in movements
    )
    _check_count(network.displacements.count())


def movements_of(network: Network, *, is_local: bool) -> list[Movement]:
    return [
        Movement(
            row.point,
            Place(row.latitude, row.longitude, row.x_east_m, row.y_north_m),
            row.azimuth_deg,
            row.displacement_mm,
        )
        for row in network.displacements.filter(latitude__isnull=is_local)
    ]


def _vector(row: Row) -> tuple[float, float | None]:
    if row["azimuth_deg"] is not None:
        return row["azimuth_deg"] % 360, row["displacement_mm"]
    east_mm, north_mm = row["d_east_mm"], row["d_north_mm"]
    if east_mm is None or north_mm is None:
        raise row.error("it has no direction. Give azimuth_deg, or d_east_mm and d_north_mm.")
    azimuth_deg = math.degrees(math.atan2(east_mm, north_mm))
    return round(azimuth_deg, 1) % 360, round(math.hypot(east_mm, north_mm), 3)


def _check_count(count: int) -> None:
    if count > MOST_POINTS:
        raise InputError(f"A network can have at most {MOST_POINTS:,} displacement points.")
