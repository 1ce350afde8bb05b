"""Tables of results, each as pages of JSON or as one CSV file."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from itertools import chain
from typing import Any

from django.db.models import QuerySet
from django.http import StreamingHttpResponse
from django.http.response import HttpResponseBase
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.generics import GenericAPIView

from processing.events.models import Event
from processing.slopes.models import Change, Monitor, PairChange, Reading, Stack
from processing.slopes.stacks import unpack
from processing.vibration.models.records import STANDINGS
from rsn.api import StrictSerializer
from rsn.clock import from_ns, to_ns
from rsn.output import inert

_CHUNK_CHARACTERS = 65_536


class TableQuery(StrictSerializer):
    passed_over = ("page", "page_size")

    format = serializers.ChoiceField(["json", "csv"], default="json", help_text="CSV is not paged.")
    start = serializers.DateTimeField(required=False, help_text="Rows at or after this time.")
    end = serializers.DateTimeField(required=False, help_text="Rows before this time.")

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        times = [given[name] for name in ("start", "end") if name in given]
        if any(not 1900 <= one.year <= 2200 for one in times):
            raise serializers.ValidationError("Times must be between the years 1900 and 2200.")
        if times != sorted(times):
            raise serializers.ValidationError("start is beyond end.")
        return given

    def narrowed(self, rows: QuerySet, column: str) -> QuerySet:
        for name, test in (("start", "gte"), ("end", "lt")):
            if moment := self.validated_data.get(name):
                value = to_ns(moment) if column.endswith("_ns") else moment
                rows = rows.filter(**{f"{column}__{test}": value})
        return rows.order_by(column, "pk")


class PairTableQuery(TableQuery):
    pair = serializers.IntegerField(required=False, help_text="A pair's id. By default, all.")


@extend_schema_field(datetime)
class TimeField(serializers.DateTimeField):
    """Nanoseconds in a row, moved by one of the monitor's lengths if that is named."""

    def __init__(self, source: str, shift: str = "", sign: int = 1, **more: Any) -> None:
        super().__init__(source=source, read_only=True, **more)
        self._shift, self._sign = shift, sign

    def to_representation(self, value: Any) -> Any:
        shift_ns = getattr(self.context["monitor"], self._shift) if self._shift else 0
        return super().to_representation(from_ns(value + self._sign * shift_ns))


class RowSerializer(serializers.Serializer):
    def flat(self, row: Any) -> Mapping[str, Any]:
        """Its CSV columns."""
        return self.to_representation(row)


class _OfPair(RowSerializer):
    pair = serializers.IntegerField(source="pair_id")
    channels = serializers.SerializerMethodField()

    def get_channels(self, row: Stack | PairChange) -> str:
        return self.context["pairs"][row.pair_id]


class ChangeSerializer(RowSerializer):
    start = TimeField("end_ns", "stack_ns", -1, help_text="Of the moving stack.")
    end = TimeField("end_ns")
    dvv_percent = serializers.FloatField(allow_null=True, help_text="Positive is faster.")
    error_percent = serializers.FloatField(allow_null=True, help_text="One standard deviation.")
    cc = serializers.FloatField(help_text="The median over measured pairs.")
    pair_count = serializers.IntegerField(help_text="Of the good pairs, which alone are combined.")
    clocks_s = serializers.DictField(
        child=serializers.FloatField(), help_text="What each site's clock has gained on the others."
    )

    def flat(self, row: Change) -> Mapping[str, Any]:
        values = self.to_representation(row)
        clocks_s = values.pop("clocks_s")
        return values | {f"clock_s_{code}": clocks_s.get(code) for code in self.context["sites"]}


class PairChangeSerializer(_OfPair):
    start = TimeField("end_ns", "stack_ns", -1, help_text="Of the moving stack.")
    end = TimeField("end_ns")
    dvv_percent = serializers.SerializerMethodField(help_text="Null unless the quality is good.")
    error_percent = serializers.SerializerMethodField()
    clock_s = serializers.SerializerMethodField(help_text="The second's gain on the first.")
    cc = serializers.FloatField()
    quality = serializers.ChoiceField(PairChange.Quality.choices)

    def get_dvv_percent(self, row: PairChange) -> float | None:
        return _if_good(row, row.dvv_percent)

    def get_error_percent(self, row: PairChange) -> float | None:
        return _if_good(row, row.error_percent)

    def get_clock_s(self, row: PairChange) -> float | None:
        return _if_good(row, row.clock_s)


