"""The events that shook a monitor's sites, and asking what one did to the slope."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Exists, F, OuterRef, QuerySet, Subquery
from django.utils import timezone

from processing.events.models import Event
from processing.slopes.models import Monitor, Shaking
from processing.slopes.models.shakings import EARLY, LATE
from processing.slopes.tasks import HEAL
from processing.vibration.models import Record, Standing
from rsn.errors import InputError
from rsn.ledger.transactions import owing

MOST_SHAKINGS = 200
SHAKING_SETTINGS = [
    *("before_days", "after_days", "ppv_mm_s", "modulus_gpa", "wave_speed_m_s"),
    *("mean_free_path_m", "energy_speed_m_s"),
]


def peaks_of(shaking: Shaking) -> list[Record]:
    """Each site's greatest: of the event or, if that has none as when imported, around the time.

    Provisional ones count only while there are no others. A clipped one is no less the strongest.
    """
    records = records_of(shaking.monitor).filter(ppv_vector_mm_s__gt=0).order_by("ppv_vector_mm_s")
    own = records.filter(event=shaking.event) if shaking.event else []
    near = records.filter(time__range=(shaking.time - EARLY, shaking.time + LATE))
    peaks = list({one.site_id: one for one in own or near}.values())
    return [one for one in peaks if one.standing != Standing.PROVISIONAL] or peaks


def records_of(monitor: Monitor) -> QuerySet[Record]:
    return monitor.network.records.standing().filter(site__in=monitor.sensors.values("site"))


def events_of(monitor: Monitor) -> QuerySet:
    """The network's catalogue, each with the greatest peak velocity at the monitor's sites."""
    ours = records_of(monitor).filter(event=OuterRef("pk"))
    peaks = ours.exclude(ppv_vector_mm_s=None).order_by("-ppv_vector_mm_s")
    events = monitor.network.events.catalogue().select_related("preferred_magnitude")
    return events.annotate(
        ppv_mm_s=Subquery(peaks.values("ppv_vector_mm_s")[:1]),
        is_ppv_final=Exists(ours) & ~Exists(ours.exclude(standing=Standing.FINAL)),
    )


def strongest_events(monitor: Monitor, count: int = 30) -> list[Event]:
    """Those that shook its sites hardest, then the largest imported ones, which have no peaks."""
    events = events_of(monitor).filter(time__range=(monitor.start, monitor.end or timezone.now()))
    by_size = F("preferred_magnitude__value").desc(nulls_last=True)
    return [
        *events.filter(ppv_mm_s__gt=0).order_by("-ppv_mm_s")[:count],
        *events.exclude(imported_from="").order_by(by_size, "-time")[:count],
    ]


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
    """The whole coda's points, which have the stress and no window, and then each window's."""
    result = shaking.result or {}
    of_fit = "a_percent", "m_percent", "recovery_hours", "is_extrapolated"
    of_stress = "ppv_mm_s", "stress_kpa", "sensitivity_per_pa", "is_lower_bound"
    for course in [result, *result.get("windows", [])]:
        window = {f"window_{name}": course.get(name) for name in ("start_s", "end_s", "depth_m")}
        fit = course.get("fit") or {}
        fitted = {name: fit.get(name) for name in of_fit}
        stress = {name: (course.get("stress") or {}).get(name) for name in of_stress}
        yield from (window | point | fitted | stress for point in course.get("points", []))
