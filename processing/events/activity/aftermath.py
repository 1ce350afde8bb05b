"""The rate of events after a blast or a large event, against the usual rate. It judges nothing."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np
from django.db.models import Min
from django.template.defaultfilters import pluralize
from django.utils import timezone

from processing.events.activity.nearby import BLIND, Near, Times
from processing.events.activity.recorded import OWN, imported_spans
from processing.events.models import Blast, Event
from processing.seismology.frequency_magnitude import Estimate
from processing.seismology.omori import LEAST_EVENTS, Omori, fit_omori, poisson_rate
from rsn.clock import SECOND_NS, to_ns
from rsn.errors import InputError
from stations.health.listening import listening
from stations.models import Network
from stations.spans import Span, uncovered, within

USUAL_DAYS = 30
# Left out of the usual rate after each blast, which would otherwise flatter what follows this one.
STIRRED_HOURS = 6
_HOUR_NS = 3600 * SECOND_NS
# The newest events are still being located.
_IN_HAND = timedelta(minutes=2)
_BLIND_NS = BLIND.seconds * SECOND_NS
_EDGES_HOURS = (1 / 60, 0.1, 0.25, 0.5, 1, 2, 3, 4, 6, 8, 12, 18, 24, 36, 48, 72, 120, 240, 480)
_LEAST_USUAL_HOURS, _LEAST_WATCHED_SHARE = 24, 0.1
_IMPORTED = "These events were imported, so a gap in their recording would look quiet."


@dataclass(frozen=True)
class Choice:
    radius_km: float = 2.0
    hours: float = 48.0
    min_magnitude: float | None = None


@dataclass(frozen=True)
class Step:
    """It has no rate if the network was listening for under a tenth of it."""

    start_hours: float
    end_hours: float
    watched_hours: float
    count: int
    rate_per_hour: Estimate | None


@dataclass(frozen=True)
class Aftermath:
    time: datetime
    choice: Choice
    count: int
    largest: Event | None
    steps: list[Step]
    usual_per_hour: Estimate | None
    usual_hours: float
    omori: Omori | None
    notes: list[str]

    @property
    def watched_hours(self) -> float:
        return sum(step.watched_hours for step in self.steps)


def aftermath_of(cause: Event | Blast, choice: Choice) -> Aftermath:
    network, at_ns = cause.network, to_ns(cause.time)
    end = min(cause.time + timedelta(hours=choice.hours), timezone.now() - _IN_HAND)
    after = Span(at_ns + _BLIND_NS, to_ns(end))
    if after.length_ns <= 0:
        raise InputError("It is too soon after it to count anything. Wait a few minutes.")
    start = cause.time - timedelta(days=USUAL_DAYS + 1)
    near = Near(cause, (start, end), choice.radius_km, choice.min_magnitude)
    source, watched = _witness(network, near, after)
    before, counted_ns = _before(network, source, cause.time), near.times_of(near.counted, source)
    notes = [_IMPORTED] * (source != OWN)
    stirred = [Span(int(ns), int(ns) + STIRRED_HOURS * _HOUR_NS) for ns in near.stirrings_ns]
    calm = [part for span in within(before, watched) for part in uncovered(span, stirred)]
    usual_hours, usual = _hours(calm), None
    if usual_hours >= _LEAST_USUAL_HOURS:
        usual = poisson_rate(len(_inside(counted_ns, calm)), usual_hours)
    else:
        notes.append(
            f"There is no usual rate: it takes {_LEAST_USUAL_HOURS} h of earlier catalogue, "
            f"over {STIRRED_HOURS} h from any blast nearby, and there are {usual_hours:.0f}."
        )
    seen = within(after, watched)
    hours = (_inside(counted_ns, seen) - at_ns) / _HOUR_NS
    spans = [((one.start_ns - at_ns) / _HOUR_NS, (one.end_ns - at_ns) / _HOUR_NS) for one in seen]
    omori = fit_omori(hours, spans, usual.value if usual else 0)
    if not omori:
        notes.append(
            f"No decay is fitted: that takes {LEAST_EVENTS} events."
            if len(hours) < LEAST_EVENTS
            else "No decay is fitted: a steady rate explains these events as well."
        )
    elif not omori.is_resolved:
        notes.append("These events do not fix p: the curve describes them, and predicts nothing.")
    steps = _steps(counted_ns, at_ns, after, seen)
    notes = _doubts(near, source, choice, after, seen) + notes
    return Aftermath(
        cause.time, choice, len(hours), near.largest, steps, usual, usual_hours, omori, notes
    )


def _witness(network: Network, near: Near, after: Span) -> tuple[str, list[Span]]:
    """The one catalogue to count, and when it was being kept.

    Of those that saw the sequence begin, it is the one that saw most, so never the quietest.
    """
    whole = Span(after.start_ns - USUAL_DAYS * 24 * _HOUR_NS - _BLIND_NS, after.end_ns)
    first_day = Span(after.start_ns, min(after.end_ns, after.start_ns + 24 * _HOUR_NS))
    watched = {OWN: listening(network, whole)} | imported_spans(network, whole)
    counts = {
        source: len(_inside(near.times_of(near.counted, source), seen))
        for source, spans in watched.items()
        if (seen := within(first_day, spans))
    }
    source = max(counts, key=counts.__getitem__, default=OWN)
    return source, watched[source]


def _before(network: Network, source: str, time: datetime) -> Span:
    """No earlier than the catalogue, and clear of a blast that was fired ahead of its entry."""
    events = network.events.catalogue().filter(imported_from=source)
    began = events.aggregate(first=Min("time"))["first"] or time
    start = min(max(began, time - timedelta(days=USUAL_DAYS)), time)
    return Span(to_ns(start), max(to_ns(start), to_ns(time) - _BLIND_NS))


def _steps(counted_ns: Times, at_ns: int, after: Span, seen: list[Span]) -> list[Step]:
    edges = [at_ns + round(hours * _HOUR_NS) for hours in _EDGES_HOURS]
    # A sliver at the end would have no events, and look like the end of the sequence.
    inner = [one for one in edges[1:] if one - at_ns < 0.85 * (after.end_ns - at_ns)]
    steps = []
    for first_ns, last_ns in pairwise([after.start_ns, *inner, after.end_ns]):
        spans = within(Span(first_ns, last_ns), seen)
        hours, count = _hours(spans), len(_inside(counted_ns, spans))
        ends = (first_ns - at_ns) / _HOUR_NS, (last_ns - at_ns) / _HOUR_NS
        is_known = hours > _LEAST_WATCHED_SHARE * (ends[1] - ends[0])
        steps.append(Step(*ends, hours, count, poisson_rate(count, hours) if is_known else None))
    return steps


def _doubts(near: Near, source: str, choice: Choice, after: Span, seen: list[Span]) -> list[str]:
    # A logged time is rough: within minutes, an entry and an event are one blast.
    later = Span(after.start_ns + 10 * _BLIND_NS, after.end_ns)
    deaf_minutes = round(60 * (_hours([after]) - _hours(seen)))
    unsized, automatic, doubtful, own = (
        len(_inside(near.times_of(events, source), [after]))
        for events in (near.unsized, near.automatic, near.doubtful, near.counted)
    )
    possible = len(_inside(near.possible_ns, [after]))
    others = len(_inside(near.times_of(near.counted), [after])) - own
    sizeless = "Counted" if choice.min_magnitude is None else "Not counted"
    notes = {
        f"Too few sites were sending for {deaf_minutes:,} min of this time. It is left out, with "
        "any events in it, and may not have been quiet.": deaf_minutes,
        "There was another blast nearby in this time, which the fit does not allow for.": len(
            _inside(near.stirrings_ns, [later])
        ),
        f"Not counted: {possible} possible event{pluralize(possible)} with no location.": possible,
        f"Not counted: {others:,} nearby in another system's catalogue.": others,
        f"{sizeless}: {unsized} nearby with no magnitude, perhaps large.": unsized,
        f"Counted: {doubtful} that may be blasts, though no analyst has said so.": doubtful,
        f"No analyst has checked {automatic} of the events nearby.": automatic,
    }
    return [note for note, applies in notes.items() if applies]


def _hours(spans: list[Span]) -> float:
    return sum(one.length_ns for one in spans) / _HOUR_NS


def _inside(times_ns: Times, spans: list[Span]) -> Times:
    edges = np.ravel([(one.start_ns, one.end_ns) for one in spans])
    return times_ns[np.searchsorted(edges, times_ns, side="right") % 2 == 1]