class CorrelationSerializer(_OfPair):
    start = TimeField("start_ns")
    end = TimeField("start_ns", "step_ns")
    seconds = serializers.FloatField(help_text="Of data behind it.")
    rate_hz = serializers.SerializerMethodField()
    values = serializers.SerializerMethodField(
        help_text="Zero lag is in the middle. A positive lag is later at the second channel."
    )

    def get_rate_hz(self, row: Stack) -> float:
        return self.context["monitor"].working_rate_hz

    def get_values(self, row: Stack) -> list[float]:
        return unpack(row.data).astype(float).round(7).tolist()

    def flat(self, row: Stack) -> Mapping[str, Any]:
        shown = self.to_representation(row)
        values, rate_hz = shown.pop("values"), shown.pop("rate_hz")
        lags = enumerate(values, -(len(values) // 2))
        return shown | {f"lag_{lag / rate_hz:.7g}_s": value for lag, value in lags}


class MonitorEventSerializer(RowSerializer):
    event = serializers.CharField(source="public_id")
    time = serializers.DateTimeField()
    type = serializers.ChoiceField(Event.Type.choices)
    magnitude = serializers.SerializerMethodField()
    magnitude_type = serializers.CharField(source="preferred_magnitude.type", allow_null=True)
    ppv_vector_mm_s = serializers.FloatField(
        source="ppv_mm_s", allow_null=True, help_text="The greatest at the monitor's sites."
    )
    is_ppv_final = serializers.BooleanField(help_text="If not, the true peak may be higher.")

    def get_magnitude(self, event: Event) -> float | None:
        return event.preferred_magnitude.value if event.preferred_magnitude else None


class MonitorPeakSerializer(RowSerializer):
    record = serializers.CharField(source="public_id")
    time = serializers.DateTimeField()
    site = serializers.CharField(source="site.code")
    event = serializers.CharField(source="event.public_id", allow_null=True)
    ppv_vector_mm_s = serializers.FloatField(allow_null=True)
    standing = serializers.ChoiceField(STANDINGS, help_text="Unless final, the peak may be higher.")


class ReadingSerializer(RowSerializer, StrictSerializer):
    time = serializers.DateTimeField()
    value_mm = serializers.FloatField(help_text=Reading._meta.get_field("value_mm").help_text)


def context_of(monitor: Monitor) -> dict[str, Any]:
    pairs = monitor.named_pairs()
    sites = sorted({code for pair in pairs for code in pair.site_codes})
    return {"monitor": monitor, "pairs": {pair.pk: str(pair) for pair in pairs}, "sites": sites}


def table(
    view: GenericAPIView, query: TableQuery, rows: QuerySet, shown: RowSerializer, name: str
) -> HttpResponseBase:
    if query.validated_data["format"] == "csv":
        return csv_file(map(shown.flat, rows.iterator(500)), list(shown.fields), name)
    page = view.paginate_queryset(rows) or []
    return view.get_paginated_response([shown.to_representation(row) for row in page])


def csv_file(
    rows: Iterable[Mapping[str, Any]], header_if_empty: list[str], name: str
) -> StreamingHttpResponse:
    saved_as = {"Content-Disposition": f'attachment; filename="{name}.csv"'}
    lines = _lines(iter(rows), header_if_empty)
    return StreamingHttpResponse(lines, "text/csv; charset=utf-8", headers=saved_as)


def _lines(rows: Iterator[Mapping[str, Any]], header_if_empty: list[str]) -> Iterator[str]:
    text, first = io.StringIO(), next(rows, None)
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(first or header_if_empty)
    for row in chain([first], rows) if first else ():
        writer.writerow(map(inert, row.values()))
        if text.tell() > _CHUNK_CHARACTERS:
            yield text.getvalue()
            text.seek(0)
            text.truncate()
    yield text.getvalue()


def _if_good(row: PairChange, value: float) -> float | None:
    return value if row.quality == PairChange.Quality.GOOD else None
