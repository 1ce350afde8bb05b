"""Reading sites from StationXML."""

import warnings
from io import BytesIO
from typing import Any

from rsn.errors import InputError
from stations.metadata.descriptions import SiteDescription, describe_channel, site_code, utc


def is_xml(data: bytes) -> bool:
    return data[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"<")


def read_stationxml(data: bytes, name: str) -> list[SiteDescription]:
    inventory = parse(data, name)
    return [_describe(net.code, station, name) for net in inventory for station in net]


def parse(data: bytes, name: str) -> Any:
    from obspy import read_inventory

    head = data[:10_000].replace(b"\0", b"")
    if b"FDSNStationXML" not in head or b"<!DOCTYPE" in head:
        raise InputError(f"{name} is XML, but not FDSN StationXML.")
    with warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always")
        try:
            inventory = read_inventory(BytesIO(data), format="STATIONXML")
        except Exception as error:  # Whatever a missing or malformed element happens to raise
            raise InputError(f"{name} is not sound StationXML: {error}") from error
    # ObsPy drops a channel that lacks a coordinate, and only warns.
    for complaint in complaints:
        if "complete set of coordinates" in str(complaint.message):
            raise InputError(f"{name}: {str(complaint.message).split(' and thus')[0]}.")
    return inventory


def _describe(network_code: str, station: Any, name: str) -> SiteDescription:
    code = site_code(network_code, station.code, name)
    fields = {
        "latitude": float(station.latitude),
        "longitude": float(station.longitude),
        "elevation_m": float(station.elevation),
    }
    if station.site and station.site.name and station.site.name != station.code:
        fields["name"] = station.site.name[:120]
    channels = [describe_channel(name, code, one, ground_m(station, one)) for one in station]
    return SiteDescription(name, code, fields, utc(station.start_date), channels)


def ground_m(station: Any, channel: Any) -> float:
    """StationXML gives the sensor's elevation, but files made from SEED repeat the ground's."""
    elevation_m, burial_m = float(channel.elevation), float(channel.depth)
    repeats_ground = abs(elevation_m - float(station.elevation)) < burial_m / 2
    return elevation_m if repeats_ground else elevation_m + burial_m
