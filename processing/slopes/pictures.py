"""What a monitor's page draws, for a stretch of time. Times are seconds since 1970."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

import numpy as np
from django.db.models import F, QuerySet
from scipy.ndimage import uniform_filter1d

from processing.events.models import Event
from processing.slopes.alerting import drop_at
from processing.slopes.models import Monitor, Pair, PairChange, Series
from processing.slopes.shakings import events_of, records_of
from processing.slopes.stacks import unpack
from processing.vibration.models import Standing
from rsn.clock import SECOND_NS, from_ns
from stations.spans import Span

_MOST_POINTS, _MOST_EVENTS, _MOST_SERIES = 1200, 1500, 8
_MOST_COLUMNS, _MOST_LAGS = 240, 400
_RAIN_BINS_S = (3600, 6 * 3600, 86_400, 7 * 86_400)
Row = Sequence[Any]


def pictures_of(monitor: Monitor, span: Span, pair: Pair) -> dict[str, Any]:
    times = {"end_ns__gt": span.start_ns, "end_ns__lte": span.end_ns}
    changes = monitor.changes.filter(**times).order_by("end_ns")
    names = "end_ns", "dvv_percent", "error_percent"
    own = pair.changes.filter(quality=PairChange.Quality.GOOD, **times).order_by("end_ns")
    gap_ns = max(monitor.step_ns, 2 * span.length_ns // _MOST_POINTS)
    return {
        "span": [span.start_ns // SECOND_NS, span.end_ns // SECOND_NS],
        "combined": _line(changes.exclude(dvv_percent=None).values_list(*names), span, gap_ns),
        "pair": _line(own.values_list(*names), span, gap_ns),
        "quality": _line(
            changes.values_list("end_ns", "pair_count", "cc", "clocks_s"), span, gap_ns
        ),
        "image": _image(monitor, pair, span),
        "events": _events(monitor, span),
        "other_peaks": _other_peaks(monitor, span),
        **_series(monitor, span),
    }


def pair_rows(monitor: Monitor, pairs: list[Pair], end_ns: int) -> list[dict[str, Any]]:
    """Each pair's last value up to a time, and its change from its baseline as alerts judge it."""
    since_ns = monitor.drop_since_ns
    drop = drop_at(monitor, pairs, end_ns, since_ns if since_ns and since_ns < end_ns else None)
    falls = drop.falls_percent if drop else np.full(len(pairs), np.nan)
    lasts = [pair.changes.filter(end_ns__lte=end_ns).order_by("end_ns").last() for pair in pairs]
    newest_ns = max((last.end_ns for last in lasts if last), default=0)
    return [
        {
            "pair": pair,
            "last": last,
            "is_stale": last and last.end_ns < newest_ns - monitor.step_ns,
            "change_percent": None if math.isnan(fall) else -fall,
        }
        for pair, last, fall in zip(pairs, lasts, falls.tolist(), strict=True)
    ]


