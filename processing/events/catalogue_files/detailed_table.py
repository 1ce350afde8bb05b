"""A catalogue as a table, with all that an import keeps. It reads what an export writes."""

from dataclasses import replace
from typing import Any

from processing.events.catalogue_files import words
from processing.events.catalogue_files.listed import MAX_EVENTS, Details, Listed, Quality
from processing.events.catalogue_files.table import COLUMNS, listed_of
from rsn.tables import Column, Flag, Number, Row, TableOptions, Text
from rsn.tables.cells import quoted
from stations.geography.grids import Grid
from stations.geography.tables import read_placed_table
from stations.metadata.table import LATITUDE, LONGITUDE


def _optional(name: str, kind: Any, *aliases: str) -> Column:
    return Column(name, kind, aliases=aliases, required=False)


_SECONDS = Number(minimum=0, maximum=1000, unit="s")
# Mines give errors in metres and agencies in kilometres, and the two overlap.
_ERROR = Number(minimum=0, maximum=20_000, unit="km", ambiguous_above=0)
_COUNT = Number(minimum=0, maximum=100_000)
_OF_ITS_LAST_HOME = ("network", "imported_from", "imported_id")  # In an export
_MOST_NAMED = 12
_HEIGHT = Number(minimum=-800_000, maximum=9000, unit="m")
_COLUMNS = [
    *(one for one in COLUMNS if one.name not in ("latitude", "longitude")),
    LATITUDE,
    LONGITUDE,
    _optional("elevation_m", _HEIGHT, "elev"),
    _optional("magnitude_is_provisional", Flag()),
    _optional("magnitude_is_lower_bound", Flag()),
    _optional("type", Text(80), "event type"),
    _optional("state", Text(80), "status", "review state", "evaluation status"),
    _optional("evaluation_mode", Text(80)),
    _optional("time_error_s", _SECONDS),
    _optional("horizontal_error_km", _ERROR, "erh"),
    _optional("depth_error_km", _ERROR, "erz", "vertical error"),
    _optional("depth_is_fixed", Flag()),
    _optional("at_edge", Flag()),
    _optional("location_grade", Text(1)),
    _optional("rms_s", _SECONDS),
    _optional("gap_deg", Number(minimum=0, maximum=360, unit="deg"), "azimuthal gap"),
    _optional("pick_count", _COUNT, "picks", "phases", "nph"),
    _optional("site_count", _COUNT, "sites", "stations", "nst"),
    _optional("is_simulated", Flag()),
]


def read_detailed_table(
    data: bytes, name: str, options: TableOptions, grid: Grid | None
) -> tuple[list[Listed], list[str]]:
    rows = read_placed_table(data, _COLUMNS, name, options, grid, MAX_EVENTS)
    unread = [quoted(one) for one in rows[0].unread if one not in _OF_ITS_LAST_HOME]
    named = ", ".join(unread[:_MOST_NAMED])
    more = f" and {len(unread) - _MOST_NAMED} more" * (len(unread) > _MOST_NAMED)
    note = f"These columns of {name} are not kept: {named}{more}."
    return [_detailed(row) for row in rows], [note] * bool(unread)


def _detailed(row: Row) -> Listed:
    if row["depth_km"] is None and row["elevation_m"] is not None:
        row.values["depth_km"] = round(-row["elevation_m"] / 1000, 7)
    said = row["state"] or row["evaluation_mode"] or "confirmed"
    if (state := words.state_named(said)) is None:
        raise row.error(f"{said!r} is no state. Write confirmed, unreviewed or rejected.")
    flags = (
        "depth_is_fixed",
        "magnitude_is_provisional",
        "magnitude_is_lower_bound",
        "is_simulated",
    )
    is_fixed, is_provisional, is_bound, is_simulated = (bool(row[name]) for name in flags)
    details = Details(
        row["type"] or "", state, is_fixed, is_provisional, is_bound, is_simulated, _quality(row)
    )
    return replace(listed_of(row), details=details)


def _quality(row: Row) -> Quality:
    if (grade := row["location_grade"] and row["location_grade"].upper()) not in (
        None,
        *words.GRADES,
    ):
        raise row.error(f"{grade!r} is no location grade. Write A, B, C or D.")
    return Quality(
        row["time_error_s"],
        row["horizontal_error_km"],
        row["depth_error_km"],
        row["rms_s"],
        row["gap_deg"],
        _whole(row, "pick_count"),
        _whole(row, "site_count"),
        grade,
        row["at_edge"],
    )


def _whole(row: Row, name: str) -> int | None:
    if row[name] is not None and row[name] % 1:
        raise row.error(f"its {name} must be a whole number.")
    return None if row[name] is None else int(row[name])
