"""All that is needed to work out a network's events at some moment, loaded once."""

from dataclasses import asdict, dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, Self

from django.db.models import Prefetch, QuerySet

from processing.events.models import NetworkSettings, Pick, VelocityModel
from processing.events.velocity_models import layers_of
from processing.seismology.geometry import Position, azimuth_deg, epicentral_km
from processing.seismology.location import LocatorSettings
from processing.seismology.search_volume import SearchVolume
from processing.seismology.travel_times import TravelTimes, travel_times_for
from processing.seismology.velocity_model import Phase
from rsn.clock import seconds_ns
from stations.models import Epoch, Network, Sensor, Site

# Flat layers seldom predict a travel time to better than this share of it.
_MODEL_ERROR_SHARE = 0.02
_LEAST_MODEL_ERROR_S = 0.02


@dataclass(frozen=True)
class Setup:
    network: Network
    moment: datetime
    sites: dict[str, Site]
    velocity_model: VelocityModel | None
    settings: NetworkSettings

    @classmethod
    def of(cls, network: Network, moment: datetime) -> Self:
        return cls(
            network,
            moment,
            {site.code: site for site in with_sensors(network.sites.all())},
            network.velocity_models.first(),
            NetworkSettings.objects.filter(network=network).first() or NetworkSettings(),
        )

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
    def volume(self) -> SearchVolume:
        return SearchVolume.around(list(self.positions.values()))

    @cached_property
    def locator(self) -> LocatorSettings:
        is_l2 = self.settings.likelihood == NetworkSettings.Likelihood.L2
        return LocatorSettings("l2" if is_l2 else "edt", self.model_error_s)

    @cached_property
    def model_error_s(self) -> float:
        if self.settings.model_error_s is not None:
            return self.settings.model_error_s
        middle = Position(self.volume.latitude, self.volume.longitude, 0)
        outermost = max(self.positions.values(), key=lambda one: epicentral_km(middle, one))
        crossing_s = self.travel_times.time_s("P", middle, outermost)
        return round(max(_MODEL_ERROR_SHARE * crossing_s, _LEAST_MODEL_ERROR_S), 3)

    def arrival_ns(self, phase: Phase, origin_ns: int, source: Position, site: str) -> int:
        return origin_ns + seconds_ns(self.travel_times.time_s(phase, source, self.positions[site]))

    def bearing(self, source: Position, site: str) -> dict[str, float]:
        sensor = self.positions[site]
        return {
            "distance_km": epicentral_km(source, sensor),
            "back_azimuth_deg": azimuth_deg(sensor, source),
        }

    def position_behind(self, pick: Pick) -> Position:
        """A site may have one sensor at the surface and another down a borehole."""
        if pick.stream is None:
            return self.positions[pick.site.code]
        site = self.sites[pick.site.code]
        sensors = [one for one in site.sensors.all() if one.pk == pick.stream.channel.sensor_id]
        return position_of(site, sensors, self.moment)

    def describe(self) -> dict[str, Any]:
        return asdict(self.locator) | {"volume": asdict(self.volume)}


def with_sensors(sites: QuerySet[Site]) -> QuerySet[Site]:
    epochs = Epoch.objects.filter(replaced_at=None).defer("stationxml", "response")
    return sites.prefetch_related(
        Prefetch("sensors__channels__epochs", epochs), "sensors__channels__streams__site"
    )


def position_of(site: Site, sensors: list[Sensor], moment: datetime) -> Position:
    epochs = (channel.epoch_at(moment) for one in sensors for channel in one.channels.all())
    place: Site | Epoch = next(filter(None, epochs), site)
    return Position(place.latitude, place.longitude, (place.burial_m - place.elevation_m) / 1000)
