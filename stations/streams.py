"""Finding a site's channels and streams by their codes, and naming new ones."""

import re
import string
from itertools import product

from rsn.errors import InputError
from rsn_agent.protocol import AS_RECORDED
from stations.models import Channel, Sensor, Site, Stream

MAX_CHANNELS = 64
_BROADBAND = "FCHB"
# SEED's band codes: the least rate of each, then its letter for short-period and broadband.
_BANDS = ((1000, "GF"), (250, "DC"), (80, "EH"), (10, "SB"), (1.0001, "MM"), (0, "LL"))
# Digitisers use numbers for locations, so derived streams take codes that they never will.
_DERIVED_LOCATIONS = ["".join(pair) for pair in product("RQ", string.digits + "ABCDEFGHJK")]


def channel_of(site: Site, location_code: str, code: str) -> Channel:
    """The channel, made if it is new: data is worth keeping before its metadata comes."""
    name = f"{site.code}.{location_code}.{code}"
    if not re.fullmatch(r"[A-Z0-9]{0,2}\.[A-Z0-9]{3}", f"{location_code}.{code}"):
        raise InputError(
            f"{name!r}: a location code has up to 2 capitals or digits, and a channel code has 3."
        )
    channels = Channel.objects.filter(sensor__site=site).select_related("sensor__site")
    found = channels.filter(
        sensor__location_code=location_code, sensor__code=code[:2], orientation=code[2]
    ).first()
    if found:
        return found
    if channels.count() >= MAX_CHANNELS:
        raise InputError(f"{name}: a site can have at most {MAX_CHANNELS} channels.")
    if site.streams.filter(kind=Stream.Kind.DECIMATED, location_code=location_code).exists():
        raise InputError(f"{name}: location code {location_code} names a decimated stream there.")
    sensor, _ = site.sensors.get_or_create(location_code=location_code, code=code[:2])
    return sensor.channels.create(orientation=code[2])


def recorded_stream(channel: Channel) -> Stream:
    return _under_own_codes(channel, Stream.Kind.RECORDED)


def peaks_stream(channel: Channel) -> Stream:
    return _under_own_codes(channel, Stream.Kind.PEAKS)


def decimated_stream(channel: Channel, rate_hz: float, filter_version: int) -> Stream:
    identity = {"kind": Stream.Kind.DECIMATED, "rate_hz": rate_hz, "filter_version": filter_version}
    if found := channel.streams.filter(**identity).select_related("site").first():
        return found
    sensor = channel.sensor
    sibling = Stream.objects.filter(channel__sensor=sensor, **identity).first()
    return channel.streams.create(
        site=sensor.site,
        location_code=sibling.location_code if sibling else _unused_location(sensor),
        channel_code=band_code(rate_hz, channel.code[0]) + channel.code[1:],
        **identity,
    )


def mark_continuous(stream: Stream) -> None:
    if not stream.is_continuous:
        stream.is_continuous = True
        stream.save(update_fields=["is_continuous"])


def band_code(rate_hz: float, recorded_band: str) -> str:
    letters = next(letters for least_hz, letters in _BANDS if rate_hz >= least_hz)
    return letters[recorded_band in _BROADBAND]


def _under_own_codes(channel: Channel, kind: Stream.Kind) -> Stream:
    return Stream.objects.select_related("site").get_or_create(
        channel=channel,
        kind=kind,
        rate_hz=0,
        filter_version=AS_RECORDED,
        defaults={
            "site": channel.sensor.site,
            "location_code": channel.sensor.location_code,
            "channel_code": channel.code,
        },
    )[0]


def _unused_location(sensor: Sensor) -> str:
    site = sensor.site
    used = {
        *site.sensors.values_list("location_code", flat=True),
        *site.streams.values_list("location_code", flat=True),
    }
    for code in _DERIVED_LOCATIONS:
        if code not in used:
            return code
    raise InputError(f"{site.code} has all {len(_DERIVED_LOCATIONS)} decimated sensors it can.")
