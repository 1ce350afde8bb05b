"""What a file says of its sites, whatever its format."""

import re
import zlib
from dataclasses import dataclass, field
from datetime import UTC, datetime
from io import BytesIO
from typing import Any

from rsn.errors import InputError
from stations.metadata.responses import UnusableResponseError, tabulate
from stations.models import Epoch


@dataclass
class ChannelDescription:
    source: str  # The file and row, for messages
    location_code: str
    code: str
    epoch: Epoch
    response_fault: str = ""


@dataclass
class SiteDescription:
    source: str
    code: str
    fields: dict[str, Any]  # Of Site: only those that the file gives
    since: datetime | None = None
    channels: list[ChannelDescription] = field(default_factory=list)


def site_code(network_code: str, station_code: str, source: str) -> str:
    code = f"{network_code}.{station_code}".upper()
    if not re.fullmatch(r"[A-Z0-9]{1,2}\.[A-Z0-9]{1,5}", code):
        raise InputError(
            f"{source}: {code!r} cannot be a site's code. As in miniSEED, a network code has 1 or "
            "2 letters or digits, and a station code 1 to 5."
        )
    return code


def describe_channel(source: str, code: str, channel: Any, ground_m: float) -> ChannelDescription:
    """From an ObsPy channel of the site with this code, under ground at this elevation."""
    response = channel.response
    stated = response.instrument_sensitivity if response else None
    sensor = channel.sensor
    epoch = Epoch(
        start=utc(channel.start_date),
        end=utc(channel.end_date),
        rate_hz=float(channel.sample_rate) if channel.sample_rate else None,
        latitude=float(channel.latitude),
        longitude=float(channel.longitude),
        elevation_m=ground_m,
        burial_m=float(channel.depth),
        azimuth_deg=None if channel.azimuth is None else float(channel.azimuth),
        dip_deg=None if channel.dip is None else float(channel.dip),
        description=((sensor and (sensor.description or sensor.model or sensor.type)) or "")[:200],
        sensitivity=stated.value if stated else None,
        input_unit=((stated and stated.input_units) or "")[:40],
        stationxml=zlib.compress(_alone_as_xml(code, channel)),
    )
    location_code = channel.location_code.strip(" -").upper()
    description = ChannelDescription(source, location_code, channel.code.upper(), epoch)
    if epoch.start and epoch.end and epoch.end <= epoch.start:
        raise InputError(f"{source}: {code}.{location_code}.{channel.code} ends before it starts.")
    if response and (stated or response.response_stages):
        try:
            epoch.response = tabulate(response, epoch.rate_hz)
        except UnusableResponseError as fault:
            description.response_fault = str(fault)
    return description


def utc(moment: Any) -> datetime | None:
    return None if moment is None else moment.datetime.replace(tzinfo=UTC)


def _alone_as_xml(code: str, channel: Any) -> bytes:
    from obspy import Inventory, UTCDateTime
    from obspy.core.inventory import Network, Station

    network_code, station_code = code.split(".")
    station = Station(
        station_code, channel.latitude, channel.longitude, channel.elevation, [channel]
    )
    # With no date or version in it, the same channel always gives the same bytes.
    inventory = Inventory(
        [Network(network_code, [station])], "RSN", created=UTCDateTime(0), module="", module_uri=""
    )
    xml = BytesIO()
    inventory.write(xml, format="STATIONXML")
    return xml.getvalue()
