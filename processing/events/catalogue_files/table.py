"""A catalogue as a table."""

from dataclasses import replace

from processing.events.catalogue_files.listed import MAX_EVENTS, Listed
from rsn.tables import Column, Number, Row, TableOptions, Text, Time
from stations.geography.grids import Grid
from stations.geography.tables import read_placed_table
from stations.metadata.table import LATITUDE, LONGITUDE, signed_longitude

# No natural earthquake near a mine's network is deeper, and a mine's depths in metres all are.
_DEPTH = Number(minimum=-9, maximum=800, unit="km", ambiguous_above=50)
_SIZE = Number(minimum=-6, maximum=10)
# In the order that they are preferred in, after a column that is simply the magnitude
_TYPED = {
    "ML": ("local magnitude", "local mag", "richter", "richter magnitude"),
    "Mw": ("moment magnitude", "moment mag"),
    "MLv": (),
    "Md": (),
    "Mn": (),
}
COLUMNS = [
    Column("id", Text(255), aliases=("event", "event id", "evid", "eventid"), required=False),
    Column("time", Time(), aliases=("origin time", "event time", "origintime", "utc")),
    replace(LATITUDE, required=False),
    replace(LONGITUDE, required=False),
    Column("depth_km", _DEPTH, required=False),
    Column("magnitude", _SIZE, aliases=("mag", "m", "preferred magnitude"), required=False),
    *(
        Column(
            name, _SIZE, (*aliases, f"magnitude {name}", f"mag {name}", f"{name} magnitude"), False
        )
        for name, aliases in _TYPED.items()
    ),
    Column(
        "magnitude_uncertainty",
        Number(minimum=0, maximum=5),
        aliases=("magnitude error", "mag error", "magerror"),
        required=False,
    ),
    Column("magnitude_type", Text(32), aliases=("mag type", "magtype"), required=False),
]


def read_event_table(
    data: bytes, name: str, options: TableOptions, grid: Grid | None
) -> list[Listed]:
    rows = read_placed_table(data, COLUMNS, name, options, grid, MAX_EVENTS)
    return [listed_of(row) for row in rows]


def listed_of(row: Row) -> Listed:
    if (row["latitude"] is None) != (row["longitude"] is None):
        raise row.error("give both a latitude and a longitude, or neither.")
    if row["magnitude"] is None and (kind := next((k for k in _TYPED if row[k] is not None), None)):
        row.values.update(magnitude=row[kind], magnitude_type=kind)
    return Listed(
        source=f"{row.file}, row {row.number}",
        id=row["id"] or "",
        time=row["time"],
        latitude=row["latitude"],
        longitude=row["longitude"] and signed_longitude(row["longitude"]),
        depth_km=row["depth_km"],
        magnitude=row["magnitude"],
        magnitude_uncertainty=row["magnitude_uncertainty"],
        magnitude_type=row["magnitude_type"] or "",
    )
