"""The report of one event or blast."""

from typing import Any
from zoneinfo import ZoneInfo

from processing.vibration.curves import swings_of
from processing.vibration.models import Record
from processing.vibration.reports import charts, wording
from processing.vibration.reports.wording import figure
from processing.vibration.visibility import may_see_waveform, same_cause
from processing.vibration.waveforms import outline, velocities_mm_s
from stations.access import Visitor

_MOST_DRAWN = 8


def cause_report(record: Record, visitor: Visitor) -> bytes:
    network, records = record.network, same_cause(record, visitor)
    paper = wording.start(network, f"Ground motion at {wording.local(network, record.time)}")
    charge = f" The most in one delay was {record.charge_kg:g} kg." if record.charge_kg else ""
    paper.text(f"{record.cause}.{charge}")
    wording.record_table(paper, network, records)
    for one in sorted(records, key=lambda one: one.pk != record.pk)[:_MOST_DRAWN]:
        _describe(paper, one)
        if may_see_waveform(visitor, one):
            _draw(paper, one)
        limits = network.limits.filter(pk__in=[own["limit"] for own in one.verdicts])
        charts.against_frequency(paper, [(one, *swing) for swing in swings_of(one)], list(limits))
    if len(records) > _MOST_DRAWN:
        paper.text(f"Only {_MOST_DRAWN} sites are given in full. Ask for another's own report.")
    day = record.time.astimezone(ZoneInfo(network.time_zone)).date()
    return wording.finish(paper, [one.site for one in records], day, day)


def _describe(paper: Any, record: Record) -> None:
    paper.heading(f"{record.site} {record.site.name}", 120 if record.components else 30)
    for limit in record.verdicts:
        paper.text(f"{limit['name']}: {limit['terms']}")
    if record.ppv_vector_mm_s is not None:
        paper.text(
            f"Distance {figure(record.distance_km)} km. " * bool(record.distance_km)
            + f"Duration {figure(record.duration_s)} s. " * bool(record.duration_s)
            + f"Flat from {record.low_hz:g} to {record.high_hz:g} Hz, "
            f"sampled at {record.rate_hz:g} Hz, by the method {record.method}."
        )
        heads = {
            "Component": 2.4,
            "Velocity (mm/s)": 1,
            "Displacement (mm)": 1.3,
            "Acceleration (mm/s²)": 1.3,
            "At the peak (Hz)": 1,
            "Dominant (Hz)": 1,
        }
        rows = [
            [
                f"{one['direction']}, {one['stream']}",
                *(figure(one[n], record) for n in ("ppv_mm_s", "pd_mm", "pa_mm_s2")),
                figure(one["frequency_hz"]),
                figure(one["dominant_hz"]),
            ]
            for one in record.components
        ]
        whole = record.ppv_vector_mm_s, record.pd_vector_mm, record.pa_vector_mm_s2
        paper.table(
            heads,
            [
                *rows,
                [
                    "Vector sum",
                    *(figure(one, record) for one in whole),
                    "",
                    figure(record.dominant_hz),
                ],
            ],
        )
    shared = "Another cause shook the site at the same time, and the peak may be that one's."
    paper.text(" ".join([*record.notes, shared * record.is_shared]))


def _draw(paper: Any, record: Record) -> None:
    if found := velocities_mm_s(record):
        axes = paper.figure(len(found))
        for one, (_, direction, trace) in zip(axes, found, strict=True):
            one.plot(*outline(trace, 1200), linewidth=0.4, color="#26323c")
            one.set_ylabel(f"{direction} (mm/s)")
        axes[-1].set_xlabel(f"Seconds after {wording.local(record.network, record.window_start)}")
