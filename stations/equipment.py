"""Sites loaded with their sensors, channels, current epochs and streams."""

from django.db.models import Prefetch, QuerySet

from rsn.prepared import attach, prepared
from stations.models import Channel, Epoch, Sensor, Site, Stream


def with_sensors(sites: QuerySet[Site]) -> QuerySet[Site]:
    return sites.prefetch_related(
        Prefetch("sensors__channels__epochs", _current_epochs()), "sensors__channels__streams__site"
    )


def site_with_sensors(site_id: int) -> Site:
    """The same for one site, at a fraction of the cost, for work that follows every upload."""
    [site], sensors, channels = _site(site_id), _sensors(site_id), _channels(site_id)
    epochs, streams = _epochs(site_id), _streams(site_id)
    attach(site, "sensors", sensors)
    for sensor in sensors:
        attach(sensor, "channels", [one for one in channels if one.sensor_id == sensor.pk])
    for channel in channels:
        attach(channel, "epochs", [one for one in epochs if one.channel_id == channel.pk])
        attach(channel, "streams", [one for one in streams if one.channel_id == channel.pk])
    for stream in streams:
        stream.site = site
    return site


def _current_epochs() -> QuerySet[Epoch]:
    return Epoch.objects.filter(replaced_at=None).defer("stationxml", "response")


@prepared
def _site(site_id: int, /) -> QuerySet[Site]:
    return Site.objects.filter(pk=site_id)


@prepared
def _sensors(site_id: int, /) -> QuerySet[Sensor]:
    return Sensor.objects.filter(site=site_id)


@prepared
def _channels(site_id: int, /) -> QuerySet[Channel]:
    return Channel.objects.filter(sensor__site=site_id)


@prepared
def _epochs(site_id: int, /) -> QuerySet[Epoch]:
    return _current_epochs().filter(channel__sensor__site=site_id)


@prepared
def _streams(site_id: int, /) -> QuerySet[Stream]:
    return Stream.objects.filter(site=site_id)
