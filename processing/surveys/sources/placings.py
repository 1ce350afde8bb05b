"""How a survey's sensors stood, from its station table or StationXML."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import combinations

import numpy as np

from processing.seismology.recording import Response
from processing.surveys.packing import storable
from processing.surveys.sources.places import PLACE_COLUMNS, Place, places_in, read_placed
from processing.surveys.sources.stations import ALL_TIME
from rsn.clock import to_ns
from rsn.errors import InputError
from rsn.tables import Column, Number, Row, TableOptions, Text
from rsn.tables.limits import MAX_FILE_BYTES
from stations.geography.grids import Grid
from stations.metadata import table
from stations.metadata.responses import table_of
from stations.metadata.stationxml import is_xml, read_stationxml
from stations.spans import Span

MOST_PLACINGS = 3000
_GEOPHONE = ("natural_frequency_hz", "damping", "counts_per_m_s")
_BORROWED = ("network", "azimuth_deg", "start", "end", *_GEOPHONE)
COLUMNS = [
    Column("station", Text(max_length=30), table.STATION.aliases),
    Column("point", Text(max_length=30), ("point name",), required=False),
    *PLACE_COLUMNS,
    Column("elevation_m", Number("m", -12_000, 20_000), ("elev", "z", "height"), required=False),
    *(column for column in table.COLUMNS if column.name in _BORROWED),
]


@dataclass(frozen=True, eq=False)
class Placing:
    """`recorder` is STA or NET.STA, as in the files. `point` names one of its places, if it moved.

    Without a `channel` (LOC.CHA) it is of all of them, and the azimuth is the first horizontal's.
    """

    recorder: str
    point: str
    place: Place
    span: Span
    azimuth_deg: float | None
    response: Response | None
    channel: str = ""
    dip_deg: float | None = None


storable(Placing, Response, Span)


def read_placings(
    data: bytes, name: str, options: TableOptions, grid: Grid | None = None
) -> list[Placing]:
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{name} is over the limit of {MAX_FILE_BYTES // 10**6} MB.")
    if is_xml(data):
        placings = list(_from_stationxml(data, name))
    else:
        placings = _from_table(read_placed(data, COLUMNS, name, options, grid, MOST_PLACINGS))
    if not placings:
        raise InputError(f"{name} holds no station.")
    _check_count(len(placings), name)
    return placings


def _check_count(count: int, name: str) -> None:
    if count > MOST_PLACINGS:
        raise InputError(f"{name} is over the limit of {MOST_PLACINGS} rows or channel epochs.")


def _from_stationxml(data: bytes, name: str) -> Iterator[Placing]:
    for site in read_stationxml(data, name):
        if not site.channels:
            given = {one: site.fields[one] for one in ("latitude", "longitude", "elevation_m")}
            yield Placing(site.code, "", Place(**given), ALL_TIME, None, None)
        for channel in site.channels:
            at, response = channel.epoch, table_of(channel.epoch)
            yield Placing(
                site.code,
                "",
                Place(at.latitude, at.longitude, elevation_m=at.elevation_m - at.burial_m),
                _span(at.start, at.end),
                at.azimuth_deg,
                Response(*response) if response else None,
                f"{channel.location_code}.{channel.code}",
                at.dip_deg,
            )


def _from_table(rows: list[Row]) -> list[Placing]:
    _check_count(len(rows), rows[0].file)
    placed = [(row, _placing(row, at)) for row, at in zip(rows, places_in(rows), strict=True)]
    for (first_row, first), (row, second) in combinations(placed, 2):
        if fault := _clash(first_row, first, row, second):
            raise row.error(
                f"{second.point or second.recorder} is in row {first_row.number} {fault}"
            )
    return [placing for _, placing in placed]


def _placing(row: Row, place: Place) -> Placing:
    has_network = row["network"] and "." not in row["station"]
    recorder = f"{row['network']}.{row['station']}" if has_network else row["station"]
    if row["start"] and row["end"] and row["end"] <= row["start"]:
        raise row.error("it must end after it starts.")
    span = _span(row["start"], row["end"])
    point = " ".join((row["point"] or "").split())
    placing = Placing(recorder.upper(), point, place, span, row["azimuth_deg"], None)
    lacking = [name for name in _GEOPHONE if row[name] is None]
    if 0 < len(lacking) < len(_GEOPHONE):
        raise row.error(f"a geophone's response also needs {' and '.join(lacking)}.")
    return (
        placing
        if lacking
        else replace(placing, response=_geophone(*map(row.__getitem__, _GEOPHONE)))
    )


def _clash(first_row: Row, first: Placing, row: Row, second: Placing) -> str:
    if first.recorder != second.recorder:
        names = {one.point or one.recorder.rpartition(".")[2] for one in (first, second)}
        is_taken = len(names) == 1 and bool(first.point or second.point)
        return "too, for another recorder. Give each point its own name." * is_taken
    if first.point == second.point and first.place != second.place:
        return "at another place. If it was moved, give each row a point, a start and an end."
    overlaps = first.span.start_ns < second.span.end_ns and second.span.start_ns < first.span.end_ns
    if overlaps and first_row.values != row.values:
        return "too, for the same time. Keep one row, or give each a start and an end."
    return ""


def _span(start: datetime | None, end: datetime | None) -> Span:
    return Span(
        to_ns(start) if start else ALL_TIME.start_ns, to_ns(end) if end else ALL_TIME.end_ns
    )


def _geophone(natural_hz: float, damping: float, counts_per_m_s: float) -> Response:
    """Worked out here, since ObsPy would take half of the memory that a day's analysis may."""
    hz = np.geomspace(0.01, 5000, 400)
    s, omega = 2j * math.pi * hz, 2 * math.pi * natural_hz
    return Response(hz, counts_per_m_s * s**2 / (s**2 + 2 * damping * omega * s + omega**2))
