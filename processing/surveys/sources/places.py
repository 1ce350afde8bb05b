"""Where stations and displacement points are: on the Earth, or on a survey's own grid."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from processing.seismology.filters import Samples
from processing.seismology.geometry import LocalPlane, Position, azimuth_deg
from processing.surveys.packing import storable
from rsn.tables import Column, Number, Row, TableOptions, read_table
from stations.geography.grids import Grid
from stations.geography.tables import read_placed_table
from stations.metadata.table import LATITUDE, LONGITUDE, signed_longitude

_GRID = Number(minimum=-1e8, maximum=1e8, unit="m")
PLACE_COLUMNS = [
    Column(LATITUDE.name, LATITUDE.kind, LATITUDE.aliases, required=False),
    Column(LONGITUDE.name, LONGITUDE.kind, LONGITUDE.aliases, required=False),
    Column("x_east_m", _GRID, ("east", "easting", "x"), required=False),
    Column("y_north_m", _GRID, ("north", "northing", "y"), required=False),
]


@dataclass(frozen=True)
class Place:
    """It has a latitude and longitude, or else metres on a grid."""

    latitude: float | None = None
    longitude: float | None = None
    x_east_m: float | None = None
    y_north_m: float | None = None
    elevation_m: float | None = None

    @property
    def is_local(self) -> bool:
        return self.latitude is None

    @property
    def position(self) -> Position | None:
        if self.latitude is None or self.longitude is None:
            return None
        return Position(self.latitude, self.longitude, -(self.elevation_m or 0) / 1000)

    @property
    def pair(self) -> dict[str, float | None]:
        """As a table's two columns."""
        names = ("x_east_m", "y_north_m") if self.is_local else ("latitude", "longitude")
        return {name: getattr(self, name) for name in names}


storable(Place)


def read_placed(
    data: bytes,
    columns: Sequence[Column],
    name: str,
    options: TableOptions,
    grid: Grid | None,
    most_rows: int,
) -> list[Row]:
    """Eastings and northings are on the mine grid. Without one, they are on the table's own."""
    if grid is None:
        return read_table(data, columns, name, options, most_rows)
    own = [replace(one, aliases=(one.name[0],)) if one.kind is _GRID else one for one in columns]
    return read_placed_table(data, own, name, options, grid, most_rows)


def grid_north_deg(grid: Grid, place: Place) -> float:
    """Clockwise from true north. On a grid of southings, it is the way in which they fall."""
    assert place.latitude is not None
    assert place.longitude is not None
    across, along = grid.to_grid(place.latitude, place.longitude)
    ahead = grid.to_degrees(across, along + (100 if "northing" in grid.axes else -100))
    here = Position(place.latitude, place.longitude, 0)
    return azimuth_deg(here, Position(float(ahead[0]), float(ahead[1]), 0))


def places_in(rows: Sequence[Row]) -> list[Place]:
    """Of one kind throughout: geographic if every row allows."""
    geographic, local = ("latitude", "longitude"), ("x_east_m", "y_north_m")
    lacking = [[r for r in rows if None in (r[a], r[b])] for a, b in (geographic, local)]
    if all(lacking):
        raise min(lacking, key=len)[0].error(
            "it has no place. Give every row a latitude and longitude, or every row an x_east_m "
            "and a y_north_m."
        )
    return [_place(row, is_local=bool(lacking[0])) for row in rows]


def _place(row: Row, *, is_local: bool) -> Place:
    elevation_m = row["elevation_m"] if "elevation_m" in row.values else None
    if is_local:
        return Place(None, None, row["x_east_m"], row["y_north_m"], elevation_m)
    return Place(row["latitude"], signed_longitude(row["longitude"]), elevation_m=elevation_m)


def offsets_m(places: Sequence[Place]) -> Samples:
    """Rows of east and north from the first. All must be of one kind."""
    pairs = np.array([list(one.pair.values()) for one in places], dtype=float)
    if places[0].is_local:
        return pairs - pairs[0]
    return 1000 * np.column_stack(LocalPlane(*pairs[0]).to_km(*pairs.T))


def moved(start: Place, east_m: Samples, north_m: Samples) -> list[Place]:
    first, second = np.array(list(start.pair.values()), dtype=float)
    if start.is_local:
        pairs = np.round([first + east_m, second + north_m], 2).T.tolist()
        return [Place(None, None, *pair) for pair in pairs]
    degrees = LocalPlane(first, second).to_degrees(east_m / 1000, north_m / 1000)
    return [Place(*pair) for pair in np.round(degrees, 7).T.tolist()]
