"""A sensor's channels, from the few figures on its data sheet."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from stations.metadata.responses import accelerometer, geophone

# Degrees clockwise from the first horizontal
TURNS = {"N": 0, "1": 0, "E": 90, "2": 90}
STANDARD_GRAVITY = 9.80665


@dataclass(frozen=True)
class Preset:
    """Typical figures, for the user to check. The gain is in V/(m/s), or V/g with no frequency."""

    label: str
    natural_hz: float | None
    damping: float | None
    volts: float | None
    orientations: str = "ZNE"


PRESETS = {
    "geophone-4.5": Preset("4.5 Hz triaxial geophone", 4.5, 0.7, 28.8),
    "geophone-4.5-vertical": Preset("4.5 Hz vertical geophone", 4.5, 0.7, 28.8, "Z"),
    "geophone-10": Preset("10 Hz triaxial geophone", 10, 0.7, 28.8),
    "seismometer-1": Preset("1 Hz triaxial seismometer", 1, 0.707, 400),
    "geophone": Preset("Another geophone, from its data sheet", None, None, None),
    "accelerometer": Preset("An accelerometer, from its data sheet", None, None, None),
}


@dataclass(frozen=True)
class Pendulum:
    natural_hz: float
    damping: float
    counts_per_m_s: float

    def respond(self, channel: Any) -> None:
        channel.response = geophone(self.natural_hz, self.damping, self.counts_per_m_s)
        channel.sensor = _equipment(f"{self.natural_hz:g} Hz geophone")


@dataclass(frozen=True)
class Accelerometer:
    counts_per_g: float

    def respond(self, channel: Any) -> None:
        channel.response = accelerometer(self.counts_per_g / STANDARD_GRAVITY)
        channel.sensor = _equipment("Accelerometer")


@dataclass(frozen=True)
class Placing:
    latitude: float
    longitude: float
    elevation_m: float  # Of the ground
    burial_m: float = 0
    azimuth_deg: float | None = None  # Of the first horizontal
    start: datetime | None = None
    end: datetime | None = None

    def apply(self, channel: Any) -> None:
        from obspy import UTCDateTime

        channel.latitude, channel.longitude = self.latitude, self.longitude
        channel.elevation, channel.depth = self.elevation_m - self.burial_m, self.burial_m
        channel.start_date = self.start and UTCDateTime(self.start)
        channel.end_date = self.end and UTCDateTime(self.end)


def new_channel(
    location: str,
    code: str,
    rate_hz: float | None,
    placing: Placing,
    sensor: Pendulum | Accelerometer | None,
) -> Any:
    """An ObsPy channel."""
    from obspy.core.inventory import Channel

    channel = Channel(code, location, 0, 0, 0, 0, sample_rate=rate_hz)
    placing.apply(channel)
    channel.azimuth, channel.dip = _direction(code[-1], placing.azimuth_deg)
    if sensor:
        sensor.respond(channel)
    return channel


def _direction(letter: str, first_deg: float | None) -> tuple[float | None, float | None]:
    if letter == "Z":
        return 0.0, -90.0
    if letter not in TURNS:
        return None, None
    if first_deg is None and letter.isdigit():
        return None, 0.0
    return ((first_deg or 0) + TURNS[letter]) % 360, 0.0


def _equipment(description: str) -> Any:
    from obspy.core.inventory import Equipment

    return Equipment(description=description)
