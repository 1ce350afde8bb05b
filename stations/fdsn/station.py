"""FDSN station: sites, channels and responses, as StationXML or text."""

from collections.abc import Iterator
from dataclasses import replace

from django.db.models import Prefetch
from django.http import HttpRequest, StreamingHttpResponse
from django.http.response import HttpResponseBase

from rsn.clock import to_ns
from rsn.errors import InputError
from rsn_agent.miniseed import Codes
from stations.access import Right, Visitor, networks_for, sites_for, waveform_sites_for
from stations.archive import coverage
from stations.fdsn import inventory
from stations.fdsn.inventory import ChannelEpoch, CodedNetwork, Station
from stations.fdsn.regions import REGION, in_region
from stations.fdsn.responses import sensitivity_of
from stations.fdsn.selections import ALWAYS, CODES, Selection, read_request
from stations.fdsn.service import FORMAT, NO_DATA, TEXT, XML, Parameter, Service
from stations.fdsn.stationxml import as_stationxml
from stations.fdsn.values import text_row, time
from stations.metadata.merging import span_of
from stations.models import Epoch, Site
from stations.spans import Span, within

_TIMES = ("startbefore", "startafter", "endbefore", "endafter", "updatedafter")
SERVICE = Service(
    "station",
    "1.1.0",
    (
        Parameter("starttime", "start", "xs:dateTime"),
        Parameter("endtime", "end", "xs:dateTime"),
        *(Parameter(name, type="xs:dateTime") for name in _TIMES),
        *CODES,
        *REGION,
        Parameter(
            "level", default="station", options=("network", "station", "channel", "response")
        ),
        Parameter.flag("includerestricted", "true"),
        Parameter.flag("includeavailability"),
        Parameter.flag("matchtimeseries"),
        FORMAT,
        NO_DATA,
    ),
    (XML, "text/plain"),
)
_COLUMNS = {
    "network": "Network Description StartTime EndTime TotalStations",
    "station": "Network Station Latitude Longitude Elevation SiteName StartTime EndTime",
    "channel": "Network Station Location Channel Latitude Longitude Elevation Depth Azimuth Dip "
    "SensorDescription Scale ScaleFreq ScaleUnits SampleRate StartTime EndTime",
}


def query(request: HttpRequest, visitor: Visitor) -> HttpResponseBase:
    given, selections = read_request(SERVICE, request)
    level, is_text = given["level"], given["format"] == "text"
    if is_text and level == "response":
        raise InputError("Text cannot hold responses. Ask for format=xml, or level=channel.")
    if not (networks := _Search(visitor, given, selections).networks()):
        return SERVICE.no_data(request, given)
    if is_text:
        return StreamingHttpResponse(_as_text(networks, level), TEXT)
    return StreamingHttpResponse(as_stationxml(networks, level, request.build_absolute_uri()), XML)