def _line(rows: Iterable[Row], span: Span, gap_ns: float) -> list[list[Any]]:
    """Runs of rows without a gap. Of those that would share a pixel, the least and greatest."""
    width_ns = max(span.length_ns // _MOST_POINTS, 1)
    runs: list[list[Any]] = []
    last_ns = -math.inf
    given = rows.iterator() if isinstance(rows, QuerySet) else rows
    for _, group in groupby(given, lambda row: row[0] // width_ns):
        some = sorted(group, key=lambda row: row[1])
        for time_ns, *values in sorted({r[0]: tuple(r) for r in (some[0], some[-1])}.values()):
            if time_ns - last_ns > gap_ns:
                runs.append([])
            rounded = (round(one, 5) if isinstance(one, float) else one for one in values)
            runs[-1].append([time_ns // SECOND_NS, *rounded])
            last_ns = time_ns
    return runs


def _image(monitor: Monitor, pair: Pair, span: Span) -> dict[str, Any] | None:
    """Each column is scaled alike, and later lags are turned up so that the coda shows."""
    made, start_ns = monitor.correlation, monitor.floor(span.start_ns)
    width_ns = math.ceil(span.length_ns / _MOST_COLUMNS / monitor.step_ns) * monitor.step_ns
    stride = max(int(made.rate_hz / made.high_hz / 4), 1)
    reach = min(int(monitor.coda_end_s * made.rate_hz) // stride, _MOST_LAGS)
    lags = stride * np.arange(-reach, reach + 1)
    sums = np.zeros((math.ceil((span.end_ns - start_ns) / width_ns), len(lags)))
    rows = pair.stacks.filter(start_ns__gte=start_ns, start_ns__lt=span.end_ns)
    for at_ns, seconds, data in rows.values_list("start_ns", "seconds", "data").iterator(500):
        sums[(at_ns - start_ns) // width_ns] += seconds * unpack(data)[made.lag_samples + lags]
    sizes = np.linalg.norm(sums, axis=1)
    if not sizes.any():
        return None
    sums /= sizes.clip(1e-30)[:, None]
    sums /= uniform_filter1d(np.mean(sums**2, axis=0), len(lags) // 10 + 1).clip(1e-30) ** 0.3
    levels = np.rint(9 * sums / np.percentile(np.abs(sums[sizes > 0]), 98)).clip(-9, 9).astype(int)
    return {
        "times": ((start_ns + width_ns * (np.arange(len(sums)) + 0.5)) // SECOND_NS).tolist(),
        "lags_s": (lags / made.rate_hz).round(4).tolist(),
        "columns": [
            row.tolist() if size else None for row, size in zip(levels, sizes, strict=True)
        ],
    }


def _events(monitor: Monitor, span: Span) -> dict[str, Any]:
    """The largest, and those that shook the sites hardest."""
    events = events_of(monitor).filter(time__range=(from_ns(span.start_ns), from_ns(span.end_ns)))
    sizes = "preferred_magnitude__value", "ppv_mm_s"
    columns = "public_id", "time", *sizes, "is_ppv_final", "preferred_magnitude__type", "type"
    orders = [F(size).desc(nulls_last=True) for size in sizes]
    rows = {
        name: [name, time.timestamp(), *more, symbol or "M", kind == Event.Type.BLAST]
        for first, second in (orders, orders[::-1])
        for name, time, *more, symbol, kind in events.order_by(first, second).values_list(*columns)[
            :_MOST_EVENTS
        ]
    }
    return {"count": events.count(), "rows": list(rows.values())}


def _other_peaks(monitor: Monitor, span: Span) -> list[Row]:
    """Each minute's greatest that no located event explains, such as a distant earthquake's."""
    times = from_ns(span.start_ns), from_ns(span.end_ns)
    records = records_of(monitor).filter(event=None, ppv_vector_mm_s__gt=0, time__range=times)
    rows = records.order_by("-ppv_vector_mm_s").values_list("time", "ppv_vector_mm_s", "standing")
    peaks: dict[float, Row] = {}
    for time, ppv_mm_s, standing in rows[:_MOST_EVENTS]:
        time_s = time.timestamp()
        peaks.setdefault(time_s // 60, [time_s, ppv_mm_s, standing == Standing.FINAL])
    return list(peaks.values())


def _series(monitor: Monitor, span: Span) -> dict[str, Any]:
    """Displacements that have moved the most come first."""
    found: dict[str, list[dict[str, Any]]] = {kind: [] for kind in Series.Kind.values}
    length_s = span.length_ns / SECOND_NS
    bin_s = next((one for one in _RAIN_BINS_S if length_s / one < 200), _RAIN_BINS_S[-1])
    for series in monitor.network.series.all():
        rows = series.readings.filter(time__range=(from_ns(span.start_ns), from_ns(span.end_ns)))
        readings = rows.order_by("time").values_list("time", "value_mm").iterator()
        timed = ((int(time.timestamp()) * SECOND_NS, mm) for time, mm in readings)
        is_rain = series.kind == Series.Kind.RAINFALL
        points = _totals(timed, bin_s) if is_rain else next(iter(_line(timed, span, 2**63)), [])
        if points:
            found[series.kind].append({"name": series.name, "points": points})
    for some in found.values():
        some.sort(key=lambda one: -np.ptp([mm for _, mm in one["points"]]))
    left_out = sum(len(some[_MOST_SERIES:]) for some in found.values())
    shown = {kind: some[:_MOST_SERIES] for kind, some in found.items()}
    return {**shown, "rain_bin_s": bin_s, "series_left_out": left_out}


def _totals(readings: Iterable[Row], bin_s: int) -> list[list[float]]:
    totals: dict[int, float] = defaultdict(float)
    for time_ns, value_mm in readings:
        totals[time_ns // SECOND_NS // bin_s] += value_mm
    return [[(number + 0.5) * bin_s, round(mm, 2)] for number, mm in totals.items()]
