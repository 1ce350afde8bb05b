"""What every source of recordings gives, and how the best of a station's sensors is chosen."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce

from processing.seismology.recording import Component
from processing.seismology.site_response.spectra import usable_hz
from processing.surveys.sources.places import Place
from rsn.errors import InputError
from stations.spans import Span, merged, uncovered, within

ALL_TIME = Span(-(2**62), 2**62)


@dataclass(frozen=True)
class Channel:
    name: str
    spans: list[Span]
    is_vertical: bool


@dataclass(frozen=True)
class Sensor:
    """A station's channels of one kind at one rate. `reader` gives those named, for a window."""

    station: str
    rate_hz: float
    channels: tuple[Channel, ...]
    reader: Callable[[Sequence[str], Span], list[Component]]
    is_timed: bool = True

    @property
    def spans(self) -> list[Span]:
        """When every channel has data."""
        return reduce(shared, (one.spans for one in self.channels))

    @property
    def instrument(self) -> str:
        """SEED's letter. N is an accelerometer."""
        return self.channels[0].name[-2]

    def read(self, window: Span) -> list[Component]:
        return self.reader([one.name for one in self.channels], window)

    def check_reaches(self, top_hz: float) -> None:
        if top_hz > usable_hz(self.rate_hz):
            raise InputError(
                f"{self.station} has data at {self.rate_hz:.4g} samples a second, which is usable "
                f"only up to {usable_hz(self.rate_hz):g} Hz, not {top_hz:g}."
            )


class Source(ABC):
    places: dict[str, Place | None]

    @abstractmethod
    def sensors(self, station: str, window: Span) -> Iterator[Sensor]:
        """With the spans that their channels have inside the window."""

    def best(self, station: str, window: Span, top_hz: float, *, vertical: bool = False) -> Sensor:
        """The fullest that reaches the frequency, unless that would lose half of the time."""
        if station not in self.places:
            raise InputError(f"{station} is no longer among the stations.")
        found = (_narrowed(one, vertical) for one in self.sensors(station, window))
        covers = [(one, _length_ns(one.spans)) for one in found if one.channels and one.spans]
        if not covers:
            raise InputError(f"{station} has no {'vertical ' * vertical}data in that time.")
        most_ns = max(cover_ns for _, cover_ns in covers)

        def merit(pair: tuple[Sensor, int]) -> tuple[float, ...]:
            one, cover_ns = pair
            reach_hz = min(usable_hz(one.rate_hz), top_hz)
            fullness = round(cover_ns / most_ns, 1)
            is_enough, is_sensitive = fullness >= 0.5, one.instrument != "N"
            return is_enough, len(one.channels), reach_hz, is_sensitive, fullness, -one.rate_hz

        return max(covers, key=merit)[0]

    def common_top_hz(self) -> float:
        """The highest frequency that every station has a sensor for."""
        fastest = (max(one.rate_hz for one in self.sensors(name, ALL_TIME)) for name in self.places)
        return usable_hz(min(fastest))

    def named(self, name: str) -> str:
        """A station as this source calls it, with or without its network code."""
        bare = name.upper().rpartition(".")[2]
        found = [one for one in self.places if one.upper() == name.upper()] or [
            one
            for one in self.places
            if one.upper() == bare or ("." not in name and one.upper().endswith(f".{bare}"))
        ]
        if len(found) != 1:
            raise InputError(f"{name!r} is not one of the stations: {', '.join(self.places)}.")
        return found[0]


def shared(first: list[Span], second: list[Span]) -> list[Span]:
    return uncovered(ALL_TIME, uncovered(ALL_TIME, first) + uncovered(ALL_TIME, second))


def joined(spans: Iterable[Span], rate_hz: float, window: Span) -> list[Span]:
    """Inside the window, across steps of a clock that lose no sample."""
    return within(window, merged(list(spans), round(0.5e9 / rate_hz)))


def _narrowed(sensor: Sensor, vertical: bool) -> Sensor:
    present = tuple(one for one in sensor.channels if one.spans)
    upright = tuple(one for one in present if one.is_vertical)[:1]
    return replace(sensor, channels=upright if vertical and upright else present[:3])


def _length_ns(spans: list[Span]) -> int:
    return sum(span.length_ns for span in spans)
