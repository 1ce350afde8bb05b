"""All that is needed to work out a network's events at some moment, loaded once."""

from dataclasses import asdict, dataclass, replace
from datetime import datetime
from functools import cached_property
from statistics import median
from typing import Any, Self

from django.db.models import QuerySet

from processing.events.models import Event, NetworkSettings, VelocityModel
from processing.events.velocity_models import delays_of, layers_of
from processing.seismology.geometry import Position, azimuth_deg, epicentral_km
from processing.seismology.location import LocatorSettings
from processing.seismology.search_volume import SearchVolume
from processing.seismology.travel_times import TravelTimes, travel_times_for
from processing.seismology.velocity_model import Phase
from rsn.clock import seconds_ns
from rsn.prepared import prepared
from stations.equipment import with_sensors
from stations.models import Epoch, Network, Sensor, Site, Stream

# Speeds in real ground stray from flat layers by about this share, and most near the sensor.
_MODEL_ERROR_SHARE = 0.05
_MODEL_ERROR_LIMITS_S = (0.02, 0.5)
_FURTHEST_VOLUME_KM = 300


@dataclass(frozen=True)
class Setup:
    network: Network
    moment: datetime
    sites: dict[str, Site]
    velocity_model: VelocityModel | None
    settings: NetworkSettings

    @classmethod
    def of(cls, network: Network, moment: datetime) -> Self:
        return cls._with(network.sites, network, moment)

    @classmethod
    def of_event(cls, event: Event) -> Self:
        """An event keeps the sites that were shared with its network while it was known."""
        former = event.network.shares.filter(ended_at__gt=event.created_at).values("site")
        sites = event.network.sites | Site.objects.filter(pk__in=former)
        return cls._with(sites, event.network, event.time)

    @classmethod
    def _with(cls, sites: QuerySet[Site], network: Network, moment: datetime) -> Self:
        by_code = {site.code: site for site in with_sensors(sites)}
        return cls(network, moment, by_code, network.velocity_models.first(), settings_of(network))

    @cached_property
    def positions(self) -> dict[str, Position]:
        """Of each site's sensor: the first that an epoch places, or else the site itself."""
        return {
            code: position_of(site, list(site.sensors.all()), self.moment)
            for code, site in self.sites.items()
        }

    @cached_property
    def travel_times(self) -> TravelTimes:
        return travel_times_for(layers_of(self.velocity_model))

    @cached_property
    def delays_s(self) -> dict[tuple[str, Phase], float]:
        return delays_of(self.velocity_model)

    @cached_property
    def default_volume(self) -> SearchVolume:
        # With the ground above them, so that a network of buried sensors searches up to it.
        ground = [
            Position(s.latitude, s.longitude, -s.elevation_m / 1000) for s in self.sites.values()
        ]
        return SearchVolume.around([*self.positions.values(), *ground])

    @cached_property
    def volume(self) -> SearchVolume:
        settings = self.settings
        given = {
            "latitude": settings.centre_latitude,
            "longitude": settings.centre_longitude,
            "half_width_km": settings.half_width_km,
            "min_depth_km": settings.min_depth_km,
            "max_depth_km": settings.max_depth_km,
        }
        return replace(self.default_volume, **{k: v for k, v in given.items() if v is not None})

    @cached_property
    def locator(self) -> LocatorSettings:
        is_l2 = self.settings.likelihood == NetworkSettings.Likelihood.L2
        return LocatorSettings("l2" if is_l2 else "edt", self.model_error_s)

    @cached_property
    def model_error_s(self) -> float:
        if self.settings.model_error_s is not None:
            return self.settings.model_error_s
        return default_model_error_s(list(self.positions.values()), self.travel_times)

    def check_volume(self) -> None:
        """Raise ValueError for a search volume that is malformed, or nowhere near the sites."""
        centre = Position(self.volume.latitude, self.volume.longitude, 0)
        apart_km = min(epicentral_km(centre, sensor) for sensor in self.positions.values())
        if apart_km > self.volume.half_width_km + _FURTHEST_VOLUME_KM:
            raise ValueError(f"That centre is {apart_km:,.0f} km from the nearest site.")

    def arrival_ns(self, phase: Phase, origin_ns: int, source: Position, site: str) -> int:
        travel_s = self.travel_times.time_s(phase, source, self.positions[site])
        return origin_ns + seconds_ns(travel_s + self.delays_s.get((site, phase), 0))

    def bearing(self, source: Position, site: str) -> dict[str, float]:
        sensor = self.positions[site]
        return {
            "distance_km": epicentral_km(source, sensor),
            "back_azimuth_deg": azimuth_deg(sensor, source),
        }

    @cached_property
    def streams(self) -> dict[str, Stream]:
        """Every stream of waveforms, by its codes."""
        sensors = (sensor for site in self.sites.values() for sensor in site.sensors.all())
        channels = (channel for sensor in sensors for channel in sensor.channels.all())
        streams = (stream for channel in channels for stream in channel.streams.all())
        return {str(stream): stream for stream in streams if stream.kind != Stream.Kind.PEAKS}

    def position_of_stream(self, site_code: str, stream: str) -> Position:
        """A site may have one sensor at the surface and another down a borehole."""
        if found := self.streams.get(stream):
            return position_of(self.sites[site_code], [found.channel.sensor], self.moment)
        return self.positions[site_code]

    def describe(self) -> dict[str, Any]:
        return asdict(self.locator) | {"volume": asdict(self.volume)}


def settings_of(network: Network) -> NetworkSettings:
    return next(iter(_stored_settings(network.pk)), None) or NetworkSettings(network=network)


@prepared
def _stored_settings(network_id: int, /) -> QuerySet[NetworkSettings]:
    return NetworkSettings.objects.filter(network=network_id)


def default_model_error_s(sensors: list[Position], travel_times: TravelTimes) -> float:
    """A share of the P wave's time from the middle of the sensors to a typical one."""
    around = SearchVolume.around(sensors)
    middle = Position(around.latitude, around.longitude, median(one.depth_km for one in sensors))
    typical_s = median(travel_times.time_s("P", middle, sensor) for sensor in sensors)
    least_s, most_s = _MODEL_ERROR_LIMITS_S
    return round(min(max(_MODEL_ERROR_SHARE * typical_s, least_s), most_s), 3)


def position_of(site: Site, sensors: list[Sensor], moment: datetime) -> Position:
    epochs = (channel.epoch_at(moment) for one in sensors for channel in one.channels.all())
    place: Site | Epoch = next(filter(None, epochs), site)
    return Position(place.latitude, place.longitude, (place.burial_m - place.elevation_m) / 1000)
