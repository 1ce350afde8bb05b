"""Writing StationXML 1.2 a station at a time, since a server's responses would fill its memory."""

from collections.abc import Iterator
from datetime import datetime
from io import BytesIO
from typing import Any

from django.utils import timezone
from lxml import etree

from rsn.clock import from_ns
from stations.fdsn.inventory import ChannelEpoch, CodedNetwork, Station
from stations.fdsn.responses import NAMESPACE, E, described
from stations.fdsn.values import written

_AS_GIVEN = ("Sensor", "PreAmplifier", "DataLogger", "Equipment", "Response")
_UNUSED = "RSN measures no ground motion with this response: it is incomplete, or of another kind."


def as_stationxml(networks: list[CodedNetwork], level: str, address: str) -> Iterator[bytes]:
    buffer = BytesIO()
    with etree.xmlfile(buffer, encoding="UTF-8", buffered=False) as xml:
        xml.write_declaration()
        with xml.element(_tag("FDSNStationXML"), schemaVersion="1.2", nsmap={None: NAMESPACE}):
            uri = address.partition("?")[0]
            xml.write(*_elements(Source="RSN", ModuleURI=uri, Created=_stamp(timezone.now())))
            for network in networks:
                with xml.element(_tag("Network"), _node(network.code, network, network.stations)):
                    xml.write(*_about(network))
                    for station in network.chosen if level != "network" else ():
                        xml.write(_station(station, level), pretty_print=True)
                        yield _drained(buffer)
    yield _drained(buffer)


def _about(network: CodedNetwork) -> list[Any]:
    return _elements(
        Description=network.description or None,
        TotalNumberStations=len(network.stations),
        SelectedNumberStations=len(network.chosen),
    )


def _station(station: Station, level: str) -> Any:
    site = station.site
    channels = station.chosen if level != "station" else []
    simulated = [_comment("Simulated: this site does not exist.")] * site.network.is_simulated
    return E.Station(
        _node(site.station_code, station, [station]),
        *simulated,
        *_elements(Latitude=site.latitude, Longitude=site.longitude, Elevation=site.elevation_m),
        E.Site(E.Name(written(station.name))),
        E.TotalNumberChannels(str(len(station.channels))),
        E.SelectedNumberChannels(str(len(station.chosen))),
        *(_channel(station, one, level) for one in channels),
    )


def _channel(station: Station, channel: ChannelEpoch, level: str) -> Any:
    """Its times and place are the epoch's, which a swap changes after the XML was given."""
    given, epoch = described(channel, with_stages=level == "response"), channel.epoch
    is_unused = epoch.response is None and given.find("{*}Response/*") is not None
    source = channel.derived_hz and f"Low-passed and resampled from {channel.recorded_as}."
    place = dict(
        zip(("Latitude", "Longitude", "Elevation", "Depth"), channel.position, strict=True)
    )
    azimuth_deg = None if epoch.azimuth_deg is None else epoch.azimuth_deg % 360
    return E.Channel(
        _node(channel.codes[3], channel, [station]) | {"locationCode": channel.codes[2]},
        *_elements(Description=source),
        *given.findall("{*}Comment"),
        *[_comment(_UNUSED)] * is_unused,
        *_availability(channel),
        *_elements(**place, Azimuth=azimuth_deg, Dip=epoch.dip_deg, SampleRate=channel.rate_hz),
        *(one for name in _AS_GIVEN for one in given.findall(_tag(name))),
    )


def _availability(channel: ChannelEpoch) -> list[Any]:
    if (span := channel.stored) is None:
        return []
    start, end = _stamp(from_ns(span.start_ns)), _stamp(from_ns(span.end_ns))
    return [E.DataAvailability(E.Extent(start=start, end=end))]


def _node(
    code: str, node: CodedNetwork | Station | ChannelEpoch, stations: list[Station]
) -> dict[str, str]:
    statuses = {"open" if one.is_open else "closed" for one in stations}
    return {
        "code": code,
        "startDate": _stamp(node.start),
        **({"endDate": _stamp(node.end)} if node.end else {}),
        "restrictedStatus": "partial" if len(statuses) > 1 else statuses.pop(),
    }


def _comment(text: str) -> Any:
    return E.Comment(E.Value(text))


def _elements(**values: object) -> list[Any]:
    return [E(name, written(value)) for name, value in values.items() if value is not None]


def _stamp(moment: datetime) -> str:
    return written(moment) + "Z"


def _tag(name: str) -> str:
    return f"{{{NAMESPACE}}}{name}"


def _drained(buffer: BytesIO) -> bytes:
    data = buffer.getvalue()
    buffer.seek(0)
    buffer.truncate()
    return data
