"""Stations and picks from tables, for locating events with no server."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import cast

from processing.events.model_drafts import DELAY_COLUMNS
from processing.seismology.geometry import Position
from processing.seismology.location import Observation
from processing.seismology.velocity_model import Phase
from rsn.clock import to_ns
from rsn.errors import InputError
from rsn.tables import Column, Number, Row, TableOptions, Text, Time, read_table
from stations.metadata.table import COLUMNS as SITE_COLUMNS
from stations.metadata.table import NETWORK, STATION

_OF_A_SITE = ("network", "station", "latitude", "longitude", "elevation_m", "burial_m", "gps")
STATION_COLUMNS = [
    *(column for column in SITE_COLUMNS if column.name in _OF_A_SITE),
    *DELAY_COLUMNS,
]
PICK_COLUMNS = [
    Column("event", Text(), aliases=("event id", "id", "evid"), required=False),
    NETWORK,
    STATION,
    Column("phase", Text(), aliases=("phase hint", "wave")),
    Column("time", Time(), aliases=("arrival time", "arrival", "pick time", "pick")),
    Column(
        "uncertainty_s",
        Number(maximum=3600, unit="s"),
        aliases=("error", "sigma", "unc", "time error", "pick error"),
        required=False,
    ),
]
# The direct wave, and those refracted along the Conrad and the Moho: any can be the first. Older
# bulletins put I or E before it, for an impulsive or emergent onset.
_FIRST_ARRIVAL = re.compile(r"[IE]?[PS][gbn*1]?", re.IGNORECASE)
# An S wave crosses 3,000 km in less.
_LONGEST_EVENT_S = 1200


@dataclass(frozen=True)
class Station:
    code: str
    position: Position
    is_timed: bool
    delays_s: tuple[float, float]


@dataclass
class PickedEvent:
    name: str
    rows: list[int] = field(default_factory=list)
    observations: list[Observation] = field(default_factory=list)


def read_stations(path: Path, options: TableOptions) -> dict[str, Station]:
    stations: dict[str, Station] = {}
    for row in read_table(path, STATION_COLUMNS, path.name, options):
        depth_km = ((row["burial_m"] or 0) - row["elevation_m"]) / 1000
        station = Station(
            _code(row),
            Position(row["latitude"], row["longitude"], depth_km),
            row["gps"] is not False,
            (row["p_delay_s"] or 0, row["s_delay_s"] or 0),
        )
        if stations.setdefault(station.code, station) != station:
            raise row.error(f"{station.code} is listed before, with other figures.")
    return stations


def read_picks(
    path: Path, stations: dict[str, Station], options: TableOptions
) -> tuple[list[PickedEvent], set[str]]:
    """The events in the file's order, and the names of the later phases that were passed over."""
    events: dict[str, PickedEvent] = {}
    passed_over = set()
    rows = read_table(path, PICK_COLUMNS, path.name, options)
    has_names = any(row["event"] for row in rows)
    for row in rows:
        if has_names and not row["event"]:
            raise row.error("this pick names no event, though others do.")
        name = row["event"] or path.stem
        event = events.setdefault(name, PickedEvent(name))
        event.rows.append(row.number)
        if _FIRST_ARRIVAL.fullmatch(row["phase"]):
            event.observations.append(_observation(row, _station(row, stations)))
        else:
            passed_over.add(row["phase"])
    for event in events.values():
        _check_is_one(event, path.name)
    return list(events.values()), passed_over


def _check_is_one(event: PickedEvent, file_name: str) -> None:
    """Among sites with GPS: another's clock may be wrong by any amount."""
    times_s = sorted(one.time_ns / 1e9 for one in event.observations if one.timed)
    # Between the quartiles, so that one pick with a mistyped date is left to be named as wrong.
    middle = times_s[len(times_s) // 4 : len(times_s) - len(times_s) // 4]
    if middle and middle[-1] - middle[0] > _LONGEST_EVENT_S:
        raise InputError(
            f"{file_name}: the picks of {event.name} are too far apart in time to be one event's. "
            "Name each pick's event, in a column headed event."
        )


def _code(row: Row) -> str:
    has_network = row["network"] and "." not in row["station"]
    return (f"{row['network']}.{row['station']}" if has_network else row["station"]).upper()


def _station(row: Row, stations: dict[str, Station]) -> Station:
    """Either table may leave network codes out, as long as that leaves no doubt."""
    code = _code(row)
    if found := stations.get(code) or stations.get(code.rpartition(".")[2]):
        return found
    alike = [one for name, one in stations.items() if name.rpartition(".")[2] == code]
    if len(alike) == 1:
        return alike[0]
    pick = f"the {row['phase']} pick at {code}"
    if alike:
        raise row.error(f"{pick} could be {' or '.join(s.code for s in alike)}: add its network.")
    raise row.error(f"{pick} names a station that is not in the table of stations.")


def _observation(row: Row, station: Station) -> Observation:
    phase = cast(Phase, row["phase"].upper().lstrip("IE")[0])
    return Observation(
        site=station.code,
        phase=phase,
        time_ns=to_ns(row["time"]),
        uncertainty_s=row["uncertainty_s"] or 0,
        sensor=station.position,
        timed=station.is_timed,
        delay_s=station.delays_s[phase == "S"],
    )
