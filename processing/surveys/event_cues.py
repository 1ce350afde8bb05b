"""The S windows of the catalogue's events, whether the network located them or imported them."""

from bisect import bisect_right
from collections.abc import Iterable
from functools import partial

from django.db.models import F, QuerySet

from processing.events.models import Event, Origin
from processing.events.setup import Setup
from processing.seismology.geometry import Position, epicentral_km, hypocentral_km
from processing.seismology.velocity_model import Phase
from processing.surveys.measuring.task import Cue, Onset
from processing.surveys.method_settings import FURTHEST_EVENT_KM, MOST_WINDOWS, RatioSettings
from processing.surveys.models import Run
from processing.surveys.sources.stations import Source
from rsn.clock import SECOND_NS, seconds_ns, to_ns
from rsn.errors import InputError
from stations.spans import merged

_LENGTH_LIMITS_S = (4.0, 30.0)
# The window starts this share of its length early, so that its taper ends before the onset.
_LEAD = 0.1
_BEFORE_P_NS = SECOND_NS // 2
# Two entries this close are one event from two catalogues, or at any rate share their S window.
_SAME_EVENT_NS = 2 * SECOND_NS
# For each km, at a speed that any rock passes. A record may start after the origin, and hold S.
_SLOWEST_S_NS = SECOND_NS // 2
_UNPLACED = "{} needs a latitude and longitude, to time events by."


def event_cues(
    run: Run, settings: RatioSettings, source: Source, *, only_imported: bool = False
) -> list[Cue]:
    events = run.study.network.events.catalogue().filter(time__gte=run.start, time__lt=run.end)
    if settings.min_magnitude is not None:
        events = events.filter(preferred_magnitude__value__gte=settings.min_magnitude)
    # H/V has no reference, and needs no event that all of its stations have.
    timing = [settings.reference] if settings.reference else run.study.stations
    if not (places := _positions(source, timing)):
        raise InputError(_UNPLACED.format(timing[0]))
    chosen = events.filter(pk__in=_largest_recorded(events, run, source, places))
    if only_imported:
        chosen = chosen.exclude(imported_from="")
    setup = Setup.of(run.study.network, run.start)
    cues = []
    for event in chosen.with_solutions().order_by("time"):
        origin = event.preferred_origin
        assert origin
        nearest, _ = _nearest(places, origin.latitude, origin.longitude)
        arrivals = _Arrivals(origin, setup, source, places[nearest])
        p_ns, s_ns, _ = arrivals.at(nearest)
        usual_s = min(max(2 * (s_ns - p_ns) / SECOND_NS, _LENGTH_LIMITS_S[0]), _LENGTH_LIMITS_S[1])
        length_s = settings.window_s or round(usual_s, 1)
        name = f"The event of {event.time:%Y-%m-%d %H:%M:%S} UTC"
        cues.append(Cue(name, length_s, partial(arrivals.onset, length_s)))
    return cues


def _largest_recorded(
    events: QuerySet[Event], run: Run, source: Source, places: dict[str, Position]
) -> list[int]:
    """An imported catalogue's largest may be far off, or from before the stations were there."""
    sensors = [one for station in places for one in source.sensors(station, run.window)]
    spans = merged([span for one in sensors for channel in one.channels for span in channel.spans])
    ends_ns = [span.end_ns for span in spans]
    by_size = events.order_by(F("preferred_magnitude__value").desc(nulls_last=True), "time")
    epicentre = "preferred_origin__latitude", "preferred_origin__longitude"
    rows = by_size.values_list("pk", "time", "imported_from", *epicentre)
    chosen: dict[int, int] = {}
    for pk, time, imported_from, latitude, longitude in rows.iterator():
        time_ns = to_ns(time)
        if (n := bisect_right(ends_ns, time_ns)) == len(spans):
            continue
        _, distance_km = _nearest(places, latitude, longitude)
        is_recorded = spans[n].start_ns < time_ns + distance_km * _SLOWEST_S_NS
        if not is_recorded or distance_km > FURTHEST_EVENT_KM:
            continue
        twin_ns = next((one for one in chosen if abs(one - time_ns) <= _SAME_EVENT_NS), None)
        if twin_ns is None:
            chosen[time_ns] = pk
        elif not imported_from:  # The network's own has picks.
            chosen[twin_ns] = pk
        if len(chosen) == MOST_WINDOWS:
            break
    return list(chosen.values())


def _positions(source: Source, stations: Iterable[str]) -> dict[str, Position]:
    places = {station: source.places.get(station) for station in stations}
    return {name: one.position for name, one in places.items() if one and one.position}


def _nearest(places: dict[str, Position], latitude: float, longitude: float) -> tuple[str, float]:
    """The station, and its distance in km."""
    epicentre = Position(latitude, longitude, 0)
    distance_km, station = min((epicentral_km(epicentre, at), name) for name, at in places.items())
    return station, distance_km


class _Arrivals:
    """The picks that locate the event, and the model's times where there are none.

    An imported event may have no depth. It is then taken to be level with `beside`.
    """

    def __init__(self, origin: Origin, setup: Setup, source: Source, beside: Position) -> None:
        depth_km = beside.depth_km if origin.depth_km is None else origin.depth_km
        self._focus = Position(origin.latitude, origin.longitude, depth_km)
        self._origin_ns, self._setup, self._source = to_ns(origin.time), setup, source
        used = origin.arrivals.filter(is_used=True)
        rows = used.values_list("pick__site__code", "pick__phase", "pick__time")
        self._picks = {(site, phase): to_ns(time) for site, phase, time in rows}

    def at(self, station: str) -> tuple[int, int, float]:
        """P, S, and the distance in metres."""
        if (sensor := _positions(self._source, [station]).get(station)) is None:
            raise InputError(_UNPLACED.format(station))

        def modelled_ns(phase: Phase) -> int:
            return seconds_ns(self._setup.travel_times.time_s(phase, self._focus, sensor))

        p_ns = self._picks.get((station, "P"), self._origin_ns + modelled_ns("P"))
        s_ns = self._picks.get((station, "S"), p_ns + modelled_ns("S") - modelled_ns("P"))
        return p_ns, s_ns, 1000 * hypocentral_km(self._focus, sensor)

    def onset(self, length_s: float, station: str) -> Onset:
        p_ns, s_ns, distance_m = self.at(station)
        return Onset(s_ns - seconds_ns(_LEAD * length_s), p_ns - _BEFORE_P_NS, distance_m)
