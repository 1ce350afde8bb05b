"""Records as CSV, a batch at a time."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import islice
from typing import Any

from django.http import StreamingHttpResponse

from processing.vibration.models.records import RecordQuerySet
from rsn.output import inert

_NAMES = {
    "id": "public_id",
    "network": "network__slug",
    "site": "site__code",
    "event": "event__public_id",
}
_PLAIN = (
    *("id", "version", "network", "site", "time", "event", "kind", "cause", "distance_km"),
    *("charge_kg", "standing", "verdict", "is_withdrawn", "is_shared", "ppv_vector_mm_s"),
    *("pd_vector_mm", "pa_vector_mm_s2", "peak_time", "frequency_hz", "dominant_hz", "duration_s"),
    *("noise_mm_s", "low_hz", "high_hz", "rate_hz", "window_start", "window_end", "method"),
)
_OF_PARTS = ("ppv_z_mm_s", "ppv_n_mm_s", "ppv_e_mm_s", "streams", "epochs", "verdicts", "notes")
RECORD_COLUMNS = (*_PLAIN, *_OF_PARTS)
_BATCH = 1000


def csv_response(
    name: str, header: Sequence[str], rows: Iterable[Sequence[Any]]
) -> StreamingHttpResponse:
    saved_as = {"Content-Disposition": f'attachment; filename="{name}.csv"'}
    return StreamingHttpResponse(
        _chunks(header, iter(rows)), "text/csv; charset=utf-8", headers=saved_as
    )


def _chunks(header: Sequence[str], rows: Iterator[Sequence[Any]]) -> Iterator[str]:
    batch = [header]
    while batch:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in batch)
        yield text.getvalue()
        batch = list(islice(rows, _BATCH))


def _cell(value: Any) -> object:
    return f"{value:%Y-%m-%dT%H:%M:%S.%fZ}" if isinstance(value, datetime) else inert(value)


def record_rows(records: RecordQuerySet) -> Iterator[Sequence[Any]]:
    fields = [_NAMES.get(name, name) for name in _PLAIN]
    rows = records.prefetch_related(None).values_list(*fields, "components", "verdicts", "notes")
    for *plain, components, verdicts, notes in rows.iterator(_BATCH):
        yield [*plain, *_parts(components, verdicts, notes)]


def content_row(content: dict[str, Any]) -> list[Any]:
    parts = _parts(content["components"], content["verdicts"], content["notes"])
    return [*(content[name] for name in _PLAIN), *parts]


def _parts(
    components: list[dict[str, Any]], verdicts: list[dict[str, Any]], notes: list[str]
) -> list[Any]:
    peaks = {one["direction"]: one["ppv_mm_s"] for one in components}
    return [
        *map(peaks.get, "ZNE"),
        " ".join(one["stream"] for one in components),
        " ".join(str(one["epoch"] or "-") for one in components),
        " ".join(f"{one['name']}: {one['verdict']}. {one['reason']}".strip() for one in verdicts),
        " ".join(notes),
    ]
