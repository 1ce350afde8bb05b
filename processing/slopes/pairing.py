"""From sensors and components to pairs of channels, and where each pair's coda starts."""

from collections.abc import Iterable, Sequence
from itertools import combinations, product

from django.utils import timezone

from processing.events.setup import Setup, position_of
from processing.seismology.geometry import Position, hypocentral_km
from processing.slopes.models import Monitor, Pair
from rsn.errors import InputError
from stations.models import Channel, Sensor

BETWEEN = tuple(first + second for first, second in product("ZNE", repeat=2))
WITHIN = ("ZN", "ZE", "NE", "ZZ", "NN", "EE")
MOST_PAIRS, MOST_CHANNELS = 300, 48
# dv/v needs no true directions, so a numbered component simply stands in for a lettered one.
_LETTERS = {"Z": "Z3W", "N": "N1YU", "E": "E2XV"}


def component_of(orientations: Iterable[str], component: str) -> str | None:
    """Which of a sensor's orientation letters stands for Z, N or E."""
    present = set(orientations)
    return next((letter for letter in _LETTERS[component] if letter in present), None)


def name_of(sensor: Sensor) -> str:
    return f"{sensor.site.code}.{sensor.location_code}.{sensor.code}"


def pairs_of(monitor: Monitor, sensors: Sequence[Sensor]) -> list[Pair]:
    """Not saved. A sensor that lacks a component is left out of the pairs that need it."""
    ordered = sorted(sensors, key=name_of)
    channels = {sensor: _channels(sensor) for sensor in ordered}
    wanted = [(a, b, code) for a, b in combinations(ordered, 2) for code in monitor.between]
    wanted += [(one, one, code) for one in ordered for code in monitor.within]
    ends = [
        (channels[a][code[0]], channels[b][code[1]])
        for a, b, code in dict.fromkeys(wanted)
        if code[0] in channels[a] and code[1] in channels[b]
    ]
    _check_count(ends)
    moment = monitor.end or timezone.now()
    places = {sensor: position_of(sensor.site, [sensor], moment) for sensor in ordered}
    setup = Setup.of(monitor.network, moment)
    pairs = []
    for first, second in ends:
        a, b = places[first.sensor], places[second.sensor]
        pair = Pair(first=first, second=second, distance_m=1000 * hypocentral_km(a, b))
        pair.coda_start_s = _coda_start_s(monitor, setup, a, b)
        pairs.append(pair)
    return pairs


def channels_of(pairs: Iterable[Pair]) -> list[Channel]:
    return list(dict.fromkeys(channel for pair in pairs for channel in pair.channels))


def _channels(sensor: Sensor) -> dict[str, Channel]:
    own = {channel.orientation: channel for channel in sensor.channels.all()}
    return {name: own[letter] for name in _LETTERS if (letter := component_of(own, name))}


def _check_count(ends: list[tuple[Channel, Channel]]) -> None:
    if not ends:
        raise InputError(
            "That gives no pair. Choose two sensors that have the components, or a pair of "
            "components within one sensor."
        )
    channel_count = len({channel for pair in ends for channel in pair})
    if len(ends) > MOST_PAIRS or channel_count > MOST_CHANNELS:
        raise InputError(
            f"That gives {len(ends):,} pairs of {channel_count} channels. A monitor can have "
            f"{MOST_PAIRS} pairs and {MOST_CHANNELS} channels."
        )


def _coda_start_s(monitor: Monitor, setup: Setup, a: Position, b: Position) -> float:
    """The direct waves depend on where the noise comes from, and ring for about a period."""
    if monitor.coda_start_s is not None:
        return monitor.coda_start_s
    distance_m = 1000 * hypocentral_km(a, b)
    if monitor.vs_m_s:
        return distance_m / monitor.vs_m_s + 1 / monitor.low_hz
    return (setup.travel_times.time_s("S", a, b) if distance_m else 0) + 1 / monitor.low_hz
