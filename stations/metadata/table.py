"""Reading sites from a table: a row for each site, or for each sensor and epoch at it."""

import re
from typing import Any

from rsn.tables import Column, Flag, Number, Row, TableOptions, Text, Time
from stations.geography.grids import Grid
from stations.geography.tables import read_placed_table
from stations.metadata.data_sheets import Pendulum, Placing, new_channel
from stations.metadata.descriptions import (
    ChannelDescription,
    SiteDescription,
    describe_channel,
    site_code,
)


def _optional(name: str, kind: Any, *aliases: str) -> Column:
    return Column(name, kind, aliases=aliases, required=False)


NETWORK = _optional("network", Text(), "net", "network code")
STATION = Column("station", Text(), aliases=("sta", "site", "code", "station code", "site code"))
MOST_ROWS = 50_000
LATITUDE = Column("latitude", Number(minimum=-90, maximum=90, unit="deg"), aliases=("lat",))
LONGITUDE = Column(
    "longitude", Number(minimum=-180, maximum=360, unit="deg"), aliases=("lon", "long")
)
COLUMNS = [
    NETWORK,
    STATION,
    LATITUDE,
    LONGITUDE,
    Column(
        "elevation_m",
        Number(minimum=-12_000, maximum=9_000, unit="m"),
        aliases=("elev", "altitude", "alt", "height"),
    ),
    _optional("name", Text(max_length=120), "site name", "station name"),
    _optional("burial_m", Number(minimum=0, maximum=12_000, unit="m"), "depth", "burial depth"),
    _optional("gps", Flag(), "has gps", "gps time"),
    _optional("location", Text(), "loc", "location code"),
    _optional("channels", Text(), "channel", "cha", "chan"),
    _optional("sample_rate_hz", Number(minimum=0.001, maximum=1e5, unit="Hz"), "rate", "sps"),
    _optional("natural_frequency_hz", Number(minimum=0.001, maximum=1000, unit="Hz"), "f0"),
    _optional("damping", Number(minimum=0.01, maximum=20)),
    _optional("counts_per_m_s", Number(minimum=1, unit="counts/m/s"), "sensitivity", "gain"),
    _optional("azimuth_deg", Number(minimum=-360, maximum=360, unit="deg"), "orientation"),
    _optional("start", Time(date_only=True), "start time", "start date", "installed", "from"),
    _optional("end", Time(date_only=True), "end time", "end date", "removed", "to"),
]
_GEOPHONE = ("natural_frequency_hz", "damping", "counts_per_m_s")


def read_station_table(
    data: bytes, name: str, options: TableOptions, network_code: str = "", grid: Grid | None = None
) -> list[SiteDescription]:
    rows = read_placed_table(data, COLUMNS, name, options, grid, MOST_ROWS)
    return [_describe(row, f"{name}, row {row.number}", network_code) for row in rows]


def signed_longitude(degrees_east: float) -> float:
    return degrees_east - 360 if degrees_east > 180 else degrees_east


def _describe(row: Row, source: str, default_network_code: str) -> SiteDescription:
    prefix, _, station_code = row["station"].rpartition(".")
    if not (network_code := prefix or row["network"] or default_network_code):
        raise row.error(
            f"{station_code} has no FDSN network code. Add a network column, or give one for "
            "every row with --network-code."
        )
    code = site_code(network_code, station_code, source)
    fields = {
        "latitude": row["latitude"],
        "longitude": signed_longitude(row["longitude"]),
        "elevation_m": row["elevation_m"],
        "name": row["name"],
        "burial_m": row["burial_m"],
        "has_gps": row["gps"],
    }
    given = {name: value for name, value in fields.items() if value is not None}
    channels = [_channel(row, source, code, one, given) for one in _channel_codes(row)]
    return SiteDescription(source, code, given, row["start"], channels)


def _channel_codes(row: Row) -> list[str]:
    lacking = [name for name in _GEOPHONE if row[name] is None]
    if len(lacking) < len(_GEOPHONE) and (lacking or not row["channels"]):
        needed = " and ".join(lacking + ([] if row["channels"] else ["channels"]))
        raise row.error(f"a geophone's response also needs {needed}.")
    codes = re.findall(r"[^\s,;]+", (row["channels"] or "").upper())
    return [code + end for code in codes for end in ("ZNE" if len(code) == 2 else [""])]


def _channel(
    row: Row, source: str, code: str, channel_code: str, site: dict[str, Any]
) -> ChannelDescription:
    position = site["latitude"], site["longitude"], site["elevation_m"]
    placing = Placing(
        *position, row["burial_m"] or 0.0, row["azimuth_deg"], row["start"], row["end"]
    )
    sensor = Pendulum(*(row[name] for name in _GEOPHONE)) if row["counts_per_m_s"] else None
    rate_hz = row["sample_rate_hz"]
    channel = new_channel(row["location"] or "", channel_code, rate_hz, placing, sensor)
    return describe_channel(source, code, channel, site["elevation_m"])
