"""The columns of an export, and their values for any selection, in one query."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from typing import Any

from django.conf import settings
from django.db.models import Q, QuerySet
from django.db.models.expressions import Combinable
from django.utils.module_loading import import_string

from processing.events.models import Event
from stations.geography.grids import Grid

Record = dict[str, Any]
_AT_ONCE = 2000
_ORIGIN, _MAGNITUDE = "preferred_origin__", "preferred_magnitude__"


@dataclass(frozen=True)
class ExportColumn:
    """A lookup or expression on Event that gives one value for each, and how to write that.

    A higher app adds columns by naming a list of these in the setting RSN_EXPORT_COLUMNS.
    """

    name: str
    value: str | Combinable | Q
    convert: Callable[[Any], Any] | None = None  # Never given null
    parts: Sequence[str] = ()  # For one that is converted to a dictionary of these columns


def rounded(decimals: int) -> Callable[[float], float]:
    return lambda value: round(value, decimals)


def _iso(time: datetime) -> str:
    return time.isoformat(timespec="microseconds").replace("+00:00", "Z")


_OWN = [
    ExportColumn("id", "public_id"),
    ExportColumn("time", "time", _iso),
    ExportColumn("latitude", f"{_ORIGIN}latitude", rounded(9)),
    ExportColumn("longitude", f"{_ORIGIN}longitude", rounded(9)),
    ExportColumn("depth_km", f"{_ORIGIN}depth_km", rounded(7)),
    ExportColumn("magnitude", f"{_MAGNITUDE}value", rounded(4)),
    ExportColumn("magnitude_type", f"{_MAGNITUDE}type"),
    ExportColumn("magnitude_uncertainty", f"{_MAGNITUDE}uncertainty", rounded(4)),
    ExportColumn("magnitude_is_provisional", f"{_MAGNITUDE}is_final", lambda final: not final),
    ExportColumn("magnitude_is_lower_bound", f"{_MAGNITUDE}is_lower_bound"),
    ExportColumn("type", "type"),
    ExportColumn("state", "state"),
    ExportColumn("time_error_s", f"{_ORIGIN}time_error_s", rounded(6)),
    ExportColumn("horizontal_error_km", f"{_ORIGIN}horizontal_major_km", rounded(6)),
    ExportColumn("depth_error_km", f"{_ORIGIN}depth_error_km", rounded(6)),
    ExportColumn("depth_is_fixed", f"{_ORIGIN}settings", lambda s: s["fixed_depth_km"] is not None),
    ExportColumn("at_edge", f"{_ORIGIN}at_edge"),
    ExportColumn("location_grade", f"{_ORIGIN}grade"),
    ExportColumn("rms_s", f"{_ORIGIN}rms_s", rounded(6)),
    ExportColumn("gap_deg", f"{_ORIGIN}gap_deg", rounded(2)),
    ExportColumn("pick_count", f"{_ORIGIN}pick_count"),
    ExportColumn("site_count", f"{_ORIGIN}site_count"),
    ExportColumn("network", "network__slug"),
    ExportColumn(
        "is_simulated",
        Q(network__is_simulated=True) | Q(preferred_origin__warnings__icontains='"simulated"'),
        bool,
    ),
    ExportColumn("imported_from", "imported_from"),
    ExportColumn("imported_id", "imported_id"),
]
_OF_MAGNITUDE = [one.name for one in _OWN if one.name.startswith("magnitude")]


class Export:
    """A selection as records, each with every name. What is not known is None."""

    def __init__(self, events: QuerySet[Event], grid: Grid | None) -> None:
        added = settings.RSN_EXPORT_COLUMNS
        self.columns = [*_OWN, *(column for name in added for column in import_string(name))]
        self.events, self.grid = events, grid
        self.grid_names = [f"{axis}_{grid.unit}" for axis in (*grid.axes, "level")] if grid else []
        self.names = [name for one in self.columns for name in one.parts or [one.name]]
        after = self.names.index("depth_km") + 1
        self.names[after:after] = self.grid_names

    def batches(self) -> Iterator[list[Record]]:
        values: list[Any] = [column.value for column in self.columns]
        rows = self.events.values_list(*values).iterator(_AT_ONCE)
        while batch := [self._record(row) for row in islice(rows, _AT_ONCE)]:
            if self.grid:
                self._place(self.grid, [one for one in batch if one["latitude"] is not None])
            yield batch

    def _record(self, row: Sequence[Any]) -> Record:
        record = dict.fromkeys(self.names)
        for column, value in zip(self.columns, row, strict=True):
            if value is not None and value != "":
                cell = column.convert(value) if column.convert else value
                record |= cell if column.parts else {column.name: cell}
        return record | dict.fromkeys(_OF_MAGNITUDE) if record["magnitude"] is None else record

    def _place(self, grid: Grid, records: list[Record]) -> None:
        across, along, level = self.grid_names
        xs, ys = grid.to_grid(
            *([one[name] for one in records] for name in ("latitude", "longitude"))
        )
        for record, x, y in zip(records, xs.tolist(), ys.tolist(), strict=True):
            if math.isfinite(x + y):
                record[across], record[along] = round(x, 3), round(y, 3)
            if record["depth_km"] is not None:
                record[level] = round(grid.level(-1000 * record["depth_km"]), 3)
