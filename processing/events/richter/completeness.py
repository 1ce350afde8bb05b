"""The frequency-magnitude distribution of any selection of events."""

from dataclasses import dataclass

from django.db.models import Count, Q

from processing.events.models import Event, Magnitude
from processing.events.models.events import EventQuerySet
from processing.seismology.frequency_magnitude import (
    BIN,
    LEAST_EVENTS,
    Estimate,
    frequency_magnitude,
)
from rsn.columns import columns

__all__ = ["BIN", "Completeness", "completeness_of"]

BLASTS = Q(type=Event.Type.BLAST) | Q(type=Event.Type.UNKNOWN, suggested_type=Event.Type.BLAST)


@dataclass(frozen=True)
class Completeness:
    magnitude_type: str
    magnitudes: list[float]
    counts: list[int]
    completeness: Estimate | None
    b_value: Estimate | None
    event_count: int
    complete_count: int
    blasts_left_out: int
    other_types_left_out: int
    remark: str


def completeness_of(events: EventQuerySet, with_blasts: bool = False) -> Completeness:
    """Blasts follow no such law. Those only suggested to be blasts are left out with them.

    Each type of magnitude is a scale of its own. ML counts, or with none the commonest type.
    """
    known = events.filter(preferred_magnitude__value__isnull=False).order_by()
    by_type = dict(known.values_list("preferred_magnitude__type").annotate(Count("pk")))
    scale = max(sorted(by_type), key=lambda one: (one == "ML", by_type[one]), default="ML")
    sized = known.filter(preferred_magnitude__type=scale)
    kept = sized if with_blasts else sized.exclude(BLASTS)
    (values,) = columns(kept, "preferred_magnitude__value")
    found = frequency_magnitude(values)
    count = f"{len(values)} in all" if len(values) < LEAST_EVENTS else found.complete_count
    too_few = f"It needs {LEAST_EVENTS} events above completeness, and there are {count}."
    return Completeness(
        Magnitude(type=scale).symbol,
        found.magnitudes.round(1).tolist(),
        found.counts.tolist(),
        found.completeness,
        found.b_value,
        len(values),
        found.complete_count,
        0 if with_blasts else sized.filter(BLASTS).count(),
        sum(count for one, count in by_type.items() if one != scale),
        "" if found.b_value else too_few,
    )
