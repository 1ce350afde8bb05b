"""Tables whose positions may be on the mine grid."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from rsn.errors import InputError
from rsn.tables import Column, Number, Row, TableOptions, read_table
from stations.geography.grids import Grid

_PLACE = ("latitude", "longitude", "elevation_m", "depth_km")
_SAME_HEIGHT_M = 1


def read_placed_table(
    source: Path | bytes,
    columns: Sequence[Column],
    name: str,
    options: TableOptions,
    grid: Grid | None,
    most_rows: int,
) -> list[Row]:
    """As `read_table`. Where a row lacks a position or a height, the grid's columns give it."""
    if grid is None:
        return _read_without_grid(source, columns, name, options, most_rows)
    place = {column.name: column for column in columns if column.name in _PLACE}
    relaxed = [replace(one, required=False) if one.name in place else one for one in columns]
    rows = read_table(source, [*relaxed, *_grid_columns(grid)], name, options, most_rows)
    _fill_degrees([row for row in rows if row["latitude"] is row["longitude"] is None], grid)
    height = place.get("elevation_m") or place.get("depth_km")
    heights = place.keys() & {"elevation_m", "depth_km"}
    required = [column.name for column in place.values() if column.required]
    for row in rows:
        if height and row["level"] is not None and all(row[one] is None for one in heights):
            _fill_height(row, grid, height)
        if lacking := next((one for one in required if row[one] is None), None):
            other = "level" if lacking in heights else " and ".join(grid.axes)
            raise row.error(f"it has no {lacking}. Give that, or the mine grid's {other}.")
    return rows


def _read_without_grid(
    source: Path | bytes,
    columns: Sequence[Column],
    name: str,
    options: TableOptions,
    most_rows: int,
) -> list[Row]:
    try:
        return read_table(source, columns, name, options, most_rows)
    except InputError as error:
        if "no column for latitude" not in str(error):
            raise
        advice = "For eastings and northings, first give the network a mine grid, under Set-up."
        raise InputError(f"{error} {advice}") from error


def _grid_columns(grid: Grid) -> list[Column]:
    """Not x and y, which surveyors in some countries use the other way round."""
    length = Number(unit=grid.unit, minimum=-1e8, maximum=1e8)
    aliases = {axis: (axis.removesuffix("ing"),) for axis in grid.axes}
    return [
        Column(name, length, (*others, f"mine {name}", f"grid {name}"), required=False)
        for name, others in (aliases | {"level": ("rl", "reduced level")}).items()
    ]


def _fill_degrees(rows: list[Row], grid: Grid) -> None:
    across, along = grid.axes
    for row in rows:
        if (row[across] is None) != (row[along] is None):
            raise row.error(f"give both its {across} and its {along}.")
    if not (rows := [row for row in rows if row[across] is not None]):
        return
    degrees = grid.to_degrees(*([row[axis] for row in rows] for axis in grid.axes))
    for row, (latitude, longitude) in zip(rows, np.c_[degrees].round(9).tolist(), strict=True):
        if not abs(latitude) <= 90:
            raise row.error(f"its {across} and {along} lie outside the mine grid.")
        _check_elevation(row, grid)
        row.values.update(latitude=latitude, longitude=longitude)


def _check_elevation(row: Row, grid: Grid) -> None:
    """Beside an easting, many mines' "elevation" is on the grid too."""
    elevation_m, level = row.values.get("elevation_m"), row["level"]
    if not isinstance(elevation_m, float) or (grid.sea_level, grid.unit) == (0, "m"):
        return
    if level is None or abs(grid.elevation_m(level) - elevation_m) > _SAME_HEIGHT_M:
        raise row.error(
            "its elevation could be above sea level or on the mine grid. Beside grid coordinates, "
            "give the height on the grid instead, in a column named level."
        )


def _fill_height(row: Row, grid: Grid, column: Column) -> None:
    elevation_m = grid.elevation_m(row["level"])
    value = round(elevation_m, 4) if column.name == "elevation_m" else round(-elevation_m / 1000, 7)
    kind = column.kind
    assert isinstance(kind, Number)
    if not (kind.minimum or 0) <= value <= (kind.maximum or 0):
        raise row.error(
            f"its level would be {elevation_m:,.0f} m above sea level. Check it, and the mine "
            "grid's level at sea level."
        )
    row.values[column.name] = value
