"""The S windows of the catalogue's events."""

from functools import partial

from django.db.models import F

from processing.events.models import Event
from processing.events.setup import Setup
from processing.seismology.geometry import hypocentral_km
from processing.seismology.velocity_model import Phase
from processing.surveys.measuring.task import Cue, Onset
from processing.surveys.method_settings import MOST_WINDOWS, RatioSettings
from processing.surveys.models import Run
from processing.surveys.sources.stations import Source
from rsn.clock import SECOND_NS, seconds_ns, to_ns
from rsn.errors import InputError

_LENGTH_LIMITS_S = (4.0, 30.0)
# The window starts this share of its length early, so that its taper ends before the onset.
_LEAD = 0.1
_BEFORE_P_NS = SECOND_NS // 2


def event_cues(run: Run, settings: RatioSettings, source: Source) -> list[Cue]:
    """Of the largest, if there are too many."""
    events = run.study.network.events.own().catalogue()
    events = events.filter(time__gte=run.start, time__lt=run.end)
    if settings.min_magnitude is not None:
        events = events.filter(preferred_magnitude__value__gte=settings.min_magnitude)
    by_size = F("preferred_magnitude__value").desc(nulls_last=True)
    largest = events.with_solutions().order_by(by_size, "time")[:MOST_WINDOWS]
    setup = Setup.of(run.study.network, run.start)
    timing = settings.reference or run.study.stations[0]
    cues = []
    for event in sorted(largest, key=lambda one: one.time):
        arrivals = _Arrivals(event, setup, source)
        p_ns, s_ns, _ = arrivals.at(timing)
        usual_s = min(max(2 * (s_ns - p_ns) / SECOND_NS, _LENGTH_LIMITS_S[0]), _LENGTH_LIMITS_S[1])
        length_s = settings.window_s or round(usual_s, 1)
        name = f"The event of {event.time:%Y-%m-%d %H:%M:%S} UTC"
        cues.append(Cue(name, length_s, partial(arrivals.onset, length_s)))
    return cues


class _Arrivals:
    """The picks that locate the event, and the model's times where there are none."""

    def __init__(self, event: Event, setup: Setup, source: Source) -> None:
        assert event.preferred_origin
        self._origin, self._setup, self._source = event.preferred_origin, setup, source
        used = self._origin.arrivals.filter(is_used=True)
        rows = used.values_list("pick__site__code", "pick__phase", "pick__time")
        self._picks = {(site, phase): to_ns(time) for site, phase, time in rows}

    def at(self, station: str) -> tuple[int, int, float]:
        """P, S, and the distance in metres."""
        place = self._source.places.get(station)
        if place is None or place.position is None:
            raise InputError(f"{station} needs a latitude and longitude, to time events by.")
        source, sensor = self._origin.position, place.position

        def modelled_ns(phase: Phase) -> int:
            return seconds_ns(self._setup.travel_times.time_s(phase, source, sensor))

        p_ns = self._picks.get((station, "P"), to_ns(self._origin.time) + modelled_ns("P"))
        s_ns = self._picks.get((station, "S"), p_ns + modelled_ns("S") - modelled_ns("P"))
        return p_ns, s_ns, 1000 * hypocentral_km(source, sensor)

    def onset(self, length_s: float, station: str) -> Onset:
        p_ns, s_ns, distance_m = self.at(station)
        return Onset(s_ns - seconds_ns(_LEAD * length_s), p_ns - _BEFORE_P_NS, distance_m)
