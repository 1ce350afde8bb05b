"""Direction and resonant frequency through the months, and the alert on a lasting change."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from processing.seismology.site_response.changes import Comparison, compare
from processing.seismology.site_response.polarization import Polarization
from processing.surveys.measuring.task import Outcome
from processing.surveys.method_settings import band_text
from processing.surveys.models import Reading, Run, Study
from processing.surveys.reports.polarization_tables import verdict_of
from processing.surveys.reports.report import Row, angle, digits, iso, rounded
from rsn.clock import to_ns
from stations.alerts.raising import Message, end_fault, start_fault
from stations.models import Alert

TOPIC = "slopes"
# About what a clear mode adds to a band of plain noise
_LEAST_DIRECTIONALITY_CHANGE = 0.2
# Hourly readings for the baseline's week, and for the longest time that a change must last
_FIRST, _LAST = 200, 400
LONGEST_ALERT_DAYS = 14


@dataclass(frozen=True)
class _Change:
    comparison: Comparison
    words: str


def record(run: Run, outcome: Outcome) -> None:
    for band in outcome.result.bands if isinstance(outcome.result, Polarization) else ():
        run.study.readings.update_or_create(
            station=outcome.station,
            low_hz=band.low_hz,
            high_hz=band.high_hz,
            start=run.start,
            defaults={
                "run": run,
                "verdict": verdict_of(outcome, band),
                "strike_deg": band.strike_deg,
                "second_peak_deg": band.peaks_deg[1] if len(band.peaks_deg) == 2 else None,
                "directionality": band.directionality,
                "noise_level": band.noise_level,
                "resonance_hz": band.resonance_hz,
            },
        )


def rows_of(readings: QuerySet[Reading]) -> Iterator[Row]:
    for one in readings.iterator():
        yield {
            "station": one.station,
            "low_hz": one.low_hz,
            "high_hz": one.high_hz,
            "start": iso(to_ns(one.start)),
            "verdict": one.verdict,
            "strike_deg": angle(one.strike_deg),
            "second_peak_deg": angle(one.second_peak_deg),
            "directionality": rounded(one.directionality, 3),
            "noise_level": rounded(one.noise_level, 3),
            "resonance_hz": digits(one.resonance_hz),
        }


def watch(run: Run) -> None:
    """Not while the past is being worked through, whose changes may be long over."""
    study = run.study
    behind = study.runs.filter(state__in=[Run.State.QUEUED, Run.State.RUNNING], author=None)
    if not (study.can_alert and study.is_watched) or behind.exists():
        return
    readings = study.readings.exclude(verdict="suspect")
    if study.baseline_from:
        readings = readings.filter(start__gte=study.baseline_from)
    for station, low_hz, high_hz in (
        readings.values_list("station", "low_hz", "high_hz").order_by().distinct()
    ):
        own = readings.filter(station=station, low_hz=low_hz, high_hz=high_hz)
        ends = {*own.order_by("start")[:_FIRST], *own.order_by("-start")[:_LAST]}
        _judge(study, sorted(ends, key=lambda one: one.start))


def lasting_alerts(study: Study) -> QuerySet[Alert]:
    return study.network.alerts.filter(is_lasting=True, key__startswith=f"study:{study.pk}:")


def end_alerts(study: Study) -> None:
    for alert in lasting_alerts(study):
        end_fault(alert, is_mended=False)


def most_directional(study: Study) -> str:
    """The station to show first."""
    latest = study.readings.exclude(verdict="suspect").order_by("-start", "-directionality").first()
    return latest.station if latest else ""


@transaction.atomic
def save_alert_settings(study: Study) -> None:
    study.save(update_fields=["is_watched", "alert_turn_deg", "alert_shift_percent", "alert_days"])
    if not study.is_watched:
        end_alerts(study)


@transaction.atomic
def new_baseline(study: Study, start: datetime) -> None:
    study.baseline_from = start
    study.save(update_fields=["baseline_from"])
    end_alerts(study)


def _judge(study: Study, series: Sequence[Reading]) -> None:
    station, band = series[0].station, band_text((series[0].low_hz, series[0].high_hz))
    key, changes = f"study:{study.pk}:{station}:{band}", _changes(study, series)
    if words := [one.words for one in changes if one.comparison.has_changed]:
        path = reverse("study", args=[study.network.slug, study.public_id])
        text = (
            f"In {band}, over the last {study.alert_days:g} days or more, {' and '.join(words)}. "
            "The rock may have changed. So may the sensor, the weather or the machines nearby."
        )
        title = f"The ground at {station} rings differently ({study.name})"
        site = study.network.sites.filter(code=station).first()
        start_fault(
            study.network, Message(TOPIC, key, title, text, f"{path}?station={station}", site)
        )
    elif changes and all(one.comparison.is_as_before for one in changes):
        for alert in lasting_alerts(study).filter(key=key):
            end_fault(alert)


def _changes(study: Study, series: Sequence[Reading]) -> list[_Change]:
    days = np.array([one.start.timestamp() / 86_400 for one in series])
    is_clear = np.array([one.verdict == "clear" for one in series])[:, None]
    strikes = np.array([(one.strike_deg, one.second_peak_deg) for one in series], dtype=float)
    logs = np.log(np.array([one.resonance_hz for one in series], dtype=float))
    sizes = np.array([one.directionality for one in series])
    lasting, changes = study.alert_days, []
    strikes = np.where(is_clear, strikes, np.nan)
    if found := compare(days, strikes, study.alert_turn_deg, lasting, is_strike=True):
        words = f"its strike has turned from {found.before:.0f}° to {found.now:.0f}°"
        changes.append(_Change(found, words))
    if found := compare(days, logs, study.alert_shift_percent / 100, lasting):
        before_hz, now_hz = np.exp([found.before, found.now])
        words = f"its resonance has gone from {before_hz:.2f} to {now_hz:.2f} Hz"
        changes.append(_Change(found, words))
    if found := compare(days, sizes, _LEAST_DIRECTIONALITY_CHANGE, lasting):
        words = f"its directionality has gone from {found.before:.2f} to {found.now:.2f}"
        changes.append(_Change(found, words))
    return changes
