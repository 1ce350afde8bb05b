"""The trigger and association on the archive, as the live jobs and the tuning page run them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from processing.events.recordings import best_data, peaks_of
from processing.events.setup import Setup
from processing.seismology.association import Candidate, associate, wave_train_s
from processing.seismology.detection_settings import KNOBS, DetectionSettings, Knob
from processing.seismology.recording import Component, Recording
from processing.seismology.sensor_network import SensorNetwork
from processing.seismology.trigger import Trigger, find_triggers, lag_ns, lead_ns
from processing.seismology.trigger_table import AROUND_S, MEMORY_S
from rsn.clock import SECOND_NS, seconds_ns
from stations.archive.reading import sites_with_data
from stations.models import Site
from stations.spans import Span

__all__ = ["KNOBS", "Candidate", "DetectionSettings", "Knob", "detect", "detection_settings"]

# Which sites were recording is looked up once for each stretch of this length.
_LISTENING_NS = 5 * SECOND_NS


def detection_settings(setup: Setup, overrides: Mapping[str, Any]) -> DetectionSettings:
    """The network's defaults, but for the overrides. Raises ValueError for one that is unfit."""
    settings = DetectionSettings.for_network(len(setup.sites)).overridden(overrides)
    working = sum(not site.is_retired for site in setup.sites.values())
    return replace(settings, min_sites=min(settings.min_sites, max(working, 2)))


def detect(setup: Setup, span: Span, settings: DetectionSettings) -> list[Candidate]:
    """The candidates whose origins lie in the span, as the live jobs would find them.

    Nothing is stored. About five minutes more are read, so spans of ten or more suit best.
    """
    if not setup.sites:
        return []
    needed = triggers_needed(setup, span, settings)
    triggers = [one for site in setup.sites.values() for one in search(site, needed, settings)[0]]
    found = candidates_among(triggers, setup, span, settings)
    return [one for one in found if span.start_ns <= one.time_ns < span.end_ns]


class Heard(NamedTuple):
    """The best of a site's continuous streams, and their full-rate extremes."""

    recording: Recording
    extremes: list[Component]


def listen(site: Site, window: Span) -> Heard | None:
    data = best_data(site, window, continuous=True)
    return Heard(data.recording, peaks_of(data, window)) if data else None


def search(
    site: Site, span: Span, settings: DetectionSettings
) -> tuple[list[Trigger], Heard | None]:
    """The site's triggers in the span, and what they were found in."""
    heard = listen(site, Span(span.start_ns - lead_ns(settings), span.end_ns + lag_ns(settings)))
    if heard is None:
        return [], None
    return find_triggers(
        heard.recording, span.start_ns, span.end_ns, settings, heard.extremes
    ), heard


def sensor_network(setup: Setup, settings: DetectionSettings) -> SensorNetwork:
    untimed = [code for code, site in setup.sites.items() if not site.has_gps]
    return SensorNetwork(
        setup.positions,
        setup.travel_times,
        setup.volume,
        setup.model_error_s,
        dict.fromkeys(untimed, settings.clock_error_s),
        setup.delays_s,
    )


def triggers_needed(setup: Setup, origins: Span, settings: DetectionSettings) -> Span:
    """The triggers that bear on events with these origin times."""
    network = sensor_network(setup, settings)
    before_s, after_s = wave_train_s(network) + MEMORY_S, 2 * network.crossing_s + AROUND_S
    return Span(origins.start_ns - seconds_ns(before_s), origins.end_ns + seconds_ns(after_s))


def origins_affected(setup: Setup, triggers: Span, settings: DetectionSettings) -> Span:
    """The origin times of the events on which triggers at these times bear."""
    needed = triggers_needed(setup, Span(0, 0), settings)
    return Span(triggers.start_ns - needed.end_ns, triggers.end_ns - needed.start_ns)


def candidates_among(
    triggers: Iterable[Trigger], setup: Setup, origins: Span, settings: DetectionSettings
) -> list[Candidate]:
    """Those with these origin times, and some around them, which are less sure."""
    network = sensor_network(setup, settings)

    @cache
    def recording(stretch: int) -> set[str]:
        start_ns = stretch * _LISTENING_NS
        return sites_with_data(setup.network.sites.all(), start_ns, start_ns + _LISTENING_NS)

    # From early enough that the events before can claim the triggers of their own wave trains.
    start_ns = origins.start_ns - seconds_ns(wave_train_s(network))
    return associate(
        triggers, network, settings.min_sites, start_ns, lambda ns: recording(ns // _LISTENING_NS)
    )