class _Search:
    def __init__(
        self, visitor: Visitor, given: dict[str, str], selections: list[Selection]
    ) -> None:
        self.visitor, self.given, self.selections = visitor, given, selections
        self.times = [time(given, name) for name in _TIMES]
        self.has_channels = given["level"] in ("channel", "response")
        self.needs_data = given["matchtimeseries"] == "true"
        self.tells_data = given["includeavailability"] == "true"
        self.readable = set(waveform_sites_for(visitor).values_list("pk", flat=True))

    def networks(self) -> list[CodedNetwork]:
        sites = sites_for(self.visitor, Right.GROUND_MOTION).select_related("network")
        if self.given["includerestricted"] == "false":
            sites = sites.filter(network__is_public=True)
        placed = set(in_region(sites, self.given).values_list("pk", flat=True))
        epochs = Prefetch(
            "sensors__channels__epochs", Epoch.objects.defer("stationxml", "response")
        )
        stations, chosen = [], set()
        for site in sites.prefetch_related(epochs, "sensors__channels__streams"):
            channels = inventory.channel_epochs(site)
            found = self._among(site, channels or self._stand_in(site)) if site.pk in placed else []
            stations.append(Station(site, channels, found if channels else []))
            chosen |= {site.pk} if found else set()
        if self.has_channels:
            _load_responses([one.epoch for station in stations for one in station.chosen])
        names = networks_for(self.visitor, Right.GROUND_MOTION).values_list("pk", "name")
        return inventory.networks_of(stations, chosen, dict(names))

    def _stand_in(self, site: Site) -> list[ChannelEpoch]:
        """For a site with no channel yet, which only a request for any channel should find."""
        codes = Codes(site.network_code, site.station_code, "", "")
        blank = ChannelEpoch(codes, inventory.undescribed(site), None, None)
        return [] if self.has_channels else [blank]

    def _among(self, site: Site, channels: list[ChannelEpoch]) -> list[ChannelEpoch]:
        selections = [one for one in self.selections if one.matches(site.code.split("."))]
        stored = self._stored(site, channels) if selections else {}
        found = []
        for channel in filter(self._is_in_time, channels):
            windows = [one.window for one in selections if _fits(channel, one)]
            spans = stored.get(channel.stream.pk, []) if channel.stream else []
            spans = within(span_of(channel.start, channel.end), spans)
            if any(within(window, spans) or not self.needs_data for window in windows):
                is_told = spans and self.tells_data
                extent = Span(spans[0].start_ns, spans[-1].end_ns) if is_told else None
                found.append(replace(channel, stored=extent))
        return found

    def _stored(self, site: Site, channels: list[ChannelEpoch]) -> dict[int, list[Span]]:
        if site.pk not in self.readable or not (self.needs_data or self.tells_data):
            return {}
        return coverage.stored(list({one.stream for one in channels if one.stream}), ALWAYS)

    def _is_in_time(self, channel: ChannelEpoch) -> bool:
        start_before, start_after, end_before, end_after, updated_after = self.times
        start, end, updated = channel.start, channel.end, channel.updated_at
        return (
            (start_before is None or start < start_before)
            and (start_after is None or start > start_after)
            and (end_before is None or (end is not None and end < end_before))
            and (end_after is None or end is None or end > end_after)
            and (updated_after is None or (updated is not None and updated > updated_after))
        )


def _fits(channel: ChannelEpoch, selection: Selection) -> bool:
    window, end = selection.window, channel.end
    has_ended = end is not None and to_ns(end) < window.start_ns
    has_begun = to_ns(channel.start) < window.end_ns
    return has_begun and not has_ended and selection.matches(channel.codes)


def _load_responses(epochs: list[Epoch]) -> None:
    """They are most of an epoch's bytes, so only those that are wanted are read."""
    stored = [epoch for epoch in epochs if epoch.pk]
    rows = Epoch.objects.only("stationxml", "response").in_bulk({epoch.pk for epoch in stored})
    for epoch in stored:
        epoch.stationxml, epoch.response = rows[epoch.pk].stationxml, rows[epoch.pk].response


def _as_text(networks: list[CodedNetwork], level: str) -> Iterator[str]:
    yield "#" + text_row(*_COLUMNS[level].split())
    for net in networks:
        if level == "network":
            yield text_row(net.code, net.description, net.start, net.end, len(net.stations))
        elif level == "station":
            yield from map(_station_row, net.chosen)
        else:
            yield from (_channel_row(one) for station in net.chosen for one in station.chosen)


def _station_row(station: Station) -> str:
    site = station.site
    place = site.latitude, site.longitude, site.elevation_m
    return text_row(*site.code.split("."), *place, station.name, station.start, station.end)


def _channel_row(one: ChannelEpoch) -> str:
    sensor = one.epoch.azimuth_deg, one.epoch.dip_deg, one.epoch.description
    timing = one.rate_hz, one.start, one.end
    return text_row(*one.codes, *one.position, *sensor, *sensitivity_of(one), *timing)
