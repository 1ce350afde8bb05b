"""What both reports say in the same way."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo

from django.utils import timezone

from processing.events.recordings import ground_motion_sensors
from processing.vibration.models import Kind, Record, Standing, Verdict
from processing.vibration.periods import NOT_MEASURED
from stations.models import Network, Site

if TYPE_CHECKING:
    from processing.vibration.reports.paper import Paper

_METHOD = (
    "Each sensor's response is removed over the stated band, with no phase shift, and peaks are "
    "read between the samples. The vector peak is the greatest length of the motion at one time. "
    "Only a final record is the true peak. A provisional one, from 50 Hz data, and a lower bound, "
    "from clipped or broken data, are marked ≥. A missing record says nothing of how hard the "
    "ground shook. None of those three can show compliance. A period's largest peak is marked ≥ "
    f"unless all of it was monitored and every record is final. {NOT_MEASURED}"
)


def start(network: Network, title: str) -> "Paper":
    from processing.vibration.reports.paper import Paper

    made = f"Made by RSN on {local(network, timezone.now())}. Records can be revised later."
    paper = Paper(title, made)
    paper.text(f"{network.name}. Times are in {network.time_zone}. {NOT_MEASURED}")
    if network.is_simulated:
        paper.text("SIMULATED: none of this happened.")
    return paper


def local(network: Network, moment: datetime) -> str:
    """With its offset, in the hour that comes twice when the clocks go back."""
    at = moment.astimezone(ZoneInfo(network.time_zone))
    is_twice = at.replace(fold=1 - at.fold).utcoffset() != at.utcoffset()
    return f"{at:%Y-%m-%d %H:%M:%S}" + f" {at:%z}" * is_twice


def figure(value: float | None, record: Record | None = None) -> str:
    at_least = "≥ " * bool(record and record.standing != Standing.FINAL)
    return "–" if value is None else f"{at_least}{float(f'{value:.3g}'):f}".rstrip("0").rstrip(".")


def verdict_text(verdict: str | None) -> str:
    return Verdict(verdict).label if verdict else "No limit"


def record_table(paper: "Paper", network: Network, records: Sequence[Record]) -> None:
    heads = {
        "Time": 1.9,
        "Site, cause": 2.2,
        "Record, version": 2.2,
        "Vector peak (mm/s)": 1.5,
        "At (Hz)": 1,
        "Standing": 1.9,
        "Verdict": 5.2,
    }
    rows = [
        [
            local(network, one.time),
            f"{one.site}, {Kind(one.kind).label.lower()}",
            f"{one.public_id}, version {one.version}",
            figure(one.ppv_vector_mm_s, one),
            figure(one.frequency_hz),
            Standing(one.standing).label + ", withdrawn" * one.is_withdrawn,
            " ".join(map(_judged, one.verdicts)) or "No limit",
        ]
        for one in records
    ]
    paper.table(heads, rows)


def _judged(found: dict[str, Any]) -> str:
    """What is over a level has all its digits, since 5.004 would round to the level itself."""
    mm_s, allowed = found["measured_mm_s"], found["allowed_mm_s"]
    is_over = mm_s and allowed and mm_s > allowed
    figures = f", {mm_s:.5g} against {allowed:.5g} mm/s" if is_over else ""
    return f"{found['name']}: {verdict_text(found['verdict']).lower()}{figures}. {found['reason']}"


def finish(paper: "Paper", sites: Sequence[Site], first_day: date, last_day: date) -> bytes:
    paper.heading("Sensors and their calibration")
    rows = [row for site in sites for row in _sensor_rows(site, first_day, last_day)]
    paper.table({"Site": 1, "Sensor": 4, "Calibrated": 1.3, "Next due": 2}, rows)
    paper.heading("Method")
    paper.text(_METHOD)
    return paper.finish()


def _sensor_rows(site: Site, first_day: date, last_day: date) -> list[list[str]]:
    """One for each instrument that was there in those days, with its calibration of that time."""
    rows = []
    for sensor in ground_motion_sensors(site):
        epochs = {e.start: e for channel in sensor.channels.all() for e in channel.current_epochs}
        for since, epoch in epochs.items():
            if (since and since.date() > last_day) or (epoch.end and epoch.end.date() < first_day):
                continue
            own = (c for c in sensor.calibrations.all() if c.installed_at == since)
            last = next((one for one in own if one.calibrated_on <= last_day), None)
            due = last and last.due_on and f"{last.due_on}{', overdue' * (last.due_on < last_day)}"
            what = f"{sensor} {epoch.description}{f', from {since.date()}' if since else ''}"
            rows.append(
                [site.code, what, str(last.calibrated_on) if last else "None on record", due or "–"]
            )
    return rows or [[site.code, "None is described", "–", "–"]]
