"""The events that shook a monitor's sites, and asking what one did to the slope."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet, Subquery
from django.utils import timezone

from processing.events.models import Event
from processing.slopes.models import Monitor, Shaking
from processing.slopes.tasks import HEAL
from processing.vibration.models import Record, Standing
from rsn.errors import InputError
from rsn.ledger.transactions import owing

MOST_SHAKINGS = 200
SHAKING_SETTINGS = [
    *("before_days", "after_days", "ppv_mm_s", "modulus_gpa", "wave_speed_m_s"),
    *("mean_free_path_m", "energy_speed_m_s"),
]


@dataclass(frozen=True)
class Peak:
    """One that is not final may be well below the truth."""

    ppv_mm_s: float
    is_final: bool


def peaks_at(monitor: Monitor, event: Event) -> list[Peak]:
    """For each of the monitor's sites that has one."""
    rows = _records(monitor).filter(event=event).values_list("ppv_vector_mm_s", "standing")
    return [Peak(ppv, standing == Standing.FINAL) for ppv, standing in rows if ppv]


def events_of(monitor: Monitor) -> QuerySet:
    """The network's catalogue, each with the greatest peak velocity at the monitor's sites."""
    ours = _records(monitor).filter(event=OuterRef("pk"))
    peaks = ours.exclude(ppv_vector_mm_s=None).order_by("-ppv_vector_mm_s")
    events = monitor.network.events.catalogue().select_related("preferred_magnitude")
    return events.annotate(
        ppv_mm_s=Subquery(peaks.values("ppv_vector_mm_s")[:1]),
        is_ppv_final=Exists(ours) & ~Exists(ours.exclude(standing=Standing.FINAL)),
    )


def strongest_events(monitor: Monitor, count: int = 30) -> list[Event]:
    events = events_of(monitor).filter(ppv_mm_s__gt=0, time__gte=monitor.start)
    return list(events.order_by("-ppv_mm_s")[:count])


@owing()
def start_shaking(shaking: Shaking) -> Shaking:
    """It has an event or a time. It is worked out again whenever its stacks change."""
    monitor = shaking.monitor
    if (shaking.event is None) == (shaking.time is None):
        raise InputError("Give either an event or a time.")
    if shaking.event:
        shaking.time = shaking.event.time
    if not monitor.start < shaking.time < min(monitor.end or timezone.now(), timezone.now()):
        raise InputError("The time must be in the past, and between the monitor's start and end.")
    if monitor.shakings.count() >= MOST_SHAKINGS:
        raise InputError(f"A monitor can keep at most {MOST_SHAKINGS} shakings.")
    shaking.save()
    HEAL.owe(shaking.pk, monitor.network.slug)
    return shaking


def point_rows(shaking: Shaking) -> Iterator[dict[str, Any]]:
    """The whole coda's points, which have no window, and then each window's."""
    result = shaking.result or {}
    for course in [result, *result.get("windows", [])]:
        window = {f"window_{name}": course.get(name) for name in ("start_s", "end_s", "depth_m")}
        fit = course.get("fit") or {}
        fitted = {name: fit.get(name) for name in ("a_percent", "m_percent", "recovery_hours")}
        yield from (window | point | fitted for point in course.get("points", []))


def _records(monitor: Monitor) -> QuerySet[Record]:
    return Record.objects.standing().filter(site__in=monitor.sensors.values("site"))
