"""Sites as FDSN sees them: networks by their codes, stations, and an epoch of every stream."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import groupby

from rsn_agent.miniseed import Codes
from stations.models import Channel, Epoch, Site, Stream
from stations.spans import Span

# Many programs refuse an epoch with no start.
DAWN = datetime(1970, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class ChannelEpoch:
    codes: Codes
    epoch: Epoch
    stream: Stream | None  # None until the channel has had data
    updated_at: datetime | None
    recorded_as: Codes | None = None  # If it is derived
    stored: Span | None = None  # From its first sample to its last, if that was asked for

    @property
    def start(self) -> datetime:
        return self.epoch.start or DAWN

    @property
    def end(self) -> datetime | None:
        return self.epoch.end

    @property
    def derived_hz(self) -> float | None:
        """Its rate, if it is not as recorded."""
        return (self.stream.rate_hz or None) if self.stream else None

    @property
    def rate_hz(self) -> float | None:
        return self.derived_hz or self.epoch.rate_hz

    @property
    def position(self) -> tuple[float, float, float, float]:
        """Latitude, longitude, the elevation of the sensor itself, and its burial."""
        at = self.epoch
        return at.latitude, at.longitude, round(at.elevation_m - at.burial_m, 6), at.burial_m


@dataclass(frozen=True)
class Station:
    site: Site
    channels: list[ChannelEpoch]
    chosen: list[ChannelEpoch]

    @property
    def start(self) -> datetime:
        return min((one.start for one in self.channels), default=DAWN)

    @property
    def end(self) -> datetime | None:
        return _last(one.end for one in self.channels)

    @property
    def name(self) -> str:
        return self.site.name or self.site.station_code

    @property
    def is_open(self) -> bool:
        return self.site.network.is_public


@dataclass(frozen=True)
class CodedNetwork:
    """All that the visitor may see under one network code. It may have several owners."""

    code: str
    description: str
    stations: list[Station]
    chosen: list[Station]

    @property
    def start(self) -> datetime:
        return min(one.start for one in self.stations)

    @property
    def end(self) -> datetime | None:
        return _last(one.end for one in self.stations)


def networks_of(
    stations: list[Station], chosen: set[int], names: dict[int, str]
) -> list[CodedNetwork]:
    """Those that have a chosen site. `names` has the owners that the visitor may know of."""
    found = []
    in_order = sorted(stations, key=lambda one: (one.site.network_code, one.site.station_code))
    for code, group in groupby(in_order, lambda one: one.site.network_code):
        members = list(group)
        owners = {names[one.site.network_id] for one in members if one.site.network_id in names}
        if wanted := [one for one in members if one.site.pk in chosen]:
            found.append(CodedNetwork(code, ", ".join(sorted(owners)), members, wanted))
    return found


def channel_epochs(site: Site) -> list[ChannelEpoch]:
    channels = (channel for sensor in site.sensors.all() for channel in sensor.channels.all())
    found = (one for channel in channels for one in _of_channel(site, channel))
    return sorted(found, key=lambda one: (one.codes, one.start))


def undescribed(site: Site) -> Epoch:
    """Of a channel that has data and no metadata."""
    names = "latitude", "longitude", "elevation_m", "burial_m"
    return Epoch(**{name: getattr(site, name) for name in names})


def _of_channel(site: Site, channel: Channel) -> Iterator[ChannelEpoch]:
    streams = list(channel.streams.all())
    recorded = next((one for one in streams if one.kind == Stream.Kind.RECORDED), None)
    own = Codes(site.network_code, site.station_code, channel.sensor.location_code, channel.code)
    # A new epoch may have ended the one before it.
    updated_at = max(
        (one.replaced_at or one.created_at for one in channel.epochs.all()), default=None
    )
    for epoch in channel.current_epochs or [undescribed(site)]:
        yield ChannelEpoch(own, epoch, recorded, updated_at)
        for stream in streams:
            is_slower = epoch.rate_hz is None or stream.rate_hz < epoch.rate_hz
            if stream.kind == Stream.Kind.DECIMATED and is_slower:
                codes = Codes(*own[:2], stream.location_code, stream.channel_code)
                yield ChannelEpoch(codes, epoch, stream, updated_at, own)


def _last(ends: Iterable[datetime | None]) -> datetime | None:
    listed = list(ends)
    return None if None in listed else max(filter(None, listed), default=None)
